"""A worker's hold on a job. The attempt number of its claim fences every write: once the job has been taken from it,
each method raises `ClaimLost` and changes nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session

from railbase.client.documents.jobs import JobError, Status
from railbase.i18n import speaking
from railbase.result import Checkpoint, Decisions, TracePoint
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.schemas import Work
from railbase_service.jobs.service import end, requeue
from railbase_service.jobs.tables import JobRow, TraceRow
from railbase_service.store import JsonObject
from railbase_service.store.database import Database, now
from railbase_service.store.tables import WorkspaceRow
from railbase_service.store.wording import in_current_language


class ClaimLost(Exception):
    """The job was given to another worker, ended or deleted."""


@dataclass
class News:
    """What a running job has reported since the last write."""

    progress: JsonObject = field(default_factory=dict)
    points: dict[int, TracePoint] = field(default_factory=dict)
    kept: JsonObject = field(default_factory=dict)  # for the job's `start`, such as its scenarios

    def add_progress(self, progress: JsonObject) -> None:
        # A report without bounds or a plan, as at the start of a resumed solve, must not erase the known ones.
        self.progress |= {name: value for name, value in progress.items() if value is not None}
        if progress.get("plan") is not None:  # an earlier plan's sizes and stock must not pass for this one's
            self.progress["decisions"] = progress.get("decisions")
        if progress.get("lower_bound") is not None or progress.get("upper_bound") is not None:
            self.points[progress["iteration"]] = TracePoint.model_validate(progress)

    def __bool__(self) -> bool:
        return bool(self.progress or self.kept)


@dataclass(frozen=True)
class Claim:
    database: Database
    job_id: str
    workspace: str
    attempt: int
    lease: timedelta
    work: Work

    def renew(self, news: News) -> None:
        """The one write made without the workspace's lock, so it must lock no row but the job's own.

        Postgres locks every row that a row refers to when one transaction updates it twice. This updates it once.
        """
        with self.database.write() as session, session.no_autoflush:
            self._record(session, news).lease_expires_at = now(session) + self.lease

    def cancel_requested(self) -> bool:
        with self.database.read() as session:
            row = session.execute(select(JobRow.cancel_requested_at).where(*self._fence())).first()
        if row is None:
            raise ClaimLost
        return row.cancel_requested_at is not None

    def end(
        self, news: News, status: Status, *, result: JsonObject | None = None, error: JobError | None = None
    ) -> None:
        with self._job(news) as (session, job):
            end(session, job, status, result=result, error=error)

    def hand_back(self, news: News) -> None:
        with self._job(news) as (session, job):
            requeue(session, job)

    def crash(self, news: News, error: JobError, max_tries: int) -> None:
        """Try the job again, unless this was its last try."""
        with self._job(news) as (session, job):
            job.crashes += 1
            if job.crashes < max_tries or job.cancel_requested_at is not None:
                requeue(session, job)
            else:
                message = f"{error.message} It failed on each of {job.crashes} tries (RAILBASE_MAX_TRIES)."
                end(session, job, "failed", error=JobError(code=error.code, message=message))

    def _fence(self) -> tuple[ColumnElement[bool], ...]:
        return JobRow.id == self.job_id, JobRow.attempt == self.attempt, JobRow.lease_expires_at.is_not(None)

    @contextmanager
    def _job(self, news: News) -> Iterator[tuple[Session, JobRow]]:
        with self.database.write(self.workspace) as session:
            yield session, self._record(session, news)

    def _record(self, session: Session, news: News) -> JobRow:
        job = session.scalar(select(JobRow).where(*self._fence()).with_for_update())
        if job is None:
            raise ClaimLost
        if news.kept:
            job.start = {**(job.start or {}), **news.kept}
        if news.progress:
            job.progress = {**(job.progress or {}), **news.progress}
            job.version += 1
        if news.points:
            _extend_trace(session, job.id, news.points)
        return job


def _extend_trace(session: Session, job_id: str, points: dict[int, TracePoint]) -> None:
    """A later report of an iteration replaces its point only if the bounds have moved."""
    known = select(TraceRow).where(TraceRow.job_id == job_id, TraceRow.iteration >= min(points))
    bounds = {row.iteration: (row.lower_bound, row.upper_bound) for row in session.scalars(known)}
    for iteration, point in points.items():
        row = TraceRow(job_id=job_id, **point.model_dump())
        if iteration not in bounds:
            session.add(row)
        elif bounds[iteration] != (point.lower_bound, point.upper_bound):
            session.merge(row)


def claim_next(database: Database, worker_id: str, lease: timedelta) -> Claim | None:
    """Take the oldest ready job of the workspace whose turn it is."""
    while (workspace := next_workspace(database)) is not None:
        with database.write(workspace) as session:
            ready = select(JobRow).where(JobRow.workspace == workspace, JobRow.ready_since.is_not(None))
            job = session.scalar(ready.order_by(JobRow.id).limit(1))
            if job is None:
                continue  # another worker was quicker
            moment = now(session)
            session.get_one(WorkspaceRow, workspace).last_served_at = moment
            job.attempt += 1
            job.worker_id, job.ready_since, job.lease_expires_at = worker_id, None, moment + lease
            for started in [job] if job.parent_id is None else [job, session.get_one(JobRow, job.parent_id)]:
                started.status, started.started_at = "running", started.started_at or moment
                started.version += 1
            return Claim(database, job.id, workspace, job.attempt, lease, _work(session, job))
    return None


def next_workspace(database: Database) -> str | None:
    """Of those with a job ready, the one that holds the fewest workers, then the one that was served longest ago."""
    own = JobRow.workspace == WorkspaceRow.name
    holding = select(func.count()).where(own, JobRow.status == "running", JobRow.lease_expires_at.is_not(None))
    query = (
        select(WorkspaceRow.name)
        .where(exists().where(own, JobRow.ready_since.is_not(None)))
        .order_by(holding.scalar_subquery(), WorkspaceRow.last_served_at.nulls_first())
    )
    with database.read() as session:
        return session.scalar(query.limit(1))


def _work(session: Session, job: JobRow) -> Work:
    instance = session.get_one(InstanceRow, job.instance_id)
    document, start = instance.document, job.start or {}
    if job.listed_paths_only and "routing" in document:
        document = {**document, "routing": {**document["routing"], "reroute": False}}
    given = {"kind": job.kind, "instance": document, "options": job.options}
    work = Work.model_validate({**given, "language": job.language or "en"})
    with speaking(work.language):
        work.notes = in_current_language(instance.notes or [], instance.language)
    if job.kind == "solve":
        work.start = Checkpoint.model_validate({**start, **(job.progress or {})})
        if "plan" in start:
            work.baseline = Decisions.model_validate(start.get("decisions") or {"plan": start["plan"]})
    if job.kind == "study":
        results = session.execute(select(JobRow.part, JobRow.result).where(JobRow.parent_id == job.id))
        work.results = {row.part: row.result for row in results}
    return work
