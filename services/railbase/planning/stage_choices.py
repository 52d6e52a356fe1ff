"""One stage's choice of sizes on its own, when each level that a base reaches has a charge."""

from collections import Counter

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.relaxation import Relaxation
from railbase.network import Floats, Ints
from railbase.network.sizes import Sizes
from railbase.planning.listing import Listed, Scope, Terms, near_the_least
from railbase.planning.master import STAGE_SCIP, cut_rows
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.tabu import tabu_search
from railbase.planning.tuning import TUNING


class StageChoices:
    """The choices met so far, each a `size[base]`, at the costs that the cuts give them, in units of `money`."""

    def __init__(self, sizes: Sizes, stage: StageCuts, money: float, typical: float) -> None:
        """Tolerances are shares of the `typical` cost of a stage."""
        self._sizes, self.stage, self._money, self._typical = sizes, stage, money, typical
        self._solved: tuple[Terms, milp.Solution] | None = None
        self._position: dict[bytes, int] = {}
        self._random = np.random.default_rng(0)
        self.sizes = np.empty((0, len(sizes.count)), dtype=np.int64)  # [choice, base]
        self.reached = np.empty((0, len(sizes.count) * sizes.levels))  # [choice, base and level]
        self._costs, self._cuts_seen = np.empty(0), 0
        self._too_little: Counter[int] = Counter()  # by the length of a list, work that has not sufficed for it

    def add(self, size: Ints) -> None:
        if size.tobytes() not in self._position:
            self._position[size.tobytes()] = len(self.sizes)
            self.sizes = np.vstack([self.sizes, size])
            self.reached = np.vstack([self.reached, self._sizes.reached(size).ravel()])
            self._costs = np.append(self._costs, self.stage.bound(size))

    def costs(self) -> Floats:
        """[choice]"""
        cuts, new = self.stage.cuts, slice(self._cuts_seen, None)
        values = cuts.constants[new] - np.einsum("je,ce->jc", self.reached, cuts.savings[new])
        self._costs, self._cuts_seen = np.maximum(self._costs, values.max(axis=1, initial=0.0)), len(cuts)
        return self._costs / self._money

    def values(self, terms: Terms) -> Floats:
        """[choice], infinite where the terms forbid it."""
        allowed = ((self.sizes >= terms.smallest) & (self.sizes <= terms.largest)).all(axis=1)
        return np.where(allowed, self.costs() + np.einsum("je,e->j", self.reached, terms.charge.ravel()), np.inf)

    def explore(self, terms: Terms, tolerance: float, clock: Clock) -> None:
        """A short search from the best choice, and a few steps towards the true cost of whichever is best then."""
        for _ in range(TUNING.pricings):
            if not self._find_least(terms, tolerance, TUNING.short_listing, clock):
                self._search(terms, self._best(terms), 0.0, TUNING.short_search)
            if clock.expired or not self.stage.tighten(self._best(terms), tolerance, clock):
                break

    def settle(self, terms: Terms, tolerance: float, cuts: int, clock: Clock) -> None:
        """Look for choices that the cuts take for better than those known, and cut them off, until searches find none.

        A search costs far less than the MILP, which would otherwise find these choices a few at a time. It ends
        early once it has added about this many `cuts`.
        """
        failures, start, slack = 0, self._best(terms), tolerance * self._typical
        most_cuts, target = len(self.stage.cuts) + cuts, self.values(terms).min() - slack
        while failures < TUNING.long_searches and len(self.stage.cuts) < most_cuts and not clock.expired:
            self._search(terms, start, target, TUNING.long_search)
            failed = self.values(terms).min() >= target
            is_sure = failed and self._find_least(terms, tolerance, TUNING.long_listing, clock)
            failures = 0 if self.values(terms).min() < target else TUNING.long_searches if is_sure else failures + 1
            start = self.sizes[self._random.integers(len(self.sizes))].copy()
            shaken = self._random.random(len(start)) < 0.15
            start[shaken] = self._random.integers(terms.largest + 1)[shaken]
            while (least := self.values(terms).min()) < target and not clock.expired:
                if not self.stage.tighten(start := self._best(terms), tolerance, clock):
                    target = least - slack

    def listed(self, terms: Terms, scope: Scope, clock: Clock) -> Listed | None:
        """As `near_the_least`, in money. The best of them are added."""
        if scope.work <= self._too_little[scope.most] or clock.expired:
            return None
        money, known = self._money, self.values(terms).min()
        found = near_the_least(self.stage, terms._replace(charge=money * terms.charge), money * known, scope, clock)
        if found is None and not clock.expired:
            self._too_little[scope.most] = scope.work
        for size in found.sizes[: TUNING.new_columns] if found else []:
            self.add(size)
        return found

    def _find_least(self, terms: Terms, tolerance: float, work: int, clock: Clock) -> bool:
        width = tolerance * self._typical * self._money
        return self.listed(terms, Scope(width, 2 * TUNING.new_columns, work), clock) is not None

    def least_value(self, terms: Terms, solver: str, gap: float, nodes: int, clock: Clock) -> milp.Solution:
        """The MILP over all choices: its bound is proven. The choices that it finds are added."""
        near_enough = self.values(terms).min() - 1.01 * gap * self._typical
        if self._solved and self._solved[1].bound >= near_enough and all(map(np.array_equal, terms, self._solved[0])):
            return self._solved[1]
        program, sizes = milp.Program(), self._sizes
        lower, upper = sizes.reached(terms.smallest), sizes.reached(terms.largest)
        reached = program.variables(lower.shape, cost=terms.charge, lower=lower, upper=upper, integer=True)
        program.at_most(reached[:, 1:], reached[:, :-1])
        program.variables((), cost=1, lower=self.stage.floor / self._money)
        coefficients, constants = cut_rows(self.stage, slice(None), self._money)
        program.add(program.rows(len(constants), lower=constants)[:, None], np.arange(reached.size + 1), coefficients)
        best = self.values(terms).argmin()
        hint = np.append(self.reached[best], self.costs()[best])
        self.stage.add_cover(program, reached, self._money * (program.cost @ hint - terms.charge.clip(max=0).sum()))
        relative_gap = min(0.5, gap * self._typical / max(1e-9, abs(program.cost @ hint)))
        settings = milp.SolverSettings(solver, relative_gap, hint, nodes, STAGE_SCIP, 4 * TUNING.alternatives)
        solution = milp.solve(program, settings, clock)
        if solution.bound == -np.inf and not clock.cancelled:  # so that the other stages' bounds are not lost
            program.upper[-1] = hint[-1] + abs(terms.charge).sum()
            relaxation = Relaxation(program)
            solution = solution if relaxation.solve(1.0) is None else milp.Solution("stopped", relaxation.bound())
        self._solved = terms, solution
        for values in [] if solution.values is None else [solution.values, *solution.alternatives]:
            self.add((values[reached] > 0.5).sum(axis=1))
        return solution

    def _best(self, terms: Terms) -> Ints:
        return self.sizes[self.values(terms).argmin()].clip(terms.smallest, terms.largest)

    def _search(self, terms: Terms, start: Ints, target: float, steps: int) -> None:
        cuts, size, money = self.stage.cuts, start.clip(terms.smallest, terms.largest), self._money
        savings, seed = cuts.savings.reshape(-1, *terms.charge.shape), int(self._random.integers(2**31))
        tabu_search(cuts.constants, savings, money * terms.charge, *terms[1:], size, money * target, steps, seed)
        self.add(size)
