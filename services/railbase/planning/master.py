"""The master problem over the stages' cuts: its linear relaxation, and the MILP."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.mpsolver import Relaxation
from railbase.network import Floats, Ints
from railbase.planning.rules import Rules, exclude_plan
from railbase.planning.stage_cuts import StageCuts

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

    def __init__(self, rules: Rules, stages: Sequence[StageCuts], best_cost: float) -> None:
        self._rules, self._stages = rules, stages
        self.money = (best_cost or 1.0) / _BEST_PLAN
        self.program = milp.Program()
        self.reached = rules.add_plan(self.program, self.money)
        self.program.cost = np.minimum(self.program.cost, _STEEPEST)
        floors = np.array([stage.floor for stage in stages]) / self.money
        self._supply = self.program.variables(len(stages), cost=1, lower=floors, upper=floors + _STEEPEST)
        self._cuts_taken = [0] * len(stages)

    def relax(self, clock: Clock) -> tuple[float, Floats] | None:
        """The relaxation's cost and `share[stage, base, level]`, with all the cuts that the stages have by now."""
        for variables, coefficients, constants in self._new_cuts():
            self._relaxation.add_rows(variables, coefficients, constants)
        values = None if clock.expired else self._relaxation.solve(clock.remaining)
        if values is None:
            return None
        return self.money * float(self.program.cost @ values), values[self.reached].clip(0, 1)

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
            exclude_plan(self.program, self.reached, plan)

    def point(self, size: Ints) -> Floats:
        """A plan as values of the variables."""
        values = self.program.lower.copy()
        values[: self._supply[0]] = self._rules.values(size)
        values[self._supply] = [
            stage.bound(sizes) / self.money for stage, sizes in zip(self._stages, size, strict=True)
        ]
        return values

    def _new_cuts(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Each stage's variables, with its cuts' `coefficients[cut, variable]` and lower bounds."""
        for index, stage in enumerate(self._stages):
            new = slice(self._cuts_taken[index], None)
            self._cuts_taken[index] = len(stage.cuts.constants)
            height = (stage.cuts.constants[new] - stage.floor) / self.money
            # An average of a cut and the floor is a valid cut too, and less steep.
            weight = _STEEPEST / np.maximum(height, _STEEPEST)
            savings = weight[:, None] * stage.cuts.savings[new] / self.money
            # Traces of rounding error wreck the solvers' scaling. Granting such a saving to every plan is safe.
            negligible = savings < _FLATTEST
            height = weight * height - savings.sum(axis=1, where=negligible)
            coefficients = np.column_stack([np.where(negligible, 0.0, savings), np.ones(len(height))])
            variables = np.append(self.reached[index], self._supply[index])
            yield variables, coefficients[height > 0], stage.floor / self.money + height[height > 0]
