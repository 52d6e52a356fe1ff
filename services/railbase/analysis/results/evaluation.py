"""How one plan holds up."""

from pydantic import BaseModel, Field

from railbase.analysis.results.common import CostSpread, CoveredDecisions, DelayCost, DrawBasis
from railbase.analysis.results.explanation import Explanation
from railbase.errors import Fault
from railbase.result import Costs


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


class EvaluationCosts(Costs):
    overstock: float = Field(default=0.0, description="Of holding material bought to schedule while the work is late.")


class Evaluation(CostSpread, DrawBasis, CoveredDecisions):
    """Its decisions are as priced: standing bases included."""

    rerouted: bool = Field(default=False, description="As in a solve's result.")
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
