"""Mixed-integer programs: build one as arrays, solve it on OR-Tools' MPSolver."""

from railbase.milp.process import keep_one, solve, warm_up
from railbase.milp.program import Program, Solution, SolverSettings

Settings = SolverSettings  # a released name

__all__ = ["Program", "Settings", "Solution", "SolverSettings", "keep_one", "solve", "warm_up"]
