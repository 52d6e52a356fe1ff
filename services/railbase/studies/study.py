"""The paper's section 4 on any instance: every model's plan, compared on common draws."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextvars import copy_context

from railbase.analysis.checks import frontier_keys, parse_study_options, study_solves, table_solves
from railbase.analysis.draws import Draws
from railbase.analysis.options import StudyOptions
from railbase.analysis.pricing import heed
from railbase.analysis.results import Step, Study
from railbase.clock import Clock, StopSignal
from railbase.errors import Fault
from railbase.i18n import _
from railbase.instance import Instance, instance_warnings, parse_instance
from railbase.network import Network, Plan
from railbase.options import SolveOptions
from railbase.planning import warm_up
from railbase.result import Result
from railbase.scenarios.failures import can_fail
from railbase.solving import solve
from railbase.studies.frontier import frontier, highest_fill_rate
from railbase.studies.regret import Trial, recommend, study_plan


def study(
    instance: Instance | Mapping[str, object],
    options: StudyOptions | Mapping[str, object] | None = None,
    *,
    workers: int = 1,
    on_progress: Callable[[Step], None] | None = None,
    stop: StopSignal | None = None,
) -> Study:
    """Run a study in this process, `workers` solves at a time.

    Raises InvalidInput for bad input, and Cancelled once `stop` returns true.
    """
    checked = parse_instance(instance)
    options = parse_study_options(checked, options)
    report = on_progress or (lambda step: None)
    solves, results, abandoned = study_solves(options), {}, threading.Event()
    clock = Clock(stop=lambda: abandoned.is_set() or (stop is not None and stop()))

    def run(solve_options: SolveOptions) -> Result:
        heed(clock)
        return solve(checked, solve_options, stop=clock.stop)

    report(Step(phase="solving", done=0, total=len(solves)))
    warm_up()
    with ThreadPoolExecutor(workers) as threads:
        keys = {threads.submit(copy_context().run, run, solve_options): key for key, solve_options in solves.items()}
        try:
            for finished in as_completed(keys):
                results[keys[finished]] = finished.result()
                heed(clock)
                report(Step(phase="solving", done=len(results), total=len(solves)))
        finally:
            abandoned.set()  # after a failure or Ctrl-C, the other solves must not run on
    return assemble_study(checked, options, results, on_progress=on_progress, stop=stop)


def assemble_study(
    instance: Instance | Mapping[str, object],
    options: StudyOptions | Mapping[str, object] | None,
    results: Mapping[str, Result],
    *,
    on_progress: Callable[[Step], None] | None = None,
    stop: StopSignal | None = None,
) -> Study:
    """The study, from the result of each of `study_solves(options)` under its key."""
    instance = parse_instance(instance)
    options = parse_study_options(instance, options)
    network, clock = Network.under(instance, options, results["stochastic"].rerouted), Clock(stop=stop)
    if can_fail(network):
        draws = Draws.common(network, options.draws, options.seed)
    else:
        draws = Draws.listed(network, instance.scenarios, options.seed)
    solves, surges = table_solves(options), sorted(set(options.surges))

    trials: dict[str, Trial] = {}
    for done, key in enumerate(solves):
        if on_progress:
            on_progress(Step(phase="comparing", done=done, total=len(solves)))
        same = (trial for other, trial in trials.items() if results[other].decisions() == results[key].decisions())
        trials[key] = next(same, None) or Trial.of(draws, Plan.of(network, results[key]), surges, clock)

    plans = [study_plan(key, solves[key], results[key], trials) for key in solves]
    return Study(
        **dict(draws.basis),
        thetas=[plan.theta for plan in plans if plan.theta],
        surges=surges,
        plans=plans,
        value_of_planning_for_disruption=trials["deterministic"].nominal.less(trials["stochastic"].nominal),
        recommendation=recommend(plans),
        frontier=frontier(draws, {factor: results[key] for factor, key in frontier_keys(options).items()}, clock),
        highest_fill_rate=highest_fill_rate(instance, options, draws, clock) if options.penalty_factors else None,
        warnings=list(_warnings(instance, {key: results[key] for key in study_solves(options)})),
    )


def _warnings(instance: Instance, results: Mapping[str, Result]) -> Iterator[Fault]:
    shared = instance_warnings(instance)
    told = {(warning.pointer, warning.code) for warning in shared}  # a worker may have spoken another language
    yield from shared
    for key, result in results.items():
        if result.termination != "optimal":
            if result.gap is None:
                message = _("The {key} solve stopped before its plan was proven best.").format(key=key)
            else:
                message = _("The {key} solve stopped before its plan was proven best, with a gap of {gap}.").format(
                    key=key, gap=f"{result.gap:.2%}"
                )
            yield Fault(pointer="/time_limit", code="not_proven", message=message)
        for warning in result.warnings:
            if (warning.pointer, warning.code) not in told:
                yield warning.model_copy(update={"message": f"{key}: {warning.message}"})
