"""What a solve reports, while it runs and when it ends."""

from typing import Literal

from pydantic import BaseModel, Field

from railbase.errors import Fault
from railbase.instance.schema import Scenario
from railbase.options import Model
from railbase.result.estimates import Validation

Termination = Literal["optimal", "time_limit", "cancelled"]
DemandLevel = Literal["worst_case", "nominal"]
Stock = dict[str, dict[str, float | dict[str, float]]]


class Bounds(BaseModel):
    """A bound that is not yet known is null."""

    lower_bound: float | None = Field(default=None, description="A proven floor under every plan's cost.")
    upper_bound: float | None = Field(default=None, description="A proven ceiling on this plan's worst-case cost.")
    gap: float | None = Field(default=None, description="(upper - lower) / upper.")


class Decisions(BaseModel):
    """What to build, how large, until when, and what to keep there."""

    plan: dict[str, str] = Field(description="Each base to have, with the id of the stage in which it opens.")
    growth: dict[str, dict[str, str]] = Field(
        default={}, description="By base: each larger size that it takes, with the stage in which it does."
    )
    closing: dict[str, str] = Field(default={}, description="Each base that closes, with its first stage closed.")
    stock: Stock = Field(
        default={}, description="By base and stage: the quantity held or, with materials, that of each material."
    )

    def decisions(self) -> "Decisions":
        """These four fields alone."""
        return Decisions(plan=self.plan, growth=self.growth, closing=self.closing, stock=self.stock)


class TracePoint(Bounds):
    iteration: int
    seconds: float


class Progress(TracePoint):
    """The state of a solve. Each report whose `iteration` is new is also a point of the trace."""

    phase: str
    plan: dict[str, str] | None = Field(default=None, description="The best plan so far.")
    decisions: Decisions | None = Field(
        default=None,
        exclude_if=lambda decisions: decisions is None,
        description="That plan in full, where it has growth, closing or stock.",
    )


class Costs(BaseModel):
    build: float
    operating: float
    transport: float
    shortage: float
    purchase: float = Field(default=0.0, description="What the hubs charge for the materials.")
    holding: float = Field(default=0.0, description="Of keeping stock.")

    @property
    def total(self) -> float:
        return sum(self.model_dump().values())


class StockHeld(BaseModel):
    material: str | None = Field(description="Null in an instance without materials.")
    quantity: float
    cover: float | None = Field(
        description="Time units that it lasts at the base's expected shipments of it; null if it ships none."
    )


class BaseUse(BaseModel):
    id: str
    size: str | None = Field(default=None, description="Null at the base's smallest size.")
    stock: list[StockHeld] = []
    throughput: float = Field(description="Expected quantity shipped per time unit.")
    peak_throughput: float = Field(description="The most that it ships in any scenario.")
    utilisation: float | None = Field(description="Throughput over capacity; null where that is unlimited or zero.")


class MaterialSupply(BaseModel):
    id: str
    demand: float = Field(description="Quantity per time unit, at the worst case found.")
    expected_shortage: float = Field(description="Quantity per time unit.")
    shortage_probability: float


class SiteSupply(MaterialSupply):
    """With materials, the quantities are sums over them."""

    materials: list[MaterialSupply] = []


class StageResult(BaseModel):
    """One stage at the worst demand found, averaged over the scenarios."""

    id: str
    gamma: float = Field(description="How many sites' demand may rise at once.")
    open_bases: list[str]
    new_bases: list[str] = Field(description="The bases built for this stage.")
    closed_bases: list[str] = Field(default=[], description="The bases that close as this stage starts.")
    hubs_used: list[str]
    raised_sites: dict[str, float] = Field(description="Share of its deviation by which each site's demand rose.")
    expected_shortage: float = Field(description="Quantity per time unit, over all sites.")
    costs: Costs
    bases: list[BaseUse]
    sites: list[SiteSupply]


class Reduction(BaseModel):
    """Where the scenarios came from."""

    method: Literal["none", "listed", "exact", "sampled", "minimal"]
    count: int
    seed: int | None = None
    proven_least: bool | None = Field(default=None, description="For `minimal`: no fewer scenarios can match.")
    cut_short: bool = Field(
        default=False,
        description="The time limit cut the choice of scenarios short, so the solve does not end as optimal.",
    )


class RunnerUp(Bounds, Decisions):
    """The best plan whose set of bases differs from that of every plan before it. Its lower bound holds for those."""

    termination: Termination
    objective: float = Field(description="The plan's cost at the worst demand found: the sum of `costs`.")
    extra_cost: float = Field(description="`objective` less that of the best plan.")
    costs: Costs
    fill_rate: float = Field(description="Expected share of that demand that is met.")


class Result(Bounds, Decisions):
    termination: Termination
    model: Model
    rerouted: bool = Field(
        default=False, description="Whether trucks take the cheapest open routes, and not listed paths."
    )
    objective: float = Field(description="The plan's cost at the worst demand found: the sum of `costs`.")
    solve_seconds: float
    iterations: int
    costs: Costs
    fill_rate: float | None = Field(default=None, description="Expected share of the worst demand that is met.")
    runners_up: list[RunnerUp] = Field(default=[], description="As many as were asked for and exist, cheapest first.")
    shared_bases: list[str] | None = Field(
        default=None, description="With runners-up: the bases that this plan and all of them have."
    )
    stages: list[StageResult] = Field(description="The stages planned: those from `from_stage` on.")
    scenarios: list[Scenario]
    reduction: Reduction
    validation: Validation | None = Field(
        default=None, description="The plan on fresh draws, where the scenarios are a reduction."
    )
    timings: dict[str, float] = Field(description="Seconds by kind of work.")
    warnings: list[Fault]


class _Flow(BaseModel):
    stage: str
    scenario: str
    site: str
    material: str | None = None
    quantity: float = Field(description="Per time unit.")
    unit_cost: float
    cost: float = Field(description="Over the whole stage, if this scenario comes about.")


class Shortage(_Flow):
    """Demand left unmet. Its unit cost is the site's penalty."""


class Shipment(_Flow):
    """Its unit cost includes the hub's price."""

    path: str = Field(description="A listed path's id. A rerouted shipment has a name made of its hub, base and site.")
    hub: str | None = Field(description="Null in an instance without hubs.")
    base: str
    roads: list[str] = Field(default=[], description="The roads travelled, in order. From stock: from the base on.")
    from_stock: bool = False


class Flows(BaseModel):
    demand: DemandLevel
    shipments: list[Shipment]
    shortages: list[Shortage]


class Checkpoint(BaseModel):
    """Where a solve starts from.

    A plan alone is a hint, and is ignored if the rules forbid it. The other fields resume an interrupted solve of the
    same instance and options: its bounds are trusted, and hold only on the scenarios saved with them.
    """

    plan: dict[str, str] | None = None
    decisions: Decisions | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None
    iteration: int = 0
    seconds: float = 0.0
    scenarios: list[Scenario] | None = None
    reduction: Reduction | None = None
    rerouted: bool = False
