"""Column-and-constraint generation that uses the problem's structure: the default algorithm.

Every choice is made on counts of work, never on seconds, so that a solve which ends optimal can be repeated exactly.
"""

from collections.abc import Iterator

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Ints
from railbase.planning import local_search
from railbase.planning.master import LEAN_SCIP, Master
from railbase.planning.problem import Problem, opening_stages
from railbase.planning.record import Record
from railbase.planning.stage import Stage

_FIRST_NODES = 5_000
_FIRST_PROOF_WORK = 200_000  # branches times scenarios times links
_ALTERNATIVES = 5
_RELAXATION_ROUNDS = 300
_SLOW_SIZE = 20_000  # scenarios times links
_FIRST_PAUSE = 8
# The relaxation has stalled once this many rounds raise its cost by less than this share.
_QUICK_STALL = 3, 1e-3
_THOROUGH_STALL = 8, 1e-4


def solve(problem: Problem, solver: str, record: Record, clock: Clock) -> bool:
    """Narrow the record's bounds. Returns whether they closed before the clock cut any step short."""
    started = clock.elapsed
    search = _Search(problem, solver, record)
    search.prove(1, Clock(0))  # the roughest ceiling will do for a plan that is soon beaten
    record.end_iteration("first_plan")
    if record.closed and (not clock.expired or record.lower == record.upper):
        return True
    # A careful ceiling for the last plan takes several times as long as that rough one.
    in_time = clock.reserving(min(8 * (clock.elapsed - started), 0.2 * clock.remaining))

    branches = max(1, _FIRST_PROOF_WORK // problem.recourse.cost.size)
    for _ in search.relax(*_QUICK_STALL, in_time):
        search.prove(branches, in_time)
        record.end_iteration("relaxation")
        if record.closed:
            break

    thorough = search.relax(*_THOROUGH_STALL, in_time)
    while not record.closed and not in_time.expired:
        if search.proof_is_weaker_side():
            branches *= 2
            phase = "proof"
        elif search.master_is_hard and next(thorough, False):
            phase = "relaxation"
        else:
            search.solve_master(in_time)
            phase = "master"
        search.prove(branches, in_time)
        record.end_iteration(phase)

    if not in_time.expired:
        return True
    if not clock.cancelled:
        search.prove(1, clock)
        record.end_iteration("proof")
    return False


class _Search:
    def __init__(self, problem: Problem, solver: str, record: Record) -> None:
        self._problem, self._solver, self._record = problem, solver, record
        self._nodes = _FIRST_NODES
        self._excluded: list[Ints] = []
        with record.timing("worst_case"):
            self._stages = [Stage(problem, index, record.gap / 4) for index in range(problem.network.stage_count)]
        record.raise_floor(problem.network.fixed_cost(problem.latest) + sum(stage.floor for stage in self._stages))
        everything = local_search.rounded(problem, problem.network.is_open(problem.earliest).astype(float))
        self._plans = [everything if record.hint is None else record.hint]

    @property
    def master_is_hard(self) -> bool:
        """Whether a master has run out of nodes, so that a tighter relaxation is worth its time."""
        return self._nodes > _FIRST_NODES

    def cost(self, plan: Ints) -> float:
        with self._record.timing("worst_case"):
            return local_search.plan_cost(self._problem, self._stages, plan)

    def best(self) -> Ints:
        """The plan that costs least at the worst demands found."""
        return min(self._plans, key=self.cost)

    def relax(self, rounds: int, gain: float, clock: Clock) -> Iterator[bool]:
        """Cut the linear relaxation until it stalls, and round it to a plan. A slow one pauses on the way to do so.

        The relaxation's optimum jumps about, so the cuts are made at a point that only moves part of the way to it.
        """
        problem, record = self._problem, self._record
        master = Master(problem, self._stages, self.cost(self.best()))
        centre = (problem.network.is_open(problem.earliest) * 1.0 + problem.network.is_open(problem.latest)) / 2
        pause = _FIRST_PAUSE if problem.recourse.cost.size > _SLOW_SIZE else None
        costs: list[float] = []
        while True:
            with record.timing("master"):
                relaxed = master.relax(clock)
            if relaxed is None:
                break
            cost, share = relaxed
            costs.append(cost)
            stalled = len(costs) > rounds and cost - costs[-rounds - 1] < gain * cost
            if stalled or len(costs) == _RELAXATION_ROUNDS:
                break
            if len(costs) == pause:
                pause *= 2
                record.raise_floor(master.relaxation_bound())
                self._plans.append(local_search.rounded(problem, share))
                yield True
            centre = (centre + share) / 2
            point = np.where(abs(centre - centre.round()) < 1e-3, centre.round(), centre)
            with record.timing("worst_case"):
                for stage, stage_point in zip(self._stages, point, strict=True):
                    if not clock.expired:
                        stage.separate(stage_point)
        if costs and not clock.cancelled:
            record.raise_floor(master.relaxation_bound())
            self._improve(local_search.rounded(problem, share), clock)
            yield True

    def solve_master(self, clock: Clock) -> None:
        """Raise the lower bound, and price the plans that the master takes for better than the best."""
        record, best = self._record, self.best()
        with record.timing("model_building"):
            master = Master(self._problem, self._stages, self.cost(best))
            master.load(self._excluded)
        settings = milp.Settings(
            self._solver, record.gap / 2, master.point(best), self._nodes, LEAN_SCIP, _ALTERNATIVES
        )
        with record.timing("master"):
            solution = milp.solve(master.program, settings, clock)
        record.raise_floor(min([master.money * solution.bound, *map(self.cost, [best, *self._excluded])]))
        if solution.status == "stopped":
            self._nodes *= 2
        if solution.values is None or record.closed:
            return

        cuts = self._cut_count()
        plans = [opening_stages(values[master.is_open]) for values in [solution.values, *solution.alternatives]]
        for plan in plans:
            if self._problem.allows(plan) and not clock.expired:
                self.cost(plan)
        if self._problem.allows(plans[0]) and not clock.cancelled:
            self._improve(plans[0], clock)
        if solution.status == "finished" and self._cut_count() == cuts:
            # The master chose a plan that its cuts price in full: only its tolerances can keep the gap open now.
            self._excluded.append(plans[0])

    def prove(self, branches: int, clock: Clock) -> None:
        """Tighten the best plan's ceiling. If that uncovers a demand which makes another plan best, do so for it."""
        plan = None
        while plan is None or (plan is not self.best() and not clock.expired):
            plan = self.best()
            stages = list(zip(self._stages, self._problem.network.is_open(plan), strict=True))
            with self._record.timing("proof"):
                ceilings = [stage.prove(bases, branches, clock) for stage, bases in stages]
                rise = np.array([stage.rise(bases) for stage, bases in stages])
            self._record.offer(plan, rise, self._problem.network.fixed_cost(plan) + sum(ceilings))

    def proof_is_weaker_side(self) -> bool:
        cost = self.cost(self.best())
        return self._record.upper - cost > cost - self._record.lower

    def _improve(self, plan: Ints, clock: Clock) -> None:
        with self._record.timing("worst_case"):
            self._plans.append(local_search.improve(self._problem, self._stages, plan, clock))

    def _cut_count(self) -> int:
        return sum(len(stage.constants) for stage in self._stages)
