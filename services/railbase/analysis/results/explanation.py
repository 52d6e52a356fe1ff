"""The reasons for a plan."""

from pydantic import BaseModel, Field

from railbase.analysis.results.common import DelayCost, DrawBasis
from railbase.result.estimates import Interval


class RoadRisk(BaseModel):
    """A path, a road, or a stretch of roads with no turn-off, which is passable only if all of them are."""

    id: str = Field(description="Of a stretch: its road that is likeliest to fail.")
    roads: list[str] = Field(default=[], description="A stretch's roads that can fail. Empty if there is only `id`.")
    failure_probability: float = Field(description="Of a stretch: that any of its roads is closed.")
    saving: float = Field(description="Expected cost saved if this never closed, the plan unchanged.")
    confidence_interval: Interval


class BaseWorth(BaseModel):
    """Each extra cost leaves the other bases as planned, and counts the build and operating cost saved."""

    id: str
    opening_stage: str
    extra_cost_without: float = Field(
        description="Of losing it with nothing in its place. To forbid it and plan again, solve with `exclude`."
    )
    extra_cost_later: float | None = Field(description="Of opening a stage later; null if standing or opening last.")
    capacity_value: float = Field(description="Cost saved per unit of capacity added, at the margin.")


class SiteRisk(BaseModel):
    id: str
    expected_shortage: float = Field(description="Quantity over all stages.")
    shortage_cost: float
    shortage_probability: float = Field(description="In its worst stage.")
    worst_stage: str
    fill_rate: float = Field(description="Expected share of its demand that is met.")


class Explanation(DrawBasis):
    """Why this plan. Each list starts with what matters most."""

    roads: list[RoadRisk] = Field(description="On a rerouted network, those whose closure costs the plan most.")
    paths: list[RoadRisk] = Field(description="The paths that can close in their own right.")
    bases: list[BaseWorth]
    sites: list[SiteRisk] = Field(description="The sites that can run short.")
    delays: list[DelayCost] = Field(default=[], description="Cost against delay, up to a quarter of the time planned.")
