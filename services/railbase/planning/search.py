"""The steps of `ccg`. A plan is its `size[stage, base]` here: the stages keep the stock that goes with it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Floats, Ints, Plan
from railbase.planning import local_search
from railbase.planning.incumbent import Incumbent
from railbase.planning.master import HARD_SCIP, LEAN_SCIP, Master
from railbase.planning.probing import narrowed
from railbase.planning.problem import Problem
from railbase.planning.rules import Rules, sizes_in
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.stagewise import Stagewise
from railbase.planning.tuning import TUNING
from railbase.supply.threads import side_by_side

Value = TypeVar("Value")


class Search:
    def __init__(
        self, problem: Problem, rules: Rules, stages: list[StageCuts], solver: str, incumbent: Incumbent
    ) -> None:
        self.problem, self.incumbent = problem, incumbent
        self.plans: list[Ints] = []  # that have been the best, or may be
        self._rules, self._stages, self._solver = rules, stages, solver
        self._slow = problem.recourse.cells > TUNING.slow_cells
        small = len(stages) > 1 and rules.largest.sum() <= TUNING.small_master
        self._nodes = self._first_nodes = TUNING.first_nodes * (4 if small else 1)
        self._masters, self._fractions, self._relaxed_thoroughly = 0, 0, False
        self._left, self._cutoff = rules, np.inf  # no plan outside the first costs less than the second
        self._excluded: list[Ints] = []
        self._stagewise: Stagewise | None = None
        incumbent.raise_floor(rules.least_fixed_cost + sum(stage.floor for stage in stages))

    def cost(self, plan: Ints) -> float:
        """At the worst demands found."""
        with self.incumbent.timing("worst_case"):
            return local_search.plan_cost(self._rules, self._stages, plan)

    def best(self) -> Ints:
        return min(self.plans, key=self.cost)

    def find_first_plan(self, clock: Clock) -> bool:
        """Start from the `plans` given, or else with everything built. Returns whether any plan is allowed."""
        rules = self._rules
        everything = local_search.rounded(rules, rules.network.sizes.reached(rules.largest).astype(float))
        self.plans = [plan for plan in self.plans or [everything] if rules.allows(plan)]
        if not self.plans:
            master = Master(rules, self._stages, self.cost(everything), cover=False)
            master.load([])
            values = milp.solve(master.program, milp.SolverSettings(self._solver, gap=0.1), clock).values
            self.plans = [] if values is None else [sizes_in(values[master.reached])]
        return bool(self.plans)

    def relax(self, clock: Clock, *, thorough: bool = False) -> Iterator[None]:
        """Cut the linear relaxation until it stalls, and round it to a plan. A slow one pauses on the way to do so.

        The relaxation's optimum jumps about, so the cuts are made at a point that only moves part of the way to it:
        the in-out method of Ben-Ameur and Neto (2007).
        """
        rules, incumbent, sizes = self._rules, self.incumbent, self.problem.network.sizes
        master = Master(rules, self._stages, self.cost(self.best()))
        stall = TUNING.thorough_stall if thorough else TUNING.quick_stall
        centre = (sizes.reached(rules.largest) * 1.0 + sizes.reached(rules.smallest)) / 2
        pause = TUNING.first_pause if self._slow and not thorough else 0
        costs: list[float] = []
        while len(costs) < TUNING.relaxation_rounds:
            with incumbent.timing("master"):
                relaxed = master.relax(clock)
            if relaxed is None:
                break
            cost, share = relaxed
            costs.append(cost)
            if len(costs) > stall.rounds and cost - costs[-stall.rounds - 1] < stall.share * cost:
                break
            if len(costs) == pause:
                pause *= 2
                incumbent.raise_floor(master.relaxation_bound())
                self.plans += filter(rules.allows, [local_search.rounded(rules, share)])
                yield
            centre = share if thorough and len(costs) == 1 else (centre + share) / 2
            self._separate(np.where(abs(centre - centre.round()) < 1e-3, centre.round(), centre), clock)
        if costs and not clock.cancelled:
            incumbent.raise_floor(master.relaxation_bound())
            self._fractions = max(self._fractions, int(np.count_nonzero(abs(share - 0.5) < 0.49)))
            if not (thorough and len(self._stages) > 1):
                self._improve(next(filter(rules.allows, [local_search.rounded(rules, share), self.best()])), clock)
            yield

    def raise_lower_bound(self, clock: Clock) -> str:
        """Solve the master once more, in the way that suits how hard it has proved. Returns the phase's name."""
        out_of_nodes = self._nodes > self._first_nodes
        hard = out_of_nodes or self._masters >= TUNING.most_masters or self._fractions > TUNING.most_fractions
        if hard and not self._relaxed_thoroughly:
            self._relaxed_thoroughly = True
            list(self.relax(clock, thorough=True))
            return "relaxation"
        if not (hard and len(self._stages) > 1 and self._solve_by_stages(clock)):
            self._solve_master(hard, clock)
        return "master"

    def prove(self, branches: int, clock: Clock, *, last: bool = False) -> None:
        """Tighten the best plan's upper bound. If that uncovers a demand that makes another best, do so for it."""
        incumbent, network, size = self.incumbent, self.problem.network, None
        while size is None or (size is not self.best() and not clock.expired):
            size = self.best()
            if not last and self._proof_can_wait(size):
                return
            self._price(size, clock)
            enough = 0.0 if last else (1 - incumbent.lower / (self.cost(size) or 1.0)) / 4
            proof_clock = clock if last or self._is_near(size) else Clock(0)
            prove = partial(StageCuts.prove, branches=branches, clock=proof_clock, enough=enough)
            with incumbent.timing("proof"):
                ceiling = sum(self._each_stage(prove, size))
                found = [stage.found(sizes) for stage, sizes in zip(self._stages, size, strict=True)]
            plan = Plan(network, size, np.array([each.setup.stock for each in found]))
            fixed_cost = Plan.without_stock(network, size).fixed_cost
            incumbent.offer(plan, np.array([each.rise for each in found]), fixed_cost + ceiling)

    def proof_is_weaker_side(self) -> bool:
        cost = self.cost(best := self.best())
        return self.incumbent.upper - cost > cost - self.incumbent.lower and self._is_near(best)

    def _is_near(self, plan: Ints) -> bool:
        return self.incumbent.lower >= (1 - TUNING.rough_gap) * self.cost(plan)

    def _proof_can_wait(self, plan: Ints) -> bool:
        """Whether a better upper bound would hardly narrow a gap that is still wide."""
        incumbent, cost = self.incumbent, self.cost(plan)
        below = cost - incumbent.lower
        return incumbent.has_rise and below > 10 * incumbent.gap * cost and incumbent.upper - cost < below / 2

    def _solve_master(self, hard: bool, clock: Clock) -> None:
        """One MILP for the whole plan. The plans that it takes for better than the best are priced."""
        incumbent, best, problem = self.incumbent, self.best(), self.problem
        if hard and len(problem.scenarios) * problem.network.demand.size <= TUNING.probe_sinks:
            with incumbent.timing("master"):
                self._cutoff = min(self._cutoff, incumbent.upper * (1 - incumbent.gap / 2))
                self._left = narrowed(self._left, self._stages, best, self._cutoff, clock)
        with incumbent.timing("model_building"):
            master = Master(self._left, self._stages, self.cost(best))
            master.load(self._excluded)
        scip, alternatives = (HARD_SCIP, 3 * TUNING.alternatives) if hard else (LEAN_SCIP, TUNING.alternatives)
        settings = milp.SolverSettings(
            self._solver, incumbent.gap / 2, master.point(best), self._nodes, scip, alternatives
        )
        with incumbent.timing("master"):
            solution = milp.solve(master.program, settings, clock)
        others = [self.cost(best), self._cutoff, *map(self._bound, self._excluded)]
        incumbent.raise_floor(min(master.money * solution.bound, *others))
        self._masters, self._nodes = self._masters + 1, self._nodes * (2 if solution.status == "stopped" else 1)
        if solution.values is None or incumbent.closed:
            return

        cuts = self._cut_count()
        plans = [sizes_in(values[master.reached]) for values in [solution.values, *solution.alternatives]]
        for plan in filter(self._rules.allows, plans):
            self._price(plan, clock)
        if self._rules.allows(plans[0]) and not clock.cancelled:
            self._improve(plans[0], clock)
        if solution.status == "finished" and self._cut_count() == cuts:
            # The master chose a plan that its cuts price in full: only its tolerances can keep the gap open now.
            self._excluded.append(plans[0])

    def _solve_by_stages(self, clock: Clock) -> bool:
        """A MILP for each stage. Returns false if that can go no further."""
        incumbent = self.incumbent
        if self._stagewise is None:
            master = Master(self._rules, self._stages, self.cost(self.best()))
            if master.relax(clock) is None:
                return False
            self._stagewise = Stagewise(self._rules, self._stages, master, self._solver, incumbent.gap)
        stagewise = self._stagewise
        if stagewise.stuck:
            return False
        with incumbent.timing("worst_case"):
            stagewise.find_charges(self.best(), clock)
        for _ in range(TUNING.alternatives):
            with incumbent.timing("master"):
                plan, cuts = stagewise.best_known_plan(clock), self._cut_count()
            if plan is not None and self._rules.allows(plan):
                self._price(plan, clock)
            if self._cut_count() == cuts:
                break
        cost = self.cost(self.best())
        with incumbent.timing("master"):
            stagewise.raise_bound(cost * (1 - incumbent.gap / 2), clock)
        incumbent.raise_floor(min(stagewise.bound, cost))
        return True

    def _price(self, plan: Ints, clock: Clock) -> None:
        """Tighten a plan's cuts until it is seen to lose, or its cost is known nearly enough and it joins `plans`."""
        incumbent, to_beat = self.incumbent, self.cost(self.best())
        tolerance = max(incumbent.gap / 8, (1 - incumbent.lower / (to_beat or 1.0)) / 20)
        with incumbent.timing("worst_case"):
            while not clock.expired and self._bound(plan) < to_beat:
                if not any(self._each_stage(lambda stage, size: stage.tighten(size, tolerance, clock), plan)):
                    self.plans += [] if any(np.array_equal(plan, known) for known in self.plans) else [plan]
                    break

    def _improve(self, plan: Ints, clock: Clock) -> None:
        moves = max(TUNING.fewest_moves, TUNING.search_cells // (self.problem.recourse.cells * len(plan)))
        with self.incumbent.timing("worst_case"):
            self.plans.append(local_search.improve(self._rules, self._stages, plan, moves, clock))

    def _separate(self, share: Floats, clock: Clock) -> None:
        with self.incumbent.timing("worst_case"):
            self._each_stage(lambda stage, point: None if clock.expired else stage.separate(point), share)

    def _each_stage(self, work: Callable[[StageCuts, np.ndarray], Value], by_stage: np.ndarray) -> list[Value]:
        return side_by_side(work, self._stages, by_stage) if self._slow else list(map(work, self._stages, by_stage))

    def _bound(self, plan: Ints) -> float:
        return local_search.plan_bound(self._rules, self._stages, plan)

    def _cut_count(self) -> int:
        return sum(len(stage.cuts) for stage in self._stages)
