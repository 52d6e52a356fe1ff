import csv
import json
from datetime import datetime

import pytest

import railbase
from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import generate
from tests.harness.jobs import assert_monotone, has_plan, submit_endless
from tests.shared import shared_case, shared_path


def test_an_erp_posts_an_instance_and_polls_for_its_plan(api):
    stored = api.post("/instances", json=TINY_EXAMPLE)
    assert (stored.status_code, stored.json()["warnings"]) == (201, [])

    accepted = api.post("/solve", json={"instance_id": stored.json()["id"], "theta": 0.5})
    assert accepted.status_code == 202
    assert accepted.headers["location"] == f"/jobs/{accepted.json()['id']}"
    assert (accepted.json()["status"], accepted.json()["result"]) == ("queued", None)

    job, expected = api.wait(accepted.json()["id"]), railbase.solve(TINY_EXAMPLE, {"theta": 0.5})
    assert (job["status"], job["kind"], job["attempts"], job["error"]) == ("succeeded", "solve", 1, None)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["options"]["theta"] == 0.5 and job["options"]["algorithm"] == "ccg"
    assert job["result"]["termination"] == "optimal"
    assert job["result"]["plan"] == job["progress"]["plan"] == expected.plan
    assert job["result"]["objective"] == pytest.approx(expected.objective)
    for bound in ("lower_bound", "upper_bound", "gap"):
        assert job["trace"][-1][bound] == job["progress"][bound] == job["result"][bound]


def test_an_inline_instance_is_stored_and_options_may_be_left_out(api):
    inline = api.solve(TINY_EXAMPLE)
    assert api.ok("GET", f"/instances/{inline['instance_id']}")["instance"] == TINY_EXAMPLE

    accepted = api.post(f"/instances/{inline['instance_id']}/solve")
    assert accepted.status_code == 202
    job = api.wait(accepted.json()["id"])
    assert (job["options"], job["result"]["plan"]) == (inline["options"], inline["result"]["plan"])


def test_a_case_with_a_known_optimum_reaches_it(api):
    with shared_path("cases", "optima.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["theta"] and "paper" in row["instance"])
    job = api.solve(shared_case(row["instance"]), theta=float(row["theta"]))
    assert job["result"]["objective"] == pytest.approx(float(row["optimum"]), rel=2e-4)
    assert_monotone(job["trace"])


def test_a_solve_that_reaches_its_time_limit_succeeds(api):
    job = api.solve(generate("medium", 1).document(), algorithm="benders", gap=0.0, time_limit=1)
    assert job["result"]["termination"] == "time_limit"


@pytest.mark.parametrize("solver", ["scip", "cbc"])
def test_progress_is_live_and_a_cancel_keeps_the_best_plan(api, solver):
    job_id = submit_endless(api, solver=solver)
    live = api.until(job_id, has_plan)
    assert live["result"] is None and live["trace"][-1]["upper_bound"] == live["progress"]["upper_bound"]
    assert api.refused("DELETE", f"/jobs/{job_id}", 409)["code"] == "job_not_finished"
    assert api.refused("GET", f"/jobs/{job_id}/flows", 409)["code"] == "no_result"
    assert api.ok("GET", f"/jobs/{job_id}?wait=0.2")["status"] == "running"

    api.ok("POST", f"/jobs/{job_id}/cancel")

    job = api.wait(job_id)
    asked, ended = (datetime.fromisoformat(job[moment]) for moment in ("cancel_requested_at", "finished_at"))
    assert (ended - asked).total_seconds() < 3
    assert job["status"] == job["result"]["termination"] == "cancelled"
    assert job["result"]["plan"] == job["progress"]["plan"]
    assert job["result"]["upper_bound"] <= live["progress"]["upper_bound"]
    assert api.ok("POST", f"/jobs/{job_id}/cancel") == job


def test_flows_add_up_to_the_costs_in_json_and_csv(api):
    job = api.solve(TINY_EXAMPLE)
    path, weight = f"/jobs/{job['id']}/flows", {item["id"]: item["probability"] for item in job["result"]["scenarios"]}
    flows = api.ok("GET", path)
    for kind, cost in (("shipments", "transport"), ("shortages", "shortage")):
        expected = sum(weight[row["scenario"]] * row["cost"] for row in flows[kind])
        assert expected == pytest.approx(job["result"]["costs"][cost])

    scenario = next(iter(weight))
    nominal = api.ok("GET", path, params={"stage": "T2", "scenario": scenario, "demand": "nominal"})
    assert sum(row["quantity"] for row in nominal["shipments"] + nominal["shortages"]) == pytest.approx(45 + 30)

    table = api.get(path, params={"format": "csv"})
    assert table.headers["content-type"].startswith("text/csv")
    assert table.content == api.get(path, headers={"Accept": "text/csv"}).content
    quantities = [float(row["quantity"]) for row in csv.DictReader(table.content.decode("utf-8-sig").splitlines())]
    assert sorted(quantities) == pytest.approx(
        sorted(row["quantity"] for row in flows["shipments"] + flows["shortages"])
    )

    (fault,) = api.refused("GET", path, 422, params={"stage": "t2"})["errors"]
    assert (fault["pointer"], fault["suggestion"]) == ("/stage", "T2")


def test_jobs_are_listed_by_page_and_deleted(api):
    instance_id = api.store(TINY_EXAMPLE)
    ids = [api.solve(instance_id)["id"] for _ in range(3)]

    first = api.ok("GET", "/jobs", params={"instance_id": instance_id, "limit": 2})
    second = api.ok("GET", "/jobs", params={"instance_id": instance_id, "limit": 2, "cursor": first["next_cursor"]})
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert api.ok("GET", "/jobs", params={"instance_id": instance_id, "status": "failed"})["items"] == []
    assert api.job("latest")["id"] == ids[-1]

    assert api.refused("DELETE", f"/instances/{instance_id}", 409)["code"] == "instance_in_use"
    for job_id in ids:
        api.ok("DELETE", f"/jobs/{job_id}", status=204)
        assert api.refused("GET", f"/jobs/{job_id}", 404)["code"] == "job_not_found"
    api.ok("DELETE", f"/instances/{instance_id}", status=204)
    assert api.refused("POST", "/solve", 404, {"instance_id": instance_id})["code"] == "instance_not_found"


def test_any_text_is_an_id_and_metadata_returns_as_sent(api):
    names = {'"B1"': '"基地 一, 北"', '"T1"': "\"第 1 期; 'x' <b>\"", '"tunnel"': '"隧道/%_\\""'}
    text = json.dumps(TINY_EXAMPLE)
    for plain, odd in names.items():
        text = text.replace(plain, odd)
    instance = json.loads(text) | {"metadata": {"z": [1, None, 2.5], "a": {"": 10**30}}}

    job = api.solve(instance)

    assert job["result"]["plan"]["基地 一, 北"] == "第 1 期; 'x' <b>"
    stored = api.ok("GET", f"/instances/{job['instance_id']}")["instance"]
    assert stored == instance and list(stored["metadata"]) == ["z", "a"]
