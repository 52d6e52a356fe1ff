"""What an evaluation, an explanation, a study and a comparison report."""

from railbase.analysis.results.common import CostSpread, DelayCost, Difference, DrawBasis, PlanCost, Step
from railbase.analysis.results.comparison import (
    BaseDecisions,
    BaseDifference,
    Change,
    Comparison,
    FillChange,
    PricedPlan,
    Repricing,
    RunChanges,
    RunFigures,
)
from railbase.analysis.results.evaluation import Evaluation, EvaluationCosts, MaterialFill, SiteFill, StageFill
from railbase.analysis.results.explanation import BaseWorth, Explanation, RoadRisk, SiteRisk
from railbase.analysis.results.study import FrontierPoint, Recommendation, Study, StudyPlan, SurgeCost

__all__ = [
    "BaseDecisions",
    "BaseDifference",
    "BaseWorth",
    "Change",
    "Comparison",
    "CostSpread",
    "DelayCost",
    "Difference",
    "DrawBasis",
    "Evaluation",
    "EvaluationCosts",
    "Explanation",
    "FillChange",
    "FrontierPoint",
    "MaterialFill",
    "PlanCost",
    "PricedPlan",
    "Recommendation",
    "Repricing",
    "RoadRisk",
    "RunChanges",
    "RunFigures",
    "SiteFill",
    "SiteRisk",
    "StageFill",
    "Step",
    "Study",
    "StudyPlan",
    "SurgeCost",
]
