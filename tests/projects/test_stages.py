from datetime import UTC, datetime, timedelta
from functools import partial

import pytest

from railbase_service.jobs.tables import JobRow
from tests.harness.desk import CORRIDOR, at_once


def test_an_advance_records_what_the_plan_said_and_starts_from_that_plan(desk):
    path = desk.project()
    assert desk.get(path)["current_plan"]["plan"] == {"B1": "T1", "B2": "T2"}

    reply = desk.api.post(f"{path}/advance")
    project = reply.json()
    assert (reply.status_code, reply.headers["location"]) == (202, f"/jobs/{project['job_id']}")
    assert (project["stage"], project["next_stage"], project["built"], project["assumed"]) == (
        "T2",
        "T3",
        {"B1": "T1"},
        [],
    )
    assert (project["plan_status"], project["current_plan"]["number"]) == ("pending", 1)
    with desk.database.read() as session:
        job = session.get_one(JobRow, project["job_id"])
        assert (job.options["from_stage"], job.options["built"], job.start["plan"]) == ("T2", ["B1"], {"B2": "T2"})

    plan = desk.solve(path)["current_plan"]
    assert (plan["number"], plan["plan"], plan["costs"]["build"]) == (2, {"B1": "T2", "B2": "T2"}, 9000)
    assert desk.get(f"{path}/plans/2") == plan


def test_an_existing_base_is_never_to_build_nor_recorded_as_built(desk):
    bases = [base | {"existing": base["id"] == "B3"} for base in CORRIDOR["bases"]]
    path = desk.project(CORRIDOR | {"bases": bases}, options={"open": {"B2": "T2", "B3": "T1"}, "exclude": ["B1"]})
    plan = desk.get(path)["current_plan"]
    assert (plan["plan"], plan["to_build"]) == ({"B3": "T1", "B2": "T2"}, {"B2": "T2"})

    assert desk.api.ok("POST", f"{path}/advance", {"built": ["B3"]})["built"] == {}
    project = desk.solve(path)
    assert project["current_plan"]["to_build"] == {"B2": "T2"}
    assert desk.api.ok("POST", f"{path}/confirm", {"built": ["B3"]}) == project


def test_what_was_really_built_counts_even_against_the_rules(desk):
    path = desk.project(options={"exclude": ["B3"], "open": {"B1": "T1"}})
    revision = {"bases": [{"id": "B3", "earliest_stage": "T4"}]}
    forecast = desk.api.ok("POST", f"{path}/forecast", {"revision": revision})["instance_id"]
    desk.api.ok("POST", f"{path}/advance", {"built": ["B3"]}, 202)

    project = desk.solve(path)
    plan = project["current_plan"]
    assert (project["built"], project["instance_id"], plan["instance_id"]) == ({"B3": "T1"}, forecast, forecast)
    assert plan["plan"]["B1"] == plan["plan"]["B3"] == "T2"
    assert [warning["code"] for warning in plan["warnings"]] == ["rule_overruled"] * 2 + ["rule_carried_forward"]
    assert (project["options"]["exclude"], project["options"]["open"]) == (["B3"], {"B1": "T1"})


@pytest.mark.parametrize("body", [{}, {"to_stage": "T2"}, {"built": ["B2"]}])
def test_advances_at_once_move_one_stage(desk, body):
    path = desk.project()
    replies = at_once(*[partial(desk.api.post, f"{path}/advance", json=body)] * 6)
    assert sorted(reply.status_code for reply in replies) == [202] + [409] * 5
    desk.api.refused("POST", f"{path}/advance", 409, body)  # nor does a twin that arrives a moment later
    assert (desk.get(path)["stage"], len(desk.history(path))) == ("T2", 2)


def test_twins_under_one_idempotency_key_all_get_the_first_reply(desk):
    path = desk.project()
    new_base = {"revision": {"add": {"bases": [{"id": "B4", "capacity": 1, "build_cost": 1, "operating_cost": 1}]}}}
    for step, body in [("advance", {}), ("forecast", new_base)]:
        replies = at_once(*[partial(desk.api.post, f"{path}/{step}", json=body, headers={"Idempotency-Key": step})] * 6)
        assert {(reply.status_code, reply.text) for reply in replies} == {(202, replies[0].text)}
    assert len(desk.history(path)) == 3


def test_a_named_advance_need_not_wait_for_the_plan(desk):
    path = desk.project()
    desk.api.ok("POST", f"{path}/advance", {"built": []})
    assert desk.api.ok("POST", f"{path}/advance", {"to_stage": "T3"})["built"] == {"B2": "T2"}


def test_a_slow_older_solve_never_replaces_a_newer_plan(desk):
    path = desk.project()
    slow = desk.api.ok("POST", f"{path}/solve")["job_id"]
    with desk.database.write(desk.workspace) as session:  # a worker takes it up
        job = session.get_one(JobRow, slow)
        job.status, job.ready_since, job.lease_expires_at = "running", None, datetime.now(UTC) + timedelta(hours=1)
    desk.api.ok("POST", f"{path}/advance")
    newer = desk.solve(path)
    assert desk.api.job(slow)["cancel_requested_at"] is not None

    desk.finish(slow)
    assert desk.api.job(slow)["status"] == "succeeded"
    assert desk.get(path) == newer
    assert desk.history(path) == [("created", "ready"), ("request", "superseded"), ("advance", "ready")]


def test_a_refused_advance_changes_nothing(desk):
    path = desk.project(stage="T3", built=["B1"], solved=False)
    assert desk.api.refused("POST", f"{path}/advance", 409)["code"] == "no_plan"
    before = desk.solve(path)
    faults = desk.api.refused("POST", f"{path}/advance", 422, {"to_stage": "t4", "built": ["B2", "b3"]})["errors"]
    assert [(fault["pointer"], fault["suggestion"]) for fault in faults] == [("/to_stage", "T4"), ("/built/1", "B3")]
    for stage in ("T1", "T3"):
        assert desk.api.refused("POST", f"{path}/advance", 409, {"to_stage": stage})["code"] == "not_next_stage"
    assert desk.get(path) == before

    desk.api.ok("POST", f"{path}/advance")
    last = desk.get(path)
    assert (last["next_stage"], last["built"]) == (None, {"B1": None, "B2": "T3"})
    assert desk.api.refused("POST", f"{path}/advance", 409)["code"] == "last_stage"
    assert desk.get(path) == last


def test_a_wrong_record_can_be_taken_back(desk):
    path = desk.project()
    desk.api.ok("POST", f"{path}/advance")
    before = desk.solve(path)
    faults = desk.api.refused("POST", f"{path}/confirm", 422, {"built": ["B2", "B9"], "not_built": ["B2"]})["errors"]
    assert [fault["pointer"] for fault in faults] == ["/built/1", "/not_built/0"]
    assert desk.api.ok("POST", f"{path}/confirm") == before

    assert desk.api.ok("POST", f"{path}/confirm", {"not_built": ["B1"]})["built"] == {}
    # The current plan still lists B1, but as standing: it never said to build it in T2.
    assert desk.api.ok("POST", f"{path}/advance", {"to_stage": "T3"})["built"] == {"B2": "T2"}
