from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import railbase
from railbase.instance import instance_warnings, parse_instance, stored_instance
from railbase.instance.examples import template
from railbase.instance.limits import InstanceLimits
from railbase.instance.revision import revise
from railbase.instance.routing import is_rerouted, without_derived_paths
from tests.instance.documents import codes, faults_of, put, seeded
from tests.shared import shared_path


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


def converted(**more):
    return parse_instance(bridged(**more)).document()


@pytest.mark.parametrize(
    ("data", "rerouted"),
    [
        (bridged(), True),
        (converted(), True),
        (converted() | {"paths": converted()["paths"][::-1]}, True),
        (put(converted(), "/roads/1/failure_probability", 0.5), True),
        (put(converted(), "/routing/reroute", False), False),
        (converted() | {"routing": None}, False),
        (converted() | {"paths": converted()["paths"][:2]}, False),
        (put(converted(), "/paths/2/unit_cost", 9), False),
        (put(converted(), "/paths/2/failure_probability", 0.1), False),
        (put(converted(), "/paths/0/roads", ["bridge", "in", "east"]), False),
        (bridged(scenarios=[{"id": "S", "probability": 1, "closed_paths": ["P1"]}]), False),
        (converted() | {"paths": converted()["paths"][:1], "routing": {"reroute": True}}, True),
    ],
)
def test_a_network_is_rerouted_unless_its_paths_are_the_planners(data, rerouted):
    instance = parse_instance(data)
    assert is_rerouted(instance) == is_rerouted(stored_instance(instance.document())) == rerouted
    assert sorted(routes(parse_instance(without_derived_paths(instance))).values()) == sorted(routes(instance).values())


@pytest.mark.parametrize("limits", [{"paths": 2}, {"routing_steps": 10}])
def test_a_rerouted_network_does_without_paths_that_pass_the_limits(limits):
    instance = parse_instance(bridged(), InstanceLimits(**limits))
    assert instance.paths == [] and is_rerouted(instance) and instance_warnings(instance) == []


def test_a_road_costs_its_length_times_the_rate():
    data = bridged()
    data["roads"][0] |= {"unit_cost": None, "length": 40}
    assert codes(faults_of(parse_instance, data)) == [("/freight_rate", "missing")]
    instance = parse_instance(data | {"freight_rate": 0.1})
    assert instance.paths[0].unit_cost == 9
    revised = revise(instance, {"freight_rate": 0.2})
    assert routes(revised)["P1"] == ("in bridge east", 13) and is_rerouted(revised)


def test_places_that_the_roads_do_not_join_are_named():
    data = bridged(routing={"reroute": True})
    data["sites"].append({"id": "island", "demand": 1})
    data["bases"].append({**data["bases"][0], "id": "cut off", "junction": "L"})
    data["roads"].append({"id": "downhill", "ends": ["L", "K"], "unit_cost": 1, "one_way": True})
    assert codes(instance_warnings(parse_instance(data))) == [
        ("/bases/1", "unused_base"),
        ("/sites/1", "unreachable_site"),
    ]


def test_a_site_beyond_the_highest_cost_allowed_is_out_of_reach():
    data = bridged(routing={"reroute": True, "max_unit_cost": 5})
    assert codes(faults_of(parse_instance, data)) == [("/roads", "no_paths")]
    data["sites"].append({"id": "near", "demand": 1, "junction": "J"})
    assert codes(instance_warnings(parse_instance(data))) == [("/sites/0", "unreachable_site")]


@pytest.mark.parametrize(("cost", "words"), [(1, "costs 2"), (8, 'While road "bridge" is closed')])
def test_a_road_added_beside_listed_paths_is_named(cost, words):
    data = put(converted(), "/roads/1/failure_probability", 0.1)
    data["roads"].append({"id": "new", "ends": ["B", "K"], "unit_cost": cost})
    [warning] = instance_warnings(parse_instance(data))
    assert warning.code == "missed_route" and '"new"' in warning.message and words in warning.message


def test_a_road_that_no_listed_path_uses_is_named():
    data = converted() | {"paths": converted()["paths"][:2]}
    [warning] = instance_warnings(parse_instance(data))
    assert warning.code == "unused_roads" and '"ford"' in warning.message


@pytest.mark.parametrize(
    ("back", "warned"),
    [
        ({}, True),
        ({"ends": ["B", "K"]}, True),
        ({"unit_cost": 3, "failure_probability": 0}, True),
        ({"one_way": True}, False),
        ({"ends": ["B", "K"], "unit_cost": 4}, False),
    ],
)
def test_one_road_listed_twice_is_told_from_a_bypass(back, warned):
    data = network(("in", "HB", 1), ("there", "BK", 2), ("back", "KB", 2))
    data["roads"][1]["failure_probability"] = 0.3
    data["roads"][2] |= {"failure_probability": 0.3} | back
    assert codes(instance_warnings(parse_instance(data))) == [("/roads/2", "road_listed_twice")] * warned


def test_a_new_base_at_a_spot_is_linked_and_a_removed_one_stays_as_a_junction():
    parent = parse_instance(template(roads=True))
    base = {"id": "new", "lat": 31.22, "lon": 100.35, "capacity": 500, "build_cost": 1, "operating_cost": 1}
    revised = revise(parent, {"add": {"bases": [base]}, "remove": {"bases": ["B1"]}})
    assert (revised.roads[-1].ends, revised.roads[-1].length) == (["new", "J1"], pytest.approx(1.9, abs=0.01))
    assert is_rerouted(revised) and codes(instance_warnings(revised)) == [("/bases/1", "place_linked")]
    assert next(path for path in revised.paths if path.base == "new").roads[:2] == ["R1", "R3"]


@pytest.mark.parametrize(("name", "cost"), [("01-bypass-not-derived", 2900), ("01b-template-plus-one-road", 695_460)])
def test_the_plan_takes_a_detour_that_the_cheapest_paths_miss(name, cost):
    assert railbase.solve(railbase.load_instance(shared_path(f"inputs/{name}.json"))).objective == pytest.approx(
        cost, abs=1
    )
