"""A road's figures from the map's columns and the settings, and the instance that comes of it."""

import json
import math

import pytest
from pytest import approx

import railbase
from railbase.formats.maps.example import example_map, example_workbook, mapped_example
from railbase.formats.reading import load_instance, read_instance
from railbase.formats.writing import write_instance
from railbase.instance import instance_warnings
from tests.formats.maps.drawing import cheapest, geojson, line, notes, project, read, roads
from tests.instance.documents import codes, faults_of
from tests.shared import shared_path

SIDE = line((4, 0), (4, 3), id="side")


def main(**properties):
    return line((0, 0), (10, 0), id="main", **properties)


def test_a_class_sets_rate_risk_and_closure_duration_or_is_excluded():
    classes = [
        {"id": "nh", "freight_rate": 0.5, "failure_probability_per_km": 0.01, "closure_duration": [1, 3]},
        {"id": 7, "excluded": True},
        {"id": "SH"},
    ]
    lines = geojson(main(Kind="NH"), line((10, 0), (10, 3), id="side", Kind="VR"), line((0, 0), (0, 5), Kind=7.0))
    instance = read(lines, project(class_column="kind", classes=classes, failure_probability_per_km=0.1))
    figures = {id: (road.unit_cost, road.failure_probability) for id, road in roads(instance).items()}
    assert figures == {"main": approx((5, 1 - 0.99**10)), "side": approx((3, 1 - 0.9**3))}
    assert [road.closure_duration for road in roads(instance).values()] == [[1, 3], None]
    assert 'class "SH"' in notes(instance)["map_class_unused"]
    assert '1 ("7")' in notes(instance)["map_excluded"]


@pytest.mark.parametrize("risk", [0.2, "0.2", "0,2", "20 %"])
def test_the_parts_of_a_line_share_its_own_figures(risk):
    columns = {"failure_probability": "risk", "unit_cost": "toll", "length": "km"}
    found = roads(read(geojson(main(risk=risk, toll=50, km=20), SIDE), project(columns=columns)))
    first, second = found["main_1"], found["main_2"]
    assert (first.unit_cost, second.unit_cost, first.length, second.length) == approx((20, 30, 8, 12))
    assert (1 - first.failure_probability, 1 - second.failure_probability) == approx((0.8**0.4, 0.8**0.6))


@pytest.mark.parametrize(
    ("properties", "there", "back"),
    [
        ({"oneway": "yes"}, 10, 20),
        ({"oneway": -1}, 20, 10),
        ({"oneway": "no"}, 10, 10),
        ({"ONE_WAY": True}, 10, 20),
        ({"fclass": "primary", "oneway": "F", "bridge": "F"}, 10, 20),
        ({"fclass": "primary", "oneway": "T"}, 20, 10),
        ({"fclass": "primary", "oneway": "B"}, 10, 10),
        ({"other_tags": '"lanes"=>"2","oneway"=>"yes"'}, 10, 20),
        ({"tags": {"junction": "roundabout"}}, 10, 20),
    ],
)
def test_one_way_as_extracts_of_openstreetmap_spell_it(properties, there, back):
    instance = read(geojson(main(**properties), line((0, 0), (0, 5), (10, 5), (10, 0))))
    assert (cheapest(instance), cheapest(instance, "K", "B")) == approx((there, back), rel=1e-5)


def test_footways_and_rivers_of_openstreetmap_are_no_roads_unless_listed():
    lines = geojson(
        line((0, 0), (0, 5), (10, 5), (10, 0), osm_id=31, highway="trunk", name=None, ref="G318"),
        line((0, 0), (10, 0), osm_id=32, highway="footway"),
        line((0, 0), (5, 1), (10, 0), osm_id=33, highway=None, waterway="river"),
    )
    assert {id: road.name for id, road in roads(read(lines)).items()} == {"31": "G318"}
    assert cheapest(read(lines, project(classes=[{"id": "footway", "freight_rate": 1.5}]))) == approx(15)


