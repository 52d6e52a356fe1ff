import pytest

import railbase
from railbase.instance.examples import TINY_EXAMPLE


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
