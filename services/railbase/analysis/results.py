"""What an evaluation, an explanation, a study and a comparison report. Costs are totals over the stages planned."""

from typing import Literal

from pydantic import BaseModel, Field, JsonValue

from railbase.errors import Fault
from railbase.options import Model
from railbase.result import Bounds, Costs, Decisions, Termination
from railbase.result.estimates import Interval, Sampling


class Basis(Sampling):
    """The draws behind a set of figures, and the part of the instance that they come from."""

    source: Literal["failure_probabilities", "listed_scenarios", "none"] | None = Field(
        default=None, description="What says which roads close: an instance may have both. `none`: nothing can close."
    )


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


class DelayCost(BaseModel):
    """The plan if all work runs this late."""

    delay: float = Field(description="Time units.")
    mean_cost: float = Field(description="Overstock included.")
    overstock: float
    fill_rate: float


class Explanation(Basis):
    """Why this plan. Each list starts with what matters most."""

    roads: list[RoadRisk] = Field(description="On a rerouted network, those whose closure costs the plan most.")
    paths: list[RoadRisk] = Field(description="The paths that can close in their own right.")
    bases: list[BaseWorth]
    sites: list[SiteRisk] = Field(description="The sites that can run short.")
    delays: list[DelayCost] = Field(default=[], description="Cost against delay, up to a quarter of the time planned.")


class MaterialFill(BaseModel):
    id: str
    demand: float = Field(description="Quantity per time unit, as priced.")
    expected_shortage: float = Field(description="Quantity per time unit.")
    fill_rate: float = Field(description="Expected share of the demand that is met; 1 where there is none.")
    shortage_probability: float


class SiteFill(MaterialFill):
    """With materials, the quantities are sums over them."""

    materials: list[MaterialFill] = []


class StageFill(BaseModel):
    id: str
    raised_sites: dict[str, float] = Field(description="Share of its deviation by which each site's demand rose.")
    fill_rate: float
    shortage_probability: float
    sites: list[SiteFill]
    materials: list[MaterialFill] = Field(default=[], description="Over all sites.")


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


class EvaluationCosts(Costs):
    overstock: float = Field(default=0.0, description="Of holding material bought to schedule while the work is late.")


class Evaluation(CostSpread, Basis, Decisions):
    """Its decisions are as priced: standing bases included."""

    costs: EvaluationCosts
    delay: float = 0.0
    delays: list[DelayCost] = Field(default=[], description="With a `delay`: cost against delay, from 0 to twice it.")
    material_fill_rates: dict[str, float] = Field(default={}, description="By material, over all stages.")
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


class StudyPlan(Bounds, Decisions):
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


class FrontierPoint(Bounds, Decisions):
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


class Study(Basis):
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


class Change(BaseModel):
    """One kind of difference between two instances, or two sets of options."""

    kind: Literal["added", "removed", "changed"]
    table: str | None = Field(description="Such as `sites`. Null for a setting or an option.")
    field: str | None = Field(description="Such as `demand` or `routing.reroute`. Null for whole entries of a table.")
    count: int = Field(default=1, description="How many entries of the table differ in this way.")
    ids: list[str] = Field(default=[], description="The first 20 of them.")
    before: JsonValue = Field(default=None, description="Where it is short, and the same for all of them.")
    after: JsonValue = Field(default=None, description="Likewise.")
    ratio: float | None = Field(default=None, description="Where every number was multiplied by the same amount.")
    message: str = Field(description="All that in a few words.")


class Changes(BaseModel):
    """What was different about the second of two runs."""

    inputs: list[Change]
    options: list[Change]


class BaseDecisions(BaseModel):
    """One base's part of a plan."""

    opening_stage: str
    growth: dict[str, str]
    closing_stage: str | None
    stock: dict[str, float | dict[str, float]] = Field(description="By stage.")


class BaseChange(BaseModel):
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


class Repricing(Basis):
    """Both plans on the second run's inputs and the same draws, each at its worst demand within that run's budget."""

    old_plan: PricedPlan
    new_plan: PricedPlan
    extra_cost: Difference = Field(description="Of keeping the old plan: what changing to the new one saves.")
    warnings: list[Fault] = Field(description="Parts of the old plan that no longer exist, or that break a rule.")


class Comparison(Changes):
    """How two solves differ. Each change is `after` less `before`."""

    before: RunFigures
    after: RunFigures
    decisions: list[BaseChange] = Field(description="The bases that the two plans treat differently.")
    cost_change: float
    relative_cost_change: float
    fill_rate_change: float
    sites: list[FillChange] = Field(description="The sites whose fill rate differs, the largest change first.")
    repriced: Repricing | None = Field(description="Null if the inputs are the same.")
