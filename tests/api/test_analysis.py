import pytest

from railbase.analysis.evaluation import evaluate
from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import generate
from railbase.studies.study import study
from tests.harness import eventually


def children(api, job_id):
    return api.ok("GET", "/jobs", params={"parent_id": job_id})["items"]


def test_an_evaluation_is_a_job_with_the_librarys_figures(api):
    options = {"plan": {"B1": "T1"}, "surge": 0.5, "draws": 500, "seed": 7, "explain": True}
    job = api.solve(api.store(TINY_EXAMPLE), "/evaluate", **options)
    assert job["kind"] == "evaluate"
    assert job["result"] == evaluate(TINY_EXAMPLE, options).model_dump(mode="json")
    assert api.refused("GET", f"/jobs/{job['id']}/flows", 409)["code"] == "wrong_kind"


def test_a_solve_is_explained(api):
    job = api.solve(TINY_EXAMPLE)
    explanation = api.ok("GET", f"/jobs/{job['id']}/explanation")
    assert {base["id"] for base in explanation["bases"]} == job["result"]["plan"].keys()
    assert [road["id"] for road in explanation["roads"]] == ["pass"]


@pytest.mark.parametrize("mode", ["embedded"])
@pytest.mark.parametrize(
    ("path", "options", "pointers"),
    [
        ("/evaluate", {"plan": {"B9": "T1", "B1": "T9"}, "draws": 10**9}, {"/plan/B9", "/plan/B1", "/draws"}),
        ("/evaluate", {}, {"/plan"}),
        ("/studies", {"thetas": [2], "draws": 10**9, "time_limit": 1e9}, {"/thetas/0", "/draws", "/time_limit"}),
    ],
)
def test_what_would_fail_later_is_refused_at_submit(api, path, options, pointers):
    problem = api.refused("POST", path, 422, {"instance": TINY_EXAMPLE, **options})
    assert {fault["pointer"] for fault in problem["errors"]} == pointers


def test_a_study_is_one_job_whose_solves_are_its_children(api):
    options = {"thetas": [0.5, 1], "surges": [0, 1], "draws": 200}
    job = api.solve(TINY_EXAMPLE, "/studies", **options)

    expected = study(TINY_EXAMPLE, options)
    assert [plan["objective"] for plan in job["result"]["plans"]] == [plan.objective for plan in expected.plans]
    assert job["result"]["recommendation"] == expected.recommendation.model_dump(mode="json")
    solves = children(api, job["id"])
    assert [solve["status"] for solve in solves] == ["succeeded"] * 4
    assert api.ok("GET", "/jobs?limit=1")["items"][0]["id"] == job["id"]

    api.refused("DELETE", f"/jobs/{solves[0]['id']}", 409)
    api.ok("DELETE", f"/jobs/{job['id']}")
    api.refused("GET", f"/jobs/{solves[0]['id']}", 404)


def test_a_study_uses_every_worker_and_a_cancel_ends_all_of_it(api):
    job_id = api.submit(generate("case", 1).document(), "/studies", algorithm="benders", gap=0.0)
    eventually(lambda: sum(solve["status"] == "running" for solve in children(api, job_id)) == 2)
    job = api.job(job_id)
    assert (job["status"], job["progress"]["total"]) == ("running", 8)

    assert api.ok("POST", f"/jobs/{job_id}/cancel")["status"] == "cancelled"

    eventually(lambda: all(solve["finished_at"] for solve in children(api, job_id)), 10)


def test_a_running_evaluation_shows_progress_and_can_be_cancelled(api):
    instance = generate("large-roads", 1)
    plan = {base.id: instance.stages[0].id for base in instance.bases}
    job_id = api.submit(instance.document(), "/evaluate", plan=plan, draws=1_000_000)
    api.until(job_id, lambda job: job["progress"]["done"])

    api.ok("POST", f"/jobs/{job_id}/cancel")

    job = api.wait(job_id, 10)
    assert (job["status"], job["result"]) == ("cancelled", None)
