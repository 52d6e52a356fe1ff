"""Rerouted costs against a plain shortest-path search."""

import itertools
import math
import random

import numpy as np
import pytest

import railbase
from railbase.instance import parse_instance
from railbase.network import Network, ScenarioSet
from railbase.planning.flows import flows
from railbase.supply.recourse import Recourse
from tests.extensive_form import Routes
from tests.planning.parts import case_with, road_network
from tests.shared import shared_path


def small_network(seed):
    rng = random.Random(seed)
    instance = {
        "shortage_penalty": 1000,
        "hubs": [{"id": "H0"}, {"id": "H1", "junction": "J0"}],
        "bases": [{"id": base, "capacity": None, "build_cost": 1, "operating_cost": 0} for base in ("B0", "B1")],
        "sites": [{"id": "K0", "demand": 1}, {"id": "K1", "demand": 1, "junction": rng.choice(["J0", "J1"])}],
        **road_network(rng, ["H0", "B0", "B1", "K0"], junctions=rng.randint(3, 9), roads=rng.randint(9, 18)),
    }
    instance["roads"] += [
        {"id": "in", "ends": ["H0", "B0"], "unit_cost": 30},
        {"id": "out", "ends": ["B0", "K0"], "unit_cost": 30},
    ]
    for road in instance["roads"] if seed % 3 == 0 else ():
        road["unit_cost"] = rng.choice([0, 1, 1, 2])
    return instance, rng.sample([road["id"] for road in instance["roads"]], 5)


@pytest.mark.parametrize("seed", range(24))
def test_every_failure_set_costs_what_a_plain_search_finds(seed):
    document, risky = small_network(seed)
    sets = [list(closed) for count in range(len(risky) + 1) for closed in itertools.combinations(risky, count)]
    document["scenarios"] = [
        {"id": f"S{n}", "probability": 1 / len(sets), "closed_roads": s} for n, s in enumerate(sets)
    ]
    instance, routes = parse_instance(document), Routes(document)
    network = Network.of(instance)

    links = Recourse(network, ScenarioSet.of(network, instance.scenarios)).links

    found = np.full((len(sets), 3, 2), math.inf)
    found[:, links.base, links.sink] = links.cost
    for index, scenario in enumerate(document["scenarios"]):
        wanted = [[routes.unit_cost(b, k, {"id": None}, scenario, False) for k in ("K0", "K1")] for b in ("B0", "B1")]
        assert found[index, :2] == pytest.approx(np.array(wanted))


def test_dead_ends_and_towns_are_pruned_and_a_chain_is_one_stretch():
    pairs = ["H a", "a b", "b B", "B K", "a end", "b x", "x y", "y z", "z x", "far away"]
    instance = parse_instance(
        {
            "shortage_penalty": 9,
            "routing": {"reroute": True},
            "hubs": [{"id": "H"}],
            "bases": [{"id": "B", "capacity": 1, "build_cost": 0, "operating_cost": 0}],
            "sites": [{"id": "K", "demand": 1}],
            "junctions": [{"id": name} for name in ["a", "b", "end", "x", "y", "z", "far", "away"]],
            "roads": [{"id": pair, "ends": pair.split(), "unit_cost": 1} for pair in pairs],
        }
    )
    assert Network.of(instance).graph.stretches == [[0, 1, 2], [3]]


@pytest.mark.parametrize("seed", range(6))
def test_a_shipment_names_open_roads_that_lead_from_its_hub_through_its_base_to_its_site(seed):
    document, options = case_with((), seed, rerouted=True)
    instance, roads = parse_instance(document), {road["id"]: road for road in document["roads"]}
    result = railbase.solve(instance, options)
    closed = {scenario.id: scenario.closed_roads for scenario in result.scenarios}

    shipments = flows(instance, railbase.SolveOptions(**options), result).shipments

    assert result.rerouted and shipments
    for shipment in shipments:
        visited = [shipment.hub]
        for road in map(roads.get, shipment.roads):
            assert road["id"] not in closed[shipment.scenario]
            assert visited[-1] in road["ends"][: 1 if road["one_way"] else 2]
            visited.append(road["ends"][road["ends"][0] == visited[-1]])
        assert shipment.base in visited and visited[-1] == shipment.site
        assert sum(roads[road]["unit_cost"] for road in shipment.roads) == pytest.approx(shipment.unit_cost)


def test_adding_a_road_never_makes_a_plan_dearer():
    cheaper = 0
    for seed in range(12):
        document, options = case_with((), seed, rerouted=True)
        rng, options = random.Random(seed), {**options, "gap": 1e-7}
        before = railbase.solve(document, options).objective
        ends = rng.sample(sorted({end for road in document["roads"] for end in road["ends"]}), 2)
        document["roads"].append({"id": "new", "ends": ends, "unit_cost": rng.uniform(0, 6)})
        after = railbase.solve(document, options).objective
        assert after <= before * (1 + 1e-6)
        cheaper += after < 0.999 * before
    assert cheaper >= 3


@pytest.mark.parametrize(
    ("name", "options", "cost"),
    [
        ("inputs/01-bypass-not-derived.json", {}, 2900),
        ("inputs/01b-template-plus-one-road.json", {}, 695_460),
        ("cases/ladakh-1-network.json", {"model": "deterministic"}, 1_447_333),
    ],
)
def test_known_costs(name, options, cost):
    assert railbase.solve(railbase.load_instance(shared_path(name)), options).objective == pytest.approx(cost, abs=1)
