"""The solver process: runs one job at a time for its worker, and is kept warm between them.

Each message is one line, its kind and then its content as JSON. It reads `work`, `stop` and `threads` from standard
input, and writes `ready`, `progress`, `keep` and, for each job, one of `result`, `refused` and `crash`.
"""

import json
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from pydantic import BaseModel

from railbase.analysis.evaluation import evaluate
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.repricing import reprice
from railbase.client.documents.jobs import JobError
from railbase.clock import StopSignal
from railbase.errors import Cancelled, InvalidInput, RailbaseError
from railbase.i18n import speaking
from railbase.instance import Instance, stored_instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase.options import SolveOptions
from railbase.result import Checkpoint, Progress, Result
from railbase.solving import solve
from railbase.studies.study import assemble_study
from railbase.supply.threads import limit_threads
from railbase_service.jobs.schemas import Work

Tell = Callable[[str, object], None]


def _solve(instance: Instance, work: Work, tell: Tell, stop: StopSignal) -> Result:
    def fix_scenarios(checkpoint: Checkpoint) -> None:
        tell("keep", checkpoint.model_dump(mode="json", include={"scenarios", "reduction", "rerouted"}))

    options = SolveOptions.model_validate(work.options)
    result = solve(
        instance,
        options,
        on_progress=lambda progress: tell("progress", progress),
        on_checkpoint=fix_scenarios,
        stop=stop,
        start=work.start,
    )
    if work.baseline is not None and result.termination != "cancelled":
        with suppress(Cancelled, InvalidInput):  # the new plan stands without the comparison
            cost = reprice(instance, options, work.baseline, result.scenarios, rerouted=result.rerouted, stop=stop)
            tell("keep", {"baseline_cost": cost.model_dump(mode="json")})
    reached = result.model_dump(include={"plan", "lower_bound", "upper_bound", "gap"})
    if result.growth or result.closing or result.stock:
        reached["decisions"] = result.decisions()
    tell("progress", Progress(phase="done", iteration=result.iterations, seconds=result.solve_seconds, **reached))
    return result


def _run(work: Work, tell: Tell, stop: StopSignal) -> BaseModel:
    """The instance and the options were accepted once, so no limit on size is applied to them again."""

    def report(step: BaseModel) -> None:
        tell("progress", step)

    instance = stored_instance(work.instance).with_notes(work.notes)
    if work.kind == "solve":
        return _solve(instance, work, tell, stop)
    if work.kind == "evaluate":
        return evaluate(instance, EvaluateOptions.model_validate(work.options), on_progress=report, stop=stop)
    results = {part: Result.model_validate(result) for part, result in work.results.items()}
    return assemble_study(instance, StudyOptions.model_validate(work.options), results, on_progress=report, stop=stop)


def _outcome(text: str, tell: Tell, stop: StopSignal) -> tuple[str, BaseModel | None]:
    try:
        work = Work.model_validate_json(text)
        with speaking(work.language):
            return "result", _run(work, tell, stop)
    except Cancelled:
        return "result", None
    except InvalidInput as error:
        return "refused", JobError(code=error.code, message=str(error), errors=error.faults)
    except MemoryError:
        return "crash", JobError(code="out_of_memory", message="The solver ran out of memory.")
    except RailbaseError as error:
        return "crash", JobError(code=error.code, message=str(error))
    except Exception as error:
        traceback.print_exc()
        return "crash", JobError(code="solver_crashed", message=f"The solver raised {type(error).__name__}: {error}.")


def _listen(jobs: queue.SimpleQueue[tuple[str, threading.Event]]) -> None:
    stop = threading.Event()
    try:
        for line in sys.stdin.buffer:
            kind, _, content = line.decode().partition(" ")
            if kind == "work":
                jobs.put((content, stop := threading.Event()))
            elif kind == "threads":
                limit_threads(int(content))
            else:
                stop.set()
    finally:
        os._exit(0)  # the worker is gone, however it died


def _private_output() -> TextIO:
    """Standard output for the worker alone. What libraries print goes to standard error."""
    output = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    return output


def main() -> None:
    # An init system signals every process at once. Dying before the worker has noticed would count as a crash.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # the MILP processes inherit this
    output, telling = _private_output(), threading.Lock()

    def tell(kind: str, content: object) -> None:
        text = content.model_dump_json() if isinstance(content, BaseModel) else json.dumps(content)
        with telling:
            print(kind, text, file=output, flush=True)

    jobs: queue.SimpleQueue[tuple[str, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    solve(TINY_EXAMPLE)  # loads the kernels and waits for the MILP process, so that the first job does neither
    tell("ready", None)
    while True:
        text, stop = jobs.get()
        tell(*_outcome(text, tell, stop.is_set))


if __name__ == "__main__":
    main()
