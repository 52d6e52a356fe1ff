"""The contract's two tunnels, small enough to check by hand, and odd but valid variations on them."""

import copy

import pytest

import railbase
from railbase.instance import parse_instance
from railbase.options.checks import parse_options
from railbase.planning.flows import flows
from tests.brute_force import BruteForce
from tests.planning.test_against_brute_force import assert_optimal

TUNNELS = {
    "shortage_penalty": 100,
    "stages": [{"id": "T1", "duration": 12}, {"id": "T2", "duration": 12}],
    "hubs": [{"id": "H1"}, {"id": "H2"}],
    "bases": [
        {"id": "B1", "capacity": 60, "build_cost": 2000, "operating_cost": 50},
        {"id": "B2", "capacity": None, "build_cost": 9000, "operating_cost": 80},
    ],
    "sites": [{"id": "K1", "demand": [30, 50], "deviation": [10, 25]}],
    "roads": [{"id": "pass"}],
    "paths": [
        {"id": "P1", "hub": "H1", "base": "B1", "site": "K1", "unit_cost": 20, "roads": ["pass"]},
        {"id": "P2", "hub": "H2", "base": "B2", "site": "K1", "unit_cost": 26},
    ],
    "scenarios": [{"id": "calm", "probability": 0.9}, {"id": "slide", "probability": 0.1, "closed_roads": ["pass"]}],
}


def test_every_figure_of_a_plan_worked_by_hand():
    instance = parse_instance(TUNNELS)
    options = parse_options(instance, {"theta": 1, "open": {"B1": "T1"}, "exclude": ["B2"]})
    result = railbase.solve(instance, options)
    # In T1 40 are wanted and in T2 75, of which B1 can send 60; one time in ten it sends nothing.
    shortage = [0.1 * 40, 0.9 * 15 + 0.1 * 75]
    costs = {"build": 2000, "operating": 1200, "transport": 12 * 0.9 * 100 * 20, "shortage": 1200 * sum(shortage)}
    assert result.costs.model_dump() == pytest.approx({**costs, "purchase": 0, "holding": 0})
    assert [stage.expected_shortage for stage in result.stages] == pytest.approx(shortage)
    assert [stage.sites[0].shortage_probability for stage in result.stages] == pytest.approx([0.1, 1])
    first, last = result.stages
    assert (first.new_bases, last.new_bases, last.open_bases, last.hubs_used) == (["B1"], [], ["B1"], ["H1"])
    assert last.raised_sites == {"K1": 1}
    assert last.bases[0].model_dump() == {"id": "B1", "throughput": 54, "peak_throughput": 60, "utilisation": 0.9} | {
        "size": None,
        "stock": [],
    }

    worst = flows(instance, options, result, stage="T2")
    assert [(item.scenario, item.path, item.quantity, item.cost) for item in worst.shipments] == [
        ("calm", "P1", 60, 14400)
    ]
    assert [(item.scenario, item.quantity) for item in worst.shortages] == [("calm", 15), ("slide", 75)]
    nominal = flows(instance, options, result, scenario="calm", demand="nominal")
    assert ([item.quantity for item in nominal.shipments], nominal.shortages) == ([30, 50], [])


def each(kind, **fields):
    return lambda instance: [item.update(fields) for item in instance[kind]]


def chinese_ids(instance):
    instance["bases"][0]["id"] = instance["paths"][0]["base"] = "雅安 基地, 一期"


CHANGES = {
    "no demand": each("sites", demand=0, deviation=0),
    "no capacity": each("bases", capacity=0),
    "unlimited capacity": each("bases", capacity=None),
    "capacity of 1e9": each("bases", capacity=1e9),
    "free bases": each("bases", build_cost=0, operating_cost=0),
    "an unreachable site": lambda instance: instance["sites"].append({"id": "K2", "demand": 5, "deviation": 9}),
    "every road closed": each("scenarios", closed_paths=["P1", "P2"]),
    "every base standing": each("bases", existing=True),
    "nothing to spend": each("stages", build_budget=0),
    "shortage is free": lambda instance: instance.update(shortage_penalty=0),
    "Chinese ids": chinese_ids,
}


@pytest.mark.parametrize("change", CHANGES)
def test_odd_input_is_solved(change):
    instance = copy.deepcopy(TUNNELS)
    CHANGES[change](instance)
    assert_optimal(instance, {"gamma": 0.7}, BruteForce(instance, {"gamma": 0.7}))


def test_every_base_fixed_in_advance():
    options = {"open": {"B1": "T2", "B2": "T1"}}
    assert_optimal(TUNNELS, options, BruteForce(TUNNELS, options))
