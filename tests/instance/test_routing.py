from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.instance import instance_warnings, parse_instance
from railbase.instance.limits import InstanceLimits
from railbase.instance.revision import revise
from tests.instance.documents import codes, faults_of, put, seeded


def network(*roads, **more):
    return {
        "shortage_penalty": 100,
        "stages": [{"id": "T1", "duration": 1}],
        "hubs": [{"id": "H"}],
        "bases": [{"id": "B", "capacity": None, "build_cost": 1, "operating_cost": 0}],
        "sites": [{"id": "K", "demand": 1}],
        "junctions": [{"id": "J"}, {"id": "L"}],
        "roads": [{"id": name, "ends": list(ends), "unit_cost": cost} for name, ends, cost in roads],
    } | more


def bridged(**more):
    return network(
        ("in", "HB", 1), ("bridge", "BJ", 2), ("east", "JK", 3), ("west", "JK", 4), ("ford", "BK", 9), **more
    )


def routes(instance):
    return {path.id: (" ".join(path.roads), path.unit_cost) for path in instance.paths}


def test_alternatives_name_the_bridge_that_they_share():
    instance = parse_instance(bridged())
    assert routes(instance) == {"P1": ("in bridge east", 6), "P2": ("in bridge west", 7), "P3": ("in ford", 10)}
    assert parse_instance(instance.document()) == instance
    assert list(routes(parse_instance(bridged(routing={"max_unit_cost": 7})))) == ["P1", "P2"]


def test_a_spur_is_paid_both_ways():
    instance = parse_instance(network(("a", "HJ", 0.1), ("spur", "JB", 0.2), ("b", "JK", 0.1)))
    assert routes(instance) == {"P1": ("a spur spur b", 0.6)}
    assert instance_warnings(instance) == []


def test_places_can_stand_at_junctions():
    data = network(("a", "JL", 5), hubs=[{"id": "H", "junction": "J"}])
    data["bases"][0]["junction"] = data["sites"][0]["junction"] = "L"
    assert routes(parse_instance(data)) == {"P1": ("a", 5)}


@seeded(150)
@given(
    st.lists(st.tuples(st.permutations("HBKJL"), st.integers(0, 4), st.booleans()), min_size=4, max_size=9),
    st.integers(1, 5),
)
def test_the_paths_are_the_cheapest_of_all_that_there_are(roads, alternatives):
    data = network(*((f"r{n}", ends[:2], cost) for n, (ends, cost, _) in enumerate(roads)))
    graph = nx.MultiDiGraph()
    graph.add_nodes_from("HBK")
    for road, (*_, one_way) in zip(data["roads"], roads, strict=True):
        road["one_way"] = one_way
        for ends in [road["ends"]] if one_way else [road["ends"], road["ends"][::-1]]:
            graph.add_edge(*ends, key=road["id"])
    costs = {road["id"]: road["unit_cost"] for road in data["roads"]}
    legs = product(nx.all_simple_edge_paths(graph, "H", "B"), nx.all_simple_edge_paths(graph, "B", "K"))
    every = {tuple(road for *_, road in inward + onward) for inward, onward in legs}
    data["routing"] = {"alternatives": alternatives}
    if not every:
        assert codes(faults_of(parse_instance, data)) == [("/roads", "no_paths")]
        return
    paths = parse_instance(data).paths
    assert len({tuple(path.roads) for path in paths} & every) == len(paths)
    assert [path.unit_cost for path in paths] == sorted(sum(map(costs.get, one)) for one in every)[:alternatives]


@pytest.mark.parametrize(
    ("pointer", "value", "fault"),
    [
        ("/roads/0/ends/1", "X", ("/roads/0/ends/1", "unknown_id")),
        ("/roads/0/ends", ["H"], ("/roads/0/ends", "wrong_length")),
        ("/roads/0/unit_cost", None, ("/roads/0/unit_cost", "missing")),
        ("/junctions/1/id", "H", ("/roads/0/ends/0", "ambiguous")),
        ("/hubs/0/junction", "L", ("/roads/0/ends/0", "ambiguous")),
        (
            "/scenarios",
            [{"id": "S", "probability": 1, "closed_paths": ["P3", "P4"]}],
            ("/scenarios/0/closed_paths/1", "unknown_id"),
        ),
    ],
)
def test_faults_of_a_network(pointer, value, fault):
    assert codes(faults_of(parse_instance, put(bridged(), pointer, value))) == [fault]


@pytest.mark.parametrize("limits", [{"paths": 2}, {"routing_steps": 10}])
def test_too_large_a_network_is_refused_with_a_way_out(limits):
    [fault] = faults_of(parse_instance, bridged(routing={"reroute": False}), InstanceLimits(**limits))
    assert fault.code == "limit_exceeded"
    assert "max_unit_cost" in fault.message


def test_listed_paths_win_over_an_edited_road_with_a_warning():
    edited = parse_instance(put(parse_instance(bridged()).document(), "/roads/1/unit_cost", 50))
    assert edited.paths[0].unit_cost == 6
    assert codes(instance_warnings(edited)) == [("/paths/0/unit_cost", "path_cost_differs")]


def test_a_revised_road_reprices_and_reroutes_the_derived_paths():
    parent = parse_instance(bridged(routing={"alternatives": 2}))
    revised = revise(parent, {"roads": [{"id": "bridge", "unit_cost": 5.5}]})
    assert routes(revised) == {"P1": ("in bridge east", 9.5), "P3": ("in ford", 10)}
    assert routes(revise(parent, {"remove": {"roads": ["bridge"]}})) == {"P3": ("in ford", 10)}


def test_rerouting_keeps_the_planners_own_edits():
    edited = revise(parse_instance(bridged()), {"paths": [{"id": "P1", "unit_cost": 5}], "remove": {"paths": ["P2"]}})
    revised = revise(edited, {"roads": [{"id": "in", "unit_cost": 2}]})
    assert routes(revised) == {"P1": ("in bridge east", 5), "P3": ("in ford", 11)}


def test_a_new_base_on_the_network_gets_its_paths():
    base = {"id": "new", "junction": "J", "capacity": 1, "build_cost": 1, "operating_cost": 1}
    revised = revise(parse_instance(bridged(routing={"alternatives": 1})), {"add": {"bases": [base]}})
    assert [(path.base, path.unit_cost) for path in revised.paths] == [("B", 6), ("new", 6)]
