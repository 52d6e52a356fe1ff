"""Moving a project on, and keeping the record of what was built."""

from collections.abc import Iterator
from itertools import chain

from railbase.errors import Fault, InvalidInput, pointer
from railbase.instance.schema import Instance
from railbase.parsing import Suggester, quote, refuse
from railbase_service.projects.options import parse_project_options
from railbase_service.projects.reading import current_plan, find_plan, plan_document
from railbase_service.projects.requests import AdvanceRequest, ConfirmRequest
from railbase_service.projects.resolving import HeldProject, pending_plan, re_solve
from railbase_service.projects.schedules import time_next_advance
from railbase_service.store.errors import Conflict
from railbase_service.webhooks.outbox import announce


def advance(project: HeldProject, request: AdvanceRequest, stage_on_arrival: str) -> None:
    """Enter the next stage. `stage_on_arrival` is where the project was before this request waited for its turn."""
    row = project.row
    refuse(
        chain(
            stage_faults(project.instance, request.to_stage, "/to_stage"),
            base_faults(project.instance, request.built, "built"),
        )
    )
    if row.next_stage is None:
        raise Conflict(f"The project is in its last stage, {quote(row.stage)}.", "last_stage")
    if request.to_stage is None and (row.stage != stage_on_arrival or _just_advanced(project)):
        message = f"The project has just advanced to stage {quote(row.stage)}. Wait for its plan, or name `to_stage`."
        raise Conflict(message, "just_advanced")
    if request.to_stage not in (None, row.next_stage):
        where = f"The project is in stage {quote(row.stage)}, so its next is {quote(row.next_stage)}"
        raise Conflict(f"{where}, not {quote(request.to_stage)}.", "not_next_stage")
    if request.built is None and row.current_plan is None:
        raise Conflict("No plan says what was built. Wait for the first plan, or give `built`.", "no_plan")

    if request.built is None:
        built = _planned(project, [row.stage])
    else:
        buildable = _buildable(project)
        built = {base: row.stage for base in request.built if base in buildable}
        row.assumed = [base for base in row.assumed if base not in request.built]
    _enter(project, row.next_stage, built, automatic=False)


def advance_by_itself(project: HeldProject, stage: str) -> None:
    """Enter `stage`, however far on it is, assuming that the plan was followed. Without a plan, nothing was built."""
    row = project.row
    left = project.stages[project.stages.index(row.stage) : project.stages.index(stage)]
    built = _planned(project, left)
    row.assumed, row.unconfirmed_stages = [*row.assumed, *built], [*row.unconfirmed_stages, *left]
    _enter(project, stage, built, automatic=True)


def confirm(project: HeldProject, request: ConfirmRequest) -> None:
    """Settle what was assumed. Only a correction starts a re-solve."""
    row, instance = project.row, project.instance
    really_built = row.assumed if request.built is None else request.built
    both = (
        Fault(
            pointer=pointer("not_built", index), code="contradiction", message=f"Base {quote(base)} is in `built` too."
        )
        for index, base in enumerate(request.not_built)
        if base in (request.built or ())
    )
    refuse(
        chain(
            base_faults(instance, request.built, "built"), base_faults(instance, request.not_built, "not_built"), both
        )
    )

    confirmed = [base for base in row.built if base not in row.assumed]
    lately = row.unconfirmed_stages[-1] if row.unconfirmed_stages else None
    possible = (row.built.keys() | _buildable(project)) - set(request.not_built)
    built = {base: row.built.get(base, lately) for base in confirmed + really_built if base in possible}
    corrected = built.keys() != row.built.keys()
    row.built, row.assumed, row.unconfirmed_stages = built, [], []
    if corrected:
        try:  # the rules about a base that does not stand after all apply again
            parse_project_options(instance, row.options, row.stage, built, project.settings.limits)
        except InvalidInput as error:
            refuse(error.faults, "/options")
        re_solve(project, "correction")


def stage_faults(instance: Instance, stage: str | None, at: str) -> Iterator[Fault]:
    stages = [one.id for one in instance.stages]
    if stage is not None and stage not in stages:
        yield Suggester().unknown_id(at, "stage", stage, stages)


def base_faults(instance: Instance, names: list[str] | None, field: str) -> Iterator[Fault]:
    bases, suggester = dict.fromkeys(base.id for base in instance.bases), Suggester()
    for index, name in enumerate(names or ()):
        if name not in bases:
            yield suggester.unknown_id(pointer(field, index), "base", name, bases)


def _just_advanced(project: HeldProject) -> bool:
    """Whether the first plan since the last advance is still to come. Until then another is taken for its twin."""
    session, row = project.session, project.row
    if pending_plan(session, row) is None:
        return False
    planned_at = current_plan(session, row) or find_plan(session, row, 1)
    return planned_at.stage != row.stage


def _planned(project: HeldProject, stages: list[str]) -> dict[str, str]:
    """The bases that the current plan builds in these stages, of those that can still be built."""
    plan = current_plan(project.session, project.row)
    if plan is None:
        return {}
    openings, buildable = plan_document(plan).to_build or {}, _buildable(project)
    return {base: stage for base, stage in openings.items() if stage in stages and base in buildable}


def _buildable(project: HeldProject) -> set[str]:
    return {base.id for base in project.instance.bases if not base.existing} - project.row.built.keys()


def _enter(project: HeldProject, stage: str, built: dict[str, str], *, automatic: bool) -> None:
    row, previous_stage = project.row, project.row.stage
    row.built = row.built | built
    project.move_to(stage)
    time_next_advance(project)
    details = {"previous_stage": previous_stage, "stage": stage, "built": row.built, "assumed": row.assumed}
    announce(
        project.session, row.workspace, "project.advanced", {"project_id": row.id, "automatic": automatic}, details
    )
    re_solve(project, "automatic_advance" if automatic else "advance")
