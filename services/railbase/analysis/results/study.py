"""The plans of several solves, side by side."""

from pydantic import BaseModel, Field

from railbase.analysis.results.common import CostSpread, CoveredDecisions, Difference, DrawBasis
from railbase.errors import Fault
from railbase.options import Model
from railbase.result import Bounds, Costs, Termination
from railbase.result.estimates import Interval


class SurgeCost(BaseModel):
    surge: float
    calm_cost: float = Field(description="With nothing closed: the paper's Figure 2.")
    mean_cost: float = Field(description="Over the draws: its Figures 4 and 5.")
    confidence_interval: Interval
    shortage_probability: float
    regret: float = Field(description="`mean_cost` less that of the study's best plan at this surge.")
    relative_regret: float = Field(description="As a share of that best cost.")


class StudyPlan(Bounds, CoveredDecisions):
    """A column of the paper's Table 5, and how that plan holds up."""

    key: str = Field(description="`deterministic`, `stochastic`, or `robust-` and the theta.")
    model: Model
    theta: float | None = Field(description="0 for the stochastic plan, null for the deterministic one.")
    termination: Termination
    open_bases: dict[str, list[str]] = Field(description="By stage id.")
    objective: float
    costs: Costs
    solve_seconds: float
    disruption: CostSpread = Field(description="Over the draws at nominal demand: the paper's Figure 3.")
    sample_costs: list[float] = Field(description="Its cost in 50 random disruptions, the same for every plan.")
    surges: list[SurgeCost]
    max_regret: float
    max_relative_regret: float
    price_of_robustness: Difference | None = Field(
        description="For a robust plan: what it costs over the stochastic plan if demand does not rise."
    )


class Recommendation(BaseModel):
    theta: float
    key: str = Field(description="Of the plan for that theta.")
    max_relative_regret: float
    rule: str
    least_regret_key: str | None = Field(
        default=None,
        description="The plan whose largest relative regret is least of all. It is not `key` where a lower theta "
        "comes within 0.1 points of it, or where it is the deterministic plan, which has no theta.",
    )


class FrontierPoint(Bounds, CoveredDecisions):
    """The stochastic plan at scaled shortage penalties, on the study's draws at forecast demand.

    The bounds are those of its solve, penalties included.
    """

    factor: float
    termination: Termination
    cost: float = Field(description="Mean cost, leaving out the shortage penalty.")
    confidence_interval: Interval = Field(description="95%, for `cost`.")
    costs: Costs = Field(description="They add up to `cost`: `shortage` is 0.")
    fill_rate: float = Field(description="Expected share of all demand that is met.")
    shortage_probability: float
    dominated: bool = Field(description="Another point costs no more and fills no less, and is better in one.")


class Study(DrawBasis):
    thetas: list[float]
    surges: list[float]
    plans: list[StudyPlan] = Field(description="Deterministic, stochastic, then robust by rising theta.")
    value_of_planning_for_disruption: Difference = Field(
        description="What the deterministic plan costs over the stochastic plan, at nominal demand."
    )
    recommendation: Recommendation
    frontier: list[FrontierPoint] = Field(
        default=[], description="By rising factor. It holds only the plans that some penalty makes best."
    )
    highest_fill_rate: float | None = Field(
        default=None,
        description="With a frontier: what no plan can exceed, with everything built that the rules allow.",
    )
    warnings: list[Fault]
