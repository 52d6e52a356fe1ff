"""Runs the chosen algorithm on a problem."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from railbase import milp
from railbase.clock import Clock, Interrupted
from railbase.instance import parse_instance
from railbase.network import Floats, Ints, Network, Plan, ScenarioSet
from railbase.options import SolveOptions
from railbase.planning import ccg, local_search, textbook
from railbase.planning.incumbent import ROUNDING, Incumbent
from railbase.planning.problem import Problem
from railbase.planning.proof import most_even, prove_plan
from railbase.planning.search import Search
from railbase.planning.tabu import tabu_search
from railbase.result import Bounds, Checkpoint, Progress, Termination
from railbase.supply.recourse import Recourse
from railbase.supply.rerouting import routes

_GRACE_SECONDS = 0.5  # past the deadline, for a kernel to finish what it has begun


@dataclass(frozen=True, eq=False)
class Outcome:
    termination: Termination
    plan: Plan
    rise: Floats  # [stage, site], the plan's worst demand found
    bounds: Bounds
    iterations: int
    timings: dict[str, float]
    recourse: Recourse  # that prices the plan
    runners_up: tuple["Outcome", ...] = ()

    @property
    def opening_stage(self) -> Ints:
        return self.plan.opening_stage

    def within_bounds(self, cost: float) -> float:
        """The plan's cost, less any rounding error that puts it outside the bounds."""
        nearest = min(max(cost, self.bounds.lower_bound or 0.0), self.bounds.upper_bound or cost)
        return nearest if math.isclose(nearest, cost, rel_tol=2 * ROUNDING) else cost


def optimise(
    problem: Problem,
    options: SolveOptions,
    clock: Clock,
    on_progress: Callable[[Progress], None] | None = None,
    start: Checkpoint | None = None,
) -> Outcome:
    """The best plan found before `clock` runs out, with both bounds.

    Reads `algorithm`, `solver`, `gap` and `runners_up`.
    """
    milp.warm_up()
    incumbent = Incumbent(problem.rules, options.gap, clock, on_progress, start)
    try:
        with incumbent.timing("model_building"):
            recourse = problem.recourse_within(clock.reserving(-_GRACE_SECONDS))
    except Interrupted:
        return _outcome(problem, incumbent, False, clock)
    try:
        if options.algorithm == "ccg":
            return _by_ccg(problem, options, incumbent, clock)
        benders = options.algorithm == "benders"
        finished = textbook.solve(problem, options.solver, incumbent, clock, benders=benders)
        return _outcome(problem, incumbent, finished, clock)
    except Interrupted:
        return _outcome(problem, incumbent, False, clock)
    finally:
        recourse.clock = Clock()
        milp.keep_one()


def _by_ccg(problem: Problem, options: SolveOptions, incumbent: Incumbent, clock: Clock) -> Outcome:
    """The best plan, then in turn the best whose set of bases differs from all before it, all on the same cuts."""
    with incumbent.timing("worst_case"):
        stages = ccg.stage_cuts(problem, incumbent.gap)
    rules, search = problem.rules, Search(problem, problem.rules, stages, options.solver, incumbent)
    search.plans = [] if incumbent.hint is None else [incumbent.hint.size]
    own_time = clock.within(clock.remaining / 2) if options.runners_up else clock
    found = [_outcome(problem, incumbent, ccg.solve(search, own_time), clock)]
    with (
        contextlib.suppress(Interrupted),
        incumbent.timing("runners_up") if options.runners_up else contextlib.nullcontext(),
    ):
        for left in range(options.runners_up, 0, -1):
            rules = replace(rules, taken=(*rules.taken, found[-1].plan.built[-1] > 0))
            runner_up = Incumbent(rules, options.gap, clock, start=Checkpoint(lower_bound=search.incumbent.lower))
            search = Search(problem, rules, stages, options.solver, runner_up)
            finished = not clock.expired and ccg.solve(search, clock.within(clock.remaining / math.sqrt(left)))
            if runner_up.upper == math.inf:
                break
            found.append(_outcome(problem, runner_up, finished, clock))
    best, *rest = _cheapest_first(problem, found)
    return replace(best, iterations=incumbent.iteration, timings=dict(incumbent.timings), runners_up=tuple(rest))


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


def _outcome(problem: Problem, incumbent: Incumbent, finished: bool, clock: Clock) -> Outcome:
    if incumbent.has_rise:
        recourse = problem.recourse
    else:
        # Time ran out before a plan was priced. The least plan, or a resumed one, is quick to price on its own bases.
        plan = incumbent.plan
        recourse = Recourse(problem.network, problem.scenarios, plan.bases)
        incumbent.raise_floor(problem.rules.least_fixed_cost)
        proofs = prove_plan(recourse, plan, problem.gamma, 1, Clock(0))
        incumbent.offer(plan, proofs.rise, proofs.ceiling)
        incumbent.end_iteration("first_plan")
    termination: Termination = "optimal" if finished else "cancelled" if clock.cancelled else "time_limit"
    timings = dict(incumbent.timings)
    return Outcome(
        termination, incumbent.plan, incumbent.rise, incumbent.bounds(), incumbent.iteration, timings, recourse
    )


def warm_up() -> None:
    """Compile or load the kernels and start the MILP process, so that no solve's time limit pays for them."""
    milp.warm_up()
    _load_kernels()


@cache
def _load_kernels() -> None:
    instance = parse_instance(
        {
            "shortage_penalty": 9,
            "routing": {"reroute": True},
            "bases": [{"id": "B", "capacity": 1, "build_cost": 1, "operating_cost": 0}],
            "sites": [{"id": "K", "demand": 1}],
            "roads": [{"id": "R", "ends": ["B", "K"], "unit_cost": 1}],
        }
    )
    network, options = Network.of(instance), SolveOptions()
    problem = Problem.of(instance, options, network, ScenarioSet.calm(network))
    # So small a problem closes before it needs these.
    plan = optimise(problem, options, Clock()).plan
    local_search.improve(problem.rules, ccg.stage_cuts(problem, 0.0), plan.size, 1, Clock())
    most_even(np.ones((1, 1)))
    size = np.zeros(1, dtype=np.int64)
    tabu_search(np.ones(1), np.ones((1, 1, 1)), np.ones((1, 1)), size, size, size, 0.0, 1, 0)
    problem.recourse.supply(plan.setup(0), network.demand[0]).capped(np.arange(1), np.ones(1), 1.0).raised(
        np.arange(1), np.ones(1)
    )
    assert network.graph
    routes(network.graph, 0, network.graph.site_node, np.zeros(1, dtype=bool))
