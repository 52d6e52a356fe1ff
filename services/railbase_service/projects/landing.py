"""What follows from a job's end, in the same transaction: a project takes up its plan, and webhooks are told."""

import math
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from railbase.analysis.results import PlanCost
from railbase.client.documents.projects import ProjectPlan
from railbase_service.projects.changes import Basis, compare
from railbase_service.projects.reading import current_plan, plan_document
from railbase_service.projects.tables import PlanRow, ProjectRow
from railbase_service.store.tables import JobRow
from railbase_service.webhooks.outbox import announce

_FIGURES = ("plan", "termination", "objective", "costs", "lower_bound", "upper_bound", "gap")


def job_ended(session: Session, job: JobRow | str) -> None:
    job = session.get_one(JobRow, job) if isinstance(job, str) else job
    if job.parent_id is not None:
        return  # a study speaks for its solves
    plan = session.scalar(select(PlanRow).where(PlanRow.job_id == job.id))
    figures = {name: job.result[name] for name in _FIGURES} if job.kind == "solve" and job.result else None
    ids = {"job_id": job.id, "project_id": plan and plan.project_id, "instance_id": job.instance_id}
    details = {"error": job.error, "result": figures}
    announce(session, job.workspace, f"job.{job.status}", {**ids, "kind": job.kind, "status": job.status}, details)
    # Starting a re-solve supersedes the one before it, so a slow older solve stops here.
    if plan is None or plan.status != "pending":
        return
    plan.finished_at = job.finished_at
    if job.status == "succeeded" and figures is not None:
        _adopt(session, plan, figures, (job.start or {}).get("baseline_cost"))
    else:
        plan.status = job.status


def _adopt(session: Session, plan: PlanRow, figures: dict[str, Any], baseline_cost: dict[str, Any] | None) -> None:
    keeping = None if baseline_cost is None else PlanCost.model_validate(baseline_cost)
    changes = compare(Basis.model_validate(plan.basis), figures["plan"], figures["objective"], keeping)
    plan.status, plan.outcome = "ready", {**figures, "changes": changes and changes.model_dump(mode="json")}
    project = session.get_one(ProjectRow, plan.project_id)
    previous, new = current_plan(session, project), plan_document(plan)
    project.current_plan = plan.number
    if previous is None or _differs(plan_document(previous), new):
        ids = {"project_id": project.id, "number": plan.number, "job_id": plan.job_id}
        announce(session, plan.workspace, "project.plan_changed", ids, new.model_dump(mode="json"))


def _differs(old: ProjectPlan, new: ProjectPlan) -> bool:
    same_cost = math.isclose(old.objective or 0, new.objective or 0, rel_tol=1e-6)
    return not same_cost or (old.stage, old.built.keys(), old.plan) != (new.stage, new.built.keys(), new.plan)
