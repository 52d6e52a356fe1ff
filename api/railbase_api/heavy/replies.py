"""Replies that are worked out from finished jobs."""

from collections.abc import Callable, Hashable, Sequence

from fastapi.concurrency import run_in_threadpool

from railbase.client.documents.jobs import Kind
from railbase.reports.run_details import RunDetails
from railbase_api.calls import Caller
from railbase_service.jobs.repository import finished_job, stored_run
from railbase_service.jobs.tables import JobRow


async def finished(call: Caller, id: str, kinds: Sequence[Kind] = ("solve",)) -> JobRow:
    """The caller's job with this id, if it is of one of these kinds and has a result."""

    def read() -> JobRow:
        with call.read() as session:
            return finished_job(session, call.workspace, id, kinds)

    return await run_in_threadpool(read)


def run_details(job: JobRow) -> RunDetails:
    """What a report's heading says of the job."""
    return RunDetails(job.id, job.label, (job.finished_at or job.created_at).date())


async def worked_out(call: Caller, task: Callable[..., bytes], jobs: Sequence[JobRow], *arguments: Hashable) -> bytes:
    """`task(*runs, *arguments)`, with a `StoredRun` for each job. Results never change, so neither does its value."""
    ids = tuple(job.id for job in jobs)

    def load() -> tuple[object, ...]:
        with call.read() as session:
            return *(stored_run(session, call.workspace, id) for id in ids), *arguments

    return await call.cache.get((task, ids, arguments), lambda: call.pool.submit(task, load), call.departure)
