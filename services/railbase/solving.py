"""One solve from end to end: document, network, scenarios, plan, validation, result."""

import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from railbase.analysis.validation import validate, validation_seconds, validation_warnings
from railbase.clock import Clock, StopSignal
from railbase.errors import Fault
from railbase.i18n import _
from railbase.instance import Instance, instance_warnings, parse_instance
from railbase.network import Network, Plan
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.planning import Outcome, Problem, optimise, warm_up
from railbase.planning.incumbent import progress
from railbase.planning.stage_results import fill_rate, stage_results, total_costs
from railbase.result import Bounds, Checkpoint, Progress, Reduction, Result, RunnerUp
from railbase.scenarios import choose_scenarios, needs_choice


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
    are chosen: together they make a `start` that resumes this solve. Before it makes scenarios from probabilities, the
    solve reports the phase `scenarios`, without bounds. When `stop` returns true, the solve ends as `cancelled` with
    the best plan so far. The time limit counts everything but loading the solver.
    """
    checking = Clock()
    instance = parse_instance(instance)
    options = parse_options(instance, options)
    warnings, start = list(instance_warnings(instance)), start or Checkpoint()
    spent = start.seconds + checking.elapsed
    warm_up()
    clock = Clock(options.time_limit, stop, started=time.monotonic() - spent)

    def report(phase: str, iteration: int, plan: Plan | None = None, bounds: Bounds | None = None) -> None:
        if on_progress:
            on_progress(progress(phase, iteration, clock.elapsed, plan, bounds or Bounds()))

    # A solve that resumes goes on the way it began, since its bounds hold only there.
    resumed = start.scenarios is not None and start.reduction is not None
    network = Network.under(instance, options, reroute=start.rerouted if resumed else None)
    if start.scenarios is None or start.reduction is None:
        if needs_choice(instance, network, options):
            report("scenarios", start.iteration)
        scenarios, reduction = choose_scenarios(instance, network, options, clock.within(clock.remaining / 2))
    else:
        scenarios, reduction = start.scenarios, start.reduction
    scenario_seconds, rerouted = clock.elapsed - start.seconds, network.graph is not None
    if on_checkpoint:
        on_checkpoint(start.model_copy(update={"scenarios": scenarios, "reduction": reduction, "rerouted": rerouted}))

    problem = Problem.of(instance, options, network, ScenarioSet.of(network, scenarios))
    reduced = reduction.method in ("sampled", "minimal")
    planning_clock = clock.reserving(_validation_share(network, options)) if reduced else clock
    outcome = optimise(problem, options, planning_clock, on_progress, start)
    termination = outcome.termination
    if reduction.cut_short and termination == "optimal":  # another run may plan on other scenarios
        termination = "cancelled" if clock.cancelled else "time_limit"

    stages = stage_results(outcome.recourse, outcome.plan, problem.gamma, outcome.rise)
    costs, decisions = total_costs(stages), outcome.plan.decisions()
    objective = outcome.within_bounds(costs.total)
    runners_up = [_runner_up(problem, other, objective) for other in outcome.runners_up]
    shared = [base for base in decisions.plan if all(base in other.plan for other in runners_up)]
    timings = {"scenarios": scenario_seconds, **outcome.timings}
    warnings += _reduction_warnings(reduction, options)
    if len(runners_up) < options.runners_up and planning_clock.expired:
        message = _("Time ran out after {found} of the {wanted} runners-up. A longer `time_limit` leaves room for all.")
        message = message.format(found=len(runners_up), wanted=options.runners_up)
        warnings.append(Fault(pointer="/runners_up", code="runners_up_cut_short", message=message))
    validation = None
    if reduced:
        planned = clock.elapsed
        report("validation", outcome.iterations, outcome.plan, outcome.bounds)
        validation = validate(problem, options, outcome, objective, clock)
        timings["validation"] = clock.elapsed - planned
        warnings += validation_warnings(validation, options)
    return Result(
        termination=termination,
        model=options.model,
        rerouted=rerouted,
        **dict(decisions),
        objective=objective,
        **dict(outcome.bounds),
        solve_seconds=clock.elapsed,
        iterations=outcome.iterations,
        costs=costs,
        fill_rate=fill_rate(network, stages),
        runners_up=runners_up,
        shared_bases=shared if options.runners_up else None,
        stages=stages,
        scenarios=scenarios,
        reduction=reduction,
        validation=validation,
        timings=timings,
        warnings=warnings,
    )


def _runner_up(problem: Problem, outcome: Outcome, best_objective: float) -> RunnerUp:
    stages = stage_results(outcome.recourse, outcome.plan, problem.gamma, outcome.rise)
    objective = outcome.within_bounds((costs := total_costs(stages)).total)
    return RunnerUp(
        **dict(outcome.plan.decisions()),
        **dict(outcome.bounds),
        termination=outcome.termination,
        objective=objective,
        extra_cost=objective - best_objective,
        costs=costs,
        fill_rate=fill_rate(problem.network, stages),
    )


def _validation_share(network: Network, options: SolveOptions) -> float:
    """The seconds that planning must leave."""
    if options.validation.replications:
        return options.time_limit / 2
    return min(validation_seconds(network, options), options.time_limit / 5)


def _reduction_warnings(reduction: Reduction, options: SolveOptions) -> Iterator[Fault]:
    if reduction.cut_short:
        message = _("Choosing the scenarios was cut short. With more time the solve would plan on better ones.")
        yield Fault(pointer="/time_limit", code="scenarios_cut_short", message=message)
    if reduction.method == "minimal" and reduction.count > (options.scenarios.count or reduction.count):
        message = _("Matching every probability took {count} scenarios, which is more than `count`.")
        yield Fault(pointer="/scenarios/count", code="count_exceeded", message=message.format(count=reduction.count))
