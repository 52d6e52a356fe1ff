"""How many solver processes a worker keeps, how they share the cores, and what they accept."""

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.limits import InstanceLimits
from railbase_service.settings import Settings
from railbase_worker import runner
from tests.harness import eventually
from tests.harness.desk import planned
from tests.harness.jobs import SOLVER, has_plan, submit_endless


@pytest.fixture
def mode():
    return "embedded"


def test_a_second_solver_lives_only_while_jobs_need_it(deployment):
    serve = deployment.serve(workers=2, solver_idle_seconds=1)
    api = deployment.client()
    for _ in range(5):
        api.solve(TINY_EXAMPLE)
        assert len(serve.members(SOLVER)) == 1

    endless = submit_endless(api)
    api.until(endless, has_plan)
    assert api.solve(TINY_EXAMPLE)["status"] == "succeeded"
    assert api.job(endless)["status"] == "running"

    api.ok("POST", f"/jobs/{endless}/cancel")
    api.wait(endless)
    eventually(lambda: len(serve.members(SOLVER)) == 1)
    assert api.solve(TINY_EXAMPLE)["attempts"] == 1


class Solver:
    def limit_threads(self, count):
        self.threads = count


@pytest.mark.parametrize(("setting", "alone", "together"), [(None, 6, 3), (2, 2, 2)])
def test_running_jobs_share_the_cores(monkeypatch, setting, alone, together):
    monkeypatch.setattr(runner, "available_cores", lambda: 6)
    worker, first, second = runner.Runner(None, Settings(warm_solvers=0, solve_threads=setting)), Solver(), Solver()
    with worker._sharing_cores(first):
        assert first.threads == alone
        with worker._sharing_cores(second):
            assert (first.threads, second.threads) == (together, together)
        assert first.threads == alone


def test_what_was_accepted_solves_and_opens_whatever_the_limits_are_later(deployment):
    count = InstanceLimits().stages + 1
    instance = TINY_EXAMPLE | {
        "stages": [{"id": f"T{number}", "duration": 1} for number in range(count)],
        "sites": [{"id": site["id"], "demand": 10} for site in TINY_EXAMPLE["sites"]],
    }
    options = {"scenarios": {"count": 4}, "gap": 0.5}
    generous = deployment.api(limits_stages=count)
    api = deployment.client()
    jobs = [
        api.submit(instance, model="deterministic", **options),
        api.submit(instance, "/evaluate", plan={"B1": "T0"}, draws=10),
        api.submit(instance, "/studies", thetas=[], surges=[0], draws=10, **options),
    ]
    path = "/projects/" + api.ok("POST", "/projects", {"instance": instance, "options": options})["id"]
    generous.stop()

    deployment.serve(limits_stages=2)
    api = deployment.client()
    assert [api.wait(job)["error"] for job in jobs] == [None] * 3
    for page in ("flows?stage=T0", "explanation", "report"):
        assert api.get(f"/jobs/{jobs[0]}/{page}").status_code == 200, page
    planned(api, path)
    api.ok("PATCH", path, {"name": "Long line"})
    api.ok("POST", f"{path}/advance", {"built": ["B1"]}, 202)
    api.ok("POST", f"{path}/confirm", {"not_built": ["B1"]})
    assert planned(api, path)["current_plan"]["reason"] == "correction"