@pytest.mark.parametrize(
    ("properties", "settings", "words"),
    [
        ({"failure_probability": 20}, {}, 'Feature 2 of the map has "20" in column "failure_probability"'),
        ({"unit_cost": "1,200"}, {}, '"1,200"'),
        ({"oneway": "T"}, {}, "yes, no, or -1"),
        ({"failure_pr": 0.1}, {}, "Say which"),
        ({"RoadCatego": "NH"}, {"class_column": "RoadKatego"}, 'Did you mean "RoadCatego"'),
        ({"a": 1}, {"columns": {"oneway": "a"}}, 'Did you mean "one_way"'),
        ({}, {"classes": [{"id": "NH"}]}, "needs `class_column`"),
        ({}, {"join_witin": 5}, 'Did you mean "join_within"'),
    ],
)
def test_says_what_is_wrong(properties, settings, words):
    assert words in faults_of(read, geojson(SIDE, main(**properties)), project(**settings))[0].message


def test_a_map_needs_a_freight_rate_and_coordinates():
    document = project() | {"freight_rate": None, "hubs": [{"id": "H"}]}
    assert codes(faults_of(read, geojson(main()), document)) == [
        ("/freight_rate", "missing"),
        ("/hubs/0/lat", "missing"),
    ]


def test_unused_columns_are_named():
    assert 'Not used: "surface"' in notes(read(geojson(main(surface="gravel"))))["map_columns"]


def test_the_id_of_a_line_stands_for_all_its_parts():
    document = project() | {
        "roads": [{"id": "main", "name": "Valley road", "failure_probability": 0.19}],
        "scenarios": [{"id": "S", "probability": 1, "closed_roads": ["main"], "durations": {"main": 2}}],
        "conditions": [{"id": "wet", "probability": 1, "roads": {"main": 0.5}}],
    }
    instance = read(geojson(main(), SIDE), document)
    parts = [road for road in instance.roads if road.name == "Valley road"]
    assert math.prod(1 - road.failure_probability for road in parts) == approx(0.81)
    assert instance.scenarios[0].closed_roads == list(instance.scenarios[0].durations) == ["main_1", "main_2"]
    assert instance.conditions[0].roads == approx({"main_1": 1 - 0.5**0.4, "main_2": 1 - 0.5**0.6})
    assert faults_of(read, geojson(main()), project() | {"roads": [{"id": "mian"}]})[0].suggestion == "main"


def test_places_of_different_kinds_may_share_an_id():
    document = project(base=(2, 0))
    document["bases"][0]["id"] = document["sites"][0]["id"] = "Leh"
    assert railbase.solve(read(geojson(main()), document)).objective == approx(10)


@pytest.mark.parametrize("format", ["json", "xlsx", "zip"])
def test_it_is_an_ordinary_instance_that_never_gains_roads_twice(format):
    lines = geojson(main(), SIDE, line((4, 3.01), (9, 3)))
    instance = read(lines, project() | {"roads": [{"id": "new", "ends": ["H", "K"], "length": 12}]})
    body = write_instance(instance, format)
    assert read_instance(body) == instance
    again = read_instance(body, road_map=lines)
    assert again == instance
    assert "earlier map were replaced" in notes(again)["map_replaced"]


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_example_workbook_and_map_read_without_a_warning(language):
    instance = read_instance(example_workbook(language), road_map=example_map())
    assert instance == mapped_example(language)
    assert not instance_warnings(instance)


@pytest.mark.slow
def test_ladakh_costs_what_another_reading_of_its_map_does():
    folder = shared_path("public", "ladakh")
    instance = load_instance(folder / "project.json", road_map=folder / "roads.zip")
    assert railbase.solve(instance, {"model": "deterministic"}).objective == approx(1_447_333, rel=0.01)
    assert len(json.dumps(instance.document())) < 3_000_000
