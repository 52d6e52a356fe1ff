"""Moving a project on through its stages, and keeping the record of what was built, has grown and has closed."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from railbase.errors import InvalidInput, pointer
from railbase.i18n import _
from railbase.instance.limits import NO_LIMITS
from railbase.parsing import quote, refuse
from railbase.result import Decisions
from railbase_service.projects.checks import base_faults, contradiction, history_faults, shrinking_faults, stage_faults
from railbase_service.projects.repository import current_plan, find_plan, history_of, pending_plan, record_history
from railbase_service.projects.rules import ProjectHistory, parse_project_options
from railbase_service.projects.schedules import time_next_advance
from railbase_service.projects.schemas import AdvanceRequest, ConfirmRequest, PlanFigures
from railbase_service.projects.solves import HeldProject, re_solve
from railbase_service.store.errors import Conflict
from railbase_service.webhooks.service import announce


def advance(project: HeldProject, request: AdvanceRequest, stage_on_arrival: str) -> None:
    """Enter the next stage. `stage_on_arrival` is where the project was before this request waited for its turn."""
    row, instance = project.row, project.instance
    refuse(chain(stage_faults(instance, request.to_stage, "/to_stage"), base_faults(instance, request.built, "built")))
    stage = _next_stage(project, request, stage_on_arrival)
    history = _as_planned(project, stage, request.built)
    sizes, closed = request.built_sizes, request.closed
    shrunk = shrinking_faults(instance, row.built_sizes, sizes or {})
    refuse(chain(history_faults(instance, history.built, sizes, closed), shrunk))
    if sizes is not None:
        history = replace(history, built_sizes=row.built_sizes | sizes)
    if closed is not None:
        history = replace(history, closed=list(dict.fromkeys(row.closed + closed)))
    row.assumed = [base for base in row.assumed if base not in (request.built or ())]
    _enter(project, history, automatic=False, label=request.label)


def advance_by_itself(project: HeldProject, stage: str) -> None:
    """Enter `stage`, however far on it is, assuming that the plan was followed. Without a plan, nothing was built."""
    row, history = project.row, _as_planned(project, stage)
    row.assumed = [*row.assumed, *(base for base in history.built if base not in row.built)]
    row.unconfirmed_stages = [*row.unconfirmed_stages, *_stages_left(project, stage)]
    _enter(project, history, automatic=True)


def confirm(project: HeldProject, request: ConfirmRequest) -> None:
    """Settle what was assumed. Only a correction starts a re-solve."""
    row, instance = project.row, project.instance
    both = (
        contradiction(pointer("not_built", index), _("Base {base} is in `built` too.").format(base=quote(base)))
        for index, base in enumerate(request.not_built)
        if base in (request.built or ())
    )
    unknown = chain(*(base_faults(instance, getattr(request, field), field) for field in ("built", "not_built")))
    refuse(chain(unknown, both))

    confirmed = [base for base in row.built if base not in row.assumed]
    really_built = row.assumed if request.built is None else request.built
    lately = row.unconfirmed_stages[-1] if row.unconfirmed_stages else None
    possible = (row.built.keys() | _buildable(project)) - set(request.not_built)
    built = {base: row.built.get(base, lately) for base in confirmed + really_built if base in possible}
    refuse(history_faults(instance, built, request.built_sizes, request.closed))
    taken_back = row.built.keys() - built.keys()
    sizes = row.built_sizes if request.built_sizes is None else request.built_sizes
    sizes = {base: size for base, size in sizes.items() if base not in taken_back}
    closed = [base for base in (row.closed if request.closed is None else request.closed) if base not in taken_back]

    corrected = (built.keys(), sizes, set(closed)) != (row.built.keys(), row.built_sizes, set(row.closed))
    record_history(row, ProjectHistory(row.stage, built, sizes, closed))
    row.assumed, row.unconfirmed_stages = [], []
    if corrected:
        try:  # the rules about a base that does not stand after all apply again
            parse_project_options(instance, row.options, history_of(row), NO_LIMITS)
        except InvalidInput as error:
            refuse(error.faults, "/options")
        re_solve(project, "correction")


def _next_stage(project: HeldProject, request: AdvanceRequest, stage_on_arrival: str) -> str:
    """The stage to enter, or Conflict."""
    row, stage = project.row, quote(project.row.stage)
    if row.next_stage is None:
        raise Conflict(_("The project is in its last stage, {stage}.").format(stage=stage), "last_stage")
    if request.to_stage is None and (row.stage != stage_on_arrival or _just_advanced(project)):
        message = _("The project has just advanced to stage {stage}. Wait for its plan, or name `to_stage`.")
        raise Conflict(message.format(stage=stage), "just_advanced")
    if request.to_stage not in (None, row.next_stage):
        message = _("The project is in stage {stage}, so its next is {next}, not {asked}.")
        raise Conflict(
            message.format(stage=stage, next=quote(row.next_stage), asked=quote(request.to_stage)), "not_next_stage"
        )
    if request.built is None and row.current_plan is None:
        raise Conflict(_("No plan says what was built. Wait for the first plan, or give `built`."), "no_plan")
    return row.next_stage


def _just_advanced(project: HeldProject) -> bool:
    """Whether the first plan since the last advance is still to come. Until then another is taken for its twin."""
    session, row = project.session, project.row
    if pending_plan(session, row) is None:
        return False
    planned_at = current_plan(session, row) or find_plan(session, row, 1)
    return planned_at.stage != row.stage


def _stages_left(project: HeldProject, stage: str) -> list[str]:
    return project.stages[project.stages.index(project.row.stage) : project.stages.index(stage)]


def _as_planned(project: HeldProject, stage: str, really_built: Sequence[str] | None = None) -> ProjectHistory:
    """The history on entering `stage` if the current plan was followed, but for the bases `really_built`.

    Building and growth belong to the stages that are left. A base shuts as a stage starts, so `stage` counts too.
    """
    row, left, buildable = project.row, _stages_left(project, stage), _buildable(project)
    plan = current_plan(project.session, row)
    planned = Decisions(plan={}) if plan is None else plan.basis.still_to_do(PlanFigures.model_validate(plan.outcome))
    openings = planned.plan if really_built is None else dict.fromkeys(really_built, row.stage)
    built = row.built | {base: opening for base, opening in openings.items() if opening in left and base in buildable}
    sizes, closed = dict(row.built_sizes), list(row.closed)
    for base in project.instance.bases:
        if base.id in closed or not (base.existing or base.id in built):
            continue
        growth = planned.growth.get(base.id, {})
        reached = [size.id for size in base.sizes if growth.get(size.id) in left or sizes.get(base.id) == size.id]
        if reached:
            sizes[base.id] = reached[-1]
        if base.can_close and planned.closing.get(base.id) in (*left, stage):
            closed.append(base.id)
    return ProjectHistory(stage, built, sizes, closed)


def _buildable(project: HeldProject) -> set[str]:
    return {base.id for base in project.instance.bases if not base.existing} - project.row.built.keys()


def _enter(project: HeldProject, history: ProjectHistory, *, automatic: bool, label: str | None = None) -> None:
    row, previous_stage = project.row, project.row.stage
    record_history(row, history)
    project.move_to(history.stage)
    time_next_advance(project)
    details = {name: getattr(row, name) for name in ("stage", "built", "built_sizes", "closed", "assumed")}
    announce(
        project.session,
        row.workspace,
        "project.advanced",
        {"project_id": row.id, "automatic": automatic},
        {"previous_stage": previous_stage, **details},
    )
    re_solve(project, "automatic_advance" if automatic else "advance", label)
