"""The state of the queue and the workers, for metrics and readiness."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from railbase_service.jobs.tables import JobRow, JobTotalRow, WorkerRow
from railbase_service.store.database import now

DURATION_BUCKETS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 3600.0, float("inf"))


def count_ending(session: Session, job: JobRow) -> None:
    """Add a job that has just ended to the totals."""
    assert job.finished_at is not None
    seconds = max(0.0, (job.finished_at - (job.started_at or job.finished_at)).total_seconds())
    bucket = next(bucket for bucket in DURATION_BUCKETS if seconds <= bucket)
    key = {"workspace": job.workspace, "kind": job.kind, "status": job.status, "up_to_seconds": bucket}
    total = session.get(JobTotalRow, key) or JobTotalRow(**key, jobs=0, seconds=0.0)
    total.jobs += 1
    total.seconds += seconds
    session.add(total)


def report_alive(session: Session, worker_id: str, slots: int, lease: timedelta) -> None:
    """Count a worker with this many slots as alive for one more `lease`."""
    session.merge(WorkerRow(id=worker_id, slots=slots, alive_until=now(session) + lease))


def live_workers(session: Session) -> Sequence[str]:
    """The ids of the workers heard from within their lease."""
    return session.scalars(select(WorkerRow.id).where(WorkerRow.alive_until > now(session))).all()


def report_gone(session: Session, worker_id: str) -> None:
    """Stop counting a worker that is leaving."""
    session.execute(delete(WorkerRow).where(WorkerRow.id == worker_id))


@dataclass(frozen=True)
class Load:
    ready: int
    oldest_ready_seconds: float
    running: int
    workers: int
    slots: int


def current_load(session: Session) -> Load:
    """The queue and the workers of all workspaces, as they are now."""
    moment = now(session)
    waiting = select(func.count(), func.min(JobRow.ready_since)).where(JobRow.ready_since.is_not(None))
    ready, since = session.execute(waiting).one()
    running = session.execute(select(func.count()).where(JobRow.lease_expires_at.is_not(None))).scalar_one()
    alive = select(func.count(), func.sum(WorkerRow.slots)).where(WorkerRow.alive_until > moment)
    workers, slots = session.execute(alive).one()
    return Load(ready, max(0.0, (moment - (since or moment)).total_seconds()), running, workers, slots or 0)


def totals(session: Session) -> Sequence[JobTotalRow]:
    """How many jobs have ever ended, by workspace, kind, status and duration."""
    return session.scalars(select(JobTotalRow)).all()
