"""The solver process: runs one job at a time for its worker, and is kept warm between them.

It reads work and `stop` from standard input and answers on standard output, one JSON value a line.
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
from typing import Any, TextIO

from pydantic import BaseModel

from railbase.analysis.evaluation import evaluate
from railbase.analysis.repricing import reprice
from railbase.clock import StopSignal
from railbase.errors import Cancelled, InvalidInput, RailbaseError
from railbase.instance import Instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase.result import Checkpoint, Progress, Result
from railbase.solving import solve
from railbase.studies.study import assemble_study

Tell = Callable[[str, Any], None]


def _solve(work: dict[str, Any], tell: Tell, stop: StopSignal) -> Result:
    def fix_scenarios(checkpoint: Checkpoint) -> None:
        tell("keep", checkpoint.model_dump(mode="json", include={"scenarios", "reduction"}))

    instance = Instance.model_validate(work["instance"])
    result = solve(
        instance,
        work["options"],
        on_progress=lambda progress: tell("progress", progress),
        on_checkpoint=fix_scenarios,
        stop=stop,
        start=Checkpoint.model_validate(work["start"]),
    )
    if work["baseline"] is not None and result.termination != "cancelled":
        with suppress(Cancelled, InvalidInput):  # the new plan stands without the comparison
            cost = reprice(instance, work["options"], work["baseline"], result.scenarios, stop=stop)
            tell("keep", {"baseline_cost": cost.model_dump(mode="json")})
    reached = result.model_dump(include={"plan", "lower_bound", "upper_bound", "gap"})
    tell("progress", Progress(phase="done", iteration=result.iterations, seconds=result.solve_seconds, **reached))
    return result


def _run(work: dict[str, Any], tell: Tell, stop: StopSignal) -> BaseModel:
    if work["kind"] == "solve":
        return _solve(work, tell, stop)
    given = Instance.model_validate(work["instance"]), work["options"]
    if work["kind"] == "evaluate":
        return evaluate(*given, on_progress=lambda step: tell("progress", step), stop=stop)
    results = {part: Result.model_validate(result) for part, result in work["results"].items()}
    return assemble_study(*given, results, on_progress=lambda step: tell("progress", step), stop=stop)


def _outcome(work: dict[str, Any], tell: Tell, stop: StopSignal) -> tuple[str, Any]:
    try:
        return "result", _run(work, tell, stop)
    except Cancelled:
        return "result", None
    except InvalidInput as error:
        return "refused", {"code": error.code, "message": str(error), "errors": [dict(fault) for fault in error.faults]}
    except MemoryError:
        return "crash", {"code": "out_of_memory", "message": "The solver ran out of memory."}
    except RailbaseError as error:
        return "crash", {"code": error.code, "message": str(error)}
    except Exception as error:
        traceback.print_exc()
        return "crash", {"code": "solver_crashed", "message": f"The solver raised {type(error).__name__}: {error}."}


def _listen(jobs: queue.SimpleQueue[tuple[dict[str, Any], threading.Event]]) -> None:
    stop = threading.Event()
    try:
        for line in sys.stdin:
            if (message := json.loads(line)) == "stop":
                stop.set()
            else:
                jobs.put((message, stop := threading.Event()))
    finally:
        os._exit(0)  # the worker is gone, however it died


def _private_output() -> TextIO:
    """Standard output for the worker's ears only. What libraries print goes to standard error."""
    output = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    return output


def main() -> None:
    # An init system signals every process at once. Dying before the worker has noticed would count as a crash.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # the MILP processes inherit this
    output, telling = _private_output(), threading.Lock()

    def tell(kind: str, content: Any) -> None:
        text = content.model_dump_json() if isinstance(content, BaseModel) else json.dumps(content)
        with telling:
            print(f'["{kind}",{text}]', file=output, flush=True)

    jobs: queue.SimpleQueue[tuple[dict[str, Any], threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    solve(TINY_EXAMPLE)  # loads the kernels and waits for the MILP process, so that the first job does neither
    tell("ready", None)
    while True:
        work, stop = jobs.get()
        tell(*_outcome(work, tell, stop.is_set))


if __name__ == "__main__":
    main()
