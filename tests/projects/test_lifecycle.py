import time
from functools import partial

import pytest

from railbase_service.jobs.sweep import prune
from tests.harness.desk import CORRIDOR, Desk, at_once


def pointers(problem):
    return [fault["pointer"] for fault in problem["errors"]]


@pytest.mark.parametrize("mode", ["embedded"])
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ([], [""]),
        (CORRIDOR, [""]),
        ({"options": {"theta": 2}}, ["/instance_id", "/options/theta"]),
        ({"instance": CORRIDOR, "options": 3}, ["/options"]),
        (
            {"instance": CORRIDOR, "options": {"from_stage": "T2", "time_limit": 5000}},
            ["/options/from_stage", "/options/time_limit"],
        ),
        ({"instance": CORRIDOR, "options": {"open": {"B1": "T1"}, "exclude": ["B1"]}}, ["/options/exclude/0"]),
        ({"instance": CORRIDOR, "schedule": {"timezone": "UTC"}}, ["/schedule/cron"]),
        (
            {
                "instance": CORRIDOR,
                "stage": "T9",
                "built": ["B9"],
                "options": {"thetta": 1},
                "schedule": {"cron": "often", "timezone": "Mars"},
            },
            ["/schedule/cron", "/schedule/timezone", "/stage", "/built/0", "/options/thetta"],
        ),
    ],
)
def test_a_bad_project_is_refused_with_every_fault_and_leaves_nothing(desk, body, expected):
    assert pointers(desk.api.refused("POST", "/projects", 422, body)) == expected
    assert [desk.get(path)["items"] for path in ("/projects", "/jobs", "/instances")] == [[], [], []]


def test_a_forecast_is_a_revision_a_stored_instance_or_a_whole_one(desk):
    path = desk.project()
    first = desk.get(path)["instance_id"]
    revised = desk.api.ok("POST", f"{path}/forecast", {"revision": {"bases": [{"id": "B2", "build_cost": 1e6}]}}, 202)
    assert desk.get(f"/instances/{revised['instance_id']}")["parent_id"] == first
    assert desk.solve(path)["current_plan"]["changes"]["dropped"] == [
        {"base": "B2", "previous_stage": "T2", "stage": None}
    ]

    assert desk.api.ok("POST", f"{path}/forecast", {"instance_id": first})["instance_id"] == first
    assert desk.solve(path)["current_plan"]["changes"]["added"] == [
        {"base": "B2", "previous_stage": None, "stage": "T2"}
    ]

    shorter = CORRIDOR | {
        "stages": CORRIDOR["stages"][:1],
        "sites": [{"id": name, "demand": 0} for name in ("tunnel", "bridge")],
    }
    assert desk.api.ok("POST", f"{path}/forecast", {"instance": shorter})["next_stage"] is None
    assert desk.solve(path)["current_plan"]["plan"] == {}


def test_revisions_at_once_are_all_applied(desk):
    path = desk.project()
    revisions = [{"revision": {"bases": [{"id": base, "capacity": 7}]}} for base in ("B1", "B2", "B3")]
    at_once(*[partial(desk.api.ok, "POST", f"{path}/forecast", revision) for revision in revisions])
    instance = desk.get(f"/instances/{desk.get(path)['instance_id']}")["instance"]
    assert [base["capacity"] for base in instance["bases"]] == [7, 7, 7]


@pytest.mark.parametrize("mode", ["embedded"])
def test_a_forecast_must_fit_the_history_and_the_options(desk):
    path = desk.project(stage="T2", built=["B1"], options={"exclude": ["B3"]})
    before = desk.get(path)
    for body, expected in [
        ({}, [""]),
        ({"sites": [{"id": "tunnel", "demand": 1}], "roads": []}, [""]),
        ({"revision": {}, "instance_id": "example"}, [""]),
        ({"revision": {"sites": [{"id": "tunel", "demand": 1}]}, "when": 1}, ["/when", "/revision/sites/0/id"]),
        ({"revision": {"remove": {"bases": ["B1"], "stages": ["T2"]}}}, ["/revision", "/revision"]),
        ({"revision": {"remove": {"bases": ["B3"]}}}, ["/options/exclude/0"]),
    ]:
        assert pointers(desk.api.refused("POST", f"{path}/forecast", 422, body)) == expected
    assert (desk.get(path), len(desk.get("/instances")["items"])) == (before, 1)
    desk.api.ok("POST", f"{path}/forecast", {"revision": {"remove": {"bases": ["B3"]}}, "options": {"exclude": None}})


