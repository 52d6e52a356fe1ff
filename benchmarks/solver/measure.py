"""One measured solve, in a process of its own so that its peak memory is its own."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import psutil

import railbase
from railbase.instance import Instance
from railbase.options import SolveOptions

HIGHS_FORMS = ("highs", "highs_linked")


def measure(instance: Instance, options: dict[str, Any], method: str) -> dict[str, Any]:
    """`method` is one of Railbase's algorithms or of `HIGHS_FORMS`."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, instance, options, method).result()


def _measure_here(instance: Instance, options: dict[str, Any], method: str) -> dict[str, Any]:
    if method in HIGHS_FORMS:
        from benchmarks.solver import highs

        run = highs.solve(instance, SolveOptions(**options), linked=method == "highs_linked")
    else:
        run = _railbase(instance, {**options, "algorithm": method})
    # Leaving the children to be reaped is what makes their peak known.
    for child in psutil.Process().children():
        if "railbase.milp.server" in child.cmdline():
            child.kill()
            child.wait()
    kilobytes = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {**run, "megabytes": kilobytes / 1024}


def _railbase(instance: Instance, options: dict[str, Any]) -> dict[str, Any]:
    from railbase.instance.generator import generate

    # As in a worker, the kernels are loaded and the MILP process is up before the job arrives.
    railbase.solve(generate("tiny", 0), {"algorithm": "textbook_ccg", "model": "deterministic"})
    trace: list[dict[str, Any]] = []
    started = time.perf_counter()
    result = railbase.solve(instance, options, on_progress=lambda step: trace.append(step.model_dump(exclude={"plan"})))
    return {
        "seconds": time.perf_counter() - started,
        **result.model_dump(include={"termination", "objective", "gap", "iterations", "timings"}),
        "trace": trace,
    }
