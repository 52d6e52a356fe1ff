"""A project's schedule, and when it next falls due."""

from datetime import datetime

from pydantic import JsonValue

from railbase.errors import Fault
from railbase.i18n import _
from railbase.parsing import refuse
from railbase_service.projects.cron import next_firing, start_of
from railbase_service.projects.schemas import ScheduleRequest
from railbase_service.projects.solves import HeldProject
from railbase_service.store.database import now
from railbase_service.store.errors import Conflict


def set_schedule(project: HeldProject, schedule: ScheduleRequest | None, at: str = "") -> None:
    """Replace or remove the schedule. Its faults point under `at`."""
    if schedule is not None and schedule.cron is None and not schedule.auto_advance:
        refuse([Fault(pointer="/cron", code="missing", message=_("Give `cron`, or set `auto_advance`, or both."))], at)
    if schedule is not None and schedule.auto_advance and not any(one.starts_on for one in project.instance.stages[1:]):
        message = _("To advance by itself, the project needs `starts_on` dates on the stages after the first.")
        refuse([Fault(pointer="/auto_advance", code="contradiction", message=message)], at)
    _replace(project, None if schedule is None else schedule.model_dump())


def set_paused(project: HeldProject, paused: bool) -> None:
    """Pause or resume the schedule. Raises Conflict if there is none."""
    if project.row.schedule is None:
        raise Conflict(f"The project {project.row.id} has no schedule.", "no_schedule")
    _replace(project, project.row.schedule | {"paused": paused})


def _replace(project: HeldProject, schedule: dict[str, JsonValue] | None) -> None:
    if schedule != project.row.schedule:  # sending it again must not put off a firing that is due
        project.row.schedule = schedule
        time_next_solve(project, now(project.session))
        time_next_advance(project)


def _running(project: HeldProject) -> ScheduleRequest | None:
    stored = project.row.schedule
    if stored is None or stored["paused"]:
        return None
    return ScheduleRequest.model_construct().model_copy(update=stored)  # it was checked when it was set


def time_next_solve(project: HeldProject, after: datetime) -> None:
    """Set when the cron expression next falls due."""
    schedule = _running(project)
    project.row.next_solve_at = (
        next_firing(schedule.cron, schedule.timezone, after) if schedule and schedule.cron else None
    )


def time_next_advance(project: HeldProject) -> None:
    """Call it whenever the stage or the instance has changed."""
    project.row.next_advance_at = next(iter(coming_stages(project).values()), None)


def coming_stages(project: HeldProject) -> dict[str, datetime]:
    """The later stages that the project is to enter by itself, in order, with their starts."""
    schedule = _running(project)
    if schedule is None or not schedule.auto_advance:
        return {}
    later = project.instance.stages[project.stages.index(project.row.stage) + 1 :]
    return {stage.id: start_of(stage.starts_on, schedule.timezone) for stage in later if stage.starts_on}
