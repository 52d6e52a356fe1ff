"""Workers that freeze, get a message twice or are told to stop, and jobs that bring their solver down."""

import signal
import sqlite3
from contextlib import closing, suppress

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import generate
from railbase_service.jobs.service import RUN_JOBS
from railbase_service.settings import Settings
from railbase_worker.broker import create_celery
from tests.harness import MODES, eventually
from tests.harness.jobs import SOLVER, assert_continues, has_plan, metric, submit_endless, went_on_from


@pytest.fixture(scope="module", params=MODES)
def without_workers(request, deploy):
    with deploy(request.param) as deployment:
        deployment.api()
        yield deployment


@pytest.fixture
def parts(without_workers):
    """An API, to which each test adds its own workers."""
    yield without_workers
    for worker in without_workers.processes[1:]:
        worker.kill()


def freeze(deployment, worker):
    """Stop a worker between transactions: on SQLite, one frozen inside would hold the only write lock."""

    def frozen():
        worker.signal(signal.SIGSTOP, family=True)
        eventually(lambda: all(member.status() == "stopped" for member in worker.family()))
        if deployment.postgres:
            return True
        path = deployment.settings["data_dir"] / "railbase.db"
        with suppress(sqlite3.OperationalError), closing(sqlite3.connect(path, timeout=1)) as connection:
            return connection.execute("BEGIN IMMEDIATE")
        worker.signal(signal.SIGCONT, family=True)

    eventually(frozen)


def test_a_frozen_worker_that_wakes_after_its_lease_is_refused(parts):
    api = parts.client()
    ended = metric(api, "railbase_jobs_total")
    stale = parts.start("worker", lease_seconds=4)
    job_id = submit_endless(api)
    before = api.until(job_id, has_plan)

    freeze(parts, stale)
    parts.start("worker")
    taken_over = api.until(job_id, went_on_from(before))
    stale.signal(signal.SIGCONT, family=True)

    eventually(lambda: any("refused" in line["message"] and line["job_id"] == job_id for line in stale.log()))
    assert_continues(taken_over, api.job(job_id))
    api.ok("POST", f"/jobs/{job_id}/cancel")
    job = api.wait(job_id)
    assert (job["status"], job["attempts"]) == ("cancelled", taken_over["attempts"])
    assert metric(api, "railbase_jobs_total") == ended + 1


def test_doubled_messages_give_one_result_sigterm_hands_over_and_a_cancel_needs_no_worker(parts):
    api = parts.client()
    ended = metric(api, "railbase_jobs_total")
    ids = [api.submit(TINY_EXAMPLE) for _ in range(10)]
    settings = Settings(**{name: value for name, value in parts.settings.items() if name in ("data_dir", "broker_url")})
    with create_celery(settings) as celery:
        for _ in range(30):
            celery.send_task(RUN_JOBS)
    workers = [parts.start("worker", lease_seconds=600) for _ in range(2)]

    assert {(job["status"], job["attempts"]) for job in map(api.wait, ids)} == {("succeeded", 1)}
    assert metric(api, "railbase_jobs_total") == ended + len(ids)

    job_id = submit_endless(api)
    before = api.until(job_id, has_plan)
    (holder,) = [worker for worker in workers if any(line.get("job_id") == job_id for line in worker.log())]
    assert holder.stop() == 0
    assert not holder.family()
    assert_continues(before, api.until(job_id, went_on_from(before), 60))  # long before the lease would run out

    for worker in workers:
        worker.kill()
    api.ok("POST", f"/jobs/{job_id}/cancel")
    job = api.wait(job_id, 10)
    assert job["status"] == "cancelled" and job["progress"]["plan"] is not None


def test_a_job_that_crashes_every_time_fails_with_the_cause_and_others_go_on(parts):
    api = parts.client()
    worker = parts.start("worker", max_tries=2)
    doomed, innocent = submit_endless(api), api.submit(TINY_EXAMPLE)
    for attempt in (1, 2):
        api.until(doomed, lambda job, attempt=attempt: has_plan(job) and job["attempts"] == attempt)
        worker.members(SOLVER)[0].send_signal(signal.SIGSEGV)

    job = api.wait(doomed)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 2, "solver_crashed")
    assert "signal 11" in job["error"]["message"] and "2 tries" in job["error"]["message"]
    assert job["progress"]["plan"] is not None
    assert api.wait(innocent)["status"] == "succeeded"

    idle = sum(member.memory_info().rss for member in worker.family()[1:]) // 2**20
    worker.stop()
    parts.start("worker", max_tries=2, solver_memory_mb=idle + 60)
    doomed = api.submit(generate("huge", 1).document(), algorithm="textbook_ccg")
    innocent = api.submit(TINY_EXAMPLE)

    job = api.wait(doomed)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 2, "out_of_memory")
    assert f"{idle + 60} MB" in job["error"]["message"]
    assert api.wait(innocent)["status"] == "succeeded"
