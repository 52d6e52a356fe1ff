"""What the analyses' documents share. Costs are totals over the stages planned."""

from typing import Literal

from pydantic import BaseModel, Field

from railbase.result import Costs, Decisions, Stock
from railbase.result.estimates import Interval, Sampling


class DrawBasis(Sampling):
    """The draws behind a set of figures, and the part of the instance that they come from."""

    source: Literal["failure_probabilities", "listed_scenarios", "none"] | None = Field(
        default=None, description="What says which roads close: an instance may have both. `none`: nothing can close."
    )


class Step(BaseModel):
    """How far an evaluation or a study has come in its present phase."""

    phase: str
    done: int
    total: int


class CoveredDecisions(Decisions):
    """A plan, and how long its stock lasts."""

    stock_cover: Stock = Field(
        default={},
        description="Shaped like `stock`: time units that each holding lasts at the base's expected shipments of it, "
        "over the draws. Left out where it ships none.",
    )


class PlanCost(BaseModel):
    """A plan's cost under a solve's own model and scenarios."""

    objective: float = Field(description="At the worst demand found for this plan: the sum of `costs`.")
    upper_bound: float = Field(description="A proven ceiling on its worst-case cost.")
    costs: Costs


class CostSpread(BaseModel):
    """A plan's total cost over the draws, build and operating cost included. A draw holds for every stage."""

    mean_cost: float
    confidence_interval: Interval = Field(description="95%, for `mean_cost`; of no width unless sampled.")
    standard_deviation: float
    coefficient_of_variation: float
    percentile_95: float
    cvar_95: float = Field(description="Mean cost of the costliest 5% of outcomes.")
    shortage_probability: float = Field(description="Chance that any site runs short in any stage.")
    fill_rate: float = Field(description="Expected share of all demand that is met.")


class Difference(BaseModel):
    """One plan's mean cost less another's, on the same draws."""

    amount: float
    share: float = Field(description="Of the other plan's mean cost.")
    confidence_interval: Interval = Field(description="95%, for `amount`.")


class DelayCost(BaseModel):
    """The plan if all work runs this late."""

    delay: float = Field(description="Time units.")
    mean_cost: float = Field(description="Overstock included.")
    overstock: float
    fill_rate: float
