"""The paper's section 4 on any instance: every model's plan, compared on common draws."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from railbase.analysis.checks import parse_study_options, study_solves
from railbase.analysis.draws import Draws
from railbase.analysis.options import StudyOptions
from railbase.analysis.pricing import heed
from railbase.analysis.results import Step, Study
from railbase.clock import Clock, StopSignal
from railbase.errors import Fault
from railbase.instance import Instance, instance_warnings, parse_instance
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.planning import warm_up
from railbase.result import Result
from railbase.scenarios.failures import can_fail
from railbase.solving import solve
from railbase.studies.regret import Trial, difference, recommend, study_plan


def study(
    instance: Instance | Mapping[str, Any],
    options: StudyOptions | Mapping[str, Any] | None = None,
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
        keys = {threads.submit(run, solve_options): key for key, solve_options in solves.items()}
        try:
            for finished in as_completed(keys):
                results[keys[finished]] = finished.result()
                heed(clock)
                report(Step(phase="solving", done=len(results), total=len(solves)))
        finally:
            abandoned.set()  # after a failure or Ctrl-C, the other solves must not run on
    return assemble_study(checked, options, results, on_progress=on_progress, stop=stop)


def assemble_study(
    instance: Instance | Mapping[str, Any],
    options: StudyOptions | Mapping[str, Any] | None,
    results: Mapping[str, Result],
    *,
    on_progress: Callable[[Step], None] | None = None,
    stop: StopSignal | None = None,
) -> Study:
    """The study, from the result of each of `study_solves(options)` under its key."""
    instance = parse_instance(instance)
    options = parse_study_options(instance, options)
    network, clock = Network.of(instance, options.from_stage, options.built), Clock(stop=stop)
    if can_fail(network):
        draws = Draws.common(network, options.draws, options.seed)
    else:
        draws = Draws.listed(network, instance.scenarios, options.seed)
    solves, surges = study_solves(options), sorted(set(options.surges))

    trials: dict[str, Trial] = {}
    for done, key in enumerate(solves):
        if on_progress:
            on_progress(Step(phase="comparing", done=done, total=len(solves)))
        same = (trial for other, trial in trials.items() if results[other].plan == results[key].plan)
        trials[key] = next(same, None) or Trial.of(draws, network.opening_stages(results[key].plan), surges, clock)

    plans = [study_plan(key, solves[key], results[key], trials) for key in solves]
    return Study(
        **dict(draws.sampling),
        thetas=[plan.theta for plan in plans if plan.theta],
        surges=surges,
        plans=plans,
        value_of_planning_for_disruption=difference(trials["deterministic"], trials["stochastic"]),
        recommendation=recommend(plans),
        warnings=list(_warnings(instance, {key: results[key] for key in solves})),
    )


def _warnings(instance: Instance, results: Mapping[str, Result]) -> Iterator[Fault]:
    shared = instance_warnings(instance)
    yield from shared
    for key, result in results.items():
        if result.termination != "optimal":
            gap = "" if result.gap is None else f", with a gap of {result.gap:.2%}"
            message = f"The {key} solve stopped before its plan was proven best{gap}."
            yield Fault(pointer="/time_limit", code="not_proven", message=message)
        for warning in result.warnings:
            if warning not in shared:
                yield warning.model_copy(update={"message": f"{key}: {warning.message}"})
