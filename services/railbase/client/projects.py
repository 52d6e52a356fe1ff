"""Projects, as `client.projects`. A call that starts a re-solve returns at once; `wait` gives its plan."""

from collections.abc import Iterator, Mapping, Sequence

from railbase.client.connection import Connection, Fields, InstanceSource, fields, given, route, subject
from railbase.client.documents.jobs import Job
from railbase.client.documents.projects import Project, ProjectPlan
from railbase.client.errors import JobFailed


class Projects:
    def __init__(self, connection: Connection) -> None:
        self._http = connection

    def create(
        self,
        instance: InstanceSource,
        options: Fields | None = None,
        *,
        name: str | None = None,
        stage: str | None = None,
        built: Sequence[str] | None = None,
        built_sizes: Mapping[str, str] | None = None,
        closed: Sequence[str] | None = None,
        schedule: Fields | None = None,
        idempotency_key: str | None = None,
    ) -> Project:
        body = given(name=name, options=fields(options) or None, stage=stage)
        body |= given(built=built, built_sizes=built_sizes, closed=closed)
        body |= {} if schedule is None else {"schedule": fields(schedule)}
        return self._http.post(Project, "/projects", body | subject(instance), idempotency_key)

    def get(self, project: Project | str) -> Project:
        return self._http.get(Project, route("projects", project))

    def list(self) -> Iterator[Project]:
        """Newest first."""
        return self._http.each(Project, "/projects")

    def update(self, project: Project | str, *, name: str | None = None, options: Fields | None = None) -> Project:
        """Change the name, or some of the options."""
        body = given(name=name, options=fields(options) or None)
        return self._http.read(Project, self._http.send("PATCH", route("projects", project), body))

    def delete(self, project: Project | str) -> None:
        self._http.send("DELETE", route("projects", project))

    def wait(self, project: Project | str, *, timeout: float | None = None) -> Project:
        """The project once its newest re-solve has ended. Raises JobFailed, or WaitTimeout after `timeout` seconds."""
        states = self._http.poll(Project, route("projects", project), timeout)
        state = next(state for state in states if state.plan_status != "pending")
        if state.plan_status == "failed":
            raise JobFailed(self._http.get(Job, route("jobs", state.job_id)))
        return state

    def advance(
        self,
        project: Project | str,
        *,
        to_stage: str | None = None,
        label: str | None = None,
        built: Sequence[str] | None = None,
        built_sizes: Mapping[str, str] | None = None,
        closed: Sequence[str] | None = None,
        idempotency_key: str | None = None,
    ) -> Project:
        """Move to the next stage. `built` is what was really built, by default what the plan said.

        Given a Project, it moves to that object's `next_stage`, so that a stale object cannot move a second stage.
        """
        to_stage = to_stage or (project.next_stage if isinstance(project, Project) else None)
        body = given(to_stage=to_stage, built=built, built_sizes=built_sizes, closed=closed, label=label)
        return self._act(project, "advance", body, idempotency_key)

    def forecast(
        self,
        project: Project | str,
        revision: Fields | None = None,
        *,
        instance: InstanceSource | None = None,
        label: str | None = None,
        options: Fields | None = None,
        idempotency_key: str | None = None,
    ) -> Project:
        """Re-solve for a new forecast: a `revision` of the current instance, or a whole `instance`."""
        body = given(
            revision=None if revision is None else fields(revision), options=fields(options) or None, label=label
        )
        return self._act(project, "forecast", body | ({} if instance is None else subject(instance)), idempotency_key)

    def solve(self, project: Project | str, *, idempotency_key: str | None = None) -> Project:
        return self._act(project, "solve", None, idempotency_key)

    def confirm(
        self,
        project: Project | str,
        *,
        built: Sequence[str] | None = None,
        built_sizes: Mapping[str, str] | None = None,
        closed: Sequence[str] | None = None,
        not_built: Sequence[str] | None = None,
        idempotency_key: str | None = None,
    ) -> Project:
        """Confirm or correct the bases that an automatic advance assumed."""
        body = given(built=built, not_built=not_built, built_sizes=built_sizes, closed=closed)
        return self._act(project, "confirm", body, idempotency_key)

    def plans(self, project: Project | str) -> Iterator[ProjectPlan]:
        """The history of plans, newest first."""
        return self._http.each(ProjectPlan, route("projects", project, "plans"))

    def set_schedule(self, project: Project | str, schedule: Fields) -> Project:
        reply = self._http.send("PUT", route("projects", project, "schedule"), fields(schedule))
        return self._http.read(Project, reply)

    def pause_schedule(self, project: Project | str) -> Project:
        return self._http.post(Project, route("projects", project, "schedule", "pause"))

    def resume_schedule(self, project: Project | str) -> Project:
        return self._http.post(Project, route("projects", project, "schedule", "resume"))

    def delete_schedule(self, project: Project | str) -> None:
        self._http.send("DELETE", route("projects", project, "schedule"))

    def _act(self, project: Project | str, action: str, body: Fields | None, idempotency_key: str | None) -> Project:
        return self._http.post(Project, route("projects", project, action), body, idempotency_key)
