"""The lower bound of a network too long to search whole: from short stretches first, and then from fewer and longer."""

import math

import numpy as np

from railbase.clock import Clock
from railbase.network import Ints
from railbase.planning import stretches
from railbase.planning.incumbent import Incumbent
from railbase.planning.local_search import rounded
from railbase.planning.search import Search, stage_cuts
from railbase.planning.stage_cuts import StageCuts, in_each_stage
from railbase.planning.tuning import TUNING
from railbase.supply.threads import side_by_side


class StretchSearch:
    def __init__(self, whole: Search) -> None:
        rules, stages, cells = whole.rules, len(whole.stages), whole.problem.recourse.cells
        is_long = stages > 1 and rules.stage_bits > TUNING.long_stage and stages * cells <= TUNING.stretch_cells
        self._whole = whole
        self._count = (
            int(rules.is_free.sum()) // TUNING.first_stretch if is_long else 1
        )  # of stretches in the next split
        self._split: stretches.Split | None = None
        self._searches: list[Search] = []
        self._steps = 0

    def advance(self, clock: Clock) -> bool:
        """Take a step in each stretch that needs one. Returns false if it is the whole's turn."""
        whole, incumbent = self._whole, self._whole.incumbent
        with incumbent.timing("master"):
            while self._split is None and self._count > 1 and whole.relaxed_thoroughly and not clock.expired:
                self._start(clock)
            if self._split is None:
                return False
            side_by_side(lambda search: search.raise_lower_bound(clock), self._unsettled())
            incumbent.raise_floor(sum(search.incumbent.lower for search in self._searches) - self._split.overlap)
        self._steps += 1
        if not clock.expired and (not self._unsettled() or self._steps == TUNING.stretch_steps):
            plan = np.empty_like(whole.rules.largest)
            for bases, search in zip(self._split.bases, self._searches, strict=True):
                plan[:, bases] = search.candidates.best()
            self._split, self._searches = None, []
            reached = whole.problem.network.sizes.reached(plan).astype(float)
            whole.candidates.improve(rounded(whole.rules, reached), clock)  # each stretch had the whole budget
        return True

    def _start(self, clock: Clock) -> None:
        """Split the network, unless that loses much of what there is to gain."""
        whole, count, best = self._whole, self._count, self._whole.candidates.best()
        self._count = min(count - 1, math.ceil(count * 2 / 3))
        stretch = stretches.along_the_network(whole.problem.recourse, whole.rules.is_free, count)
        duals = in_each_stage(whole.stages, StageCuts.duals_towards, best)
        if clock.expired or not all(duals):
            return
        split = stretches.split(whole.problem, whole.rules, stretch, list(filter(None, duals)))
        plans = [best.compress(bases, axis=1) for bases in split.bases]
        begun = side_by_side(lambda *own: None if clock.expired else self._search(*own), split.problems, plans)
        if len(searches := list(filter(None, begun))) < len(begun):
            return
        cost = whole.candidates.cost(best)
        loss = cost - (sum(search.candidates.least_cost() for search in searches) - split.overlap)
        if loss < TUNING.stretch_loss * (cost - whole.incumbent.lower):
            self._split, self._searches, self._steps = split, searches, 0
            side_by_side(lambda search: list(search.relax(clock)), searches)

    def _search(self, problem: stretches.StretchProblem, plan: Ints) -> Search:
        gap = self._whole.incumbent.gap
        incumbent = Incumbent(problem.rules, gap, Clock())
        search = Search(problem, problem.rules, stage_cuts(problem, gap), self._whole.solver, incumbent)
        search.candidates.add(plan)
        return search

    def _unsettled(self) -> list[Search]:
        """Those whose own gap is a fair share of the whole's."""
        incumbent, cost = self._whole.incumbent, self._whole.candidates.least_cost()
        gap = max((1 - incumbent.lower / (cost or 1.0)) / 4, incumbent.gap)
        return [each for each in self._searches if each.incumbent.lower < (1 - gap) * each.candidates.least_cost()]
