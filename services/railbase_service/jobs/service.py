"""What changes a job: accepting it, ending it, and putting it back in the queue.

Each function needs a `Database.write(workspace)` transaction, and options already checked.
`max_queued` is the most unfinished jobs that the workspace may have, or None for no limit.
"""

from collections.abc import Sequence

from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from railbase.analysis.checks import study_solves
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.client.documents.jobs import UNFINISHED, JobError, JobFigures, Kind, Status
from railbase.i18n import _, current_language
from railbase.options import SolveOptions
from railbase.result import Decisions, Termination
from railbase_service.instances.repository import currency_of
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.repository import searchable
from railbase_service.jobs.schemas import Origin, options_document
from railbase_service.jobs.statistics import count_ending
from railbase_service.jobs.tables import JobRow
from railbase_service.store import JsonObject
from railbase_service.store.columns import new_id
from railbase_service.store.database import now, report_job_end, send_after_commit
from railbase_service.store.errors import Conflict, TooBusy
from railbase_service.store.queries import remove

RUN_JOBS = "railbase.run_jobs"

_WORST_FIRST: tuple[Termination, ...] = ("cancelled", "time_limit", "optimal")


def submit_solve(
    session: Session,
    instance: InstanceRow,
    options: SolveOptions,
    max_queued: int | None,
    *,
    start: Decisions | None = None,
    label: str | None = None,
    origin: Origin | None = None,
) -> JobRow:
    """The solve takes `start` as a hint, and prices it beside the new plan."""
    _admit(session, instance.workspace, max_queued)
    job = _add(session, "solve", instance, options, label, origin)
    if start is not None:
        job.start = {"plan": start.plan, "decisions": start.decisions().model_dump(mode="json")}
    return make_ready(session, job)


def submit_evaluation(
    session: Session,
    instance: InstanceRow,
    options: EvaluateOptions,
    max_queued: int | None,
    *,
    label: str | None = None,
    origin: Origin | None = None,
) -> JobRow:
    """Queue the pricing of the plan in `options`."""
    _admit(session, instance.workspace, max_queued)
    return make_ready(session, _add(session, "evaluate", instance, options, label, origin))


def submit_study(
    session: Session,
    instance: InstanceRow,
    options: StudyOptions,
    max_queued: int | None,
    *,
    label: str | None = None,
    origin: Origin | None = None,
) -> JobRow:
    """A study's solves are jobs of their own. It holds no worker until the last has ended, so it cannot block them."""
    _admit(session, instance.workspace, max_queued)
    solves = study_solves(options)
    study = _add(session, "study", instance, options, label, origin)
    study.progress = {"phase": "solving", "done": 0, "total": len(solves)}
    for part, solve in solves.items():
        child = _add(session, "solve", instance, solve)
        child.parent_id, child.part = study.id, part
        make_ready(session, child)
    return study


def relabel(job: JobRow, label: str | None) -> None:
    """Set the label, and with it the text that a search looks in."""
    job.label = label
    job.search_text = searchable(" ".join(filter(None, (label, job.instance_name))))


def make_ready(session: Session, job: JobRow) -> JobRow:
    """Offer a job to the workers."""
    job.ready_since = now(session)
    send_after_commit(session, RUN_JOBS)
    return job


def _add(
    session: Session,
    kind: Kind,
    instance: InstanceRow,
    options: BaseModel,
    label: str | None = None,
    origin: Origin | None = None,
) -> JobRow:
    job = JobRow(
        id=new_id("job"),
        workspace=instance.workspace,
        created_at=now(session),
        kind=kind,
        status="queued",
        instance_id=instance.id,
        options=options_document(options),
        instance_name=instance.summary["name"],
        currency=currency_of(instance),
        based_on=origin and origin.job_id,
        changes=origin and origin.changes,
        language=current_language(),
    )
    relabel(job, label)
    session.add(job)
    session.flush()
    return job


def _admit(session: Session, workspace: str, max_queued: int | None) -> None:
    if max_queued is None:
        return
    unfinished = select(func.count()).where(
        JobRow.workspace == workspace, JobRow.status.in_(UNFINISHED), JobRow.parent_id.is_(None)
    )
    if session.execute(unfinished).scalar_one() >= max_queued:
        message = _(
            "This workspace has {count} unfinished jobs, the most it may (RAILBASE_MAX_QUEUED_JOBS). "
            "Wait for one to end, or cancel one."
        )
        raise TooBusy(message.format(count=max_queued), "too_many_jobs")


def end(
    session: Session,
    job: JobRow,
    status: Status,
    *,
    result: JsonObject | None = None,
    error: JobError | None = None,
) -> None:
    """The one place where a job ends. Its last progress stays, so the best plan does too."""
    job.status, job.finished_at = status, now(session)
    job.result, job.error = result, None if error is None else error.model_dump()
    job.figures = None if result is None else _figures(result)
    job.progress = {**(job.progress or {}), "phase": status}
    report_job_end(session, job.id)
    job.ready_since = job.lease_expires_at = job.start = None
    job.version += 1
    count_ending(session, job)
    if job.kind == "study":
        for child in _children(session, job):
            cancel(session, child)
    if job.parent_id is not None:
        _tell_parent(session, session.get_one(JobRow, job.parent_id), job)


def _figures(result: JsonObject) -> JobFigures:
    solves = [*result["plans"], *result.get("frontier", ())] if "plans" in result else [result]
    endings = {solve.get("termination") for solve in solves}
    return JobFigures(
        objective=result.get("objective", result.get("mean_cost")),
        fill_rate=result.get("fill_rate"),
        termination=next((ending for ending in _WORST_FIRST if ending in endings), None),
    )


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
    """Delete a job that has ended, unless a study or a project needs it."""
    if job.status in UNFINISHED:
        raise Conflict(
            _("The job {id} is {status}. Cancel it first.").format(id=job.id, status=job.status), "job_not_finished"
        )
    if job.parent_id is not None:
        message = _("The job {id} is part of the study {study}. Delete that.")
        raise Conflict(message.format(id=job.id, study=job.parent_id), "job_in_use")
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
