"""The bodies that start jobs: options beside the instance that they are for, with every fault in both found at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from fastapi import Response
from pydantic import BaseModel, Field

from railbase.analysis.changes import changes_between
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.instance import Instance, parse_instance
from railbase.options import SolveOptions
from railbase.parsing import inspect, quote, refuse
from railbase.parsing.fields import Document, Id, Text
from railbase_api.calls import Caller
from railbase_api.heavy.tasks import warm_up
from railbase_api.problems import invalid
from railbase_service.instances.examples import EXAMPLE
from railbase_service.instances.repository import instance_of, new_instance, save_instance, whole_instance
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.repository import find_job, job_document
from railbase_service.jobs.schemas import OPTION_TYPES, Options, Origin
from railbase_service.jobs.tables import JobRow
from railbase_service.settings import Settings

Checked = TypeVar("Checked", bound=BaseModel)
Parser = Callable[[Instance, object], Checked]


class Subject(Document):
    instance_id: Id | None = Field(default=None, description=f"A stored instance, or `{EXAMPLE}`.")
    instance: Instance | None = Field(default=None, description="Or the instance itself, which is then stored.")


class JobUpdate(Document):
    label: Text | None = Field(default=None, description="Your name for the run. `GET /jobs?search=` finds it.")


class Labelled(JobUpdate):
    based_on: Id | None = Field(
        default=None, description="The job that this one is a variation of. The new job lists what was changed."
    )


class StoredSolveRequest(SolveOptions, Labelled):
    pass


class SolveRequest(SolveOptions, Labelled, Subject):
    pass


class EvaluateRequest(EvaluateOptions, Labelled, Subject):
    pass


class StudyRequest(StudyOptions, Labelled, Subject):
    pass


@dataclass(frozen=True)
class Submission:
    """A checked request. `row` is its instance, ready for `save_instance`."""

    row: InstanceRow
    options: Options
    label: str | None
    origin: Origin | None


def read_request(
    call: Caller, request: type[Labelled], parse: Parser[Options], instance_id: str | None = None
) -> Submission:
    """The job that the body asks for, on the instance that it names or holds, or else on the path's `instance_id`."""
    stored = None if instance_id is None else named_instance(call, instance_id)
    body = call.json()
    if not isinstance(body, dict):
        refuse(inspect(request, body).faults)
    inline = None if stored else _take_instance(body)
    found = inspect(request, body)
    given = {name: value for name, value in body.items() if name not in ("instance_id", *Labelled.model_fields)}
    try:
        row, instance = stored or subject(call, body.get("instance_id"), inline)
    except InvalidInput as error:
        raise InvalidInput(distinct(error.faults + found.faults)) from None
    try:
        options = checked_options(call.settings, instance, given, parse)
    except InvalidInput as error:
        # The request's own model knows that `instance_id` and `label` are keys here, and so suggests better.
        raise InvalidInput(distinct(found.faults + error.faults)) from None
    refuse(found.faults)
    assert found.model is not None
    based_on = found.model.based_on
    origin = None if based_on is None else _origin(call, based_on, row, instance, options)
    return Submission(row, options, found.model.label, origin)


def _take_instance(body: dict[str, object]) -> object:
    if body.get("instance") is None and body.get("instance_id") is None and {"stages", "sites"} & body.keys():
        message = _('This looks like an instance. Send it as {"instance": ...}, or store it with POST /instances.')
        raise invalid("/instance", "missing", message)
    return body.pop("instance", None)


def _origin(call: Caller, job_id: str, row: InstanceRow, instance: Instance, options: Options) -> Origin:
    with call.read() as session:
        earlier = find_job(session, call.workspace, job_id)
    before = instance if earlier.instance_id == row.id else instance_of(instance_row(call, earlier.instance_id))
    comparable = OPTION_TYPES[earlier.kind] is type(options)
    old_options = type(options).model_validate(earlier.options) if comparable else None
    return Origin(earlier.id, changes_between(before, old_options, instance, options))


def accept(call: Caller, submit: Callable[..., JobRow], wanted: Submission) -> Response:
    """Store the job, and its instance if that is new."""
    with call.write() as session:
        row, most = save_instance(session, wanted.row), call.settings.max_queued_jobs
        job = submit(session, row, wanted.options, most, label=wanted.label, origin=wanted.origin)
        reply = call.reply(job_document(session, job), 202, f"/jobs/{job.id}")
    if wanted.origin is not None and call.pool.cold:  # a comparison is about to be asked for
        call.pool.submit(warm_up, tuple)
    return reply


def named_instance(call: Caller, id: str) -> tuple[InstanceRow, Instance]:
    """A stored instance or an example, with its row."""
    row = instance_row(call, id)
    return row, instance_of(row)


def instance_row(call: Caller, id: str) -> InstanceRow:
    """The row with its document. Read that outside a transaction: a large map takes longer than one may be idle."""
    with call.read() as session:
        return whole_instance(session, call.workspace, id)


def checked_options(settings: Settings, instance: Instance, data: object, parse: Parser[Checked]) -> Checked:
    """The options by `parse`, within the operator's time limit. A default above that limit is lowered to it."""
    most = settings.max_time_limit
    asked = data.get("time_limit") if isinstance(data, dict) else None
    faults = []
    if isinstance(asked, int | float) and most < asked < float("inf"):
        message = _("Must be at most {most} seconds (RAILBASE_MAX_TIME_LIMIT), not {asked}.")
        message = message.format(most=f"{most:g}", asked=quote(asked))
        faults.append(Fault(pointer="/time_limit", code="limit_exceeded", message=message))
    try:
        options = parse(instance, data)
    except InvalidInput as error:
        raise InvalidInput(error.faults + faults) from None
    refuse(faults)
    lowered = {"time_limit": most} if getattr(options, "time_limit", 0) > most else {}
    return options.model_copy(update=lowered)


def subject(call: Caller, instance_id: object, inline: object) -> tuple[InstanceRow, Instance]:
    """The instance that a body names or holds, with its row. Exactly one of the two must be given."""
    if inline is not None and instance_id is not None:
        raise invalid("/instance", "contradiction", _("Give `instance_id` or `instance`, not both."))
    if inline is not None:
        instance = parse_instance(inline, call.settings.limits, at="/instance")
        return new_instance(call.workspace, instance, inline=True), instance
    if instance_id is None:
        raise invalid("/instance_id", "missing", _("Give `instance_id`, or the `instance` itself."))
    named = inspect(Subject, {"instance_id": instance_id})
    refuse(named.faults)
    assert named.model is not None and named.model.instance_id is not None
    return named_instance(call, named.model.instance_id)


def distinct(faults: list[Fault]) -> list[Fault]:
    """The first fault of each kind at each place."""
    first: dict[tuple[str, str], Fault] = {}
    for fault in faults:
        first.setdefault((fault.pointer, fault.code), fault)
    return list(first.values())
