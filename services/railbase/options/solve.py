"""How to solve an instance."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from railbase.parsing.fields import Amount, Document, Id, Ids, PositiveAmount, Seed, Share

Model = Literal["deterministic", "stochastic", "robust"]
Algorithm = Literal["ccg", "textbook_ccg", "benders"]
Solver = Literal["scip", "cbc"]
Gap = Annotated[float, Field(ge=0, lt=1, allow_inf_nan=False, strict=True)]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False, strict=True)]

DEFAULT_THETA = 0.3


class ScenarioOptions(Document):
    """How failure probabilities become scenarios. An instance that lists its scenarios does not need them."""

    method: Literal["sampled", "minimal"] = "sampled"
    count: int | None = Field(default=None, ge=1, le=10_000, strict=True, description="Most scenarios to plan on.")
    seed: Seed = 0


class ValidationOptions(Document):
    """How a solve on reduced scenarios is checked against the full distribution of failures."""

    draws: int | None = Field(
        default=None,
        ge=10,
        le=1_000_000,
        strict=True,
        description="Fresh draws. By default up to 10,000, fewer on a large network.",
    )
    replications: int = Field(
        default=0,
        ge=0,
        le=100,
        strict=True,
        description="Extra solves on fresh samples that bound the plan's distance from the best; 10 is usual.",
    )

    @field_validator("replications")
    @classmethod
    def _enough_for_a_spread(cls, replications: int) -> int:
        if replications == 1:
            raise ValueError("One replication has no spread to bound with: ask for 0, or for 2 or more")
        return replications


class SolveOptions(Document):
    model: Model = "robust"
    theta: Share | list[Share] | None = Field(
        default=None,
        description=f"Share of the sites whose demand may rise at once: one number, or one per stage. "
        f"{DEFAULT_THETA} unless `gamma` is given.",
    )
    gamma: Amount | list[Amount] | None = Field(
        default=None, description="The same budget as a number of sites, which may be fractional."
    )
    algorithm: Algorithm = "ccg"
    solver: Solver = "scip"
    gap: Gap = Field(default=1e-4, description="Relative gap at which the plan counts as optimal.")
    time_limit: Seconds = Field(default=300, description="Seconds for the whole solve.")
    scenarios: ScenarioOptions = ScenarioOptions()
    validation: ValidationOptions = ValidationOptions()
    open: dict[Id, Id] = Field(default={}, description="Bases fixed in advance, each with the stage it opens in.")
    exclude: Ids = Field(default=[], description="Bases not to build.")
    from_stage: Id | None = Field(default=None, description="Plan this stage onward; earlier stages cost nothing.")
    built: Ids = Field(default=[], description="Bases that stand already; their build cost is sunk.")
    built_sizes: dict[Id, Id] = Field(default={}, description="The size that each standing base has grown to.")
    closed: Ids = Field(default=[], description="Bases that have closed for good, `existing` ones too.")
    penalty_factor: PositiveAmount = Field(default=1.0, description="Scales every shortage penalty.")
    runners_up: int = Field(
        default=0, ge=0, le=10, strict=True, description="How many next-best choices of bases to find as well."
    )

    @model_validator(mode="before")
    @classmethod
    def _default_budget(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("theta") is None and data.get("gamma") is None:
            return {**data, "theta": DEFAULT_THETA}
        return data
