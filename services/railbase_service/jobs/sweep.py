"""Finding the jobs that their workers have left, and pruning what is old. Many processes may do both at once."""

import logging
import time
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, delete, select

from railbase.client.documents.jobs import JobError
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.service import end, requeue
from railbase_service.jobs.tables import JobRow, WorkerRow
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database, now
from railbase_service.store.queries import unreferenced
from railbase_service.store.tables import ReplyRow, WorkspaceRow

log = logging.getLogger(__name__)

CANCEL_SECONDS = 2.4
"""A job whose worker has not answered a cancel in this time ends without it."""

_BATCH = 500


class Sweeper:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._trust_leases_from = 0.0

    def sweep(self) -> None:
        try:
            with self._database.read() as session:
                moment = now(session)
                left = session.execute(select(JobRow.id, JobRow.workspace).where(self._left(moment))).all()
            for job_id, workspace in left:
                try:
                    self._take_back(job_id, workspace, moment)
                except UNAVAILABLE:
                    raise
                except Exception:  # one job that cannot be ended must not strand those after it
                    log.exception("Cannot take a job back", extra={"job_id": job_id})
        except UNAVAILABLE:
            # No worker could renew its lease either, so give them all time to.
            self._trust_leases_from = time.monotonic() + self._settings.lease_seconds
            raise

    def _left(self, moment: datetime) -> ColumnElement[bool]:
        overdue = JobRow.cancel_requested_at < moment - timedelta(seconds=CANCEL_SECONDS)
        if time.monotonic() >= self._trust_leases_from:
            overdue |= JobRow.lease_expires_at < moment
        return JobRow.lease_expires_at.is_not(None) & overdue

    def _take_back(self, job_id: str, workspace: str, moment: datetime) -> None:
        with self._database.write(workspace) as session:
            still_left = select(JobRow).where(JobRow.id == job_id, self._left(moment))
            job = session.scalar(still_left.with_for_update(skip_locked=True))
            if job is None:
                return
            job.lost_leases += 1
            if job.lost_leases < self._settings.max_lost_workers or job.cancel_requested_at is not None:
                requeue(session, job)
            else:
                message = f"Its worker died or froze {job.lost_leases} times (RAILBASE_MAX_LOST_WORKERS)."
                end(session, job, "failed", error=JobError(code="worker_lost", message=message))
        log.warning("Took a job back from a silent worker", extra={"job_id": job_id, "worker_id": job.worker_id})


def prune(database: Database, settings: Settings) -> None:
    """Forget dead workers and old replies, and, if the operator has asked for it, old jobs."""
    with database.write() as session:
        moment = now(session)
        session.execute(delete(WorkerRow).where(WorkerRow.alive_until < moment))
        forgotten = moment - timedelta(hours=settings.idempotency_hours)
        session.execute(delete(ReplyRow).where(ReplyRow.created_at < forgotten))
        workspaces = session.scalars(select(WorkspaceRow.name)).all()
    if settings.retention_days is None:
        return
    cutoff = moment - timedelta(days=settings.retention_days)
    for workspace in workspaces:
        _prune(database, workspace, JobRow, JobRow.finished_at < cutoff, JobRow.parent_id.is_(None))
        _prune(database, workspace, InstanceRow, InstanceRow.created_at < cutoff, InstanceRow.inline.is_(True))


def _prune(database: Database, workspace: str, table: type[JobRow | InstanceRow], *old: ColumnElement[bool]) -> None:
    batch = select(table.id).where(table.workspace == workspace, *old, *unreferenced(table)).limit(_BATCH)
    while True:
        with database.write(workspace) as session:
            ids = session.scalars(batch).all()
            if not ids:
                return
            session.execute(delete(table).where(table.id.in_(ids)))
        log.info("Pruned %d %s", len(ids), table.__tablename__, extra={"workspace": workspace})
        time.sleep(0.1)  # SQLite's waiting writers poll for the lock, and would never find it free
