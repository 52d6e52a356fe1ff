"""The document that says what was read: an instance in a few figures."""

from typing import Literal

from pydantic import BaseModel, Field

from railbase.errors import Fault

Transport = Literal["rerouted", "paths", "legs", "great_circles"]
Disruption = Literal["listed_scenarios", "failure_probabilities", "none"]


class StageTotals(BaseModel):
    """Quantity per time unit. With materials, demand and deviation are measured in space, as capacity is."""

    id: str
    duration: float
    demand: float
    deviation: float
    capacity: float | None = Field(description="Of all bases that may be open, at their largest; null is unlimited.")
    materials: dict[str, float] = Field(description="The demand for each material, in its own units.")


class ValueRange(BaseModel):
    least: float
    most: float
    count: int


class RoadHistory(BaseModel):
    """What the log of closures says of one road."""

    road: str
    reports: int
    closures: int = Field(description="After overlapping reports are merged.")
    probability: float = Field(description="The share of the history in which it was closed.")
    mean_days: float
    longest_days: float
    seasons: dict[str, float] = Field(description="The share of each season in which it was closed.")


class OverviewLine(BaseModel):
    key: str = Field(description="Stable name of what the line is about. Stages share one, and so do roads.")
    label: str
    value: str


class InstanceOverview(BaseModel):
    """What was read."""

    counts: dict[str, int]
    transport: Transport
    disruption: Disruption = Field(description="What a solve plans on.")
    stages: list[StageTotals]
    ranges: dict[str, ValueRange] = Field(description="Of each kind of cost, capacity and probability that it has.")
    conditions: dict[str, float] = Field(description="The share of time in each condition, listed or derived.")
    history: list[RoadHistory] = Field(description="The roads with recorded closures, the most often closed first.")
    notes: list[Fault] = Field(description="What the reader of its file ignored, converted or joined.")
    lines: list[OverviewLine] = Field(default=[], description="All but the notes in words, to show as they are.")
