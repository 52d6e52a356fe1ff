import pytest

from railbase.client import ApiError, InvalidRequest
from tests.reports.cases import OPTIONS, PLAN, valley


def test_a_project_through_its_stages(client):
    projects = client.projects
    first = projects.wait(projects.create(client.create_instance(valley()), OPTIONS, name="Line 1"))
    assert (first.name, first.stage, first.current_plan.plan) == ("Line 1", "T1", PLAN)

    second = projects.wait(projects.advance(first))
    assert (second.stage, second.built) == ("T2", {"N": "T1"})
    assert second.current_plan.objective == pytest.approx(9390)
    assert "1 standing base stays open." in client.report(second.current_plan.job_id)

    lower = projects.wait(projects.forecast(second, {"sites": [{"id": "K", "demand": {"T2": 5}, "deviation": 0}]}))
    assert [move.base for move in lower.current_plan.changes.dropped] == ["S"]

    projects.wait(projects.update(lower, name="Line 2", options={"model": "stochastic"}))
    assert projects.wait(projects.confirm(lower, not_built=["N"])).built == {}
    projects.wait(projects.solve(lower))
    reasons = [plan.reason for plan in projects.plans(first)]
    assert reasons == ["request", "correction", "options", "forecast", "advance", "created"]

    assert [listed.name for listed in projects.list() if listed.id == first.id] == ["Line 2"]
    projects.delete(first)
    with pytest.raises(ApiError, match="404"):
        projects.get(first)


def test_a_stale_project_cannot_move_a_second_stage(client):
    stages = [{"id": f"T{number}", "duration": 10} for number in (1, 2, 3)]
    stale = client.projects.wait(client.projects.create(valley(stages=stages, sites=[{"id": "K", "demand": 10}])))
    client.projects.wait(client.projects.advance(stale))
    with pytest.raises(ApiError) as refusal:
        client.projects.advance(stale)
    assert refusal.value.status == 409
    assert client.projects.get(stale).stage == "T2"


def test_schedules(client):
    projects = client.projects
    project = projects.wait(projects.create(valley(), schedule={"cron": "0 3 29 2 *"}))
    assert project.schedule.next_solve_at.month == 2
    changed = projects.set_schedule(project, {"cron": "0 3 29 2 *", "timezone": "Asia/Shanghai"})
    assert changed.schedule.timezone == "Asia/Shanghai"
    assert projects.pause_schedule(project).schedule.paused
    assert not projects.resume_schedule(project).schedule.paused
    with pytest.raises(InvalidRequest) as refusal:
        projects.set_schedule(project, {"cron": "often"})
    assert [fault.pointer for fault in refusal.value.faults] == ["/cron"]
    projects.delete_schedule(project)
    assert projects.get(project).schedule is None
