"""Mixed-integer programs: build one as arrays, solve it on OR-Tools' MPSolver."""

from railbase.milp.process import solve, warm_up
from railbase.milp.program import Program, Settings, Solution

__all__ = ["Program", "Settings", "Solution", "solve", "warm_up"]
