"""One measured solve, in a process of its own so that its peak memory is its own."""

import hashlib
import math
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import psutil

from benchmarks.solver.experiments import Experiment
from benchmarks.solver.records import Measurement
from railbase.options import SolveOptions
from railbase.result import TracePoint


def measure(experiment: Experiment) -> Measurement:
    """Reading or generating the instance counts towards the memory, but not the time."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, experiment).result()


def _measure_here(experiment: Experiment) -> Measurement:
    options = SolveOptions.model_validate({**experiment.options, "time_limit": experiment.time_limit})
    # HiGHS and OR-Tools cannot share a process, so each side is imported only where it runs.
    if experiment.method.startswith("highs"):
        from benchmarks.solver import highs

        run = highs.solve(experiment.load(), options, experiment.method)
    else:
        run = _railbase(experiment, options.model_copy(update={"algorithm": experiment.method}))
    # A child's peak is known only once it has been reaped.
    for child in psutil.Process().children():
        child.kill()
        child.wait()
    kilobytes = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return run.model_copy(update={"megabytes": kilobytes / 1024})


def _railbase(experiment: Experiment, options: SolveOptions) -> Measurement:
    from railbase.instance.generator import generate
    from railbase.solving import solve
    from railbase.supply.threads import limit_threads

    limit_threads(experiment.threads)
    # As in a worker, the kernels are loaded and the MILP process is up before the job arrives.
    solve(generate("tiny", 0), {"algorithm": "textbook_ccg", "model": "deterministic"})
    instance = experiment.load()
    trace: list[TracePoint] = []
    started = time.perf_counter()
    cancel_at = started + (experiment.cancel_after or math.inf)
    result = solve(
        instance,
        options,
        on_progress=lambda step: trace.append(TracePoint.model_validate(step.model_dump())),
        stop=lambda: time.perf_counter() >= cancel_at,
    )
    ended = time.perf_counter()
    return Measurement(
        **result.model_dump(include=set(Measurement.model_fields) - {"runners_up"}),
        seconds=ended - started,
        time_limit=options.time_limit,
        trace=trace,
        validation_error=result.validation.error if result.validation else None,
        runners_up=[other.termination for other in result.runners_up],
        cancel_delay=ended - cancel_at if ended >= cancel_at else None,
        digest=hashlib.sha256(result.model_dump_json(exclude={"solve_seconds", "timings"}).encode()).hexdigest(),
    )
