"""The course of `solve`, `evaluate` and `study`: read, check, run here or on a service, print, and write the files."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar, cast

import click
from pydantic import BaseModel

from railbase.analysis.results import Evaluation, Explanation, Step, Study
from railbase.client.documents.jobs import Job, Kind
from railbase.errors import Cancelled
from railbase.i18n import _, current_language
from railbase.instance import Instance
from railbase.options import SolveOptions
from railbase.reports.run_details import RunDetails
from railbase.result import Progress, Result
from railbase_cli.delivery import DeliveryFlags
from railbase_cli.flag_options import faults_at_flags, options_document
from railbase_cli.input_text import show_overview
from railbase_cli.instance_files import Source, read_source
from railbase_cli.terminal import say
from railbase_cli.watching import Watch, watching

if TYPE_CHECKING:
    from railbase.client import Client


Options = TypeVar("Options", bound=BaseModel)
Outcome = TypeVar("Outcome", bound=Result | Evaluation | Study)
Given = TypeVar("Given", contravariant=True)
Found = TypeVar("Found", covariant=True)


class LocalWork(Protocol[Given, Found]):
    """`solve`, `evaluate` or `study`, as the library has them."""

    def __call__(
        self,
        instance: Instance,
        options: Given,
        /,
        *,
        on_progress: Callable[[Progress | Step], None],
        stop: Callable[[], bool],
    ) -> Found: ...


@dataclass(frozen=True)
class Task(Generic[Options, Outcome]):
    """One kind of job."""

    kind: Kind
    parse: Callable[[Instance, object], Options]
    load: Callable[[], LocalWork[Options, Outcome]]
    """Gives the function that does the work. That loads the solver, which --url and bad input need not wait for."""
    show: Callable[[Instance, Options, Outcome], None]


def run(task: Task[Options, Outcome], file: str, road_map: str | None, given: Mapping[str, object]) -> None:
    """`given` has the flags of the options and those of `DeliveryFlags`."""
    flags = dict(given)
    delivery = DeliveryFlags.taken_from(flags)
    delivery.check([("FILE", file), ("--road-map", road_map)])
    source = read_source(file, road_map)
    instance, document = source.instance, options_document(source.instance, flags)
    with faults_at_flags():
        options = task.parse(instance, document)
    if delivery.geojson and all(place.lat is None for place in (*instance.hubs, *instance.bases, *instance.sites)):
        raise click.BadParameter(_("No hub, base or site has coordinates to draw."), param_hint="--geojson")
    if delivery.show_input:
        show_overview(instance, err=delivery.as_json)
        say(err=delivery.as_json)
    if delivery.url is None:
        _run_here(task, instance, options, delivery)
    else:
        _run_on_service(task, source, options, document, delivery)


def _run_here(task: Task[Options, Outcome], instance: Instance, options: Options, delivery: DeliveryFlags) -> None:
    @cache
    def explanation() -> Explanation | None:
        from railbase.analysis.explanation import explain

        if isinstance(result, Result) and isinstance(options, SolveOptions):
            return explain(instance, options, result)
        return None

    def report() -> bytes:
        from railbase.reports.html import html_report

        return html_report(
            instance, options, result, watch.trace, language=language, run=details, explanation=explanation()
        ).encode()

    def workbook() -> bytes:
        from railbase.reports.workbook import result_workbook

        return result_workbook(
            instance, options, result, watch.trace, language=language, run=details, explanation=explanation()
        )

    def geojson() -> bytes:
        from railbase.reports.geojson import result_geojson

        return _json(result_geojson(instance, options, cast(Result | Evaluation, result)))

    language, details = current_language(), RunDetails(label=delivery.label)
    delivery.limit_threads()
    with watching() as watch:
        result = task.load()(instance, options, on_progress=watch.on_progress, stop=watch.stop)
    files = {"report": report, "workbook": workbook, "geojson": geojson}
    delivery.deliver(result, lambda: task.show(instance, options, result), files)
    watch.exit_if_interrupted()


def _run_on_service(
    task: Task[Options, Outcome],
    source: Source,
    options: Options,
    document: Mapping[str, object],
    delivery: DeliveryFlags,
) -> None:
    with connected(delivery) as client:
        job = submit(client, task.kind, source, document, delivery.label)
        with watching() as watch:
            job = follow(client, job, watch)
        result = cast(Outcome, job.result)
        files = {
            "report": lambda: client.report(job).encode(),
            "workbook": lambda: client.workbook(job),
            "geojson": lambda: _json(client.geojson(job)),
        }
        delivery.deliver(result, lambda: task.show(source.instance, options, result), files)
    watch.exit_if_interrupted()


def connected(delivery: DeliveryFlags) -> "Client":
    """A client for the service at --url, which speaks the current language."""
    from railbase.client import Client

    assert delivery.url is not None
    return Client(delivery.url, delivery.key, language=current_language())


def submit(
    client: "Client", kind: Kind, source: Source, options: Mapping[str, object], label: str | None = None
) -> Job:
    """Start a job. Files that their reader remarked on are sent as they are, so that the report has those remarks."""
    stored = None
    if source.file and (source.road_map or source.instance.notes):
        stored = client.create_instance(source.file, road_map=source.road_map)
    with faults_at_flags():
        job: Job = getattr(client, kind)(stored or source.instance, options, label=label)
    say(_("Job {id}").format(id=job.id), "dim", err=True)  # at once: the job outlives this command
    return job


def follow(client: "Client", job: Job, watch: Watch) -> Job:
    """Wait for a job's result. The stop signal cancels the job, and a solve then still has its best plan."""
    job = client.wait(job, on_progress=watch.on_progress, stop=watch.stop)
    if job.result is None:
        raise Cancelled(_("The job {id} was cancelled before it had a result.").format(id=job.id))
    return job


def _json(document: object) -> bytes:
    return json.dumps(document, ensure_ascii=False).encode()
