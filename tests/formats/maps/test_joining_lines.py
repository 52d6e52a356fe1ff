"""Where lines join each other and the places."""

import math
import re
from itertools import pairwise

import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy.sparse import dok_array
from scipy.sparse.csgraph import dijkstra

from railbase.instance.limits import InstanceLimits
from tests.formats.maps.drawing import cheapest, geojson, line, notes, place, project, read, roads
from tests.instance.documents import faults_of, seeded

MAIN = line((0, 0), (10, 0), id="main")


def with_second_site(document, point):
    return document | {"sites": [*document["sites"], place("L", point, demand=1)]}


def test_lines_join_where_they_cross():
    instance = read(geojson(MAIN, line((4, -3), (4, 3), id="side")), project(site=(4, 3)))
    lengths = {id: road.length for id, road in roads(instance).items()}
    assert lengths == approx({"main_1": 4, "main_2": 6, "side_1": 3, "side_2": 3}, rel=1e-5)
    assert cheapest(instance) == approx(7, rel=1e-5)
    assert not instance.notes


@pytest.mark.parametrize("mark", [{"bridge": "yes"}, {"tunnel": "T"}, {"BRIDGE": "viaduct"}, {"tunnel": True}])
def test_a_bridge_or_tunnel_joins_only_at_its_ends(mark):
    instance = read(geojson(MAIN, line((4, -3), (4, 3), **mark), line((10, 0), (10, 3), (4, 3))), project(site=(4, 2)))
    assert cheapest(instance) == approx(10 + 3 + 6 + 1, rel=1e-5)


def test_an_end_joins_a_line_within_reach_by_a_link_that_never_fails():
    lines = geojson(MAIN, line((4, 0.08), (4, 3)))
    instance = read(lines, project(site=(4, 3), join_within=100, failure_probability_per_km=0.1))
    (gap,) = (road for road in instance.roads if road.id.startswith("gap-"))
    assert (gap.length, gap.unit_cost, gap.failure_probability) == approx((0.08, 0.08, 0), rel=1e-4)
    assert "joined: 1, the widest 80.0 m" in notes(instance)["map_joined"]
    assert cheapest(read(lines, with_second_site(project(join_within=79), (4, 3))), end="L") == math.inf


def test_an_end_joins_every_line_within_reach():
    lines = geojson(MAIN, line((0, 0.1), (10, 0.1), id="next"), line((5, 0.04), (5.01, 0.05)))
    instance = read(lines, project(base=(4, 0), site=(6, 0.1), join_within=70))
    assert cheapest(instance) == approx(2.1, abs=0.015)


def test_a_link_never_bypasses_a_short_road():
    parts = line((0, 0), (5, 0)), line((5, 0), (5.04, 0), id="span"), line((5.04, 0), (10, 0))
    assert cheapest(read(geojson(*parts), project(join_within=100)), closed=["span"]) == math.inf


def test_a_line_that_ends_on_the_middle_of_a_long_straight_one_joins_it():
    def along(*points):
        return line() | {"geometry": {"type": "LineString", "coordinates": points}}

    document = project(join_within=0)
    for table, (lon, lat) in {"hubs": (10, 60), "bases": (10, 60), "sites": (11, 61)}.items():
        document[table][0] |= {"lon": lon, "lat": lat}
    instance = read(geojson(along((10, 60), (12, 60)), along((11, 60), (11, 61))), document)
    assert cheapest(instance) == approx(55.8 + 111.4, abs=0.1)


@pytest.mark.parametrize("spacing", [10, 0.17, 0.03])
def test_a_line_that_crosses_itself_joins_itself(spacing):
    loop = shapely.LineString([(0, 0), (6, 0), (6, 2), (4, 2), (4, -2)]).segmentize(spacing)
    instance = read(geojson(line(*loop.coords)), project(site=(4, -2)))
    assert cheapest(instance) == approx(6, rel=1e-5)
    assert "8.00 km of loops" in notes(instance)["map_loops"]


@pytest.mark.parametrize(
    "double", [MAIN, line((10, 0), (0, 0), id="back"), line((2, 0), (3, 0), (7, 0), id="part")], ids=str
)
def test_doubled_lines_count_once_so_that_neither_is_a_way_around_the_other(double):
    instance = read(geojson(MAIN, double))
    assert {id: road.length for id, road in roads(instance).items()} == approx({"main": 10})
    assert "map_doubled" in notes(instance)


def test_opposite_one_way_lines_are_not_doubles():
    instance = read(geojson(line((0, 0), (10, 0), oneway="yes"), line((10, 0), (0, 0), oneway="yes")))
    assert (cheapest(instance), cheapest(instance, "K", "B")) == approx((10, 10))


def test_an_overshot_end_is_dropped_and_its_road_keeps_its_id():
    assert set(roads(read(geojson(MAIN, line((4, -0.005), (4, 3), id="side"))))) == {"main_1", "main_2", "side"}


