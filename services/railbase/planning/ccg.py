"""Column-and-constraint generation that uses the problem's structure: the default algorithm.

The scheme is that of Zeng and Zhao (2013), with each worst demand entering the master as an optimality cut. Every
choice is made on counts of work, never on seconds, so that a solve which ends optimal can be repeated exactly.
"""

from railbase.clock import Clock
from railbase.planning.problem import Problem
from railbase.planning.search import Search
from railbase.planning.sink_cuts import SeparableStageCuts
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.stock import StockedStageCuts
from railbase.planning.tuning import TUNING


def solve(search: Search, clock: Clock) -> bool:
    """Narrow the incumbent's bounds. Returns whether they closed before the clock cut any step short."""
    incumbent, started = search.incumbent, clock.elapsed
    if not search.find_first_plan(clock):
        return False
    search.prove(1, Clock(0))  # the roughest upper bound will do for a plan that is soon beaten
    incumbent.end_iteration("first_plan")
    if incumbent.closed and (not clock.expired or incumbent.lower == incumbent.upper):
        return True
    # A careful upper bound for the last plan takes several times as long as that rough one.
    in_time = clock.reserving(min(12 * (clock.elapsed - started), 0.2 * clock.remaining))

    branches = max(1, TUNING.first_proof_cells // search.problem.recourse.cells)
    for _ in search.relax(in_time):
        search.prove(branches, in_time)
        incumbent.end_iteration("relaxation")
        if incumbent.closed:
            break

    while not incumbent.closed and not in_time.expired:
        if search.proof_is_weaker_side():
            branches *= 2
            phase = "proof"
        else:
            phase = search.raise_lower_bound(in_time)
        search.prove(branches, in_time)
        incumbent.end_iteration(phase)

    if not in_time.expired:
        return True
    if not clock.cancelled:
        search.prove(1, clock, last=True)
        incumbent.end_iteration("proof")
    return False


def stage_cuts(problem: Problem, gap: float) -> list[StageCuts]:
    """Each stage's floor and first cut. They hold under any further rules, so several searches can share them."""
    stages, usual = [], StockedStageCuts if problem.recourse.uses_stock else StageCuts
    for index in range(problem.network.stage_count):
        kind = SeparableStageCuts if SeparableStageCuts.fits(problem, index) else usual
        stages.append(kind(problem, index, gap / 4))
        stages[-1].start()
    return stages
