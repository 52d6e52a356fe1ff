"""What is asked by pointing at the map."""

import pytest
from playwright.sync_api import expect

from railbase.formats.maps.example import mapped_example
from tests.browser.workbench import numbers
from tests.reports.cases import located, valley


def pin(bench, name):
    return bench.page.locator(".map").get_by_role("button", name=name, exact=True)


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def closed_share(document, road):
    return sum(
        scenario["probability"] for scenario in document["scenarios"] if road in scenario.get("closed_roads", [])
    )


@pytest.mark.parametrize("instance", [located(), valley()], ids=["coordinates", "schematic"])
def test_a_road_that_is_clicked_shows_what_its_closure_does(bench, page, api, instance):
    bench.open(api.solve(instance, theta=1))
    expect(pin(bench, "South")).to_have_attribute("data-state", "later")
    bench.press("T2")
    expect(pin(bench, "South")).to_have_attribute("data-state", "opens")
    (hub_x, hub_y), (base_x, base_y) = centre(pin(bench, "H")), centre(pin(bench, "North"))
    page.mouse.click((hub_x + base_x) / 2, (hub_y + base_y) / 2)
    expect(page.locator("aside h2")).to_contain_text("pass")
    page.reload()

    # In T2 supply costs 330 with the pass open, and 2,320 with 20 short while it is closed.
    effects = page.locator("[data-part=closure] dd")
    expect(effects).to_have_text(["+603%", "20 t/day", "Tunnel"])


def test_a_new_base_is_tried_where_the_map_is_clicked(bench, page, api):
    job = api.solve(mapped_example().document(), model="deterministic")
    bench.open(job)
    expect(page.get_by_text("Flows with every road open")).to_be_visible()
    page.locator(".map").click(position={"x": 120, "y": 12})
    spot = [float(page.get_by_label(axis).input_value()) for axis in ("Latitude", "Longitude")]
    page.get_by_label("Name", exact=True).fill("Quarry yard")
    for cost in ("Build cost", "Operating cost"):
        page.get_by_label(cost).fill("0")
    bench.press("Try this base")

    tried, comparison = bench.compared()
    new = bench.instance(tried)["bases"][-1]
    assert (new["name"], [new["lat"], new["lon"]]) == ("Quarry yard", spot)
    assert spot[0] > max(base["lat"] for base in bench.instance(job)["bases"])
    assert comparison["relative_cost_change"] <= 2e-4


def test_a_road_is_closed_and_made_safe_in_listed_scenarios(bench, page, api):
    scenarios = [{"id": "dry", "probability": 0.8}, {"id": "slide", "probability": 0.2, "closed_roads": ["pass"]}]
    bench.open(api.solve(valley(scenarios=scenarios)))
    bench.find("pass")
    assert numbers(page.locator("aside dd").first) == [20]
    bench.press("Close it")
    assert closed_share(bench.instance(bench.compared()[0]), "pass") == pytest.approx(0.25 + 0.75 * 0.2)

    page.go_back()
    page.get_by_label("Share of time closed, in %").fill("5")
    bench.press("Change its risk")
    assert closed_share(bench.instance(bench.compared()[0]), "pass") == pytest.approx(0.05)

    page.go_back()
    bench.press("Make it safe")
    assert bench.compared()[1]["after"]["fill_rate"] == 1


def test_a_road_is_closed_for_one_of_the_seasons(bench, page, api):
    conditions = [{"id": "dry", "probability": 0.7, "risk_factor": 0}, {"id": "wet", "probability": 0.3}]
    bench.open(api.solve(valley(conditions=conditions)))
    bench.find("pass")
    page.get_by_label("Closed throughout").select_option("wet")
    bench.press("Close it")

    dry, wet = bench.instance(bench.compared()[0])["conditions"]
    assert (dry.get("roads"), wet["roads"]) == (None, {"pass": 1})


def test_a_road_whose_risk_comes_from_a_log_is_made_safe(bench, api):
    log = {
        "roads": [{"id": "pass"}],
        "closures": [{"road": "pass", "start": "2020-01-01T00:00:00", "end": "2020-01-03T00:00:00"}],
        "history": {"from": "2020-01-01", "to": "2020-01-11", "days_per_time_unit": 1},
    }
    bench.open(api.solve(valley(**log)), "risks")
    assert numbers(bench.rows("roads").locator(".number").first) == [20]
    bench.press("Make it safe")

    comparison = bench.compared()[1]
    assert comparison["before"]["fill_rate"] < comparison["after"]["fill_rate"] == 1


def test_the_plan_does_not_undo_a_click_on_another_tab(bench, page, base_case):
    bench.open(base_case)
    stage = page.get_by_role("group", name="Stage").get_by_role("button").last.element_handle()
    link = page.get_by_role("link", name="Runners-up", exact=True).element_handle()
    page.evaluate("([link, stage]) => { link.click(); stage.click(); }", [link, stage])

    expect(page.get_by_role("button", name="Find the runners-up")).to_be_visible()
    assert page.url.endswith("/runners-up")
