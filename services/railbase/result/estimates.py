"""Figures that rest on random draws, and the check of a solve against draws it has not seen."""

from typing import Literal

from pydantic import BaseModel, Field

Interval = tuple[float, float]


class Sampling(BaseModel):
    """What a set of figures rests on."""

    method: Literal["exact", "listed", "sampled"] = Field(
        description="`exact`: every way the roads can fail. `listed`: the instance's own scenarios. Neither has "
        "sampling error. `sampled`: random draws from the failure probabilities."
    )
    draws: int = Field(description="How many draws or, unless sampled, scenarios.")
    seed: int


class OptimalityBound(BaseModel):
    """How far the plan may be from the best one under the full distribution of failures."""

    method: str
    replications: int
    draws: int = Field(description="Per replication.")
    mean_excess: float = Field(description="The plan's cost less each replication's proven floor, on average.")
    excess_bound: float = Field(description="With 95% confidence the plan costs at most this more than the best.")
    relative_bound: float = Field(description="`excess_bound` as a share of the plan's cost on fresh draws.")


class Validation(Sampling):
    """The plan priced on fresh draws, at the demand that its `objective` was priced at."""

    mean_cost: float
    confidence_interval: Interval = Field(description="95%, for `mean_cost`.")
    error: float = Field(description="`objective` / `mean_cost` - 1: negative where the stated cost is too low.")
    materially_off: bool = Field(description="`objective` lies more than 1% outside the interval.")
    optimality: OptimalityBound | None = Field(default=None, description="Present if replications were asked for.")
