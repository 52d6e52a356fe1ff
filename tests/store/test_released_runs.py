"""Jobs on a road network, as the first release stored them. It used listed paths, where a new solve reroutes.

The rows are of `VALLEY` with one path for each base. On those the best plan has both bases and costs 102. Rerouted,
`near` alone costs 10 + 10 * (0.8 * 3 + 0.2 * 9) = 52.
"""

import json
from pathlib import Path

import pytest

from tests.harness import MODES
from tests.store.data_set import assert_holds, restore

STORED = json.loads(Path(__file__).with_name("road_runs_0002.json").read_text(encoding="utf-8"))
JOBS = STORED["jobs"]


@pytest.fixture(scope="module", params=MODES)
def upgraded(request, deploy):
    with deploy(request.param) as deployment:
        with deployment.database() as database:
            restore(database, "0002", STORED["rows"])
        deployment.serve()
        yield deployment.client(STORED["key"])


def test_a_finished_solve_keeps_its_flows_and_explanation(upgraded):
    path = f"/jobs/{JOBS['finished']}"
    assert_holds(upgraded.ok("GET", f"{path}/flows"), STORED["flows"], "flows")
    assert_holds(upgraded.ok("GET", f"{path}/explanation"), STORED["explanation"], "explanation")
    assert "102" in upgraded.get(f"{path}/report").raise_for_status().text


def test_it_is_listed_with_its_figures_and_found_by_its_instances_name(upgraded):
    listed = {job["id"]: job for job in upgraded.ok("GET", "/jobs?search=VALLEY")["items"]}
    job = listed[JOBS["finished"]]
    assert (job["objective"], job["termination"], job["currency"]) == (pytest.approx(102), "optimal", "CNY")
    assert upgraded.ok("GET", f"/instances/{job['instance_id']}")["summary"]["counts"]["roads"] == 4


def test_work_that_had_begun_ends_as_it_began(upgraded):
    resumed = upgraded.wait(JOBS["interrupted"])
    assert (resumed["attempts"], resumed["objective"], resumed["result"]["rerouted"]) == (2, pytest.approx(102), False)
    plans = upgraded.wait(JOBS["half_done_study"])["result"]["plans"]
    assert [plan["objective"] for plan in plans] == pytest.approx([40, 102, 102])


def test_work_that_had_not_begun_is_rerouted(upgraded):
    queued = upgraded.wait(JOBS["queued"])
    again = upgraded.solve(queued["instance_id"], model="stochastic", based_on=JOBS["finished"])
    assert [queued["objective"], again["objective"]] == pytest.approx([52, 52])
    assert again["changes"] == {"inputs": [], "options": []}
    assert upgraded.ok("GET", f"/jobs/{again['id']}/comparison")["cost_change"] == pytest.approx(-50)
