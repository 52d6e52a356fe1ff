"""Finding a project's plans and history, and reading them back as documents."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from railbase.client.documents.projects import Project, ProjectPlan, Schedule
from railbase_service.projects.rules import ProjectHistory
from railbase_service.projects.schemas import PlanFigures
from railbase_service.projects.tables import PlanRow, ProjectRow
from railbase_service.store.errors import NotFound

_OWN = [name for name in ProjectPlan.model_fields if hasattr(PlanRow, name)]


def find_plan(session: Session, project: ProjectRow, number: int) -> PlanRow:
    """The project's plan with this number, or NotFound."""
    if not 1 <= number <= project.newest_plan:
        raise NotFound(f"The project's plans are numbered from 1 to {project.newest_plan}.", "plan_not_found")
    return session.scalars(select(PlanRow).where(PlanRow.project_id == project.id, PlanRow.number == number)).one()


def current_plan(session: Session, project: ProjectRow) -> PlanRow | None:
    """The newest plan that is ready."""
    return None if project.current_plan is None else find_plan(session, project, project.current_plan)


def pending_plan(session: Session, project: ProjectRow) -> PlanRow | None:
    """The re-solve that is under way."""
    newest = find_plan(session, project, project.newest_plan) if project.newest_plan else None
    return newest if newest is not None and newest.status == "pending" else None


def history_of(project: ProjectRow) -> ProjectHistory:
    """What has happened in the project so far."""
    return ProjectHistory(project.stage, project.built, project.built_sizes, project.closed)


def record_history(project: ProjectRow, history: ProjectHistory) -> None:
    """Store the bases' part of a history. The stage is set by `HeldProject.move_to`."""
    project.built, project.built_sizes = dict(history.built), dict(history.built_sizes)
    project.closed = list(history.closed)


def plan_document(plan: PlanRow) -> ProjectPlan:
    """A plan as clients see it."""
    fields = {name: getattr(plan, name) for name in _OWN}
    if plan.outcome is not None:
        figures = PlanFigures.model_validate(plan.outcome)
        to_build = plan.basis.still_to_do(figures).plan
        fields |= {**dict(figures), "changes": plan.outcome["changes"], "to_build": to_build}
    return ProjectPlan.model_validate(fields)


def project_document(session: Session, project: ProjectRow) -> Project:
    """A project as clients see it, with its current plan."""
    newest = find_plan(session, project, project.newest_plan)
    current = newest if newest.status == "ready" else current_plan(session, project)
    times = {name: getattr(project, name) for name in ("next_solve_at", "next_advance_at", "last_fired_at")}
    derived = {
        "schedule": project.schedule and Schedule.model_validate(project.schedule | times),
        "job_id": newest.job_id,
        "plan_status": newest.status,
        "current_plan": current and plan_document(current),
    }
    own = {name: getattr(project, name) for name in Project.model_fields.keys() - derived.keys()}
    return Project.model_validate(own | derived)
