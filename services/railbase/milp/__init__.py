"""Mixed-integer programs: build one as arrays, solve it on OR-Tools' MPSolver."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railbase.milp.process import keep_one, solve, warm_up
    from railbase.milp.program import Program, Solution, SolverSettings

    Settings = SolverSettings

__all__ = ["Program", "Settings", "Solution", "SolverSettings", "keep_one", "solve", "warm_up"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, because the MILP process needs none of them. `Settings` is a released name."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = importlib.import_module(f"{__name__}.{'process' if name.islower() else 'program'}")
    globals()[name] = getattr(home, "SolverSettings" if name == "Settings" else name)
    return globals()[name]
