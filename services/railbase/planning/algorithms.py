"""Runs the chosen algorithm on a problem."""

from collections.abc import Callable
from functools import cache

import numpy as np

from railbase import milp
from railbase.clock import Clock, Interrupted
from railbase.instance import parse_instance
from railbase.network import Network, ScenarioSet
from railbase.options import SolveOptions
from railbase.planning import ccg, textbook
from railbase.planning.cut_table import CutTable
from railbase.planning.incumbent import Incumbent
from railbase.planning.outcome import Outcome, outcome_of
from railbase.planning.problem import Problem
from railbase.planning.proof import most_even
from railbase.planning.runners_up import with_runners_up
from railbase.planning.search import Search, stage_cuts
from railbase.planning.stagewise import Stagewise
from railbase.planning.stock_program import StockProgram
from railbase.planning.tabu import tabu_search
from railbase.result import Checkpoint, Progress
from railbase.supply.rerouting import routes

_GRACE_SECONDS = 0.5  # past the deadline, for a kernel to finish what it has begun
_MANY_CELLS = 5e7  # stages times scenarios times routes
_SECONDS_PER_CELL = 1e-8  # only for setting time aside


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
    # Pricing the last plan for the result cannot be stopped, and on the largest problems it takes seconds.
    cells = len(problem.scenarios) * problem.network.route_count * problem.network.stage_count
    clock = clock.reserving(_SECONDS_PER_CELL * cells) if cells > _MANY_CELLS else clock
    try:
        with incumbent.timing("model_building"):
            recourse = problem.recourse_within(clock.reserving(-_GRACE_SECONDS))
    except Interrupted:
        return outcome_of(problem, incumbent, False, clock)
    try:
        if options.algorithm == "ccg":
            return _by_ccg(problem, options, incumbent, clock)
        benders = options.algorithm == "benders"
        finished = textbook.solve(problem, options.solver, incumbent, clock, benders=benders)
        return outcome_of(problem, incumbent, finished, clock)
    except Interrupted:
        return outcome_of(problem, incumbent, False, clock)
    finally:
        recourse.clock = Clock()
        milp.keep_one()


def _by_ccg(problem: Problem, options: SolveOptions, incumbent: Incumbent, clock: Clock) -> Outcome:
    with incumbent.timing("worst_case"):
        stages = stage_cuts(problem, incumbent.gap)
    search = Search(problem, problem.rules, stages, options.solver, incumbent)
    if incumbent.hint is not None:
        search.candidates.add(incumbent.hint.size)
    own_time = clock.within(clock.remaining / 2) if options.runners_up else clock
    best = outcome_of(problem, incumbent, ccg.solve(search, own_time), clock)
    return with_runners_up(problem, options, stages, best, clock) if options.runners_up else best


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
    search = Search(problem, problem.rules, stage_cuts(problem, 0.0), "scip", Incumbent(problem.rules, 0.0, Clock()))
    search.candidates.improve(plan.size, Clock())
    stagewise = Stagewise.of(search.candidates, "scip", Clock())
    assert stagewise
    stagewise.advance(Clock())
    most_even(np.ones((1, 1)))
    StockProgram(CutTable(2), plan.setup(0), np.ones((1, 1)), np.ones(1), 0.0, 1.0).solve()
    size = np.zeros(1, dtype=np.int64)
    tabu_search(np.ones(1), np.ones((1, 1, 1)), np.ones((1, 1)), size, size, size, 0.0, 1, 0)
    problem.recourse.supply(plan.setup(0), network.demand[0]).capped(np.arange(1), np.ones(1), 1.0, np.ones(1))
    assert network.graph
    routes(network.graph, 0, network.graph.site_node, np.zeros(1, dtype=bool))
