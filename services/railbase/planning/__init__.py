"""From network arrays and scenarios to a plan with proven bounds."""

from railbase.planning.algorithms import optimise, warm_up
from railbase.planning.outcome import Outcome
from railbase.planning.problem import Problem

__all__ = ["Outcome", "Problem", "optimise", "warm_up"]
