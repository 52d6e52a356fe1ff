"""Instances, jobs and what is made from their results."""

import io
import os
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Self, TypeVar, overload

import httpx

from railbase.analysis.results import Explanation
from railbase.client.connection import Connection, Fields, InstanceSource, fields, route, subject
from railbase.client.documents.instances import InstanceSummary, StoredInstance
from railbase.client.documents.jobs import Job, JobProgress, JobSummary, Kind, Status
from railbase.client.errors import JobFailed
from railbase.client.jobs import EvaluationJob, SolveJob, StudyJob
from railbase.client.projects import Projects
from railbase.formats.spreadsheets.vocabulary import Language
from railbase.result import DemandLevel, Flows

AnyJob = TypeVar("AnyJob", bound=Job)
OnProgress = Callable[[JobProgress], object]

_WATCH_SECONDS = 0.3


class Client:
    """A connection to one service. Threads may share it.

    `key` is by default RAILBASE_API_KEY. A request that gets no reply within `timeout` seconds, or a 429, 502, 503 or
    504, is tried up to `retries` more times. Give a POST an `idempotency_key` to make it safe across your own restarts.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 60,
        retries: int = 4,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._http = Connection(
            url, os.environ.get("RAILBASE_API_KEY") if key is None else key, timeout, retries, transport
        )
        self.projects = Projects(self._http)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.http.close()

    def create_instance(
        self, source: Fields | bytes | str | os.PathLike[str], *, idempotency_key: str | None = None
    ) -> InstanceSummary:
        """Store an instance: the document, a file's bytes, or the path of a file or of a folder of CSV files."""
        if isinstance(source, str | os.PathLike):
            source = _content(Path(source))
        body = source if isinstance(source, bytes) else fields(source)
        return self._http.post(InstanceSummary, "/instances", body, idempotency_key)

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
        self, instance: InstanceSource, options: Fields | None = None, *, idempotency_key: str | None = None
    ) -> SolveJob:
        """Start a solve, and return at once."""
        return self._http.post(SolveJob, "/solve", fields(options) | subject(instance), idempotency_key)

    def evaluate(
        self, instance: InstanceSource, options: Fields, *, idempotency_key: str | None = None
    ) -> EvaluationJob:
        """Start pricing the `plan` in `options`."""
        return self._http.post(EvaluationJob, "/evaluate", fields(options) | subject(instance), idempotency_key)

    def study(
        self, instance: InstanceSource, options: Fields | None = None, *, idempotency_key: str | None = None
    ) -> StudyJob:
        return self._http.post(StudyJob, "/studies", fields(options) | subject(instance), idempotency_key)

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

    def cancel(self, job: JobSummary | str) -> Job:
        """Ask a job to stop. `wait` then gives a solve with its best plan."""
        return self._http.post(Job, route("jobs", job, "cancel"))

    def get_job(self, job: JobSummary | str) -> Job:
        return self._http.get(Job, route("jobs", job))

    def list_jobs(
        self, *, status: Status | None = None, kind: Kind | None = None, instance_id: str | None = None
    ) -> Iterator[JobSummary]:
        """Newest first."""
        return self._http.each(JobSummary, "/jobs", status=status, kind=kind, instance_id=instance_id)

    def delete_job(self, job: JobSummary | str) -> None:
        self._http.send("DELETE", route("jobs", job))

    def flows(
        self,
        job: JobSummary | str,
        *,
        stage: str | None = None,
        scenario: str | None = None,
        demand: DemandLevel = "worst_case",
    ) -> Flows:
        return self._http.get(Flows, route("jobs", job, "flows"), stage=stage, scenario=scenario, demand=demand)

    def explanation(self, job: JobSummary | str) -> Explanation:
        return self._http.get(Explanation, route("jobs", job, "explanation"))

    def report(self, job: JobSummary | str, language: Language = "en") -> str:
        """The HTML report."""
        return self._http.send("GET", route("jobs", job, "report"), lang=language).text

    def workbook(self, job: JobSummary | str, language: Language = "en") -> bytes:
        """The result and its input as an xlsx file."""
        return self._http.send("GET", route("jobs", job, "workbook"), lang=language).content


def _content(path: Path) -> bytes:
    if not path.is_dir():
        return path.read_bytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in sorted(path.iterdir()):
            if file.suffix.lower() in (".csv", ".tsv", ".txt"):
                # Without a date, so that the same files under the same idempotency key are the same request.
                archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
