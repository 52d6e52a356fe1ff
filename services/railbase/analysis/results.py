"""What an evaluation, an explanation and a study report. Costs are totals over the stages planned."""

from pydantic import BaseModel, Field

from railbase.errors import Fault
from railbase.options import Model
from railbase.result import Bounds, Costs, Termination
from railbase.result.estimates import Interval, Sampling


class Step(BaseModel):
    """How far an evaluation or a study has come in its present phase."""

    phase: str
    done: int
    total: int


class PlanCost(BaseModel):
    """A plan's cost under a solve's own model and scenarios."""

    objective: float = Field(description="At the worst demand found for this plan: the sum of `costs`.")
    upper_bound: float = Field(description="A proven ceiling on its worst-case cost.")
    costs: Costs


class RoadRisk(BaseModel):
    id: str
    failure_probability: float
    saving: float = Field(description="Expected cost saved if this never closed, the plan unchanged.")
    confidence_interval: Interval


class BaseWorth(BaseModel):
    """Each extra cost leaves the other bases as planned, and counts the build and operating cost saved."""

    id: str
    opening_stage: str
    extra_cost_without: float
    extra_cost_later: float | None = Field(description="Of opening a stage later; null if standing or opening last.")
    capacity_value: float = Field(description="Cost saved per unit of capacity added, at the margin.")


class SiteRisk(BaseModel):
    id: str
    expected_shortage: float = Field(description="Quantity over all stages.")
    shortage_cost: float
    shortage_probability: float = Field(description="In its worst stage.")
    worst_stage: str
    fill_rate: float = Field(description="Expected share of its demand that is met.")


class Explanation(Sampling):
    """Why this plan. Each list starts with what matters most."""

    roads: list[RoadRisk]
    paths: list[RoadRisk] = Field(description="The paths that can close in their own right.")
    bases: list[BaseWorth]
    sites: list[SiteRisk] = Field(description="The sites that can run short.")


class SiteFill(BaseModel):
    id: str
    demand: float = Field(description="Quantity per time unit, as priced.")
    expected_shortage: float = Field(description="Quantity per time unit.")
    fill_rate: float = Field(description="Expected share of the demand that is met; 1 where there is none.")
    shortage_probability: float


class StageFill(BaseModel):
    id: str
    raised_sites: dict[str, float] = Field(description="Share of its deviation by which each site's demand rose.")
    fill_rate: float
    shortage_probability: float
    sites: list[SiteFill]


class CostSpread(BaseModel):
    """A plan's total cost over the draws, build and operating cost included. A draw holds for every stage."""

    mean_cost: float
    confidence_interval: Interval = Field(description="95%, for `mean_cost`; of no width unless sampled.")
    standard_deviation: float
    coefficient_of_variation: float
    percentile_95: float
    cvar_95: float = Field(description="Mean cost of the dearest 5% of outcomes.")
    shortage_probability: float = Field(description="Chance that any site runs short in any stage.")
    fill_rate: float = Field(description="Expected share of all demand that is met.")


class Evaluation(CostSpread, Sampling):
    plan: dict[str, str] = Field(description="As priced: standing bases included.")
    costs: Costs
    upper_bound: float | None = Field(
        description="For a theta or gamma: a proven ceiling, on these draws, on the mean cost at any demand in budget."
    )
    stages: list[StageFill]
    explanation: Explanation | None = None
    warnings: list[Fault]


class Difference(BaseModel):
    """One plan's mean cost less another's, on the same draws."""

    amount: float
    share: float = Field(description="Of the other plan's mean cost.")
    confidence_interval: Interval = Field(description="95%, for `amount`.")


class SurgeCost(BaseModel):
    surge: float
    calm_cost: float = Field(description="With nothing closed: the paper's Figure 2.")
    mean_cost: float = Field(description="Over the draws: its Figures 4 and 5.")
    confidence_interval: Interval
    shortage_probability: float
    regret: float = Field(description="`mean_cost` less that of the study's best plan at this surge.")
    relative_regret: float = Field(description="As a share of that best cost.")


class StudyPlan(Bounds):
    """A column of the paper's Table 5, and how that plan holds up."""

    key: str = Field(description="`deterministic`, `stochastic`, or `robust-` and the theta.")
    model: Model
    theta: float | None = Field(description="0 for the stochastic plan, null for the deterministic one.")
    termination: Termination
    plan: dict[str, str]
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


class Study(Sampling):
    thetas: list[float]
    surges: list[float]
    plans: list[StudyPlan] = Field(description="Deterministic, stochastic, then robust by rising theta.")
    value_of_planning_for_disruption: Difference = Field(
        description="What the deterministic plan costs over the stochastic plan, at nominal demand."
    )
    recommendation: Recommendation
    warnings: list[Fault]
