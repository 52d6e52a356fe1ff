from datetime import UTC, datetime

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from tests.harness import eventually
from tests.harness.desk import CORRIDOR, at_once, make_due

YEARLY = {"cron": "0 6 1 7 *", "timezone": "Asia/Shanghai"}
AUTOMATIC = {"auto_advance": True, "timezone": "Asia/Shanghai"}


def dated(*years):
    stages = zip(CORRIDOR["stages"], years, strict=True)
    return CORRIDOR | {"stages": [stage | {"starts_on": year and f"{year}-01-01"} for stage, year in stages]}


def test_missed_firings_become_one_however_many_schedulers_see_them(desk):
    path = desk.project(schedule=YEARLY)
    upcoming = desk.get(path)["schedule"]["next_solve_at"]
    assert upcoming.endswith("-06-30T22:00:00Z") and datetime.fromisoformat(upcoming) > datetime.now(UTC)
    desk.fire()
    assert len(desk.history(path)) == 1

    make_due(desk.database, path, days=1500)
    desk.api.ok("PUT", f"{path}/schedule", YEARLY)  # sent again unchanged, it stays due
    at_once(*[desk.fire] * 4)
    schedule = desk.solve(path)["schedule"]
    desk.fire()
    assert desk.history(path) == [("created", "ready"), ("schedule", "ready")]
    assert schedule["next_solve_at"] == upcoming and schedule["last_fired_at"] is not None


def test_two_scheduler_processes_fire_each_schedule_once(desk):
    paths = [desk.project(schedule=YEARLY) for _ in range(5)]
    schedulers = [desk.deployment.start("scheduler", schedule_seconds=0.02) for _ in range(2)]
    try:
        eventually(lambda: all("Scheduler started" in scheduler.output() for scheduler in schedulers))
        for firings in (1, 2):
            for path in paths:
                make_due(desk.database, path, seconds=1)
            for path in paths:
                eventually(lambda path=path: desk.get(path)["plan_status"] == "pending")
                desk.solve(path)
            assert [len(desk.history(path)) for path in paths] == [1 + firings] * 5
    finally:
        assert [scheduler.stop() for scheduler in schedulers] == [0, 0]
    lines = [line for scheduler in schedulers for line in scheduler.log()]
    assert {line["level"] for line in lines} == {"info"}


def test_a_paused_schedule_does_not_fire(desk):
    path = desk.project(dated(2000, 2001, 2102, 2103), schedule=YEARLY | AUTOMATIC)
    make_due(desk.database, path, days=1)
    paused = desk.api.ok("POST", f"{path}/schedule/pause")["schedule"]
    assert (paused["paused"], paused["next_solve_at"], paused["next_advance_at"]) == (True, None, None)
    desk.fire()
    assert len(desk.history(path)) == 1

    resumed = desk.api.ok("POST", f"{path}/schedule/resume")["schedule"]
    assert datetime.fromisoformat(resumed["next_solve_at"]) > datetime.now(UTC)
    desk.fire()
    assert desk.get(path)["stage"] == "T2"

    desk.api.ok("DELETE", f"{path}/schedule", status=204)
    assert desk.api.refused("POST", f"{path}/schedule/pause", 409)["code"] == "no_schedule"


def test_missed_stages_are_entered_in_one_step_on_assumptions(desk):
    path = desk.project(dated(2000, None, 2002, 2103), schedule=YEARLY | AUTOMATIC)
    make_due(desk.database, path, days=1)
    at_once(desk.fire, desk.fire)
    project = desk.solve(path)
    desk.fire()
    assert desk.history(path) == [("created", "ready"), ("automatic_advance", "ready")]
    assert (project["stage"], project["built"]) == ("T3", {"B1": "T1", "B2": "T2"})
    assert (project["assumed"], project["unconfirmed_stages"]) == (["B1", "B2"], ["T1", "T2"])
    assert project["schedule"]["next_advance_at"] == "2102-12-31T16:00:00Z"

    assert desk.api.ok("POST", f"{path}/confirm") == project | {"assumed": [], "unconfirmed_stages": []}


def test_a_correction_replaces_only_what_was_assumed(desk):
    path = desk.project(dated(2000, 2001, 2002, 2103))
    desk.api.ok("POST", f"{path}/advance")
    desk.solve(path)
    desk.api.ok("PUT", f"{path}/schedule", AUTOMATIC)
    desk.fire()
    assert desk.solve(path)["assumed"] == ["B2"]

    project = desk.api.ok("POST", f"{path}/confirm", {"built": ["B3"]})
    assert (project["built"], project["assumed"]) == ({"B1": "T1", "B3": "T2"}, [])
    plan = desk.solve(path)["current_plan"]
    assert (plan["reason"], plan["built"]) == ("correction", project["built"])


def test_an_automatic_advance_waits_for_the_first_plan(desk):
    path = desk.project(dated(2000, 2001, 2102, 2103), schedule=AUTOMATIC, solved=False)
    desk.fire()
    assert desk.solve(path)["stage"] == "T1"
    desk.fire()
    assert desk.get(path)["built"] == {"B1": "T1"}


def test_with_no_plan_to_come_it_assumes_that_nothing_was_built(desk):
    path = desk.project(dated(2000, 2001, 2102, 2103), schedule=AUTOMATIC, solved=False)
    desk.fail(desk.get(path)["job_id"])
    desk.fire()
    project = desk.get(path)
    assert (project["stage"], project["built"], project["unconfirmed_stages"]) == ("T2", {}, ["T1"])


def test_the_next_advance_follows_the_forecast_and_the_stage(desk):
    path = desk.project(dated(2100, 2101, 2002, 2103), schedule={"auto_advance": True})
    desk.fire()
    assert desk.get(path)["stage"] == "T1"  # T3's date is out of order, and must not drag the project past T2
    delay = {"revision": {"stages": [{"id": "T2", "starts_on": "2101-06-01"}, {"id": "T3", "starts_on": "2102-06-01"}]}}
    assert desk.api.ok("POST", f"{path}/forecast", delay)["schedule"]["next_advance_at"] == "2101-06-01T00:00:00Z"
    assert desk.api.ok("POST", f"{path}/advance")["schedule"]["next_advance_at"] == "2102-06-01T00:00:00Z"


def test_a_full_queue_does_not_hold_up_a_firing(desk):
    path = desk.project(schedule=YEARLY)
    for _ in range(desk.settings.max_queued_jobs):
        desk.api.submit(CORRIDOR)
    make_due(desk.database, path, seconds=1)
    desk.fire()
    assert desk.history(path)[-1] == ("schedule", "pending")


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_bad_schedule_changes_nothing(desk):
    path = desk.project(TINY_EXAMPLE, schedule=YEARLY)
    before = desk.get(path)
    for schedule, at in [
        ({"cron": "0 25 * * *"}, "/cron"),
        (YEARLY | {"timezone": "Beijing"}, "/timezone"),
        (AUTOMATIC, "/auto_advance"),
    ]:
        assert [fault["pointer"] for fault in desk.api.refused("PUT", f"{path}/schedule", 422, schedule)["errors"]] == [
            at
        ]
    assert desk.get(path) == before
