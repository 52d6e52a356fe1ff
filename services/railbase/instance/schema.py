"""The instance document. Demand and capacity are rates: quantity per time unit."""

from typing import Annotated, Any

from pydantic import Field

from railbase.parsing.fields import Amount, Day, Document, Id, Ids, PositiveAmount, Share, Text

Latitude = Annotated[float, Field(ge=-90, le=90, strict=True)]
Longitude = Annotated[float, Field(ge=-180, le=180, strict=True)]
Ends = Annotated[list[Id], Field(min_length=2, max_length=2)]

# Each list of the document, with what one of its entries is called.
TABLES = {
    "stages": "stage",
    "hubs": "hub",
    "bases": "base",
    "sites": "site",
    "junctions": "junction",
    "roads": "road",
    "paths": "path",
    "scenarios": "scenario",
}


class Units(Document):
    """Labels for reports. They convert nothing."""

    currency: Text | None = None
    quantity: Text | None = None
    time: Text | None = None


class Stage(Document):
    id: Id
    name: Text | None = None
    duration: PositiveAmount = Field(description="Length in time units.")
    build_budget: Amount | None = Field(default=None, description="Most that bases opening in this stage may cost.")
    starts_on: Day | None = None


class Place(Document):
    id: Id
    name: Text | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None


class Junction(Place):
    """A point where roads meet."""


class Facility(Place):
    junction: Id | None = Field(default=None, description="Where it stands, if no road names it as an end.")


class Hub(Facility):
    """A source of material, without limit or cost."""


class Base(Facility):
    """A candidate reserve base."""

    capacity: Amount | None = Field(description="Quantity per time unit; null is unlimited.")
    build_cost: Amount
    operating_cost: Amount = Field(description="Per time unit while open.")
    existing: bool = Field(default=False, strict=True, description="Open from the start, with no build cost.")
    earliest_stage: Id | None = None


class Site(Facility):
    """A construction site."""

    demand: Amount | list[Amount] = Field(description="Quantity per time unit: one number, or one per stage.")
    deviation: Amount | list[Amount] = Field(default=0.0, description="How far demand may rise, in the same form.")
    shortage_penalty: Amount | None = None


class Road(Document):
    id: Id
    name: Text | None = None
    failure_probability: Share = 0.0
    ends: Ends | None = Field(default=None, description="The two junctions, hubs, bases or sites that it joins.")
    unit_cost: Amount | None = Field(default=None, description="Cost per unit carried along it, for deriving paths.")
    one_way: bool = Field(default=False, strict=True, description="Passable only from its first end to its second.")


class Routing(Document):
    """How paths are derived from the road network."""

    alternatives: int = Field(default=3, ge=1, le=10, strict=True, description="Most paths per hub, base and site.")
    max_unit_cost: Amount | None = Field(default=None, description="Paths dearer than this are left out.")


class Path(Document):
    """A way from a hub through a base to a site. It is closed when it, or any of its roads, is."""

    id: Id | None = None
    hub: Id
    base: Id
    site: Id
    unit_cost: Amount
    roads: list[Id] = Field(default=[], description="The roads that it runs along.")
    failure_probability: Share = 0.0


class Scenario(Document):
    id: Id
    probability: Share
    closed_roads: Ids = Field(default=[])
    closed_paths: Ids = Field(default=[])


class Instance(Document):
    """A planning problem. One that came through `parse_instance` has an id on every path."""

    name: Text | None = None
    shortage_penalty: Amount = Field(description="Cost per unit of unmet demand.")
    stages: list[Stage] = Field(min_length=1)
    hubs: list[Hub] = Field(min_length=1)
    bases: list[Base] = Field(min_length=1)
    sites: list[Site] = Field(min_length=1)
    junctions: list[Junction] = Field(default=[])
    roads: list[Road] = Field(default=[])
    routing: Routing | None = None
    paths: list[Path] = Field(default=[], description="Required, unless the roads have ends to derive them from.")
    scenarios: list[Scenario] = Field(default=[])
    units: Units | None = None
    metadata: Any = Field(default=None, description="Anything; returned as sent.")

    def document(self) -> dict[str, Any]:
        """The instance as JSON data, without the fields that hold their defaults."""
        # An empty list of paths stays: left out, it would be missing.
        return self.model_dump(mode="json", exclude_defaults=True) | ({} if self.paths else {"paths": []})
