"""The real API with no worker and no scheduler. The test plays both, and so decides what happens in which order."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import cache

import pytest
from sqlalchemy import update

import railbase
from railbase.client.documents.jobs import JobError
from railbase.instance.examples import TINY_EXAMPLE
from railbase_service.instances.tables import InstanceRow
from railbase_service.jobs.service import end
from railbase_service.jobs.tables import JobRow
from railbase_service.projects.scheduler import fire_due
from railbase_service.projects.tables import ProjectRow
from railbase_service.settings import Settings
from tests.harness.processes import PATIENCE, eventually

SETTINGS = {"webhook_hosts": "127.0.0.1", "max_webhooks": 3, "max_queued_jobs": 6, "max_time_limit": 1000}

# The plan opens B1 in T1 and B2 in T2. B3 is too costly to build.
CORRIDOR = TINY_EXAMPLE | {
    "stages": [{"id": f"T{n}", "duration": 12, "starts_on": f"{2100 + n}-01-01"} for n in (1, 2, 3, 4)],
    "bases": [*TINY_EXAMPLE["bases"], {"id": "B3", "capacity": 60, "build_cost": 90_000, "operating_cost": 400}],
    "sites": [
        {"id": "tunnel", "demand": [20, 45, 45, 45], "deviation": [5, 25, 25, 25]},
        {"id": "bridge", "demand": [10, 30, 30, 30], "deviation": [5, 15, 15, 15]},
    ],
    "paths": [*TINY_EXAMPLE["paths"], {"id": "P5", "hub": "H1", "base": "B3", "site": "tunnel", "unit_cost": 30}],
}

_workspaces = (f"desk-{number}" for number in itertools.count())


class Desk:
    """A workspace of the test's own."""

    def __init__(self, deployment, database):
        self.deployment, self.database, self.workspace = deployment, database, next(_workspaces)
        self.settings = Settings(**SETTINGS, webhook_timeout_seconds=PATIENCE)
        self.api = deployment.client(deployment.key(self.workspace))

    def project(self, instance=CORRIDOR, *, solved=True, **fields):
        """The path of a new project."""
        path = "/projects/" + self.api.ok("POST", "/projects", {"instance": instance, **fields}, 201)["id"]
        if solved:
            self.solve(path)
        return path

    def get(self, path):
        return self.api.ok("GET", path)

    def history(self, path):
        return [(plan["reason"], plan["status"]) for plan in reversed(self.get(f"{path}/plans")["items"])]

    def solve(self, path):
        """Finish the project's newest re-solve, and return the project."""
        self.finish(self.get(path)["job_id"])
        return self.get(path)

    def finish(self, job_id):
        with self.database.read() as session:
            job = session.get_one(JobRow, job_id)
            instance = session.get_one(InstanceRow, job.instance_id).document
        result = railbase.solve(instance, job.options).model_dump(mode="json")
        with self.database.write(self.workspace) as session:
            end(session, session.get_one(JobRow, job_id), "succeeded", result=result)

    def fail(self, job_id):
        with self.database.write(self.workspace) as session:
            end(
                session,
                session.get_one(JobRow, job_id),
                "failed",
                error=JobError(code="out_of_memory", message="Full."),
            )

    def fire(self):
        fire_due(self.database, self.settings)


def make_due(database, path, **ago):
    """Put a project's next scheduled re-solve in the past, as the passing of time would."""
    with database.write() as session:
        own = update(ProjectRow).where(ProjectRow.id == path.rpartition("/")[2])
        session.execute(own.values(next_solve_at=datetime.now(UTC) - timedelta(**ago)))


def planned(api, path, number=0):
    """The project, once a real worker has made its newest plan, and that has at least this number."""

    def ready():
        project = api.ok("GET", f"{path}?wait=20")
        assert project["plan_status"] in ("pending", "ready"), api.job(project["job_id"])["error"]
        return project["plan_status"] == "ready" and project["current_plan"]["number"] >= number and project

    return eventually(ready)


def at_once(*actions):
    start = threading.Barrier(len(actions))

    def run(action):
        start.wait()
        return action()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


@pytest.fixture(scope="session")
def desk_services(deploy):
    with ExitStack() as stack:

        @cache
        def started(mode):
            deployment = stack.enter_context(deploy(mode, **SETTINGS))
            deployment.api()
            return deployment, stack.enter_context(deployment.database())

        yield started


@pytest.fixture
def desk(desk_services, mode):
    return Desk(*desk_services(mode))
