"""What a solve reports."""

from railbase.result.solve import (
    BaseUse,
    Bounds,
    Checkpoint,
    Costs,
    DemandLevel,
    Flows,
    Progress,
    Reduction,
    Result,
    Shipment,
    Shortage,
    SiteSupply,
    StageResult,
    Termination,
    TracePoint,
)

__all__ = [
    "BaseUse",
    "Bounds",
    "Checkpoint",
    "Costs",
    "DemandLevel",
    "Flows",
    "Progress",
    "Reduction",
    "Result",
    "Shipment",
    "Shortage",
    "SiteSupply",
    "StageResult",
    "Termination",
    "TracePoint",
]
