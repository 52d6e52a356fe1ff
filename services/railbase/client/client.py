"""Instances, jobs and what is made from their results."""

import os
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Self, TypeVar, overload

import httpx
from pydantic import JsonValue

from railbase.analysis.results import Comparison, Explanation
from railbase.client.connection import Connection, Fields, InstanceSource, fields, given, route, subject
from railbase.client.documents.instances import InstanceSummary, StoredInstance
from railbase.client.documents.jobs import Job, JobEvent, JobProgress, JobSummary, Kind, Status
from railbase.client.errors import JobFailed
from railbase.client.events import follow
from railbase.client.jobs import EvaluationJob, SolveJob, StudyJob
from railbase.client.projects import Projects
from railbase.client.uploads import FileSource, instance_body
from railbase.client.webhooks import Webhooks
from railbase.i18n import Language
from railbase.result import DemandLevel, Flows

AnyJob = TypeVar("AnyJob", bound=Job)
OnProgress = Callable[[JobProgress], object]

_WATCH_SECONDS = 0.3


class Client:
    """A connection to one service. Threads may share it.

    `key` is by default RAILBASE_API_KEY. A request that gets no reply within `timeout` seconds, or a 429, 502, 503 or
    504, is tried up to `retries` more times. Give a POST an `idempotency_key` to make it safe across your own restarts.
    `language` is that of faults, warnings and reports.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 60,
        retries: int = 4,
        transport: httpx.BaseTransport | None = None,
        language: Language = "en",
    ) -> None:
        key = os.environ.get("RAILBASE_API_KEY") if key is None else key
        self._http = Connection(url, key, timeout, retries, transport, language)
        self.projects = Projects(self._http)
        self.webhooks = Webhooks(self._http)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.http.close()

    def create_instance(
        self, source: Fields | FileSource, *, road_map: FileSource | None = None, idempotency_key: str | None = None
    ) -> InstanceSummary:
        """Store an instance: the document, a file's bytes, or the path of a file or of a folder of CSV files.

        The lines of `road_map`, a Shapefile, GeoJSON, GeoPackage or KML file, become its roads.
        """
        return self._http.post(InstanceSummary, "/instances", instance_body(source, road_map), idempotency_key)

    def revise_instance(
        self, instance: InstanceSummary | str, changes: Fields, *, idempotency_key: str | None = None
    ) -> InstanceSummary:
        path = route("instances", instance, "revisions")
        return self._http.post(InstanceSummary, path, fields(changes), idempotency_key)

    def get_instance(self, instance: InstanceSummary | str) -> StoredInstance:
        return self._http.get(StoredInstance, route("instances", instance))

    def list_instances(self) -> Iterator[InstanceSummary]:
        """Newest first."""
        return self._http.each(InstanceSummary, "/instances")

    def delete_instance(self, instance: InstanceSummary | str) -> None:
        self._http.send("DELETE", route("instances", instance))

    def solve(
        self,
        instance: InstanceSource,
        options: Fields | None = None,
        *,
        label: str | None = None,
        based_on: JobSummary | str | None = None,
        idempotency_key: str | None = None,
    ) -> SolveJob:
        """Start a solve, and return at once. The job lists how it differs from the one that it is `based_on`."""
        return self._http.post(SolveJob, "/solve", _job_request(instance, options, label, based_on), idempotency_key)

    def evaluate(
        self,
        instance: InstanceSource,
        options: Fields,
        *,
        label: str | None = None,
        based_on: JobSummary | str | None = None,
        idempotency_key: str | None = None,
    ) -> EvaluationJob:
        """Start pricing the `plan` in `options`."""
        return self._http.post(
            EvaluationJob, "/evaluate", _job_request(instance, options, label, based_on), idempotency_key
        )

    def study(
        self,
        instance: InstanceSource,
        options: Fields | None = None,
        *,
        label: str | None = None,
        based_on: JobSummary | str | None = None,
        idempotency_key: str | None = None,
    ) -> StudyJob:
        """Start comparing the plans of several models, budgets or shortage penalties."""
        return self._http.post(StudyJob, "/studies", _job_request(instance, options, label, based_on), idempotency_key)

    @overload
    def wait(
        self,
        job: AnyJob,
        *,
        on_progress: OnProgress | None = None,
        stop: Callable[[], bool] | None = None,
        timeout: float | None = None,
    ) -> AnyJob: ...

    @overload
    def wait(
        self,
        job: JobSummary | str,
        *,
        on_progress: OnProgress | None = None,
        stop: Callable[[], bool] | None = None,
        timeout: float | None = None,
    ) -> Job: ...

    def wait(
        self,
        job: JobSummary | str,
        *,
        on_progress: OnProgress | None = None,
        stop: Callable[[], bool] | None = None,
        timeout: float | None = None,
    ) -> Job:
        """The job once it has succeeded or been cancelled. Raises JobFailed, or WaitTimeout after `timeout` seconds.

        `on_progress` gets each change that is seen. Once `stop` returns true, the job is cancelled.
        """
        first = job if isinstance(job, Job) else self.get_job(job)  # an id such as `latest` is settled once
        every = _WATCH_SECONDS if on_progress or stop else None
        seen = None
        for state in self._http.poll(type(first), route("jobs", first), timeout, every):
            if on_progress and state.progress != seen:
                on_progress(seen := state.progress)
            if state.finished:
                break
            if stop and state.cancel_requested_at is None and stop():
                self.cancel(state)
        if state.status == "failed":
            raise JobFailed(state)
        return state

    def events(self, job: JobSummary | str, *, after: int | None = None) -> Iterator[JobEvent]:
        """The job's events as they happen, from the first or from `after` an event's id, up to its `end`."""
        settled = self.get_job(job) if isinstance(job, str) else job  # `latest` must not move on to another job
        return follow(self._http, route("jobs", settled, "events"), after)

    def relabel(self, job: JobSummary | str, label: str | None) -> JobSummary:
        return self._http.read(JobSummary, self._http.send("PATCH", route("jobs", job), {"label": label}))

    def cancel(self, job: JobSummary | str) -> Job:
        """Ask a job to stop. `wait` then gives a solve with its best plan."""
        return self._http.post(Job, route("jobs", job, "cancel"))

    def get_job(self, job: JobSummary | str) -> Job:
        return self._http.get(Job, route("jobs", job))

    def list_jobs(
        self,
        *,
        status: Status | None = None,
        kind: Kind | None = None,
        instance_id: str | None = None,
        search: str | None = None,
        based_on: JobSummary | str | None = None,
        since: date | None = None,
        until: date | None = None,
    ) -> Iterator[JobSummary]:
        """Newest first. `search` has words of the label or the instance's name. A time without a zone is UTC."""
        filters = given(status=status, kind=kind, instance_id=instance_id, search=search, based_on=_id(based_on))
        period = given(since=since and since.isoformat(), until=until and until.isoformat())
        return self._http.each(JobSummary, "/jobs", **filters, **period)

    def delete_job(self, job: JobSummary | str) -> None:
        self._http.send("DELETE", route("jobs", job))

    def flows(
        self,
        job: JobSummary | str,
        *,
        stage: str | None = None,
        scenario: str | None = None,
        demand: DemandLevel = "worst_case",
        closed: Sequence[str] | None = None,
    ) -> Flows:
        """With `closed`, the flows when only those roads, and those of `scenario`, are closed."""
        roads = None if closed is None else [closed] if isinstance(closed, str) else [*closed] or [""]
        path = route("jobs", job, "flows")
        return self._http.get(Flows, path, stage=stage, scenario=scenario, demand=demand, closed=roads)

    def explanation(self, job: JobSummary | str) -> Explanation:
        return self._http.get(Explanation, route("jobs", job, "explanation"))

    def report(self, job: JobSummary | str, language: Language | None = None) -> str:
        """The HTML report."""
        return self._http.send("GET", route("jobs", job, "report"), lang=language).text

    def workbook(self, job: JobSummary | str, language: Language | None = None) -> bytes:
        """The result and its input as an xlsx file."""
        return self._http.send("GET", route("jobs", job, "workbook"), lang=language).content

    def geojson(self, job: JobSummary | str, *, stage: str | None = None) -> dict[str, JsonValue]:
        """The places, roads and flows of a solve or an evaluation, as a FeatureCollection."""
        return self._http.send("GET", route("jobs", job, "geojson"), stage=stage).json()

    def comparison(self, job: JobSummary | str, before: JobSummary | str | None = None) -> Comparison:
        """How a solve differs from the solve `before`, by default the one that it is based on."""
        return self._http.get(Comparison, route("jobs", job, "comparison"), **{"with": _id(before)})

    def comparison_report(
        self, job: JobSummary | str, before: JobSummary | str | None = None, language: Language | None = None
    ) -> str:
        """The comparison as an HTML page."""
        return self._comparison_file("report", job, before, language).text

    def comparison_workbook(
        self, job: JobSummary | str, before: JobSummary | str | None = None, language: Language | None = None
    ) -> bytes:
        """The comparison as an xlsx file."""
        return self._comparison_file("workbook", job, before, language).content

    def _comparison_file(
        self, kind: str, job: JobSummary | str, before: JobSummary | str | None, language: Language | None
    ) -> httpx.Response:
        query = {"with": _id(before), "lang": language}
        return self._http.send("GET", route("jobs", job, "comparison", kind), **query)


def _id(job: JobSummary | str | None) -> str | None:
    return job.id if isinstance(job, JobSummary) else job


def _job_request(
    instance: InstanceSource, options: Fields | None, label: str | None, based_on: JobSummary | str | None
) -> Fields:
    return fields(options) | subject(instance) | given(label=label, based_on=_id(based_on))
