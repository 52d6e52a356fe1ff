"""Runs each MILP in another process, kept warm between solves.

CBC cannot be interrupted, and neither solver looks at its time limit while it loads a large model. Killing their
process is the one way to keep a deadline or a cancel on both.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from railbase.clock import Clock
from railbase.errors import SolverFailure
from railbase.milp.messages import Reply, Request
from railbase.milp.program import Program, Solution, SolverSettings

_GRACE_SECONDS = 0.5  # past the deadline, for the solver to hand in its best point and bound
_POLL_SECONDS = 0.05

_idle: list[subprocess.Popen[bytes]] = []


def solve(program: Program, settings: SolverSettings, clock: Clock) -> Solution:
    """Minimise `program`, giving up when `clock` runs out."""
    if clock.expired:
        return Solution("stopped")
    hint = None if settings.hint is None else settings.hint.tolist()
    request = Request(program.model(integer=True), clock.remaining, **{**vars(settings), "hint": hint})
    process = _take()
    patience = clock.reserving(-_GRACE_SECONDS)
    with ThreadPoolExecutor(1) as thread:
        exchange = thread.submit(_exchange, process, request)
        try:
            while not wait([exchange], _POLL_SECONDS).done:
                if patience.expired:
                    return Solution("stopped")
        finally:
            if exchange.done() and exchange.exception() is None:
                _idle.append(process)
            else:
                _end(process)
    if exchange.exception() is not None:
        raise SolverFailure(f"The {settings.solver} process ended with code {process.returncode}.")
    reply = exchange.result()
    if isinstance(reply, Exception):
        raise reply if isinstance(reply, MemoryError) else SolverFailure(str(reply))
    points = [np.array(point) for point in reply.points]
    return Solution(reply.status, reply.bound, reply.objective, points[0] if points else None, points[1:])


def keep_one() -> None:
    """End the idle processes that solving side by side has left, but for one."""
    with contextlib.suppress(IndexError):
        while len(_idle) > 1:
            _end(_idle.pop(0))


def warm_up() -> None:
    """Start a process now, so that the first solve does not wait for one."""
    _idle.append(_take())


def _take() -> subprocess.Popen[bytes]:
    with contextlib.suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            _end(process)
        return process
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "railbase.milp.server"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # out of reach of Ctrl-C, which is the caller's to act on
    )


def _exchange(process: subprocess.Popen[bytes], request: Request) -> Reply | Exception:
    assert process.stdin and process.stdout
    pickle.dump(request, process.stdin)
    process.stdin.flush()
    return pickle.load(process.stdout)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with contextlib.suppress(BrokenPipeError), process:  # leaving closes the pipes and reaps it
        pass


@atexit.register
def _end_idle() -> None:
    while _idle:
        _end(_idle.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
