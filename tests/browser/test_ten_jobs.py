"""The ten things that a planner asks of a finished run, each done in the browser and checked against the API."""

import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.workbench import numbers, percentage, rounded
from tests.reports.cases import valley

PASS = "East railhead to base 1"


@pytest.fixture
def example(bench, base_case):
    """The example's document, with its run open in the browser."""
    bench.open(base_case)
    return bench.instance(base_case)


def names(document, table):
    return {entry["id"]: entry["name"] for entry in document[table]}


def risk(document, name):
    return next(road.get("failure_probability", 0) for road in document["roads"] if road["name"] == name)


def test_forbid_a_base(bench, base_case, example, api):
    base = next(iter(base_case["result"]["plan"]))
    bench.page.locator(".map").get_by_role("button", name=names(example, "bases")[base], exact=True).click()
    bench.press("Forbid this base")

    job, comparison = bench.compared()
    direct = api.solve(base_case["instance_id"], **base_case["options"] | {"exclude": [base]})
    assert job["result"]["objective"] == pytest.approx(direct["result"]["objective"], rel=2e-4)
    assert numbers(bench.figure("change"))[0] == rounded(comparison["cost_change"], job["objective"])
    assert comparison["cost_change"] > 0
    expect(bench.rows("decisions").filter(has_text="Dropped")).to_contain_text([names(example, "bases")[base]])

    bench.follow("Open this run")
    bench.press("Lift the rule")
    assert bench.compared()[0]["result"]["objective"] == pytest.approx(base_case["result"]["objective"], rel=2e-4)


def test_force_a_base_in_a_stage_by_keyboard(bench, base_case, example):
    base = next(base for base in names(example, "bases") if base not in base_case["result"]["plan"])
    bench.page.locator(".map").get_by_role("button", name=names(example, "bases")[base], exact=True).press("Enter")
    for key in ("Tab", "Tab", "ArrowDown", "ArrowDown", "Tab", "Enter"):
        bench.page.keyboard.press(key)

    job, _ = bench.compared()
    assert job["options"] == base_case["options"] | {"open": {base: "T3"}}
    assert job["result"]["plan"][base] == "T3"


def test_close_a_pass_for_a_season_and_make_it_safe(bench, example):
    bench.find(PASS)
    bench.page.get_by_label("Closed for months a year").fill("6")
    bench.press("Close it")
    closed, comparison = bench.compared()
    assert risk(bench.instance(closed), PASS) == pytest.approx(0.5 + 0.5 * risk(example, PASS))
    repriced = comparison["repriced"]
    for row, plan in zip(bench.rows("repriced").all(), (repriced["old_plan"], repriced["new_plan"]), strict=True):
        assert numbers(row) == [rounded(plan["mean_cost"]), percentage(plan["fill_rate"])]

    bench.page.go_back()
    bench.press("Make it safe")
    safe, _ = bench.compared()
    assert risk(bench.instance(safe), PASS) == 0
    assert safe["result"]["objective"] < closed["result"]["objective"]


def test_change_one_number_and_raise_all_demand(bench, base_case, example):
    bench.follow("Edit the data")
    bench.type_into(0, 3, "1,200")
    bench.press("Solve with these changes")
    job, _ = bench.compared()
    assert bench.instance(job)["bases"] == [example["bases"][0] | {"build_cost": 1200}, *example["bases"][1:]]
    assert bench.instance(base_case) == example

    bench.open(base_case)
    bench.press("Change demand")
    job, comparison = bench.compared()
    for old, new in zip(example["sites"], bench.instance(job)["sites"], strict=True):
        assert new["demand"] == pytest.approx([1.1 * rate for rate in old["demand"]])
        assert new["deviation"] == old["deviation"]
    assert comparison["cost_change"] > 0


def test_compare_two_runs_at_an_address_of_their_own(bench, base_case, example, api):
    other = api.solve(base_case["instance_id"], **base_case["options"] | {"theta": 1, "label": "All sites run over"})
    bench.follow("Runs")
    bench.page.get_by_label("Compare All sites run over").check()
    bench.page.get_by_label("Name of the run or the instance").fill("base case")
    bench.page.get_by_label("Compare Base case", exact=True).check()
    bench.press("Compare")

    assert bench.compared()[0]["id"] == other["id"]
    bench.page.reload()
    assert bench.compared()[1]["before"]["objective"] == base_case["result"]["objective"]
    bench.page.go_back()
    expect(bench.page.get_by_label("Name of the run or the instance")).to_have_value("base case")


def test_see_the_second_best_bases(bench, base_case, example, api):
    bench.follow("Runners-up")
    bench.page.get_by_label("How many", exact=True).fill("2")
    bench.press("Find the runners-up")
    expect(bench.rows("runners-up")).to_have_count(3)
    bench.page.reload()

    result = api.job(api.ok("GET", "/jobs", params={"based_on": base_case["id"]})["items"][0]["id"])["result"]
    for row, plan in zip(bench.rows("runners-up").all()[1:], result["runners_up"], strict=True):
        cost, extra = (numbers(cell)[0] for cell in row.locator(".number").all()[:2])
        assert (cost, extra) == (rounded(plan["objective"]), rounded(plan["extra_cost"], cost))
    shared = [names(example, "bases")[base] for base in result["shared_bases"]]
    expect(bench.page.locator("[data-part=shared] .chip")).to_have_text(shared)

    bench.rows("runners-up").nth(1).get_by_role("button", name="Compare").click()
    assert bench.compared()[0]["result"]["plan"] == result["runners_up"][0]["plan"]


