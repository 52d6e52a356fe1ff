"""How a job ends, and how it goes back to the queue. Each function needs a `Database.write(workspace)` transaction."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from railbase.client.documents.jobs import UNFINISHED, JobError, Status
from railbase_service.jobs.statistics import count_ending
from railbase_service.jobs.submission import make_ready
from railbase_service.projects.landing import job_ended
from railbase_service.store.database import now
from railbase_service.store.errors import Conflict
from railbase_service.store.queries import remove
from railbase_service.store.tables import JobRow


def end(
    session: Session,
    job: JobRow,
    status: Status,
    *,
    result: dict[str, Any] | None = None,
    error: JobError | None = None,
) -> None:
    """The one place where a job ends. Its last progress stays, so the best plan does too."""
    job.status, job.finished_at = status, now(session)
    job.result, job.error = result, None if error is None else error.model_dump()
    job.progress = {**(job.progress or {}), "phase": status}
    job_ended(session, job)
    job.ready_since = job.lease_expires_at = job.start = None
    job.version += 1
    count_ending(session, job)
    if job.kind == "study":
        for child in _children(session, job):
            cancel(session, child)
    if job.parent_id is not None:
        _tell_parent(session, session.get_one(JobRow, job.parent_id), job)


def requeue(session: Session, job: JobRow) -> None:
    """Take a job from its worker. The next one resumes from what was recorded."""
    if job.cancel_requested_at is not None:
        end(session, job, "cancelled")
        return
    job.status, job.lease_expires_at = "queued", None
    job.version += 1
    make_ready(session, job)


def cancel(session: Session, job: JobRow) -> None:
    """End a job now, or ask its worker to. A job that has ended stays as it is."""
    session.flush()
    session.refresh(job, with_for_update=True)  # its worker records progress without the workspace's lock
    if job.status not in UNFINISHED or job.cancel_requested_at is not None:
        return
    job.cancel_requested_at = now(session)
    job.version += 1
    if job.lease_expires_at is None:
        end(session, job, "cancelled")


def delete(session: Session, job: JobRow) -> None:
    if job.status in UNFINISHED:
        raise Conflict(f"The job {job.id} is {job.status}. Cancel it first.", "job_not_finished")
    if job.parent_id is not None:
        raise Conflict(f"The job {job.id} is part of the study {job.parent_id}. Delete that.", "job_in_use")
    remove(session, job)


def _children(session: Session, parent: JobRow) -> Sequence[JobRow]:
    return session.scalars(select(JobRow).where(JobRow.parent_id == parent.id)).all()


def _tell_parent(session: Session, parent: JobRow, child: JobRow) -> None:
    if parent.status not in UNFINISHED:
        return
    if child.error is not None:
        message = f"Its {child.part} solve, {child.id}, failed: {child.error['message']}"
        end(session, parent, "failed", error=JobError(code=child.error["code"], message=message))
    elif child.status == "cancelled":
        cancel(session, parent)
    else:
        children = _children(session, parent)
        done = sum(sibling.status == "succeeded" for sibling in children)
        parent.progress = {"phase": "solving", "done": done, "total": len(children)}
        parent.version += 1
        if done == len(children):
            make_ready(session, parent)
