"""How to evaluate a plan, and how to run a study."""

from typing import Annotated

from pydantic import Field

from railbase.options import Algorithm, Gap, ScenarioOptions, Seconds, Solver
from railbase.parsing.fields import Amount, Document, Id, Ids, Seed, Share
from railbase.result import Decisions

MOST_DRAWS = 1_000_000
MOST_STUDY_DRAWS = 100_000
FEWEST_DRAWS = 10

Surge = Annotated[float, Field(ge=0, le=10, allow_inf_nan=False, strict=True)]
PenaltyFactor = Annotated[float, Field(gt=0, le=1e6, allow_inf_nan=False, strict=True)]


class EvaluateOptions(Document):
    plan: dict[Id, Id] = Field(description="Each base to have, with the id of the stage in which it opens.")
    growth: dict[Id, dict[Id, Id]] = Field(
        default={}, description="By base: each larger size that it takes, with the stage in which it does."
    )
    closing: dict[Id, Id] = Field(default={}, description="Each base that closes, with its first stage closed.")
    stock: dict[Id, dict[Id, Amount | dict[Id, Amount]]] = Field(
        default={}, description="By base and stage: the quantity held or, with materials, that of each material."
    )
    delay: Amount = Field(
        default=0.0, description="Time units by which all work runs late. The bases keep their dates."
    )
    surge: Surge | None = Field(default=None, description="Every demand rises by this share of its deviation.")
    theta: Share | list[Share] | None = Field(
        default=None, description="Price at the worst demand within this budget: one number, or one per stage."
    )
    gamma: Amount | list[Amount] | None = Field(default=None, description="The same budget as a number of sites.")
    draws: int | None = Field(
        default=None,
        ge=FEWEST_DRAWS,
        le=MOST_DRAWS,
        strict=True,
        description="Left out, the figures are exact if the roads that this plan uses allow, or rest on 10,000 draws.",
    )
    seed: Seed = 0
    from_stage: Id | None = Field(default=None, description="Price this stage onward; earlier stages cost nothing.")
    built: Ids = Field(default=[], description="Bases that stand already; their build cost is sunk.")
    built_sizes: dict[Id, Id] = Field(default={}, description="The size that each standing base has grown to.")
    closed: Ids = Field(default=[], description="Bases that have closed for good, `existing` ones too.")
    explain: bool = Field(default=False, description="Add what each road, base and unit of capacity is worth.")

    def decisions(self) -> Decisions:
        """The plan to price."""
        return Decisions(plan=self.plan, growth=self.growth, closing=self.closing, stock=self.stock)


class StudyOptions(Document):
    """The fields from `algorithm` on go to each of the study's solves."""

    thetas: list[Share] = Field(
        default=[0.1, 0.2, 0.3, 0.5, 0.7, 1.0],
        max_length=21,
        description="A robust plan for each. The deterministic and stochastic plans are always added.",
    )
    surges: list[Surge] = Field(
        default=[step / 10 for step in range(11)],
        min_length=1,
        max_length=21,
        description="Each plan is priced with every demand risen by these shares of its deviation.",
    )
    penalty_factors: list[PenaltyFactor] = Field(
        default=[],
        max_length=21,
        description="A point of the frontier for each: the stochastic plan with every shortage penalty scaled by it.",
    )
    draws: int = Field(default=2000, ge=FEWEST_DRAWS, le=MOST_STUDY_DRAWS, strict=True)
    seed: Seed = Field(default=0, description="Of the draws on which the plans are compared.")
    algorithm: Algorithm = "ccg"
    solver: Solver = "scip"
    gap: Gap = 1e-4
    time_limit: Seconds = Field(default=300, description="Seconds for each solve.")
    scenarios: ScenarioOptions = ScenarioOptions()
    open: dict[Id, Id] = Field(default={}, description="Bases fixed in advance, each with the stage it opens in.")
    exclude: Ids = Field(default=[], description="Bases not to build.")
    from_stage: Id | None = Field(default=None, description="Plan this stage onward; earlier stages cost nothing.")
    built: Ids = Field(default=[], description="Bases that stand already; their build cost is sunk.")
    built_sizes: dict[Id, Id] = Field(default={}, description="The size that each standing base has grown to.")
    closed: Ids = Field(default=[], description="Bases that have closed for good, `existing` ones too.")