def test_a_place_joins_the_nearest_line_at_the_top_level_rate():
    document = project(site=(6, 2.5), class_column="kind", classes=[{"id": "fast", "freight_rate": 0.5}])
    instance = read(geojson(line((0, 0), (10, 0), kind="fast")), document)
    assert cheapest(instance) == approx(3 + 2.5, rel=1e-5)
    assert 'site "K" is 2.5 km from the nearest road' in notes(instance)["far_from_road"]


def test_a_cut_off_place_is_told_the_least_join_within_that_mends_it():
    lines = geojson(MAIN, line((10.0305, 0), (15, 0)), line((15.2004, 0), (20, 0)), line((20.1, 0), (30, 0)))
    warning = notes(read(lines, with_second_site(project(), (30, 0))))["cut_off"]
    assert '"L". It is 20.00 km' in warning
    least = int(re.search(r"of (\d+) metres", warning)[1])
    assert least == 201
    for within, cut_off in ((least, False), (least - 1, True)):
        assert ("cut_off" in notes(read(lines, with_second_site(project(join_within=within), (30, 0))))) == cut_off


def test_a_refusal_for_want_of_any_route_names_the_gap():
    faults = faults_of(read, geojson(line((0, 0), (5, 0)), line((5.2995, 0), (10, 0))))
    assert "`join_within` of 300 metres" in faults[-1].message


def test_a_typed_road_connects_pieces_of_the_map():
    document = project() | {"roads": [{"id": "ferry", "ends": ["B", "K"], "unit_cost": 7}]}
    instance = read(geojson(line((0, 0), (3, 0)), line((8, 0), (10, 0))), document)
    assert (cheapest(instance), instance.notes) == (7, ())


def test_a_map_across_the_date_line():
    document = project()
    for table, lon in {"hubs": 179.95, "bases": 179.95, "sites": -179.95}.items():
        document[table][0]["lon"] = lon
    halves = [[(179.9, 0), (180, 0)], [(-180, 0), (-179.9, 0)]]
    instance = read(geojson(line() | {"geometry": {"type": "MultiLineString", "coordinates": halves}}), document)
    assert cheapest(instance) == approx(11.132, rel=1e-4)


def test_lines_that_all_cross_each_other_are_refused():
    fan = [line((step, 0), (60 - step + step**2 / 1000, 50)) for step in range(60)]
    assert faults_of(read, geojson(*fan), limits=InstanceLimits(roads=100))[0].code == "limit_exceeded"


def test_the_geometry_is_simplified_and_the_length_is_not():
    zigzag = [(step / 100, 0.003 * (step % 2)) for step in range(1001)]
    (road,) = roads(read(geojson(line(*zigzag)))).values()
    assert (len(road.geometry), road.length) == (2, approx(1000 * math.hypot(0.01, 0.003), rel=1e-4))


POINTS = st.tuples(st.integers(0, 6), st.integers(0, 6))


@pytest.mark.slow
@seeded(120)
@given(st.lists(st.lists(POINTS, min_size=2, max_size=4, unique=True), min_size=1, max_size=6))
def test_distances_are_those_of_the_lines_cut_at_every_crossing(drawn):
    segments = [shapely.LineString(pair) for points in drawn for pair in pairwise(points)]
    corners = [point for one in segments for point in shapely.get_coordinates(shapely.intersection(one, segments))]
    spots = sorted({(round(x, 9), round(y, 9)) for x, y in corners})
    graph = dok_array((len(spots), len(spots)))
    for segment in segments:
        on = [number for number, spot in enumerate(spots) if segment.distance(shapely.Point(spot)) < 1e-7]
        for one, other in pairwise(sorted(on, key=lambda number: segment.project(shapely.Point(spots[number])))):
            graph[one, other] = math.dist(spots[one], spots[other])
    start, end = drawn[0][0], drawn[-1][-1]
    expected = dijkstra(graph.tocsr(), directed=False, indices=spots.index(start))[spots.index(end)]
    assume(expected < math.inf)
    instance = read(geojson(*(line(*points) for points in drawn)), project(start, start, end, join_within=0))
    assert cheapest(instance) == approx(expected, abs=1e-3)


def test_one_place_with_swapped_coordinates_is_told_so():
    document = with_second_site(project(), (5, 0))
    site = document["sites"][1]
    for item in (*document["hubs"], *document["bases"], *document["sites"]):
        item["lon"] -= 60
    site["lat"], site["lon"] = site["lon"], site["lat"]
    road = line((0, 0), (10, 0))
    road["geometry"]["coordinates"] = [[lon - 60, lat] for lon, lat in road["geometry"]["coordinates"]]
    assert "seem swapped" in notes(read(geojson(road), document))["far_from_road"]
