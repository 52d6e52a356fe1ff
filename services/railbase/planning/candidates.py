"""The plans that may be best, and the upper bound. A plan is its `size[stage, base]`: the stages keep its stock."""

from functools import partial

import numpy as np

from railbase.clock import Clock
from railbase.network import Ints, Plan
from railbase.planning.incumbent import Incumbent
from railbase.planning.local_search import promising_moves
from railbase.planning.problem import Problem
from railbase.planning.rules import Rules
from railbase.planning.stage_cuts import StageCuts, in_each_stage
from railbase.planning.tuning import TUNING


class Candidates:
    def __init__(self, problem: Problem, rules: Rules, stages: list[StageCuts], incumbent: Incumbent) -> None:
        self.problem, self.rules, self.stages, self.incumbent = problem, rules, stages, incumbent
        self.plans: list[Ints] = []  # that have been the best, or may be
        self.rough_gap = TUNING.rough_gap
        self._fixed_costs: dict[bytes, float] = {}

    def cost(self, plan: Ints) -> float:
        """At the worst demands found."""
        with self.incumbent.timing("worst_case"):
            return self._fixed_cost(plan) + sum(
                stage.found(size).cost for stage, size in zip(self.stages, plan, strict=True)
            )

    def bound(self, plan: Ints) -> float:
        """What the cuts say that it costs at least. Once it is priced, only its stock keeps that below its cost."""
        return self._fixed_cost(plan) + sum(map(StageCuts.bound, self.stages, plan))

    def best(self) -> Ints:
        return min(self.plans, key=self.cost) if len(self.plans) > 1 else self.plans[0]

    def least_cost(self) -> float:
        return self.cost(self.best())

    def wanted(self) -> float:
        """The lower bound that would settle the best plan."""
        return self.least_cost() * (1 - self.incumbent.gap / 2)

    def add(self, plan: Ints) -> None:
        """Unless the rules forbid it."""
        if self.rules.allows(plan) and not any(np.array_equal(plan, known) for known in self.plans):
            self._priced(plan)
            self.plans.append(plan)

    def price(self, plan: Ints | None, clock: Clock) -> bool:
        """Tighten a plan's cuts until it is seen to lose, or its cost is known nearly enough and it joins `plans`.

        Returns whether that added a cut.
        """
        if plan is None or not self.rules.allows(plan):
            return False
        incumbent, to_beat, cuts = self.incumbent, self.least_cost(), self.cut_count()
        tolerance = max(incumbent.gap / 8, (1 - incumbent.lower / (to_beat or 1.0)) / 20)
        with incumbent.timing("worst_case"):
            while not clock.expired and self.bound(plan) < to_beat:
                if not any(in_each_stage(self.stages, lambda stage, size: stage.tighten(size, tolerance, clock), plan)):
                    self.add(plan)
                    break
        return self.cut_count() > cuts

    def improve(self, plan: Ints, clock: Clock) -> None:
        """Descend to a plan that no change of one base's course, and no exchange of two, makes cheaper.

        The cuts never overstate a move's cost, so only the moves that they favour are priced.
        """
        rules, stages, recourse = self.rules, self.stages, self.problem.recourse
        if not rules.allows(plan) or clock.cancelled:
            return
        cells = recourse.cells * len(plan) * (TUNING.stock_effort if recourse.uses_stock else 1)
        moves, tried = max(TUNING.fewest_moves, TUNING.search_cells // cells), {plan.tobytes()}
        with self.incumbent.timing("worst_case"):
            cost = self._priced(plan)
            while len(tried) <= moves and not clock.expired:
                untried = (
                    m for m in promising_moves(rules, stages, plan, cost * (1 - 1e-7)) if m.tobytes() not in tried
                )
                if (moved := next(filter(rules.allows, untried), None)) is None:
                    break
                tried.add(moved.tobytes())
                in_each_stage(stages, lambda stage, size: stage.tighten(size, np.inf, clock), moved)
                if self.bound(moved) < cost:
                    moved_cost, cost = self._priced(moved), self.cost(plan)
                    if moved_cost < cost:
                        plan, cost = moved, moved_cost
        self.add(plan)

    def polish(self, clock: Clock) -> None:
        """Improve the best plan. With stock, so few moves are affordable that it does not pay."""
        if not self.problem.recourse.uses_stock:
            self.improve(self.best(), clock)

    def prove(self, branches: int, clock: Clock, *, last: bool = False) -> None:
        """Tighten the best plan's upper bound. If that uncovers a demand that makes another best, do so for it."""
        incumbent, network, size = self.incumbent, self.problem.network, None
        while size is None or (size is not self.best() and not clock.expired):
            size = self.best()
            if not last and self._proof_can_wait(size):
                return
            self.price(size, clock)
            enough = 0.0 if last else (1 - incumbent.lower / (self.cost(size) or 1.0)) / 4
            proof_clock = clock if last or self._is_near(size) else Clock(0)
            prove = partial(StageCuts.prove, branches=branches, clock=proof_clock, enough=enough)
            with incumbent.timing("proof"):
                ceiling = sum(in_each_stage(self.stages, prove, size))
                found = [stage.found(sizes) for stage, sizes in zip(self.stages, size, strict=True)]
            plan = Plan(network, size, np.array([each.setup.stock for each in found]))
            incumbent.offer(plan, np.array([each.rise for each in found]), self._fixed_cost(size) + ceiling)

    def is_proven(self) -> bool:
        """Whether the upper bound is as near the best plan's cost as it need be."""
        return self.incumbent.upper <= self.least_cost() * (1 + self.incumbent.gap / 2)

    def proof_is_weaker_side(self) -> bool:
        cost = self.cost(best := self.best())
        return self.incumbent.upper - cost > cost - self.incumbent.lower and self._is_near(best)

    def cut_count(self) -> int:
        return sum(len(stage.cuts) for stage in self.stages)

    def _priced(self, plan: Ints) -> float:
        """The `cost` of a plan that may be new."""
        with self.incumbent.timing("worst_case"):
            found = in_each_stage(self.stages, lambda stage, size: stage.found(size).cost, plan)
        return self._fixed_cost(plan) + sum(found)

    def _fixed_cost(self, plan: Ints) -> float:
        if (key := plan.tobytes()) not in self._fixed_costs:
            self._fixed_costs[key] = Plan.without_stock(self.rules.network, plan).fixed_cost
        return self._fixed_costs[key]

    def _is_near(self, plan: Ints) -> bool:
        return self.incumbent.lower >= (1 - max(self.rough_gap, self.incumbent.gap)) * self.cost(plan)

    def _proof_can_wait(self, plan: Ints) -> bool:
        """Whether a better upper bound would hardly narrow a gap that is still wide."""
        incumbent, cost = self.incumbent, self.cost(plan)
        below = cost - incumbent.lower
        return incumbent.has_rise and below > 10 * incumbent.gap * cost and incumbent.upper - cost < below / 4
