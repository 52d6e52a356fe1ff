"""Places that are added to, or moved on, an instance whose roads came from a map."""

import math

from pytest import approx

from railbase.instance import parse_instance
from railbase.instance.revision import revise
from tests.formats.maps.drawing import cheapest, geojson, line, notes, place, project, read, roads

FIGURES = {"capacity": None, "build_cost": 0, "operating_cost": 0}


def mapped(**changes):
    return read(
        geojson(line((0, 0), (5, 0), (5, 5), id="A")), project(site=(5, 5), failure_probability_per_km=0.01) | changes
    )


def test_a_new_base_joins_the_nearest_road_and_changes_nothing_else():
    scenarios = [{"id": "S", "probability": 1, "closed_roads": ["A"]}]
    before = mapped(scenarios=scenarios, conditions=[{"id": "wet", "probability": 1, "roads": {"A": 0.5}}])
    after = revise(before, {"add": {"bases": [place("N", (5.5, 3), **FIGURES)]}})
    assert (cheapest(after, "N"), cheapest(after, "H", "N"), cheapest(after)) == approx((2.5, 8.5, 10), rel=5e-3)
    assert math.prod(1 - road.failure_probability for road in roads(after).values()) == approx(0.99**10)
    assert math.prod(1 - risk for risk in after.conditions[0].roads.values()) == approx(0.5)
    assert after.scenarios[0].closed_roads == list(roads(after)) == ["A", "A_N"]
    assert 'base "N" was joined to road "A", 0.50 km away' in notes(after)["joined_to_road"]
    assert parse_instance(after.document()) == after


def test_a_moved_place_joins_anew():
    moved = revise(mapped(), {"sites": [place("K", (2, -3))]})
    assert cheapest(moved) == approx(5, rel=5e-3)
    assert "3.0 km from the nearest road" in notes(moved)["far_from_road"]


def test_a_place_beyond_the_end_of_a_road_splits_nothing():
    assert list(roads(revise(mapped(), {"add": {"bases": [place("N", (-0.5, 0), **FIGURES)]}}))) == ["A"]
