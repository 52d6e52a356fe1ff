"""The master problem over the stages' cuts: its linear relaxation, and the MILP."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.mpsolver import Relaxation
from railbase.network import Floats, Ints
from railbase.planning.problem import Problem, exclude_plan
from railbase.planning.stage import Stage

_IDLE_HEURISTICS = """
    adaptivediving alns clique completesol conflictdiving crossover distributiondiving farkasdiving feaspump fracdiving
    gins guideddiving intshifting linesearchdiving locks lpface mpec nlpdiving objpscostdiving pscostdiving rens rins
    rootsoldiving shiftandpropagate subnlp undercover vbounds veclendiving
"""
# On this small dense master, SCIP's presolve, cuts and heuristics cost far more than the nodes they save.
LEAN_SCIP = """
presolving/maxrounds = 0
presolving/maxrestarts = 0
separating/maxrounds = 0
separating/maxroundsroot = 0
branching/pscost/priority = 100000
propagating/maxrounds = 0
propagating/maxroundsroot = 0
conflict/enable = FALSE
""" + "".join(f"heuristics/{name}/freq = -1\n" for name in _IDLE_HEURISTICS.split())

_BEST_PLAN = 100.0  # what the best plan costs in the master's units
_STEEPEST = 1e3 * _BEST_PLAN  # beyond this a coefficient would swamp the solvers' tolerances
_FLATTEST = 1e-8 * _BEST_PLAN


class Master:
    """The cheapest plan according to the cuts. No plan costs less than its optimum, which is in units of `money`."""

    def __init__(self, problem: Problem, stages: Sequence[Stage], best_cost: float) -> None:
        self._problem, self._stages = problem, stages
        self.money = best_cost / _BEST_PLAN
        self.program = milp.Program()
        self.is_open = problem.add_plan(self.program, self.money)
        self.program.cost = np.minimum(self.program.cost, _STEEPEST)
        floors = np.array([stage.floor for stage in stages]) / self.money
        self._supply = self.program.variables(len(stages), cost=1, lower=floors, upper=floors + _STEEPEST)
        self._cuts_taken = [0] * len(stages)

    def relax(self, clock: Clock) -> tuple[float, Floats] | None:
        """The relaxation's cost and `share[stage, base]`, with all the cuts that the stages have by now."""
        for variables, coefficients, constants in self._new_cuts():
            self._relaxation.add_rows(variables, coefficients, constants)
        values = None if clock.expired else self._relaxation.solve(clock.remaining)
        if values is None:
            return None
        return self.money * float(self.program.cost @ values), values[self.is_open].clip(0, 1)

    def relaxation_bound(self) -> float:
        return self.money * self._relaxation.bound()

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self.program)

    def load(self, excluded: Sequence[Ints]) -> None:
        """Complete `program` as a MILP over the plans not `excluded`."""
        for variables, coefficients, constants in self._new_cuts():
            self.program.add(self.program.rows(len(constants), lower=constants)[:, None], variables, coefficients)
        for plan in excluded:
            exclude_plan(self.program, self.is_open, plan)

    def point(self, opening_stage: Ints) -> Floats:
        """A plan as values of the variables."""
        values = self.program.lower.copy()
        values[self.is_open] = self._problem.network.is_open(opening_stage)
        for index, (stage, supply) in enumerate(zip(self._stages, self._supply, strict=True)):
            values[supply] = max(values[supply], stage.cuts_at(opening_stage <= index).max() / self.money)
        return values

    def _new_cuts(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Each stage's variables, with its cuts' `coefficients[cut, variable]` and lower bounds."""
        for index, stage in enumerate(self._stages):
            new = slice(self._cuts_taken[index], None)
            self._cuts_taken[index] = len(stage.constants)
            height = (stage.constants[new] - stage.floor) / self.money
            # An average of a cut and the floor is a valid cut too, and less steep.
            weight = _STEEPEST / np.maximum(height, _STEEPEST)
            savings = weight[:, None] * stage.savings[new] / self.money
            # Specks of rounding error wreck the solvers' scaling. Granting such a saving to every plan is safe.
            specks = savings < _FLATTEST
            height = weight * height - savings.sum(axis=1, where=specks)
            coefficients = np.column_stack([np.where(specks, 0.0, savings), np.ones(len(height))])
            variables = np.append(self.is_open[index], self._supply[index])
            yield variables, coefficients[height > 0], stage.floor / self.money + height[height > 0]
