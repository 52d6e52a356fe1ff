"""The steps of `ccg` that raise the lower bound. The plans that they come upon join the `candidates`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Floats, Ints
from railbase.planning.candidates import Candidates
from railbase.planning.incumbent import Incumbent
from railbase.planning.local_search import rounded
from railbase.planning.master import HARD_SCIP, LEAN_SCIP, Master
from railbase.planning.probing import narrowed
from railbase.planning.problem import Problem
from railbase.planning.rules import Rules, sizes_in
from railbase.planning.sink_cuts import SeparableStageCuts
from railbase.planning.stage_cuts import StageCuts, in_each_stage
from railbase.planning.stagewise import Stagewise
from railbase.planning.stock import StockedStageCuts
from railbase.planning.tuning import TUNING


def stage_cuts(problem: Problem, gap: float) -> list[StageCuts]:
    """Each stage's floor and first cut. They hold under any further rules, so several searches can share them."""
    usual = StockedStageCuts if problem.recourse.uses_stock else StageCuts
    stages = [
        (SeparableStageCuts if SeparableStageCuts.fits(problem, index) else usual)(problem, index, gap / 4)
        for index in range(problem.network.stage_count)
    ]
    in_each_stage(stages, lambda stage, _: stage.start(), problem.rules.largest)
    return stages


