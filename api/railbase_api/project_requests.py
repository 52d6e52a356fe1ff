"""Reading the bodies of the project routes, and holding a project while it is changed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Annotated, TypeVar

from fastapi import Path, Response
from pydantic import BaseModel, JsonValue

from railbase.errors import Fault, InvalidInput
from railbase.instance import Instance
from railbase.instance.limits import NO_LIMITS
from railbase.instance.revision import revise
from railbase.instance.schema import TABLES
from railbase.options import SolveOptions
from railbase.parsing import inspect, parse, refuse
from railbase_api.calls import Caller
from railbase_api.job_requests import checked_options, subject
from railbase_api.problems import invalid
from railbase_service.instances.repository import instance_of, new_instance
from railbase_service.instances.tables import InstanceRow
from railbase_service.projects.checks import base_faults, history_faults, stage_faults
from railbase_service.projects.repository import history_of, project_document
from railbase_service.projects.rules import ProjectHistory, merged_options, parse_project_options
from railbase_service.projects.schemas import ForecastRequest, ProjectRequest
from railbase_service.projects.solves import HeldProject
from railbase_service.projects.tables import ProjectRow
from railbase_service.store.queries import find

Request = TypeVar("Request", bound=BaseModel)

ExactId = Annotated[str, Path(description="A project's id.")]

_SOURCES = ("revision", "instance_id", "instance")
_HISTORY = ("stage", "built", "built_sizes", "closed")


@dataclass(frozen=True)
class Seen:
    """A project before its request's transaction, which is too precious to load or revise an instance in."""

    row: ProjectRow
    instance: Instance


def look_at(call: Caller, id: str) -> Seen:
    """The project and its instance, read without the workspace's lock."""
    with call.read() as session:
        row = find(session, ProjectRow, call.workspace, id)
        return Seen(row, instance_of(session.get_one(InstanceRow, row.instance_id)))


@contextmanager
def holding(call: Caller, seen: Seen) -> Iterator[HeldProject]:
    """The request's transaction, with the project as it is by then."""
    with call.write() as session:
        row = find(session, ProjectRow, call.workspace, seen.row.id)
        same = row.instance_id == seen.row.instance_id
        instance = seen.instance if same else instance_of(session.get_one(InstanceRow, row.instance_id))
        yield HeldProject(session, call.settings, row, instance)


def reply(call: Caller, project: HeldProject, status: int) -> Response:
    """For 202, `Location` is the job of the re-solve."""
    document = project_document(project.session, project.row)
    return call.reply(document, status, f"/jobs/{document.job_id}" if status == 202 else None)


@contextmanager
def _gathering(faults: list[Fault], at: str = "") -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        faults += [fault.model_copy(update={"pointer": at + fault.pointer}) for fault in error.faults]


def split_body(
    call: Caller, model: type[Request], *nested: str
) -> tuple[Request | None, dict[str, JsonValue], list[Fault]]:
    """The request without its `nested` documents, which have checks of their own; the raw body; the faults so far."""
    body = call.json()
    if not isinstance(body, dict):
        parse(model, body)
    found = inspect(model, {name: value for name, value in body.items() if name not in nested})
    return found.model, body, found.faults


def read_options(
    call: Caller,
    instance: Instance,
    data: JsonValue,
    history: ProjectHistory,
    faults: list[Fault],
    *,
    sized: bool = True,
) -> SolveOptions:
    """Raises InvalidInput with the options' faults and the earlier `faults`, if there are any.

    Without `sized`, the limits on a solve's size are not applied.
    """
    with _gathering(faults, "/options"):
        check = partial(parse_project_options, history=history, limits=call.settings.limits if sized else NO_LIMITS)
        options = checked_options(call.settings, instance, data, check)
    refuse(faults)
    return options


def changed_options(
    call: Caller, project: HeldProject, instance: Instance, changes: JsonValue, faults: list[Fault]
) -> SolveOptions:
    """The project's options with these changes. The operator may have lowered limits since they were accepted."""
    row = project.row
    time_limit = min(SolveOptions.model_validate(row.options).time_limit, call.settings.max_time_limit)
    merged = merged_options({**row.options, "time_limit": time_limit}, changes)
    sized = instance is not project.instance or (isinstance(changes, dict) and "scenarios" in changes)
    return read_options(call, instance, merged, history_of(row), faults, sized=sized)


def _refuse_unwrapped(body: dict[str, JsonValue], advice: str) -> None:
    """An instance or a revision sent as the whole body gets one message, not one for each of its keys."""
    if body.keys() & TABLES and not body.keys() & _SOURCES:
        raise invalid("", "missing", advice)


def read_project(call: Caller) -> tuple[InstanceRow, Instance, ProjectRequest, SolveOptions]:
    """A new project's instance as a row and as a document, its request and its options. Raises InvalidInput."""
    request, body, faults = split_body(call, ProjectRequest, "instance_id", "instance", "options")
    _refuse_unwrapped(body, 'This looks like an instance. Send it as {"instance": ...}.')
    given = merged_options({}, body.get("options"))
    try:
        stored, instance = subject(call, body.get("instance_id"), body.get("instance"))
    except InvalidInput as error:
        with _gathering(faults, "/options"):
            parse(SolveOptions, given)
        raise InvalidInput(error.faults + faults) from None
    said = inspect(ProjectRequest, {name: body.get(name) for name in _HISTORY}).model or ProjectRequest()
    unknown_stage = list(stage_faults(instance, said.stage, "/stage"))
    misfits = list(history_faults(instance, said.built, said.built_sizes, said.closed))
    faults += chain(unknown_stage, base_faults(instance, said.built, "built"), misfits)
    history = ProjectHistory(
        stage=instance.stages[0].id if unknown_stage or said.stage is None else said.stage,
        built={base.id: None for base in instance.bases if base.id in said.built},
        closed=() if misfits else said.closed,
    )
    options = read_options(call, instance, given, history, faults)
    assert request is not None
    return stored, instance, request, options


@dataclass(frozen=True)
class Forecast:
    source: str  # the field that it came in
    stored: InstanceRow
    instance: Instance
    option_changes: JsonValue
    label: str | None


def read_forecast(call: Caller, project: ProjectRow, current: Instance) -> Forecast:
    """The request's new instance. A revision is applied to `current`."""
    request, body, faults = split_body(call, ForecastRequest, *_SOURCES, "options")
    _refuse_unwrapped(body, 'Send what changed as {"revision": ...}, or a whole instance as {"instance": ...}.')
    sources = [name for name in _SOURCES if body.get(name) is not None]
    with _gathering(faults):
        if len(sources) != 1:
            code = "contradiction" if sources else "missing"
            raise invalid("", code, "Give exactly one of `revision`, `instance_id` and `instance`.")
        if sources == ["revision"]:
            instance = revise(current, body["revision"], call.settings.limits, "/revision")
            stored = new_instance(call.workspace, instance, parent_id=project.instance_id, inline=True)
        else:
            stored, instance = subject(call, body.get("instance_id"), body.get("instance"))
    refuse(faults)
    assert request is not None
    return Forecast(sources[0], stored, instance, body.get("options"), request.label)
