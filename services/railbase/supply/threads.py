"""Spreads work over threads, and stops a kernel when the clock runs out.

Each thread writes rows of its own, and they are added up afterwards in a fixed order. So no figure depends on the
number of threads.
"""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from railbase.clock import Clock, Interrupted
from railbase.network import Flags

_SHORT_WORK = 40_000  # cells, for which handing over to a thread costs about as much as it saves
_UNSTOPPABLE_WORK = 1_000_000  # cells, which take about a tenth of a second
_POLL_SECONDS = 0.05

_limit: int | None = None
_thread = threading.local()

Value = TypeVar("Value")


class Span(NamedTuple):
    """The rows that one call of a kernel works on."""

    first: int
    last: int  # not included
    halt: Flags  # [1]: the kernel returns soon after this is set


def limit_threads(count: int | None) -> None:
    """Set the threads that a solve in this process may use. None means `RAILBASE_SOLVE_THREADS`, or else all cores."""
    global _limit
    if count is not None and count < 1:
        raise ValueError(f"A solve needs at least one thread, not {count}.")
    _limit = count


def thread_count() -> int:
    setting = os.environ.get("RAILBASE_SOLVE_THREADS", "").strip()
    if setting and not (setting.isdecimal() and int(setting) > 0):
        raise ValueError(f"RAILBASE_SOLVE_THREADS must be a whole number from 1, not {setting!r}.")
    return _limit or int(setting or 0) or _cores()


def over_rows(kernel: Callable[[Span], object], rows: int, cells: int, clock: Clock) -> None:
    """Call `kernel` on spans that cover `rows`, `cells` of work in all. Raises Interrupted once `clock` has run out."""
    halt = np.zeros(1, dtype=bool)
    parts = 1 if cells < _SHORT_WORK else min(rows, _free_threads())
    if parts == 1 and cells < _UNSTOPPABLE_WORK:
        kernel(Span(0, rows, halt))
        return
    spans = [Span(first, last, halt) for first, last in pairwise(rows * part // parts for part in range(parts + 1))]
    own = spans.pop() if cells < _UNSTOPPABLE_WORK else None
    running = [_pool().submit(kernel, span) for span in spans]
    try:
        if own:
            kernel(own)
        while wait(running, _POLL_SECONDS).not_done:
            if clock.expired:
                raise Interrupted
    finally:
        halt[0] = True
    for part in running:
        part.result()


def check_clock(clock: Clock, cells: int) -> None:
    """Between the steps of `cells` of work: raise Interrupted if `clock` has run out, unless that work is short."""
    if cells >= _UNSTOPPABLE_WORK and clock.expired:
        raise Interrupted


def side_by_side(work: Callable[..., Value], items: Sequence[object], *more: Iterable[object]) -> list[Value]:
    """Like `map`, for items that share nothing that changes. They share the threads, so the last may use them all."""
    threads = min(len(items), _free_threads())
    if threads <= 1:
        return list(map(work, items, *more))
    team = _Team(getattr(_thread, "team", None), list(items))

    def one(*arguments: object) -> Value:
        try:
            return work(*arguments)
        finally:
            team.unfinished.pop()

    with ThreadPoolExecutor(threads, "stage", setattr, (_thread, "team", team)) as pool:
        return list(pool.map(one, items, *more))


class _Team(NamedTuple):
    """The threads of one `side_by_side`."""

    outer: "_Team | None"
    unfinished: list[object]  # only its length counts


def _free_threads() -> int:
    """This thread's share."""
    team, rivals = getattr(_thread, "team", None), 1
    while team:
        team, rivals = team.outer, rivals * max(1, len(team.unfinished))
    return max(1, thread_count() // rivals)


@cache
def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max(32, _cores()), "kernel")  # it starts a thread only when none is idle


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)
