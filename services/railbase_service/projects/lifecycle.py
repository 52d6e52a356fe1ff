"""Starting a project, giving it a new forecast or new options, and deleting it."""

from collections.abc import Iterator

from sqlalchemy.orm import Session

from railbase.errors import Fault
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.parsing import quote
from railbase_service.projects.options import stored_options
from railbase_service.projects.requests import ProjectRequest
from railbase_service.projects.resolving import HeldProject, call_off, re_solve
from railbase_service.projects.schedules import set_schedule, time_next_advance
from railbase_service.projects.tables import ProjectRow
from railbase_service.settings import Settings
from railbase_service.store.columns import new_id
from railbase_service.store.database import now
from railbase_service.store.tables import InstanceRow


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


def forecast_faults(project: ProjectRow, instance: Instance, at: str) -> Iterator[Fault]:
    """A forecast may change anything but what has happened."""
    if project.stage not in {stage.id for stage in instance.stages}:
        message = f"The forecast must keep stage {quote(project.stage)}, which the project is in."
        yield Fault(pointer=at, code="contradiction", message=message)
    bases = {base.id for base in instance.bases}
    for base in project.built:
        if base not in bases:
            message = (
                f"The forecast must keep base {quote(base)}, which is built. If it is lost, set its capacity to 0."
            )
            yield Fault(pointer=at, code="contradiction", message=message)


def take_forecast(project: HeldProject, stored: InstanceRow, instance: Instance, options: SolveOptions) -> None:
    project.instance, project.row.instance_id, project.row.options = instance, stored.id, stored_options(options)
    project.move_to(project.row.stage)
    time_next_advance(project)
    re_solve(project, "forecast")


def take_options(project: HeldProject, options: SolveOptions) -> None:
    if stored_options(options) != project.row.options:
        project.row.options = stored_options(options)
        re_solve(project, "options")


def delete(session: Session, project: ProjectRow) -> None:
    """Its history goes with it. Its jobs and instances stay, and may then be deleted or pruned."""
    call_off(session, project)
    session.flush()
    session.delete(project)
