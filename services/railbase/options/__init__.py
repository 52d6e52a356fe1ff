"""How to solve an instance."""

from railbase.options.solve import (
    DEFAULT_THETA,
    Algorithm,
    Gap,
    Model,
    ScenarioOptions,
    Seconds,
    SolveOptions,
    Solver,
    ValidationOptions,
)

__all__ = [
    "DEFAULT_THETA",
    "Algorithm",
    "Gap",
    "Model",
    "ScenarioOptions",
    "Seconds",
    "SolveOptions",
    "Solver",
    "ValidationOptions",
]
