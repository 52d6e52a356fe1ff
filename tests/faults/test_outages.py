"""The broker or the database goes away and comes back."""

import signal
import sqlite3
from contextlib import closing, contextmanager

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from tests.harness import Deployment, eventually
from tests.harness.jobs import assert_continues, has_plan, metric, submit_endless
from tests.harness.servers import Postgres, Redis


@pytest.fixture(scope="module")
def on_servers(tmp_path_factory):
    """On servers of its own, since these tests bring them down."""
    with (
        Postgres() as postgres,
        Redis() as redis,
        Deployment(tmp_path_factory.mktemp("outages"), postgres, redis) as deployment,
    ):
        deployment.serve()
        yield deployment


@pytest.fixture(scope="module")
def embedded(deploy):
    with deploy("embedded") as deployment:
        deployment.serve()
        yield deployment


@contextmanager
def redis_down(deployment):
    deployment.redis.stop()
    yield
    deployment.redis.start()


@contextmanager
def redis_hung(deployment):
    deployment.redis.process.signal(signal.SIGSTOP)
    yield
    deployment.redis.process.signal(signal.SIGCONT)


@contextmanager
def locked(deployment, name):
    with closing(sqlite3.connect(deployment.settings["data_dir"] / name, timeout=60)) as connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


def await_ready(api):
    eventually(lambda: api.get("/health/ready").status_code == 200)


def submit_promptly(api):
    return [api.ok("POST", "/solve", {"instance": TINY_EXAMPLE}, 202, timeout=3)["id"] for _ in range(5)]


def assert_each_ran_once(api, ids):
    assert {(job["status"], job["attempts"]) for job in map(api.wait, ids)} == {("succeeded", 1)}


@pytest.mark.parametrize("outage", [redis_down, redis_hung])
def test_jobs_are_accepted_without_redis_and_none_is_lost(on_servers, outage):
    api = on_servers.client()
    api.solve(TINY_EXAMPLE)
    with outage(on_servers):
        ids = submit_promptly(api)
        checks = api.refused("GET", "/health/ready", 503)["checks"]
        assert checks == {"database": "ok", "schema": "ok", "broker": "unreachable"}
        assert api.get("/health/live").status_code == 200
    assert_each_ran_once(api, ids)
    await_ready(api)


def test_jobs_whose_messages_redis_forgot_still_run(on_servers):
    api = on_servers.client()
    (worker,) = on_servers.processes[0].members("worker")
    worker.suspend()
    ids = submit_promptly(api)
    with redis_down(on_servers):
        pass
    worker.resume()
    assert_each_ran_once(api, ids)


def test_jobs_are_accepted_and_run_while_the_embedded_broker_hangs(embedded):
    api = embedded.client()
    api.solve(TINY_EXAMPLE)
    with locked(embedded, "broker.db"):
        assert_each_ran_once(api, submit_promptly(api))
    await_ready(api)


@contextmanager
def postgres_down(deployment, number):
    deployment.postgres.stop(number)
    yield
    deployment.postgres.start()


def assert_outage_loses_nothing(api, outage, while_down=lambda: None):
    ended = metric(api, "railbase_jobs_total")
    long, waiting = submit_endless(api), api.submit(TINY_EXAMPLE)
    before = api.until(long, has_plan)

    with outage:
        reply = api.post("/solve", json={"instance": TINY_EXAMPLE})
        assert (reply.status_code, reply.json()["code"]) == (503, "database_unavailable")
        assert int(reply.headers["retry-after"]) > 0
        while_down()

    await_ready(api)
    after = api.until(long, lambda job: len(job["trace"]) > len(before["trace"]) + 1)
    assert_continues(before, after)
    assert after["attempts"] == 1
    api.ok("POST", f"/jobs/{long}/cancel")
    assert_each_ran_once(api, [waiting])
    assert metric(api, "railbase_jobs_total") == ended + 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGQUIT], ids=["shut down", "crashed"])
def test_postgres_restarts(on_servers, number):
    api = on_servers.client()

    def while_down():
        assert api.refused("GET", "/jobs", 503)["code"] == "database_unavailable"
        assert api.refused("GET", "/health/ready", 503)["checks"]["database"] == "unreachable"
        assert api.get("/health/live").status_code == 200

    assert_outage_loses_nothing(api, postgres_down(on_servers, number), while_down)


def test_the_embedded_database_is_locked_by_another_program(embedded):
    assert_outage_loses_nothing(embedded.client(), locked(embedded, "railbase.db"))


def test_no_password_reached_the_log_during_the_outages(on_servers):
    with redis_down(on_servers):
        eventually(lambda: "redis://" in on_servers.processes[0].output())
    output = on_servers.processes[0].output()
    assert on_servers.redis.password not in output and on_servers.postgres.password not in output
    assert len(on_servers.log()) == output.count("\n")
