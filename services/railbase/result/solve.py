"""What a solve reports, while it runs and when it ends."""

from typing import Literal

from pydantic import BaseModel, Field

from railbase.errors import Fault
from railbase.instance.schema import Scenario
from railbase.options import Model
from railbase.result.estimates import Validation

Termination = Literal["optimal", "time_limit", "cancelled"]
DemandLevel = Literal["worst_case", "nominal"]


class Bounds(BaseModel):
    """A bound that is not yet known is null."""

    lower_bound: float | None = Field(default=None, description="A proven floor under every plan's cost.")
    upper_bound: float | None = Field(default=None, description="A proven ceiling on this plan's worst-case cost.")
    gap: float | None = Field(default=None, description="(upper - lower) / upper.")


class TracePoint(Bounds):
    iteration: int
    seconds: float


class Progress(TracePoint):
    """The state of a solve. Each report whose `iteration` is new is also a point of the trace."""

    phase: str
    plan: dict[str, str] | None = Field(default=None, description="The best plan so far.")


class Costs(BaseModel):
    build: float
    operating: float
    transport: float
    shortage: float


class BaseUse(BaseModel):
    id: str
    throughput: float = Field(description="Expected quantity shipped per time unit.")
    peak_throughput: float = Field(description="The most that it ships in any scenario.")
    utilisation: float | None = Field(description="Throughput over capacity; null where that is unlimited or zero.")


class SiteSupply(BaseModel):
    id: str
    demand: float = Field(description="Quantity per time unit, at the worst case found.")
    expected_shortage: float = Field(description="Quantity per time unit.")
    shortage_probability: float


class StageResult(BaseModel):
    """One stage at the worst demand found, averaged over the scenarios."""

    id: str
    gamma: float = Field(description="How many sites' demand may rise at once.")
    open_bases: list[str]
    new_bases: list[str] = Field(description="The bases built for this stage.")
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


class Result(Bounds):
    termination: Termination
    model: Model
    plan: dict[str, str] = Field(description="Each base to have, with the id of the stage in which it opens.")
    objective: float = Field(description="The plan's cost at the worst demand found: the sum of `costs`.")
    solve_seconds: float
    iterations: int
    costs: Costs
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
    quantity: float = Field(description="Per time unit.")
    unit_cost: float
    cost: float = Field(description="Over the whole stage, if this scenario comes about.")


class Shortage(_Flow):
    """Demand left unmet. Its unit cost is the site's penalty."""


class Shipment(_Flow):
    path: str
    hub: str
    base: str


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
    lower_bound: float | None = None
    upper_bound: float | None = None
    iteration: int = 0
    seconds: float = 0.0
    scenarios: list[Scenario] | None = None
    reduction: Reduction | None = None