class Search:
    def __init__(
        self, problem: Problem, rules: Rules, stages: list[StageCuts], solver: str, incumbent: Incumbent
    ) -> None:
        self.problem, self.rules, self.stages, self.solver, self.incumbent = problem, rules, stages, solver, incumbent
        self.candidates = Candidates(problem, rules, stages, incumbent)
        self.relaxed_thoroughly = False
        small = len(stages) > 1 and rules.largest.sum() <= TUNING.small_master
        self._better_by_stages = len(stages) > 1 and not small and rules.stage_bits <= TUNING.small_stage
        if self._better_by_stages:  # the bounds soon meet, and a careful proof before then is wasted
            self.candidates.rough_gap /= 10
        self._nodes = self._first_nodes = TUNING.first_nodes * (4 if small else 1)
        self._masters, self._fractions = 0, 0
        self._left, self._cutoff = rules, np.inf  # no plan outside the first costs less than the second
        self._excluded: list[Ints] = []
        self._stagewise: Stagewise | None = None
        incumbent.raise_floor(rules.least_fixed_cost + sum(stage.floor for stage in stages))

    def find_first_plan(self, clock: Clock) -> bool:
        """Unless there is a candidate, start with everything built. Returns whether any plan is allowed."""
        rules, candidates = self.rules, self.candidates
        everything = rounded(rules, rules.network.sizes.reached(rules.largest).astype(float))
        if not candidates.plans:
            candidates.add(everything)
        if not candidates.plans:
            master = Master(rules, self.stages, candidates.cost(everything), cover=False)
            master.load([])
            values = milp.solve(master.program, milp.SolverSettings(self.solver, gap=0.1), clock).values
            candidates.plans = [] if values is None else [sizes_in(values[master.reached])]
        return bool(candidates.plans)

    def relax(self, clock: Clock, *, thorough: bool = False) -> Iterator[None]:
        """Cut the linear relaxation until it stalls, and make a plan of it. A slow one pauses on the way to do so.

        The relaxation's optimum jumps about, so the cuts are made at a point that only moves part of the way to it:
        the in-out method of Ben-Ameur and Neto (2007).
        """
        rules, incumbent, sizes = self.rules, self.incumbent, self.problem.network.sizes
        master = Master(rules, self.stages, self.candidates.least_cost())
        stall = TUNING.thorough_stall if thorough else TUNING.quick_stall
        centre = (sizes.reached(rules.largest) * 1.0 + sizes.reached(rules.smallest)) / 2
        pause = TUNING.first_pause if self.stages[0].is_slow and not thorough else 0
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
                self.candidates.add(rounded(rules, share))
                yield
            centre = share if thorough and len(costs) == 1 else (centre + share) / 2
            self._separate(np.where(abs(centre - centre.round()) < 1e-3, centre.round(), centre), clock)
        if costs and not clock.cancelled:
            incumbent.raise_floor(master.relaxation_bound())
            self._fractions = max(self._fractions, int(np.count_nonzero(abs(share - 0.5) < 0.49)))
            self._make_plan(share, thorough, clock)
            yield

    def raise_lower_bound(self, clock: Clock) -> str:
        """Solve the master once more, in the way that suits how hard it has proved. Returns the phase's name."""
        hard = self._is_hard
        if hard and not self.relaxed_thoroughly:
            self.relaxed_thoroughly = True
            list(self.relax(clock, thorough=True))
            return "relaxation"
        # Where the first master of a small problem does not settle it, more would mostly repeat its work.
        repeats = (self._masters or self.rules.taken) and self.rules.stage_bits <= TUNING.tiny_stage
        if (hard or repeats) and len(self.stages) > 1:
            self._stagewise = self._stagewise or Stagewise.of(self.candidates, self.solver, clock)
        if self._stagewise and not self._stagewise.stuck:
            self._stagewise.advance(clock)
        else:
            self._solve_master(hard, clock)
        return "master"

    @property
    def _is_hard(self) -> bool:
        out_of_nodes, masters = self._nodes > self._first_nodes, self._masters >= TUNING.most_masters
        return self._better_by_stages or out_of_nodes or masters or self._fractions > TUNING.most_fractions

    def _make_plan(self, share: Floats, thorough: bool, clock: Clock) -> None:
        candidates, plan = self.candidates, rounded(self.rules, share)
        plan = plan if self.rules.allows(plan) else candidates.best()
        if len(self.stages) == 1 or not self._is_hard:
            candidates.improve(plan, clock)
            return
        candidates.add(plan)
        if thorough:
            self._search_near(share, plan, clock)

    def _search_near(self, share: Floats, plan: Ints, clock: Clock) -> None:
        """Among the sizes that the relaxation's `share` leaves in doubt, and those of `plan` (Berthold, 2014)."""
        near = self.rules
        for doubt in np.arange(1, 10) / 20:
            smallest, largest = (share > 1 - doubt).sum(axis=2), (share > doubt).sum(axis=2)
            near = replace(near, smallest=np.minimum(plan, smallest), largest=np.maximum(plan, largest))
            if near.stage_bits <= TUNING.tiny_stage:
                break
        else:
            self.candidates.improve(plan, clock)
            return
        found = Candidates(self.problem, near, self.stages, Incumbent(near, self.incumbent.gap, clock))
        with self.incumbent.timing("worst_case"):
            found.add(plan)
            found.incumbent.raise_floor(self.incumbent.lower)
            if stagewise := Stagewise.of(found, self.solver, clock):
                stagewise.advance(clock)
        self.candidates.add(found.best())
        if not self._better_by_stages:
            self.candidates.polish(clock)

    def _solve_master(self, hard: bool, clock: Clock) -> None:
        """One MILP for the whole plan. The plans that it takes for better than the best are priced."""
        incumbent, candidates, problem = self.incumbent, self.candidates, self.problem
        best = candidates.best()
        if hard and len(problem.scenarios) * problem.network.demand.size <= TUNING.probe_sinks:
            with incumbent.timing("master"):
                self._cutoff = min(self._cutoff, incumbent.upper * (1 - incumbent.gap / 2))
                self._left = narrowed(self._left, self.stages, best, self._cutoff, clock)
        with incumbent.timing("model_building"):
            master = Master(self._left, self.stages, candidates.cost(best))
            master.load(self._excluded)
        scip, alternatives = (HARD_SCIP, 3 * TUNING.alternatives) if hard else (LEAN_SCIP, TUNING.alternatives)
        settings = milp.SolverSettings(
            self.solver, incumbent.gap / 2, master.point(best), self._nodes, scip, alternatives
        )
        with incumbent.timing("master"):
            solution = milp.solve(master.program, settings, clock)
        others = [candidates.cost(best), self._cutoff, *map(candidates.bound, self._excluded)]
        incumbent.raise_floor(min(master.money * solution.bound, *others))
        self._masters, self._nodes = self._masters + 1, self._nodes * (2 if solution.status == "stopped" else 1)
        if solution.values is None or incumbent.closed:
            return

        cuts = candidates.cut_count()
        plans = [sizes_in(values[master.reached]) for values in [solution.values, *solution.alternatives]]
        for plan in plans:
            candidates.price(plan, clock)
        candidates.improve(plans[0], clock)
        if solution.status == "finished" and candidates.cut_count() == cuts:
            # The master chose a plan that its cuts price in full: only its tolerances can keep the gap open now.
            self._excluded.append(plans[0])

    def _separate(self, share: Floats, clock: Clock) -> None:
        with self.incumbent.timing("worst_case"):
            in_each_stage(self.stages, lambda stage, point: None if clock.expired else stage.separate(point), share)
