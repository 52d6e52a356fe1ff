"""A project's re-solves: starting one, and taking up its plan when its job ends."""

import math
from dataclasses import dataclass

from pydantic import JsonValue
from sqlalchemy import select
from sqlalchemy.orm import Session

from railbase.analysis.results import PlanCost
from railbase.client.documents.projects import Reason
from railbase.client.documents.webhooks import EventType
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase_service.instances.repository import new_instance, save_instance
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.service import cancel, submit_solve
from railbase_service.jobs.tables import JobRow
from railbase_service.projects.changes import plan_changes, same_decisions
from railbase_service.projects.previous_plan import first_basis, in_full, next_basis
from railbase_service.projects.repository import current_plan, history_of, pending_plan, plan_document
from railbase_service.projects.rules import rules_in_force
from railbase_service.projects.schemas import PlanFigures
from railbase_service.projects.tables import PlanRow, ProjectRow
from railbase_service.settings import Settings
from railbase_service.store.database import now
from railbase_service.webhooks.service import announce

_EVENTS: dict[str, EventType] = {"succeeded": "job.succeeded", "failed": "job.failed", "cancelled": "job.cancelled"}


@dataclass
class HeldProject:
    """A project with its instance, inside a `Database.write(workspace)` transaction: nothing else can change it."""

    session: Session
    settings: Settings
    row: ProjectRow
    instance: Instance

    @property
    def stages(self) -> list[str]:
        return [stage.id for stage in self.instance.stages]

    def move_to(self, stage: str) -> None:
        later = self.stages[self.stages.index(stage) + 1 :]
        self.row.stage, self.row.next_stage = stage, later[0] if later else None


def re_solve(project: HeldProject, reason: Reason, label: str | None = None) -> None:
    """Plan what remains, starting from the current plan. A re-solve that is still under way is superseded.

    Its job gets the `label`, or else the project's name.
    """
    session, row, settings, history = project.session, project.row, project.settings, history_of(project.row)
    call_off(session, row)
    options = SolveOptions.model_validate(row.options)
    options = options.model_copy(update={"time_limit": min(options.time_limit, settings.max_time_limit)})
    rules = rules_in_force(project.instance, options, history)
    if (previous := current_plan(session, row)) is None:
        basis, start = first_basis(rules, history), None
    else:
        old = PlanFigures.model_validate(previous.outcome).decisions()
        basis = next_basis(rules, history, previous.number, old, previous.basis)
        start = in_full(basis.kept, basis)

    if rules.instance is project.instance:
        subject = session.get_one(InstanceRow, row.instance_id)
    else:
        subject = save_instance(
            session, new_instance(row.workspace, rules.instance, parent_id=row.instance_id, inline=True)
        )
    # Nobody is there to try a firing again, and a project has only one re-solve at a time.
    max_queued = None if reason in ("schedule", "automatic_advance") else settings.max_queued_jobs
    job = submit_solve(session, subject, rules.options, max_queued, start=start, label=label or row.name)

    row.newest_plan += 1
    plan = PlanRow(
        id=f"{row.id}_{row.newest_plan:09}",  # pages are ordered by id, and machines' clocks may differ
        workspace=row.workspace,
        created_at=now(session),
        project_id=row.id,
        number=row.newest_plan,
        reason=reason,
        status="pending",
        job_id=job.id,
        instance_id=row.instance_id,
        stage=row.stage,
        built=row.built,
        built_sizes=row.built_sizes,
        closed=row.closed,
        warnings=rules.warnings,
        basis=basis,
    )
    session.add(plan)


def call_off(session: Session, project: ProjectRow) -> None:
    """Cancel the re-solve that is under way, if there is one."""
    if (plan := pending_plan(session, project)) is not None:
        plan.status, plan.finished_at = "superseded", now(session)
        cancel(session, session.get_one(JobRow, plan.job_id))


def job_ended(session: Session, job_id: str) -> None:
    """What follows from any job's end, in the same transaction: webhooks are told, and a project takes up its plan."""
    job = session.get_one(JobRow, job_id)
    if job.parent_id is not None:
        return  # a study speaks for its solves
    plan = session.scalar(select(PlanRow).where(PlanRow.job_id == job.id))
    figures = PlanFigures.model_validate(job.result) if job.kind == "solve" and job.result else None
    ids: dict[str, JsonValue] = {
        "job_id": job.id,
        "project_id": plan.project_id if plan else None,
        "instance_id": job.instance_id,
        "kind": job.kind,
        "status": job.status,
    }
    details = {"label": job.label, "error": job.error, "result": figures and figures.model_dump(mode="json")}
    announce(session, job.workspace, _EVENTS[job.status], ids, details)
    # Starting a re-solve supersedes the one before it, so a slow older solve stops here.
    if plan is None or plan.status != "pending":
        return
    plan.finished_at = job.finished_at
    if job.status == "succeeded" and figures is not None:
        keeping = (job.start or {}).get("baseline_cost")
        _adopt(session, plan, figures, None if keeping is None else PlanCost.model_validate(keeping))
    else:
        plan.status = job.status


def _adopt(session: Session, plan: PlanRow, figures: PlanFigures, keeping: PlanCost | None) -> None:
    changes = plan_changes(plan.basis, figures, figures.objective, keeping)
    plan.status = "ready"
    plan.outcome = {**figures.model_dump(mode="json"), "changes": changes.model_dump(mode="json") if changes else None}
    project = session.get_one(ProjectRow, plan.project_id)
    previous = current_plan(session, project)
    project.current_plan = plan.number
    if previous is None or _differs(previous, plan):
        ids: dict[str, JsonValue] = {"project_id": project.id, "number": plan.number, "job_id": plan.job_id}
        announce(session, plan.workspace, "project.plan_changed", ids, plan_document(plan).model_dump(mode="json"))


def _differs(*plans: PlanRow) -> bool:
    old, new = (PlanFigures.model_validate(plan.outcome) for plan in plans)
    then, later = ((plan.stage, set(plan.built), plan.built_sizes, set(plan.closed)) for plan in plans)
    return not (then == later and same_decisions(old, new) and math.isclose(old.objective, new.objective, rel_tol=1e-6))
