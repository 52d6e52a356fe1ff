"""Working each reply out once, however many ask for it."""

import asyncio
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass

_ENTRY_BYTES = 1000  # counted for each key, so that tiny replies cannot pile up without limit


class CallerLeft(Exception):
    """The connection closed before the reply was ready."""


@dataclass
class _Pending:
    work: Future[bytes]
    outcome: asyncio.Future[bytes]
    callers: int = 0


class ReplyCache:
    """Keeps the most recently used replies, up to `capacity` bytes. Only the event loop uses it, so it needs no lock.

    Work that all its callers have left is dropped unless it has begun. Then it is finished and kept, or a client that
    times out and tries again would never get it.
    """

    def __init__(self, capacity: int) -> None:
        self._free = self._capacity = capacity
        self._kept: OrderedDict[Hashable, bytes] = OrderedDict()
        self._pending: dict[Hashable, _Pending] = {}

    async def get(
        self, key: Hashable, start: Callable[[], Future[bytes]], departure: Callable[[], Awaitable[None]]
    ) -> bytes:
        """The reply under `key`, for which `start` queues the work. `departure` returns once the caller has left."""
        if key in self._kept:
            self._kept.move_to_end(key)
            return self._kept[key]
        pending = self._pending.get(key) or self._start(key, start())
        left = asyncio.ensure_future(departure())
        pending.callers += 1
        try:
            await asyncio.wait((pending.outcome, left), return_when=asyncio.FIRST_COMPLETED)
        finally:
            left.cancel()
            pending.callers -= 1
            if not pending.callers and pending.work.cancel():
                self._pending.pop(key, None)
        if not pending.outcome.done():
            raise CallerLeft
        return pending.outcome.result()

    def _start(self, key: Hashable, work: Future[bytes]) -> _Pending:
        def ended(outcome: asyncio.Future[bytes]) -> None:
            if not outcome.cancelled():
                del self._pending[key]
                if outcome.exception() is None:
                    self._keep(key, outcome.result())

        pending = self._pending[key] = _Pending(work, asyncio.wrap_future(work))
        pending.outcome.add_done_callback(ended)
        return pending

    def _keep(self, key: Hashable, content: bytes) -> None:
        if len(content) + _ENTRY_BYTES > self._capacity:
            return
        self._kept[key] = content
        self._free -= len(content) + _ENTRY_BYTES
        while self._free < 0:
            self._free += len(self._kept.popitem(last=False)[1]) + _ENTRY_BYTES
