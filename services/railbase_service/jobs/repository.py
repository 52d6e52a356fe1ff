"""Reading jobs back."""

import unicodedata
from collections.abc import Sequence

from sqlalchemy import ColumnElement, Text, and_, select, true, type_coerce
from sqlalchemy.orm import Session

from railbase.analysis.changes import describe_change
from railbase.analysis.results import Change, RunChanges
from railbase.client.documents.jobs import Job, JobFigures, JobSummary, Kind
from railbase.i18n import _
from railbase.result import TracePoint
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.schemas import StoredRun
from railbase_service.jobs.tables import JobRow, TraceRow
from railbase_service.store.errors import Conflict, NotFound
from railbase_service.store.queries import find
from railbase_service.store.wording import in_current_language

LATEST = "latest"


def find_job(session: Session, workspace: str, id: str, *wanted: ColumnElement[bool]) -> JobRow:
    """The job with this id. The id `latest` is the workspace's newest job that meets the `wanted` conditions."""
    if id != LATEST:
        return find(session, JobRow, workspace, id)
    newest = select(JobRow).where(JobRow.workspace == workspace, JobRow.parent_id.is_(None), *wanted)
    job = session.scalar(newest.order_by(JobRow.id.desc()).limit(1))
    if job is None:
        raise NotFound(_("There is no such job yet. Start one with POST /solve, and let it end."), "job_not_found")
    return job


def searchable(text: str) -> str:
    """Text as a search compares it. SQLite folds the case of ASCII letters only, so this does it for both databases."""
    return unicodedata.normalize("NFKC", text).casefold()


def matching(search: str) -> ColumnElement[bool]:
    """The jobs with every word of `search` in their label or their instance's name, or with it as their id."""
    words = searchable(search).split()
    return and_(true(), *(JobRow.search_text.contains(word, autoescape=True) for word in words)) | (
        JobRow.id == search.strip()
    )


def _fields(job: JobRow) -> dict[str, object]:
    derived = {
        **dict(job.figures or JobFigures()),
        "attempts": job.attempt,
        "progress": job.progress or {"phase": job.status},
        "changes": job.changes and _reworded(job.changes),
    }
    return {name: derived[name] if name in derived else getattr(job, name) for name in JobSummary.model_fields}


def _reworded(changes: RunChanges) -> RunChanges:
    def worded(part: list[Change]) -> list[Change]:
        return [change.model_copy(update={"message": describe_change(change)}) for change in part]

    return RunChanges(inputs=worded(changes.inputs), options=worded(changes.options))


def job_summary(job: JobRow) -> JobSummary:
    """The job without its trace and result, which are not read."""
    return JobSummary.model_validate(_fields(job))


def job_trace(session: Session, job_id: str) -> list[TracePoint]:
    """The bounds of each iteration, first to last."""
    columns = [getattr(TraceRow, name) for name in TracePoint.model_fields]
    points = session.execute(select(*columns).where(TraceRow.job_id == job_id).order_by(TraceRow.iteration))
    return [TracePoint(**point) for point in points.mappings()]


def job_document(session: Session, job: JobRow) -> Job:
    """The whole job, with its result's warnings in the current language."""
    result = None if job.finished_at is None else job.result
    document = Job.model_validate({**_fields(job), "trace": job_trace(session, job.id), "result": result})
    if document.result is not None:
        document.result.warnings = in_current_language(document.result.warnings, job.language)
    return document


def finished_job(session: Session, workspace: str, id: str, kinds: Sequence[Kind]) -> JobRow:
    """A job of one of these kinds that has a result. The result itself is not read."""
    has_result = JobRow.result.is_not(None)
    job = find_job(session, workspace, id, JobRow.kind.in_(kinds), has_result)
    if job.kind not in kinds:
        message = _("This needs a job of kind {wanted}; {id} is of kind {kind}.")
        raise Conflict(message.format(wanted=" / ".join(kinds), id=job.id, kind=job.kind), "wrong_kind")
    if not session.scalar(select(has_result).where(JobRow.id == job.id)):
        message = _("The job {id} has no result: its status is {status}.")
        raise Conflict(message.format(id=job.id, status=job.status), "no_result")
    return job


def stored_run(session: Session, workspace: str, id: str) -> StoredRun:
    """The job that `finished_job` found, in full."""
    job = find(session, JobRow, workspace, id)
    texts = select(type_coerce(InstanceRow.document, Text), InstanceRow.notes, type_coerce(JobRow.result, Text))
    instance, notes, result = session.execute(texts.join_from(JobRow, InstanceRow).where(JobRow.id == id)).one()
    return StoredRun(job.id, job.kind, instance, notes or [], job.options, result, job_trace(session, id))
