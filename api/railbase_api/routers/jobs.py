"""Reading, finding, labelling, cancelling and deleting jobs."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Path, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import AfterValidator

from railbase.client.documents.jobs import Job, JobSummary, Kind, Status
from railbase.client.documents.replies import Page
from railbase.parsing import parse
from railbase_api.calls import Call
from railbase_api.job_requests import JobUpdate
from railbase_api.parameters import PAGE_SIZE, Cursor, JobId, Limit
from railbase_api.spec import json_body
from railbase_service.jobs import service
from railbase_service.jobs.repository import find_job, job_document, job_summary, matching
from railbase_service.jobs.tables import JobRow
from railbase_service.store.queries import ID_PATTERN, find, page

router = APIRouter(prefix="/jobs", tags=["Jobs"])

LONGEST_WAIT = 60

# What cannot be undone takes no `latest`: by the time the request arrives, that may be someone else's job.
ExactId = Annotated[str, Path(description="A job's id.")]
Wait = Annotated[
    float,
    Query(
        ge=0,
        allow_inf_nan=False,
        description=f"Hold the reply until the job ends, for this many seconds or {LONGEST_WAIT}, whichever is less.",
        openapi_examples={"Until it ends": {"value": LONGEST_WAIT}},
    ),
]
Search = Annotated[
    str | None,
    Query(
        max_length=200,
        pattern=r"^[^\x00]*$",
        description="Words that the label or the instance's name must all hold, in any case. Or a job's id.",
    ),
]

_UPDATES = {"A new name": {"label": "With the pass closed"}}


def _in_utc(moment: datetime) -> datetime:
    try:
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except OverflowError:
        raise ValueError("the year in UTC must be 1 to 9999") from None


UtcMoment = Annotated[datetime, AfterValidator(_in_utc)]


@router.get("/{id}")
async def get_job(call: Call, id: JobId, wait: Wait = 0) -> Job:
    """The job, with its live progress, its trace and, once it has ended, its result."""

    def read(id: str) -> Job:
        with call.read() as session:
            return job_document(session, find_job(session, call.workspace, id))

    job = await run_in_threadpool(read, id)
    if job.finished or not wait:
        return job
    await call.watcher.ended(job.id, min(wait, LONGEST_WAIT))
    return await run_in_threadpool(read, job.id)


@router.get("")
def list_jobs(
    call: Call,
    status: Status | None = None,
    kind: Kind | None = None,
    instance_id: Annotated[str | None, Query(pattern=ID_PATTERN)] = None,
    parent_id: Annotated[str | None, Query(pattern=ID_PATTERN, description="List this study's solves.")] = None,
    search: Search = None,
    based_on: Annotated[str | None, Query(pattern=ID_PATTERN, description="List the variations of this job.")] = None,
    since: Annotated[UtcMoment | None, Query(description="Made at or after this date or time, by default UTC.")] = None,
    until: Annotated[UtcMoment | None, Query(description="Made before this date or time.")] = None,
    cursor: Cursor = None,
    limit: Limit = PAGE_SIZE,
) -> Page[JobSummary]:
    """Jobs without their traces and results."""
    filters = {JobRow.status: status, JobRow.kind: kind, JobRow.instance_id: instance_id, JobRow.based_on: based_on}
    wanted = [column == value for column, value in filters.items() if value is not None]
    if search:
        wanted.append(matching(search))
    if since:
        wanted.append(JobRow.created_at >= since)
    if until:
        wanted.append(JobRow.created_at < until)
    with call.read() as session:
        rows, next_cursor = page(session, JobRow, call.workspace, cursor, limit, JobRow.parent_id == parent_id, *wanted)
    return Page[JobSummary](items=[job_summary(row) for row in rows], next_cursor=next_cursor)


@router.patch("/{id}", openapi_extra=json_body(JobUpdate, _UPDATES))
def update_job(call: Call, id: ExactId) -> JobSummary:
    """Change a job's label. Null removes it."""
    update = parse(JobUpdate, call.json())
    with call.write() as session:
        job = find(session, JobRow, call.workspace, id)
        if "label" in update.model_fields_set:
            service.relabel(job, update.label)
        return job_summary(job)


@router.post("/{id}/cancel", response_model=Job)
def cancel_job(call: Call, id: ExactId) -> Response:
    """A queued job ends at once, a running one within 3 s and with its best plan. One that has ended stays as it is."""
    with call.write() as session:
        job = find(session, JobRow, call.workspace, id)
        service.cancel(session, job)
        return call.reply(job_document(session, job))


@router.delete("/{id}", status_code=204)
def delete_job(call: Call, id: ExactId) -> None:
    """Delete a job that has ended. A study takes its solves with it."""
    with call.write() as session:
        service.delete(session, find(session, JobRow, call.workspace, id))
