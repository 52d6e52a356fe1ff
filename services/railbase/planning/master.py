"""The master problem over the stages' cuts: its linear relaxation, and the MILP."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.relaxation import Relaxation
from railbase.network import Floats, Ints
from railbase.planning.rules import Rules, exclude_plan
from railbase.planning.sink_cuts import SeparableStageCuts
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
# In larger trees, strong branching pays. Where the tree is that of a whole plan, so do cuts at its root.
STAGE_SCIP = LEAN_SCIP + "branching/pscost/priority = 10\n"
HARD_SCIP = STAGE_SCIP + "separating/maxroundsroot = 20\npropagating/maxrounds = 1\n"

BEST_PLAN = 100.0  # what the best plan costs in the master's units
_STEEPEST = 1e3 * BEST_PLAN  # beyond this a coefficient would swamp the solvers' tolerances
_FLATTEST = 1e-8 * BEST_PLAN


class Master:
    """The cheapest plan according to the cuts. No plan costs less than its optimum, which is in units of `money`."""

    def __init__(self, rules: Rules, stages: Sequence[StageCuts], best_cost: float, *, cover: bool = True) -> None:
        """With `cover` it may leave out plans that cost more than `best_cost`."""
        self._rules, self._stages = rules, stages
        self.money = (best_cost or 1.0) / BEST_PLAN
        self.program = milp.Program()
        self.reached = rules.add_plan(self.program, self.money, ordered=False)
        self._rule_rows = len(self.program.row_lower)
        self.program.at_most(self.reached[:, :, 1:], self.reached[:, :, :-1])
        self.program.cost = np.minimum(self.program.cost, _STEEPEST)
        floors = np.array([stage.floor for stage in stages]) / self.money
        self._supply = self.program.variables(len(stages), cost=1, lower=floors, upper=floors + _STEEPEST)
        for stage, reached in zip(stages, self.reached, strict=True):
            stage.add_cover(self.program, reached, best_cost if cover else np.inf)
        self._cuts_taken = [0] * len(stages)
        self._sink_costs: dict[int, Ints] = {}
        for index, stage in enumerate(stages):
            if isinstance(stage, SeparableStageCuts):
                self._sink_costs[index] = self.program.variables(len(rules.network.sink_site), upper=_STEEPEST)
                covered = self.program.rows(lower=0)
                self.program.add(covered, self._supply[index])
                self.program.add(covered, self._sink_costs[index], -1)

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

    def reduced_costs(self) -> Floats:
        """[stage, base, level], in money."""
        return self.money * self._relaxation.reduced_costs()[self.reached]

    def restrict(self, level: tuple[int, ...], lower: bool, upper: bool) -> None:
        """Bound one `(stage, base, level)` in the relaxation."""
        self._relaxation.set_bounds(self.reached[level], float(lower), float(upper))

    def charges(self) -> Floats:
        """[stage, base, level]: each level's own cost, with the rules between stages priced in by the last duals."""
        rows = slice(self._rule_rows)
        return (self.program.cost - self.program.matrix()[rows].T @ self._relaxation.prices[rows])[self.reached]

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
        for index, stage in enumerate(self._stages):
            if isinstance(stage, SeparableStageCuts):
                values[self._sink_costs[index]] = stage.sink_bounds(size[index] > 0) / self.money
                values[self._supply[index]] = max(values[self._supply[index]], values[self._sink_costs[index]].sum())
        return values

    def _new_cuts(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Each stage's variables, with its cuts' `coefficients[cut, variable]` and lower bounds."""
        for index, stage in enumerate(self._stages):
            new = slice(self._cuts_taken[index], None)
            if isinstance(stage, SeparableStageCuts):
                self._cuts_taken[index] = len(stage.sinks)
                savings, height = _tempered(stage.savings[new], stage.constants[new], self.money)
                for sink in np.unique(stage.sinks[new]):
                    own = stage.sinks[new] == sink
                    variables = np.append(self.reached[index, :, 0], self._sink_costs[index][sink])
                    yield variables, savings[own], height[own]
                continue
            self._cuts_taken[index] = len(stage.cuts)
            yield np.append(self.reached[index], self._supply[index]), *cut_rows(stage, new, self.money)


def cut_rows(stage: StageCuts, cuts: slice | Ints, money: float) -> tuple[Floats, Floats]:
    """These cuts' `coefficients[cut, variable]`, for the levels reached and then the stage's cost, and lower bounds."""
    coefficients, height = _tempered(stage.cuts.savings[cuts], stage.cuts.constants[cuts] - stage.floor, money)
    return coefficients[height > 0], stage.floor / money + height[height > 0]


def _tempered(savings: Floats, height: Floats, money: float) -> tuple[Floats, Floats]:
    """Cuts that start this `height` above a floor, with figures that the solvers can carry, and a column of ones."""
    # An average of a cut and the floor is a valid cut too, and less steep.
    weight = _STEEPEST / np.maximum(height, money * _STEEPEST)
    savings = weight[:, None] * savings
    # Traces of rounding error wreck the solvers' scaling. Granting such a saving to every plan is safe.
    negligible = savings < _FLATTEST
    height = weight * height - savings.sum(axis=1, where=negligible)
    return np.column_stack([np.where(negligible, 0.0, savings), np.ones(len(height))]), height
