"""A project, followed from a run."""

from playwright.sync_api import expect

from tests.browser.workbench import numbers, rounded
from tests.reports.cases import valley


def test_a_project_takes_a_schedule_a_forecast_and_its_next_stage(bench, page, api):
    bench.open(api.solve(valley(), theta=1, label="Valley line"))
    page.get_by_text("More", exact=True).click()
    bench.press("Follow it as a project")
    expect(bench.figure("stage")).to_have_text("T1")
    expect(bench.figure("cost")).to_have_text("11,940")
    path = page.url.partition("#")[2]

    page.get_by_role("combobox", name="Plan again").select_option(label="Every Monday at 06:00")
    bench.press("Save the schedule")
    bench.press("Pause")
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    schedule = api.ok("GET", path)["schedule"]
    assert (schedule["cron"], schedule["paused"]) == ("0 6 * * MON", True)

    bench.follow("Edit the forecast")
    bench.type_into(1, 3, "2000")
    bench.press("Use as the new forecast")
    expect(bench.figure("cost")).to_have_text("10,940")

    expect(page.get_by_role("checkbox", name="North")).to_be_checked()
    bench.press("Move to T2")
    expect(bench.figure("stage")).to_have_text("T2")
    expect(bench.figure("proof")).to_have_text("Proven optimal")
    project = api.ok("GET", path)
    assert project["built"] == {"N": "T1"}
    assert numbers(bench.figure("cost")) == [rounded(project["current_plan"]["objective"])]
    expect(bench.rows("plans")).to_contain_text(["Next stage", "New forecast", "Project started"])

    bench.follow("Projects")
    expect(bench.rows("projects").filter(has_text="Valley line")).to_contain_text("Paused")
    api.ok("DELETE", path)
