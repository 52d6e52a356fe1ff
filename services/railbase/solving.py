"""One solve from end to end: document, network, scenarios, plan, result."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, instance_warnings, parse_instance
from railbase.network import Network
from railbase.option_checks import parse_options
from railbase.options import SolveOptions
from railbase.planning import Problem, optimise, warm_up
from railbase.planning.describing import describe, total_costs
from railbase.result import Checkpoint, Progress, Result
from railbase.scenario_set import ScenarioSet
from railbase.scenarios import choose_scenarios


def solve(
    instance: Instance | Mapping[str, Any],
    options: SolveOptions | Mapping[str, Any] | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    on_checkpoint: Callable[[Checkpoint], None] | None = None,
    stop: StopSignal | None = None,
    start: Checkpoint | None = None,
) -> Result:
    """Find the best plan for `instance`, or raise `InvalidInput` with everything that is wrong with the input.

    `on_progress` gets the bounds and the best plan after each iteration, and `on_checkpoint` the scenarios once they
    are chosen: together they make a `start` that resumes this solve. When `stop` returns true, the solve ends as
    `cancelled` with the best plan so far.
    """
    instance = parse_instance(instance)
    options = parse_options(instance, options)
    start = start or Checkpoint()
    warm_up()
    clock = Clock(options.time_limit, stop, started=time.monotonic() - start.seconds)

    network = Network.of(instance, options.from_stage, options.built)
    if start.scenarios is None or start.reduction is None:
        scenarios, reduction = choose_scenarios(instance, network, options, clock)
    else:
        scenarios, reduction = start.scenarios, start.reduction
    scenario_seconds = clock.elapsed - start.seconds
    if on_checkpoint:
        on_checkpoint(start.model_copy(update={"scenarios": scenarios, "reduction": reduction}))

    problem = Problem.of(instance, options, network, ScenarioSet.of(network, scenarios))
    outcome = optimise(problem, options, clock, on_progress, start)
    stages = describe(problem, outcome.opening_stage, outcome.rise)
    costs = total_costs(stages)
    return Result(
        termination=outcome.termination,
        model=options.model,
        plan=network.plan(outcome.opening_stage),
        objective=outcome.within_bounds(sum(costs.model_dump().values())),
        **dict(outcome.bounds),
        solve_seconds=clock.elapsed,
        iterations=outcome.iterations,
        costs=costs,
        stages=stages,
        scenarios=scenarios,
        reduction=reduction,
        timings={"scenarios": scenario_seconds, **outcome.timings},
        warnings=instance_warnings(instance),
    )
