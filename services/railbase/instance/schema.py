"""The instance document. Demand and capacity are rates: quantity per time unit."""

from datetime import date
from typing import Any

from pydantic import Field

from railbase.fields import Amount, Document, Id, Share


class Units(Document):
    """Labels for reports. They convert nothing."""

    currency: str | None = None
    quantity: str | None = None
    time: str | None = None


class Stage(Document):
    id: Id
    name: str | None = None
    duration: Amount = Field(gt=0, description="Length in time units.")
    build_budget: Amount | None = Field(default=None, description="Most that bases opening in this stage may cost.")
    starts_on: date | None = None


class Place(Document):
    id: Id
    name: str | None = None
    lat: float | None = Field(default=None, ge=-90, le=90)
    lon: float | None = Field(default=None, ge=-180, le=180)


class Hub(Place):
    """A source of material, without limit or cost."""


class Base(Place):
    """A candidate reserve base."""

    capacity: Amount | None = Field(description="Quantity per time unit; null is unlimited.")
    build_cost: Amount
    operating_cost: Amount = Field(description="Per time unit while open.")
    existing: bool = Field(default=False, description="Open from the start, with no build cost.")
    earliest_stage: Id | None = None


class Site(Place):
    """A construction site."""

    demand: Amount | list[Amount] = Field(description="Quantity per time unit: one number, or one per stage.")
    deviation: Amount | list[Amount] = Field(default=0.0, description="How far demand may rise, in the same form.")
    shortage_penalty: Amount | None = None


class Road(Document):
    id: Id
    name: str | None = None
    failure_probability: Share = 0.0


class Path(Document):
    """A way from a hub through a base to a site. It is closed when it, or any of its roads, is."""

    id: Id | None = None
    hub: Id
    base: Id
    site: Id
    unit_cost: Amount
    roads: list[Id] = []
    failure_probability: Share = 0.0


class Scenario(Document):
    id: Id
    probability: Share
    closed_roads: list[Id] = []
    closed_paths: list[Id] = []


class Instance(Document):
    """A planning problem. One that came through `parse_instance` has an id on every path."""

    name: str | None = None
    shortage_penalty: Amount = Field(description="Cost per unit of unmet demand.")
    stages: list[Stage] = Field(min_length=1)
    hubs: list[Hub]
    bases: list[Base]
    sites: list[Site]
    roads: list[Road] = []
    paths: list[Path]
    scenarios: list[Scenario] = []
    units: Units | None = None
    metadata: Any = None