def test_only_changed_options_start_a_re_solve(desk):
    path = desk.project(options={"theta": 1, "gap": 0.001})
    assert desk.api.ok("PATCH", path, {"name": "西段", "options": {"theta": 1}})["name"] == "西段"
    assert pointers(desk.api.refused("PATCH", path, 422, {"name": "Lost", "options": {"theta": [1]}})) == [
        "/options/theta"
    ]
    project = desk.api.ok("PATCH", path, {"options": {"gamma": 1}})
    assert [project["name"], *(project["options"][name] for name in ("theta", "gamma", "gap"))] == [
        "西段",
        None,
        1,
        0.001,
    ]
    assert desk.history(path) == [("created", "ready"), ("options", "pending")]


def test_the_current_plan_outlives_a_re_solve_that_fails_or_is_cancelled(desk):
    path = desk.project()
    plan = desk.get(path)["current_plan"]
    desk.fail(desk.api.ok("POST", f"{path}/solve")["job_id"])
    assert (desk.get(path)["plan_status"], desk.get(path)["current_plan"]) == ("failed", plan)
    desk.api.ok("POST", f"/jobs/{desk.api.ok('POST', f'{path}/solve')['job_id']}/cancel")
    assert (desk.get(path)["plan_status"], desk.get(path)["current_plan"]) == ("cancelled", plan)

    desk.api.ok("POST", f"{path}/solve")
    assert desk.solve(path)["current_plan"]["changes"]["previous_number"] == 1
    first_page = desk.get(f"{path}/plans?limit=3")
    rest = desk.get(f"{path}/plans?cursor={first_page['next_cursor']}")
    assert [plan["number"] for plan in first_page["items"] + rest["items"]] == [4, 3, 2, 1]
    for number in (0, 5, 10**30):
        desk.api.refused("GET", f"{path}/plans/{number}", 404)


def test_a_wait_ends_with_the_re_solve(desk):
    path = desk.project(solved=False)
    assert desk.get(f"{path}?wait=0.1")["plan_status"] == "pending"
    waited, _ = at_once(partial(desk.get, f"{path}?wait=60"), lambda: (time.sleep(0.2), desk.solve(path)))
    assert waited["plan_status"] == "ready"


def test_history_is_neither_deleted_nor_pruned_until_its_project_is(desk):
    path = desk.project()
    old = desk.get(path)
    pending = desk.api.ok("POST", f"{path}/forecast", {"revision": {"shortage_penalty": 99}})["job_id"]
    forgetful = desk.settings.model_copy(update={"retention_days": 1e-9})
    prune(desk.database, forgetful)
    assert desk.api.refused("DELETE", f"/jobs/{old['job_id']}", 409)["code"] == "job_in_use"
    assert desk.api.refused("DELETE", f"/instances/{old['instance_id']}", 409)["code"] == "instance_in_use"

    desk.api.ok("DELETE", path, status=204)
    desk.api.refused("GET", f"{path}/plans", 404)
    assert desk.api.job(pending)["status"] == "cancelled"
    prune(desk.database, forgetful)
    assert desk.get("/jobs")["items"] == desk.get("/instances")["items"] == []


def test_a_full_queue_refuses_a_change_whole(desk):
    path = desk.project()
    before = desk.get(path)
    for _ in range(desk.settings.max_queued_jobs):
        desk.api.submit(CORRIDOR)
    assert desk.api.refused("POST", f"{path}/advance", 429)["code"] == "too_many_jobs"
    assert desk.get(path) == before


def test_a_project_belongs_to_its_workspace(desk):
    path = desk.project()
    stranger = Desk(desk.deployment, desk.database)
    reader = desk.deployment.client(desk.deployment.key(desk.workspace, read_only=True))
    assert stranger.get("/projects")["items"] == []
    stranger.api.refused("GET", "/projects/latest", 404)
    stranger.api.refused("POST", f"{path}/advance", 404)
    stranger.api.refused("POST", f"{stranger.project()}/forecast", 404, {"instance_id": desk.get(path)["instance_id"]})
    reader.refused("POST", f"{path}/advance", 403)
    assert reader.ok("GET", "/projects")["items"] == [reader.ok("GET", "/projects/latest")] == [desk.get(path)]
