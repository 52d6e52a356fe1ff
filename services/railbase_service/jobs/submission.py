"""Accepting jobs. Each function needs a `Database.write(workspace)` transaction, and options already checked.

`max_queued` is the most unfinished jobs that the workspace may have, or None for no limit.
"""

from typing import Any

from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from railbase.analysis.checks import study_solves
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.client.documents.jobs import UNFINISHED, Kind
from railbase.options import SolveOptions
from railbase_service.store.columns import new_id
from railbase_service.store.database import now, send_after_commit
from railbase_service.store.errors import TooBusy
from railbase_service.store.tables import InstanceRow, JobRow

RUN_JOBS = "railbase.run_jobs"


def submit_solve(
    session: Session,
    instance: InstanceRow,
    options: SolveOptions,
    max_queued: int | None,
    *,
    start_plan: dict[str, str] | None = None,
) -> JobRow:
    _admit(session, instance.workspace, max_queued)
    start = None if start_plan is None else {"plan": start_plan}
    return make_ready(session, _add(session, "solve", instance, options, start=start))


def submit_evaluation(
    session: Session, instance: InstanceRow, options: EvaluateOptions, max_queued: int | None
) -> JobRow:
    _admit(session, instance.workspace, max_queued)
    return make_ready(session, _add(session, "evaluate", instance, options))


def submit_study(session: Session, instance: InstanceRow, options: StudyOptions, max_queued: int | None) -> JobRow:
    """A study's solves are jobs of their own. It holds no worker until the last has ended, so it cannot block them."""
    _admit(session, instance.workspace, max_queued)
    solves = study_solves(options)
    study = _add(session, "study", instance, options, progress={"phase": "solving", "done": 0, "total": len(solves)})
    for part, solve in solves.items():
        make_ready(session, _add(session, "solve", instance, solve, parent_id=study.id, part=part))
    return study


def make_ready(session: Session, job: JobRow) -> JobRow:
    """Offer a job to the workers."""
    job.ready_since = now(session)
    send_after_commit(session, RUN_JOBS)
    return job


def _add(session: Session, kind: Kind, instance: InstanceRow, options: BaseModel, **more: Any) -> JobRow:
    job = JobRow(
        id=new_id("job"),
        workspace=instance.workspace,
        created_at=now(session),
        kind=kind,
        status="queued",
        instance_id=instance.id,
        options=options.model_dump(mode="json"),
        **more,
    )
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
        raise TooBusy(
            f"This workspace has {max_queued} unfinished jobs, the most it may (RAILBASE_MAX_QUEUED_JOBS). "
            "Wait for one to end, or cancel one.",
            "too_many_jobs",
        )
