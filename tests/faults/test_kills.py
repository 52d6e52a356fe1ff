"""Killed or told to stop, each part of the service gives its job to the next."""

import signal

import pytest

import railbase
from railbase.instance.generator import generate
from tests.harness import MODES, eventually
from tests.harness.jobs import SOLVER, assert_continues, has_plan, metric, submit_endless, went_on_from
from tests.harness.processes import running


@pytest.fixture(scope="module", params=MODES)
def served(request, deploy):
    with deploy(request.param, lease_seconds=4) as deployment:
        deployment.serve()
        yield deployment


def kill_solver(deployment, serve):
    serve.members(SOLVER)[0].kill()


def kill_worker(deployment, serve):
    serve.members("worker")[0].kill()


def kill_supervisor(deployment, serve):
    serve.signal(signal.SIGKILL)
    eventually(lambda: not serve.family(), 30)
    deployment.serve()


def terminate_everything(deployment, serve):
    """As an init system does: every process gets the signal at once."""
    serve.signal(signal.SIGTERM, family=True)
    assert serve.popen.wait(30) == 0
    eventually(lambda: not serve.family(), 30)
    with deployment.database() as database, database.engine.connect() as connection:
        unfinished = "SELECT status, crashes, lost_leases FROM jobs WHERE finished_at IS NULL"
        assert connection.exec_driver_sql(unfinished).all() == [("queued", 0, 0)]
    deployment.serve()


@pytest.mark.parametrize("fault", [kill_supervisor, kill_solver, kill_worker, terminate_everything])
def test_a_job_resumes_from_its_best_plan_and_no_solver_is_left(served, fault):
    api, serve = served.client(), served.processes[-1]
    ended = metric(api, "railbase_jobs_total")
    job_id = submit_endless(api)
    before = api.until(job_id, has_plan)
    solvers = [*serve.members(SOLVER), *serve.members("railbase.milp.server")]
    assert len(solvers) >= 2

    fault(served, serve)

    api = served.client()
    assert_continues(before, api.until(job_id, went_on_from(before), 60))
    assert not any(map(running, solvers))
    api.ok("POST", f"/jobs/{job_id}/cancel")
    assert_continues(before, api.wait(job_id))
    assert metric(api, "railbase_jobs_total") == ended + 1


def test_after_a_power_cut_a_job_resumes_within_a_minute_and_its_bounds_hold(deployment):
    instance = generate("paper", 1).document()
    serve = deployment.serve()
    api = deployment.client()
    job_id = api.submit(instance, algorithm="benders", gap=0.0, time_limit=6)
    before = api.until(job_id, has_plan)

    serve.kill()
    optimum = railbase.solve(instance, {"gap": 1e-7}).objective
    deployment.serve()

    api = deployment.client()
    api.until(job_id, lambda job: job["attempts"] == 2, 60)
    job = api.wait(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)
    assert_continues(before, job)
    assert job["result"]["lower_bound"] <= optimum * (1 + 1e-6)
    assert job["result"]["upper_bound"] >= optimum * (1 - 1e-6)
    assert job["result"]["solve_seconds"] > before["progress"]["seconds"]
    assert metric(api, "railbase_jobs_total") == 1
