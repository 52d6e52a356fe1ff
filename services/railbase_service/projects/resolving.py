"""Starting a project's next re-solve."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from railbase.client.documents.projects import Reason
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase_service.jobs.ending import cancel
from railbase_service.jobs.submission import submit_solve
from railbase_service.projects.changes import Basis, first_basis, next_basis
from railbase_service.projects.reading import current_plan, find_plan, plan_document
from railbase_service.projects.rules import rules_in_force
from railbase_service.projects.tables import PlanRow, ProjectRow
from railbase_service.settings import Settings
from railbase_service.store.database import now
from railbase_service.store.instances import new_instance, save_instance
from railbase_service.store.tables import InstanceRow, JobRow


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


def re_solve(project: HeldProject, reason: Reason) -> None:
    """Plan what remains, starting from the current plan. A re-solve that is still under way is superseded."""
    session, row, settings = project.session, project.row, project.settings
    call_off(session, row)
    options = SolveOptions.model_validate(row.options)
    options = options.model_copy(update={"time_limit": min(options.time_limit, settings.max_time_limit)})
    rules = rules_in_force(project.instance, options, row.stage, row.built)
    if (previous := current_plan(session, row)) is None:
        basis = first_basis(rules, row.built)
    else:
        old_plan = plan_document(previous).plan or {}
        basis = next_basis(rules, row.built, previous.number, old_plan, Basis.model_validate(previous.basis))

    if rules.instance is project.instance:
        subject = session.get_one(InstanceRow, row.instance_id)
    else:
        subject = save_instance(
            session, new_instance(row.workspace, rules.instance, parent_id=row.instance_id, inline=True)
        )
    # Nobody is there to try a firing again, and a project has only one re-solve at a time.
    max_queued = None if reason in ("schedule", "automatic_advance") else settings.max_queued_jobs
    job = submit_solve(session, subject, rules.options, max_queued, start_plan=None if previous is None else basis.kept)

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
        warnings=[warning.model_dump() for warning in rules.warnings],
        basis=basis.model_dump(),
    )
    session.add(plan)


def pending_plan(session: Session, project: ProjectRow) -> PlanRow | None:
    newest = find_plan(session, project, project.newest_plan) if project.newest_plan else None
    return newest if newest is not None and newest.status == "pending" else None


def call_off(session: Session, project: ProjectRow) -> None:
    if (plan := pending_plan(session, project)) is not None:
        plan.status, plan.finished_at = "superseded", now(session)
        cancel(session, session.get_one(JobRow, plan.job_id))
