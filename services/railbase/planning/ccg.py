"""Column-and-constraint generation that uses the problem's structure: the default algorithm.

The scheme is that of Zeng and Zhao (2013), with each worst demand entering the master as an optimality cut. Every
choice is made on counts of work, never on seconds, so that a solve which ends optimal can be repeated exactly.
"""

from railbase.clock import Clock
from railbase.planning.search import Search
from railbase.planning.stretch_search import StretchSearch
from railbase.planning.tuning import TUNING

_MOST_BRANCHING = 30.0  # seconds set aside for the last plan's proof to branch


def solve(search: Search, clock: Clock) -> bool:
    """Narrow the incumbent's bounds. Returns whether they closed before the clock cut any step short."""
    incumbent, candidates, started = search.incumbent, search.candidates, clock.elapsed
    if not search.find_first_plan(clock):
        return False
    candidates.prove(1, Clock(0))  # the roughest upper bound will do for a plan that is soon beaten
    incumbent.end_iteration("first_plan")
    if incumbent.closed and (not clock.expired or incumbent.lower == incumbent.upper):
        return True
    in_time = clock.reserving(_last_proof_seconds(search, clock.elapsed - started, clock))

    branches = max(1, TUNING.first_proof_cells // search.problem.recourse.cells)
    for _ in search.relax(in_time):
        candidates.prove(branches, in_time)
        incumbent.end_iteration("relaxation")
        if incumbent.closed:
            break

    stretches = StretchSearch(search)
    while not incumbent.closed and not in_time.expired:
        if candidates.proof_is_weaker_side():
            branches *= 2
            phase = "proof"
        elif stretches.advance(in_time):
            phase = "master"
        else:
            phase = search.raise_lower_bound(in_time)
        started = clock.elapsed
        candidates.prove(branches, in_time)
        incumbent.end_iteration(phase)
        if phase != "proof" and not in_time.expired:  # a later plan's proof would take as long as this one's
            in_time = in_time.within(clock.remaining - min(clock.elapsed - started, 0.2 * clock.remaining))

    if not in_time.expired:
        return True
    if not clock.cancelled:
        candidates.prove(1, clock, last=True)
        while not (clock.expired or candidates.is_proven()):
            candidates.prove(1, clock, last=True)
        incumbent.end_iteration("proof")
    return False


def _last_proof_seconds(search: Search, rough: float, clock: Clock) -> float:
    """A careful upper bound for the last plan takes several times as long as the first, `rough` one."""
    branching = min(0.05 * clock.remaining, _MOST_BRANCHING) if search.problem.gamma.any() else 0.0
    return min(max(12 * rough, branching), 0.2 * clock.remaining)
