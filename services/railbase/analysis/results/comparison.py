"""How two runs differ."""

from typing import Literal

from pydantic import BaseModel, Field, JsonValue

from railbase.analysis.results.common import CostSpread, Difference, DrawBasis
from railbase.errors import Fault
from railbase.result import Bounds, Costs, Decisions, Termination


class Change(BaseModel):
    """One kind of difference between two instances, or two sets of options."""

    kind: Literal["added", "removed", "changed"]
    table: str | None = Field(description="Such as `sites`. Null for a setting or an option.")
    field: str | None = Field(description="Such as `demand` or `routing.reroute`. Null for whole entries of a table.")
    count: int = Field(default=1, description="How many entries of the table differ in this way.")
    ids: list[str] = Field(default=[], description="The first 20 of them.")
    names: list[str] = Field(default=[], description="Their names or, failing that, their ids.")
    before: JsonValue = Field(default=None, description="Where it is short, and the same for all of them.")
    after: JsonValue = Field(default=None, description="Likewise.")
    named: tuple[JsonValue, JsonValue] | None = Field(
        default=None, description="For an option about bases or stages: `before` and `after`, with names for ids."
    )
    ratio: float | None = Field(default=None, description="Where every number was multiplied by the same amount.")
    message: str = Field(description="All that in a few words.")


class RunChanges(BaseModel):
    """What was different about the second of two runs."""

    inputs: list[Change]
    options: list[Change]


class BaseDecisions(BaseModel):
    """One base's part of a plan."""

    opening_stage: str
    growth: dict[str, str]
    closing_stage: str | None
    stock: dict[str, float | dict[str, float]] = Field(description="By stage.")


class BaseDifference(BaseModel):
    id: str
    before: BaseDecisions | None = Field(description="Null if that plan does not have the base.")
    after: BaseDecisions | None


class RunFigures(Bounds, Decisions):
    """A solve's own figures: on its inputs and scenarios, at its worst demand."""

    termination: Termination
    objective: float
    costs: Costs
    fill_rate: float


class FillChange(BaseModel):
    id: str
    before: float
    after: float


class PricedPlan(CostSpread):
    costs: Costs


class Repricing(DrawBasis):
    """Both plans on the second run's inputs and the same draws, each at its worst demand within that run's budget."""

    old_plan: PricedPlan
    new_plan: PricedPlan
    extra_cost: Difference = Field(description="Of keeping the old plan: what changing to the new one saves.")
    warnings: list[Fault] = Field(description="Parts of the old plan that no longer exist, or that break a rule.")


class Comparison(RunChanges):
    """How two solves differ. Each change is `after` less `before`."""

    before: RunFigures
    after: RunFigures
    decisions: list[BaseDifference] = Field(description="The bases that the two plans treat differently.")
    cost_change: float
    relative_cost_change: float
    fill_rate_change: float
    sites: list[FillChange] = Field(description="The sites whose fill rate differs, the largest change first.")
    repriced: Repricing | None = Field(
        description="Null if the inputs are the same, and so are the options that a cost depends on."
    )
