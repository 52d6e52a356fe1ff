"""The bodies that start jobs: options beside the instance that they are for, with every fault in both found at once."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import Response
from pydantic import BaseModel, Field

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.errors import Fault, InvalidInput
from railbase.instance import Instance, parse_instance
from railbase.options import SolveOptions
from railbase.parsing import inspect, quote, refuse
from railbase.parsing.fields import Document, Id
from railbase_api.calls import Caller
from railbase_service.instances.repository import EXAMPLE, find_instance, instance_of, new_instance, save_instance
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.repository import job_document
from railbase_service.jobs.tables import JobRow
from railbase_service.settings import Settings

Options = TypeVar("Options", bound=BaseModel)
Parser = Callable[[Instance, Any], Options]


class Subject(Document):
    instance_id: Id | None = Field(default=None, description=f"A stored instance, or `{EXAMPLE}`.")
    instance: Instance | None = Field(default=None, description="Or the instance itself, which is then stored.")


class SolveRequest(SolveOptions, Subject):
    pass


class EvaluateRequest(EvaluateOptions, Subject):
    pass


class StudyRequest(StudyOptions, Subject):
    pass


def read_request(call: Caller, request: type[Subject], parse: Parser[Options]) -> tuple[InstanceRow, Options]:
    """The instance that the body names or holds, ready for `save_instance`, and the checked options."""
    body = call.json()
    if not isinstance(body, dict):
        refuse(inspect(request, body).faults)
    if body.get("instance") is None and body.get("instance_id") is None and {"stages", "sites"} & body.keys():
        message = 'This looks like an instance. Send it as {"instance": ...}, or store it with POST /instances.'
        refuse([Fault(pointer="/instance", code="missing", message=message)])
    inline = body.pop("instance", None)
    found = inspect(request, body)
    options = {name: value for name, value in body.items() if name != "instance_id"}
    try:
        row, instance = subject(call, body.get("instance_id"), inline)
    except InvalidInput as error:
        raise InvalidInput(distinct(error.faults + found.faults)) from None
    try:
        return row, checked_options(call.settings, instance, options, parse)
    except InvalidInput as error:
        # The request's own model knows that `instance_id` is a key here, and so suggests better.
        raise InvalidInput(distinct(found.faults + error.faults)) from None


def accept(call: Caller, submit: Callable[..., JobRow], row: InstanceRow, options: BaseModel) -> Response:
    """Store the job, and its instance if that is new."""
    with call.write() as session:
        job = submit(session, save_instance(session, row), options, call.settings.max_queued_jobs)
        return call.reply(job_document(session, job), 202, f"/jobs/{job.id}")


def stored_instance(call: Caller, id: str) -> tuple[InstanceRow, Instance]:
    with call.read() as session:
        row = find_instance(session, call.workspace, id)
        return row, instance_of(row)


def checked_options(settings: Settings, instance: Instance, data: Any, parse: Parser[Options]) -> Options:
    """The options by `parse`, within the operator's time limit. A default above that limit is lowered to it."""
    most = settings.max_time_limit
    asked = data.get("time_limit") if isinstance(data, dict) else None
    faults = []
    if isinstance(asked, int | float) and most < asked < float("inf"):
        message = f"Must be at most {most:g} seconds (RAILBASE_MAX_TIME_LIMIT), not {quote(asked)}."
        faults.append(Fault(pointer="/time_limit", code="limit_exceeded", message=message))
    try:
        options = parse(instance, data)
    except InvalidInput as error:
        raise InvalidInput(error.faults + faults) from None
    refuse(faults)
    return options.model_copy(update={"time_limit": most}) if getattr(options, "time_limit", 0) > most else options


def subject(call: Caller, instance_id: Any, inline: Any) -> tuple[InstanceRow, Instance]:
    if inline is not None and instance_id is not None:
        refuse(
            [Fault(pointer="/instance", code="contradiction", message="Give `instance_id` or `instance`, not both.")]
        )
    if inline is not None:
        instance = parse_instance(inline, call.settings.limits, at="/instance")
        return new_instance(call.workspace, instance, inline=True), instance
    if instance_id is None:
        refuse([Fault(pointer="/instance_id", code="missing", message="Give `instance_id`, or the `instance` itself.")])
    named = inspect(Subject, {"instance_id": instance_id})
    refuse(named.faults)
    assert named.model is not None and named.model.instance_id is not None
    return stored_instance(call, named.model.instance_id)


def distinct(faults: list[Fault]) -> list[Fault]:
    first: dict[tuple[str, str], Fault] = {}
    for fault in faults:
        first.setdefault((fault.pointer, fault.code), fault)
    return list(first.values())
