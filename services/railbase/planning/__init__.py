"""From network arrays and scenarios to a plan with proven bounds."""

from railbase.planning.algorithms import Outcome, optimise, warm_up
from railbase.planning.problem import Problem

__all__ = ["Outcome", "Problem", "optimise", "warm_up"]
