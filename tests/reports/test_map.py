import re
from itertools import combinations

import pytest

from railbase.instance import example, parse_instance
from railbase.instance.generator import generate
from railbase.reports.layout import geographic, schematic
from railbase.reports.map_labels import place_labels, text_width
from tests.formats.maps.drawing import geojson, line, project, read
from tests.reports.cases import OPTIONS, PLAN, located, valley
from tests.reports.pages import Page, report, text, with_class


def test_north_is_up_and_the_scale_is_true():
    layout = geographic(parse_instance(located()))
    north, south, site = (layout.points[key] for key in [("bases", "N"), ("bases", "S"), ("sites", "K")])
    assert north[0] == south[0]
    assert (south[1] - north[1]) * layout.km_per_pixel == pytest.approx(111.2, rel=0.005)  # a degree of latitude
    assert (site[0] - north[0]) * layout.km_per_pixel == pytest.approx(95.8, rel=0.005)  # of longitude, at 30.5 N


def test_a_line_across_the_date_line_is_not_torn_apart():
    moved = located()
    for place in (*moved["hubs"], *moved["bases"], *moved["sites"]):
        place["lon"] = (place["lon"] + 260) % 360 - 180
    assert geographic(parse_instance(moved)).points == geographic(parse_instance(located())).points


@pytest.mark.parametrize(("make", "heading"), [(located, "Map"), (valley, "Schematic")])
def test_each_stage_shows_its_bases_supply_and_risk(make, heading):
    section = Page(report("solve", make(), OPTIONS)).part("map")
    assert text(section.find("h2")) == heading
    first, second = section.findall(".//g[@data-stage]")
    assert [text(title) for title in first.iter("title")] == [
        "Tunnel: demand 10, chance of shortage 10%",
        "North: Opens in this stage",
    ]
    assert [text(title) for title in second.iter("title")] == [
        "Tunnel: demand 60, chance of shortage 10%",
        "North: Open base",
        "South: Opens in this stage",
    ]
    flows = section.findall(".//g[@data-flows]")
    legs = [sum(line.get("d").count("M") for line in with_class(stage, "supply")) for stage in flows]
    assert legs == [2, 4]  # hub to base and base to site, for each base
    assert len(with_class(second, "high")) == 1


@pytest.mark.parametrize("family", [None, "case", "large", "huge"])
def test_labels_stay_on_the_map_and_apart(family):
    layout = schematic(generate(family, 1)) if family else geographic(example())
    wanted = {key: (f"Place {key[1]}", 12) for key in layout.points}
    boxes = [(*label.at, text_width(*wanted[key]) / 2) for key, label in place_labels(layout, wanted)]
    assert len(boxes) > 20
    assert all(half <= x <= layout.width - half and 6 <= y <= layout.height - 6 for x, y, half in boxes)
    assert all(abs(a[0] - b[0]) >= a[2] + b[2] or abs(a[1] - b[1]) >= 12 for a, b in combinations(boxes, 2))


def test_supply_follows_the_roads_and_the_risky_one_and_its_detour_are_marked():
    direct = line((0, 0), (5, 1), (10, 0), id="pass", name="High pass", failure_probability=0.2)
    instance = read(geojson(direct, line((0, 0), (5, -4), (10, 0), id="around")), project())
    canvas = Page(report("solve", instance, {})).part("places")
    (supply,), (detour,), (risky,) = (with_class(canvas, name) for name in ("supply", "fallback", "risky"))
    assert supply.get("d") == risky.get("d") != detour.get("d")
    assert len(re.findall(r"[\d.]+", supply.get("d"))) == 6  # its three points
    assert text(risky) == "pass (High pass): closed 20% of the time"
    assert "km" in text(canvas)


def test_a_base_that_closes_is_shown_so():
    instance = located()
    instance["bases"][0]["can_close"] = True
    section = Page(report("evaluate", instance, {"plan": PLAN, "closing": {"N": "T2"}})).part("map")
    first, second = section.findall(".//g[@data-stage]")
    assert (len(with_class(first, "closed")), len(with_class(second, "closed"))) == (0, 1)
    assert "North: Closed for good" in text(second)
