"""Column-and-constraint generation that uses the problem's structure: the default algorithm.

The scheme is that of Zeng and Zhao (2013), with each worst demand entering the master as a Benders cut. Every choice is
made on counts of work, never on seconds, so that a solve which ends optimal can be repeated exactly.
"""

from collections.abc import Iterator

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Ints, Plan
from railbase.planning import local_search
from railbase.planning.incumbent import Incumbent
from railbase.planning.master import LEAN_SCIP, Master
from railbase.planning.problem import Problem
from railbase.planning.rules import Rules, sizes_in
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.stock import StockedStageCuts
from railbase.planning.tuning import TUNING, Stall


def solve(search: "Search", clock: Clock) -> bool:
    """Narrow the incumbent's bounds. Returns whether they closed before the clock cut any step short."""
    incumbent, started = search.incumbent, clock.elapsed
    if not search.find_first_plan(clock):
        return False
    search.prove(1, Clock(0))  # the roughest upper bound will do for a plan that is soon beaten
    incumbent.end_iteration("first_plan")
    if incumbent.closed and (not clock.expired or incumbent.lower == incumbent.upper):
        return True
    # A careful upper bound for the last plan takes several times as long as that rough one.
    in_time = clock.reserving(min(8 * (clock.elapsed - started), 0.2 * clock.remaining))

    branches = max(1, TUNING.first_proof_cells // search.problem.recourse.cells)
    for _ in search.relax(TUNING.quick_stall, in_time):
        search.prove(branches, in_time)
        incumbent.end_iteration("relaxation")
        if incumbent.closed:
            break

    thorough = search.relax(TUNING.thorough_stall, in_time)
    while not incumbent.closed and not in_time.expired:
        if search.proof_is_weaker_side():
            branches *= 2
            phase = "proof"
        elif search.master_is_hard and next(thorough, False):
            phase = "relaxation"
        else:
            search.solve_master(in_time)
            phase = "master"
        search.prove(branches, in_time)
        incumbent.end_iteration(phase)

    if not in_time.expired:
        return True
    if not clock.cancelled:
        search.prove(1, clock)
        incumbent.end_iteration("proof")
    return False


def stage_cuts(problem: Problem, gap: float) -> list[StageCuts]:
    """Each stage's floor and first cut. They hold under any further rules, so several searches can share them."""
    kind = StockedStageCuts if problem.recourse.uses_stock else StageCuts
    stages = [kind(problem, index, gap / 4) for index in range(problem.network.stage_count)]
    for stage in stages:
        stage.start()
    return stages


class Search:
    """The steps of `solve`, and the plans that they have met, each as its `size[stage, base]`."""

    def __init__(
        self, problem: Problem, rules: Rules, stages: list[StageCuts], solver: str, incumbent: Incumbent
    ) -> None:
        self.problem, self.incumbent = problem, incumbent
        self.plans: list[Ints] = []
        self._rules, self._stages, self._solver = rules, stages, solver
        self._nodes = TUNING.first_nodes
        self._excluded: list[Ints] = []
        incumbent.raise_floor(rules.least_fixed_cost + sum(stage.floor for stage in stages))

    @property
    def master_is_hard(self) -> bool:
        """Whether a master has run out of nodes, so that a tighter relaxation is worth its time."""
        return self._nodes > TUNING.first_nodes

    def find_first_plan(self, clock: Clock) -> bool:
        """Start from the `plans` given, or else with everything built. Returns whether any plan is allowed."""
        rules = self._rules
        everything = local_search.rounded(rules, rules.network.sizes.reached(rules.largest).astype(float))
        self.plans = [plan for plan in self.plans or [everything] if rules.allows(plan)]
        if not self.plans:
            master = Master(rules, self._stages, self.cost(everything))
            master.load([])
            values = milp.solve(master.program, milp.Settings(self._solver, gap=0.1), clock).values
            self.plans = [] if values is None else [sizes_in(values[master.reached])]
        return bool(self.plans)

    def cost(self, plan: Ints) -> float:
        with self.incumbent.timing("worst_case"):
            return local_search.plan_cost(self._rules, self._stages, plan)

    def bound(self, plan: Ints) -> float:
        """What the cuts say that the plan costs at least. Once it is priced, only its stock keeps that below `cost`."""
        supply = sum(stage.bound(size) for stage, size in zip(self._stages, plan, strict=True))
        return Plan.without_stock(self.problem.network, plan).fixed_cost + supply

    def best(self) -> Ints:
        """The plan that costs least at the worst demands found."""
        return min(self.plans, key=self.cost)

    def relax(self, stall: Stall, clock: Clock) -> Iterator[bool]:
        """Cut the linear relaxation until it stalls, and round it to a plan. A slow one pauses on the way to do so.

        The relaxation's optimum jumps about, so the cuts are made at a point that only moves part of the way to it: the
        in-out method of Ben-Ameur and Neto (2007).
        """
        rules, incumbent, sizes = self._rules, self.incumbent, self.problem.network.sizes
        master = Master(rules, self._stages, self.cost(self.best()))
        centre = (sizes.reached(rules.largest) * 1.0 + sizes.reached(rules.smallest)) / 2
        pause = TUNING.first_pause if self.problem.recourse.cells > TUNING.slow_cells else None
        costs: list[float] = []
        while True:
            with incumbent.timing("master"):
                relaxed = master.relax(clock)
            if relaxed is None:
                break
            cost, share = relaxed
            costs.append(cost)
            stalled = len(costs) > stall.rounds and cost - costs[-stall.rounds - 1] < stall.share * cost
            if stalled or len(costs) == TUNING.relaxation_rounds:
                break
            if len(costs) == pause:
                pause *= 2
                incumbent.raise_floor(master.relaxation_bound())
                self.plans += filter(rules.allows, [local_search.rounded(rules, share)])
                yield True
            centre = (centre + share) / 2
            point = np.where(abs(centre - centre.round()) < 1e-3, centre.round(), centre)
            with incumbent.timing("worst_case"):
                for stage, stage_point in zip(self._stages, point, strict=True):
                    if not clock.expired:
                        stage.separate(stage_point)
        if costs and not clock.cancelled:
            incumbent.raise_floor(master.relaxation_bound())
            plan = local_search.rounded(rules, share)
            self._improve(plan if rules.allows(plan) else self.best(), clock)
            yield True

    def solve_master(self, clock: Clock) -> None:
        """Raise the lower bound, and price the plans that the master takes for better than the best."""
        incumbent, best = self.incumbent, self.best()
        with incumbent.timing("model_building"):
            master = Master(self._rules, self._stages, self.cost(best))
            master.load(self._excluded)
        settings = milp.Settings(
            self._solver, incumbent.gap / 2, master.point(best), self._nodes, LEAN_SCIP, TUNING.alternatives
        )
        with incumbent.timing("master"):
            solution = milp.solve(master.program, settings, clock)
        incumbent.raise_floor(min([master.money * solution.bound, self.cost(best), *map(self.bound, self._excluded)]))
        if solution.status == "stopped":
            self._nodes *= 2
        if solution.values is None or incumbent.closed:
            return

        cuts = self._cut_count()
        plans = [sizes_in(values[master.reached]) for values in [solution.values, *solution.alternatives]]
        for plan in plans:
            if self._rules.allows(plan) and not clock.expired:
                self._refine(plan, clock)
        if self._rules.allows(plans[0]) and not clock.cancelled:
            self._improve(plans[0], clock)
        if solution.status == "finished" and self._cut_count() == cuts:
            # The master chose a plan that its cuts price in full: only its tolerances can keep the gap open now.
            self._excluded.append(plans[0])

    def prove(self, branches: int, clock: Clock) -> None:
        """Tighten the best plan's upper bound. If that uncovers a demand that makes another best, do so for it."""
        network, size = self.problem.network, None
        while size is None or (size is not self.best() and not clock.expired):
            size = self.best()
            self._refine(size, clock)
            stages = list(zip(self._stages, size, strict=True))
            with self.incumbent.timing("proof"):
                ceiling = sum(stage.prove(sizes, branches, clock) for stage, sizes in stages)
                found = [stage.found(sizes) for stage, sizes in stages]
            plan = Plan(network, size, np.array([each.setup.stock for each in found]))
            fixed_cost = Plan.without_stock(network, size).fixed_cost
            self.incumbent.offer(plan, np.array([each.rise for each in found]), fixed_cost + ceiling)

    def proof_is_weaker_side(self) -> bool:
        cost = self.cost(self.best())
        return self.incumbent.upper - cost > cost - self.incumbent.lower

    def _refine(self, plan: Ints, clock: Clock) -> None:
        """Price a plan and improve its stock, until that is near enough its best or the plan is seen to lose."""
        incumbent, to_beat = self.incumbent, self.cost(self.best())
        tolerance = max(incumbent.gap / 8, (1 - incumbent.lower / (to_beat or 1.0)) / 20)
        self.cost(plan)
        with incumbent.timing("stock" if self.problem.recourse.uses_stock else "worst_case"):
            while not clock.expired and self.bound(plan) < to_beat:
                stages = zip(self._stages, plan, strict=True)
                if not sum(stage.refine(size, tolerance, clock) for stage, size in stages):
                    break

    def _improve(self, plan: Ints, clock: Clock) -> None:
        with self.incumbent.timing("worst_case"):
            self.plans.append(local_search.improve(self._rules, self._stages, plan, clock))

    def _cut_count(self) -> int:
        return sum(len(stage.cuts) for stage in self._stages)
