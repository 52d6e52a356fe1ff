"""Firing the schedules that are due.

A firing moves its project's due times on in the transaction that submits its job. It therefore happens once, however
many schedulers see it, and all that were missed become one.
"""

import logging
from datetime import datetime
from itertools import takewhile

from sqlalchemy import Select, select

from railbase_service.instances.repository import instance_of
from railbase_service.instances.tables import InstanceRow
from railbase_service.projects.schedules import coming_stages, time_next_solve
from railbase_service.projects.solves import HeldProject, re_solve
from railbase_service.projects.stages import advance_by_itself
from railbase_service.projects.tables import PlanRow, ProjectRow
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database, now

log = logging.getLogger(__name__)


def fire_due(database: Database, settings: Settings) -> None:
    """Advance or re-solve each project whose time has come."""
    with database.read() as session:
        due = session.scalars(_due(now(session))).all()
    for project in due:
        try:
            _fire(database, settings, project)
        except UNAVAILABLE:
            raise
        except Exception:  # one project must not stop the others
            log.exception("A schedule failed to fire", extra={"project_id": project.id})


def _due(moment: datetime) -> Select[ProjectRow]:
    """A firing waits for a re-solve under way: an advance needs its plan, and a quick cron would let none finish."""
    newest = (PlanRow.project_id == ProjectRow.id) & (PlanRow.number == ProjectRow.newest_plan)
    time_has_come = (ProjectRow.next_solve_at <= moment) | (ProjectRow.next_advance_at <= moment)
    return select(ProjectRow).join(PlanRow, newest).where(time_has_come, PlanRow.status != "pending")


def _fire(database: Database, settings: Settings, seen: ProjectRow) -> None:
    with database.read() as session:  # a large instance takes too long to load under the workspace's lock
        instance = instance_of(session.get_one(InstanceRow, seen.instance_id))
    with database.write(seen.workspace) as session:
        moment = now(session)
        row = session.scalar(_due(moment).where(ProjectRow.id == seen.id, ProjectRow.instance_id == seen.instance_id))
        if row is None:
            return
        project = HeldProject(session, settings, row, instance)
        starts = coming_stages(project)
        begun = list(takewhile(lambda stage: starts[stage] <= moment, starts))
        if begun:
            advance_by_itself(project, begun[-1])
        else:
            re_solve(project, "schedule")
        time_next_solve(project, moment)
        row.last_fired_at = moment
    log.info("Schedule fired", extra={"workspace": row.workspace, "project_id": row.id, "plan": row.newest_plan})
