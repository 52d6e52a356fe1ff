"""Starting a project, giving it a new forecast or new options, and deleting it."""

from sqlalchemy.orm import Session

from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase_service.instances.tables import InstanceRow
from railbase_service.projects.rules import stored_options
from railbase_service.projects.schedules import set_schedule, time_next_advance
from railbase_service.projects.schemas import ProjectRequest
from railbase_service.projects.solves import HeldProject, call_off, re_solve
from railbase_service.projects.tables import ProjectRow
from railbase_service.settings import Settings
from railbase_service.store.columns import new_id
from railbase_service.store.database import now


def start(
    session: Session,
    settings: Settings,
    stored: InstanceRow,
    instance: Instance,
    request: ProjectRequest,
    options: SolveOptions,
) -> ProjectRow:
    """A new project with its first solve. The request's ids and the options must have been checked."""
    row = ProjectRow(
        id=new_id("prj"),
        workspace=stored.workspace,
        created_at=now(session),
        name=instance.name if request.name is None else request.name,
        instance_id=stored.id,
        options=stored_options(options),
        built=dict.fromkeys(request.built),
        built_sizes=request.built_sizes,
        closed=request.closed,
        assumed=[],
        unconfirmed_stages=[],
        newest_plan=0,
    )
    project = HeldProject(session, settings, row, instance)
    project.move_to(request.stage or instance.stages[0].id)
    set_schedule(project, request.schedule, "/schedule")
    session.add(row)
    re_solve(project, "created")
    return row


def take_forecast(
    project: HeldProject, stored: InstanceRow, instance: Instance, options: SolveOptions, label: str | None
) -> None:
    """Re-solve on a new instance, which must have been checked against the project's history."""
    project.instance, project.row.instance_id, project.row.options = instance, stored.id, stored_options(options)
    project.move_to(project.row.stage)
    time_next_advance(project)
    re_solve(project, "forecast", label)


def take_options(project: HeldProject, options: SolveOptions) -> None:
    """Re-solve if the options differ. An option that is newer than the stored ones is no change at its default."""
    if options != SolveOptions.model_validate(project.row.options):
        project.row.options = stored_options(options)
        re_solve(project, "options")


def delete(session: Session, project: ProjectRow) -> None:
    """Its history goes with it. Its jobs and instances stay, and may then be deleted or pruned."""
    call_off(session, project)
    session.flush()
    session.delete(project)