def test_see_what_99_percent_supply_costs(bench, base_case, example, api):
    bench.follow("Cost against supply")
    bench.press("Work it out")
    chosen = bench.rows("frontier").filter(has=bench.page.locator("mark"))

    found = api.ok("GET", "/jobs", params={"based_on": base_case["id"], "kind": "study"})["items"][0]
    study = api.job(found["id"])["result"]
    point = min((point for point in study["frontier"] if point["fill_rate"] >= 0.99), key=lambda point: point["cost"])
    assert numbers(chosen)[:2] == [percentage(point["fill_rate"]), rounded(point["cost"])]
    expect(bench.page.locator(".answer")).to_contain_text(f"{point['cost']:,.0f}")

    bench.page.get_by_label("Demand to meet").fill("100")
    expect(bench.page.locator(".answer")).to_contain_text("meets 100% of the demand. With everything built")
    assert numbers(bench.page.locator(".answer"))[-1] == percentage(study["highest_fill_rate"])
    bench.page.get_by_label("Demand to meet").fill("99")
    chosen.get_by_role("button", name="Open this plan").click()
    expect(bench.page.locator("h1")).to_contain_text("Plan that meets")
    assert bench.solved()["result"]["plan"] == point["plan"]


def test_look_closer_between_two_levels_of_supply(bench, api):
    run = api.solve(valley(), model="stochastic")
    study = api.solve(run["instance_id"], "/studies", thetas=[], penalty_factors=[0.01, 1], based_on=run["id"])
    assert [point["fill_rate"] for point in study["result"]["frontier"]] == [0, pytest.approx(0.9)]
    bench.open(run, "supply")
    bench.page.get_by_label("Demand to meet").fill("50")
    with bench.page.expect_response("**/studies") as reply:
        bench.press("Look for a cheaper plan")

    closer = api.wait(reply.value.json()["id"])
    assert sorted(closer["options"]["penalty_factors"]) == [0.01, 0.0251, 0.0631, 0.158, 0.398, 1]
    assert closer["based_on"] == run["id"]
    expect(bench.page.get_by_label("Demand to meet")).to_have_value("50")


def test_plan_again_from_stage_2(bench, base_case, example):
    bench.press("Plan again")

    job, _ = bench.compared()
    built = {base for base, stage in base_case["result"]["plan"].items() if stage == "T1"}
    assert (job["options"]["from_stage"], set(job["options"]["built"])) == ("T2", built)
    assert numbers(bench.figure("change")) == [rounded(job["result"]["objective"])]
    expect(bench.page.locator("[data-figure=change]")).to_contain_text("cover different stages")
    standing = bench.rows("decisions").filter(has_text="Already built")
    assert set(standing.locator("th").all_inner_texts()) == {names(example, "bases")[base] for base in built}
    expect(standing.locator(".badge")).to_have_count(0)


def test_print_one_page(bench, base_case, example):
    bench.page.context.add_init_script("window.print = () => { document.body.dataset.printed = 'yes'; }")
    summary = bench.new_tab("Print one page")

    expect(summary.locator("body")).to_have_attribute("data-printed", "yes")
    for fact in (f"{base_case['result']['objective']:,.0f}", base_case["id"], "Base case"):
        expect(summary.locator("body")).to_contain_text(fact)
    assert len(re.findall(rb"/Type /Page\b", summary.pdf(format="A4"))) == 1


def test_find_an_earlier_run(bench, api):
    quick = {"instance": "example", "model": "deterministic"}
    wanted = api.solve(label="Budget meeting, 雨季", **quick)
    for number in range(21):
        api.ok("POST", f"/jobs/{api.submit(label=f'Later draft {number}', **quick)}/cancel")
    link = bench.page.get_by_role("link", name=wanted["label"])
    bench.page.goto(f"{bench.url}/#/runs")
    expect(bench.rows("runs")).to_have_count(20)
    expect(link).to_have_count(0)
    bench.follow("Older runs")
    expect(link).to_be_visible()

    bench.page.get_by_label("Name of the run or the instance").fill("雨季 BUDGET")
    expect(bench.rows("runs")).to_have_count(1)
    day = datetime.fromisoformat(wanted["created_at"]).astimezone().date()
    bench.page.get_by_label("To day").fill(str(day - timedelta(days=1)))
    expect(bench.page.get_by_text("No run was found.")).to_be_visible()
    for bound in ("From day", "To day"):
        bench.page.get_by_label(bound).fill(str(day))
    assert numbers(bench.rows("runs").locator(".number")) == [rounded(wanted["result"]["objective"])]
    link.click()
    assert bench.solved()["id"] == wanted["id"]
