"""Waiting for jobs without holding a thread or a connection: one query serves every waiting request."""

import asyncio
import contextvars
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import select

from railbase.client.documents.jobs import UNFINISHED
from railbase_service.jobs.tables import JobRow
from railbase_service.store.database import UNAVAILABLE, Database

# Short jobs end within moments of their request, so a new waiter's job is looked at more often.
_QUICK_SECONDS, _SLOW_SECONDS, _NEW_SECONDS = 0.02, 0.15, 0.5


@dataclass(eq=False)
class _Waiter:
    job_id: str
    satisfied: Callable[[int, str], bool]
    since: float = field(default_factory=time.monotonic)
    woken: asyncio.Event = field(default_factory=asyncio.Event)


class JobWatcher:
    """Each wait also ends when the job is deleted, the database fails or the server is `closing`: read the job next."""

    def __init__(self, database: Database) -> None:
        self.closing = False
        self._database = database
        self._waiters: set[_Waiter] = set()
        self._polling: asyncio.Task[None] | None = None

    async def ended(self, job_id: str, timeout: float) -> None:
        await self._wait(_Waiter(job_id, lambda _, status: status not in UNFINISHED), timeout)

    async def changed(self, job_id: str, version: int, timeout: float) -> None:
        await self._wait(_Waiter(job_id, lambda current, _: current != version), timeout)

    async def _wait(self, waiter: _Waiter, timeout: float) -> None:
        self._waiters.add(waiter)
        if self._polling is None or self._polling.done():
            self._polling = asyncio.create_task(self._poll(), context=contextvars.Context())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(waiter.woken.wait(), timeout)
        finally:
            self._waiters.discard(waiter)

    async def _poll(self) -> None:
        saw_all = 0.0
        while self._waiters:
            await asyncio.sleep(_QUICK_SECONDS)
            moment = time.monotonic()
            if moment >= saw_all + _SLOW_SECONDS:
                saw_all, due = moment, list(self._waiters)
            else:
                due = [waiter for waiter in self._waiters if moment < waiter.since + _NEW_SECONDS]
            states = await asyncio.to_thread(self._states, {waiter.job_id for waiter in due}) if due else {}
            for waiter in due:
                if self.closing or waiter.job_id not in states or waiter.satisfied(*states[waiter.job_id]):
                    waiter.woken.set()

    def _states(self, ids: Collection[str]) -> dict[str, tuple[int, str]]:
        with suppress(*UNAVAILABLE), self._database.read() as session:
            rows = session.execute(select(JobRow.id, JobRow.version, JobRow.status).where(JobRow.id.in_(ids)))
            return {id: (version, status) for id, version, status in rows}
        return {}
