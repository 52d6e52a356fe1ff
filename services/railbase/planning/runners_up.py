"""The next-best plans: in turn, the best whose set of bases differs from all before it. They share all cuts."""

import contextlib
import math
from dataclasses import replace

from railbase.clock import Clock, Interrupted
from railbase.options import SolveOptions
from railbase.planning import ccg
from railbase.planning.incumbent import Incumbent
from railbase.planning.outcome import Outcome, outcome_of
from railbase.planning.problem import Problem
from railbase.planning.search import Search
from railbase.planning.stage_cuts import StageCuts
from railbase.result import Bounds, Checkpoint


def with_runners_up(
    problem: Problem, options: SolveOptions, stages: list[StageCuts], best: Outcome, clock: Clock
) -> Outcome:
    """The cheapest plan found, with up to `options.runners_up` others."""
    rules, found, started = problem.rules, [best], clock.elapsed
    with contextlib.suppress(Interrupted):
        for left in range(options.runners_up, 0, -1):
            rules = replace(rules, taken=(*rules.taken, found[-1].plan.built[-1] > 0))
            incumbent = Incumbent(rules, options.gap, clock, start=Checkpoint(lower_bound=found[-1].bounds.lower_bound))
            search = Search(problem, rules, stages, options.solver, incumbent)
            finished = not clock.expired and ccg.solve(search, clock.within(clock.remaining / math.sqrt(left)))
            if not incumbent.has_rise:
                break
            found.append(outcome_of(problem, incumbent, finished, clock))
    first, *rest = _cheapest_first(problem, found)
    timings = {**best.timings, "runners_up": clock.elapsed - started}
    return replace(first, iterations=best.iterations, timings=timings, runners_up=tuple(rest))


def _cheapest_first(problem: Problem, found: list[Outcome]) -> list[Outcome]:
    """A later search can find a plan that is cheaper by less than the gap, or than one that ran out of time.

    Each place then takes the lower bound of the first search whose plan stands nowhere before it: that search allowed
    every plan that this place does.
    """
    if len(found) == 1:
        return found
    ranked, left = [], list(found)
    problem.recourse_within(Clock())
    for outcome in sorted(found, key=lambda outcome: problem.cost(outcome.plan, outcome.rise)):
        lower, upper = left[0].bounds.lower_bound or 0.0, outcome.bounds.upper_bound or 0.0
        bounds = Bounds(
            lower_bound=min(lower, upper), upper_bound=upper, gap=max(0.0, 1 - lower / upper) if upper else 0.0
        )
        ranked.append(replace(outcome, bounds=bounds, termination=left[0].termination))
        left.remove(outcome)
    return ranked
