import copy

import pytest

import railbase
from tests.analysis.networks import closed_form, failing_instance, own_roads, some_plan, true_cost
from tests.analysis.test_evaluation import BOTH, BY_HAND
from tests.brute_force import BruteForce
from tests.planning.tiny import tiny_case


def changed(instance, table, name, **fields):
    instance = copy.deepcopy(instance)
    next(entry for entry in instance[table] if entry["id"] == name).update(fields)
    return instance


def test_by_hand():
    why = railbase.evaluate(BY_HAND, {"plan": BOTH, "explain": True}).explanation

    (road,), (site,), (near, far) = why.roads, why.sites, why.bases
    assert (road.id, road.saving) == ("pass", pytest.approx(0.04 * (2 * 990 + 3 * 610)))
    assert (site.id, site.worst_stage, site.shortage_cost) == ("K", "T1", pytest.approx(152))
    assert near.extra_cost_later == pytest.approx(2 * (0.96 * 990 - 10))
    assert (far.extra_cost_without, far.extra_cost_later) == (pytest.approx(0.04 * 3 * 4 * 95 - 500), None)
    assert (near.capacity_value, far.capacity_value) == (0, pytest.approx(0.04 * 3 * 95))


@pytest.mark.parametrize("seed", range(6))
def test_a_links_saving_is_the_fall_in_cost_when_it_never_fails(seed):
    instance = failing_instance(seed)
    plan = some_plan(instance, seed)
    why, cost = railbase.evaluate(instance, {"plan": plan, "explain": True}).explanation, true_cost(instance, plan)

    assert (len(why.roads), len(why.paths)) == (3, 1)
    assert [road.saving for road in why.roads] == sorted((road.saving for road in why.roads), reverse=True)
    for table in ("roads", "paths"):
        for link in getattr(why, table):
            safe = changed(instance, table, link.id, failure_probability=0)
            assert link.saving == pytest.approx(cost - true_cost(safe, plan), abs=1e-6)


def test_sampled_savings_are_near_the_closed_form():
    instance = own_roads(16, 10, seed=0, chances=[0.001, 0.1, 0.3])
    plan = {base["id"]: "T" for base in instance["bases"]}
    why = railbase.evaluate(instance, {"plan": plan, "explain": True}).explanation

    assert why.method == "sampled"
    for road in why.roads:
        safe = changed(instance, "roads", road.id, failure_probability=0)
        exact, (low, high) = closed_form(instance, plan) - closed_form(safe, plan), road.confidence_interval
        assert abs(road.saving - exact) <= high - low + 0.05, road.id  # about four standard errors
        assert high - low < 0.2 * why.roads[0].saving  # a road closed in 1,000 draws is known to about 7%


@pytest.mark.parametrize("seed", range(14))
def test_each_bases_worth_agrees_with_brute_force(seed):
    instance, options = tiny_case(seed, stages=3, resolve=seed % 2)
    result, truth = railbase.solve(instance, options | {"gap": 1e-7}), BruteForce(instance, options)
    why, cost = railbase.explain(instance, options, result), truth.cost(result.plan)

    assert {base.id: base.opening_stage for base in why.bases} == result.plan
    for base in why.bases:
        others = {name: stage for name, stage in result.plan.items() if name != base.id}
        assert base.extra_cost_without == pytest.approx(truth.cost(others) - cost, abs=1e-6 * cost)
        if base.id in truth.standing or base.opening_stage == "T2":
            assert base.extra_cost_later is None
        else:
            later = others | {base.id: f"T{int(base.opening_stage[1]) + 1}"}
            assert base.extra_cost_later == pytest.approx(truth.cost(later) - cost, abs=1e-6 * cost)


@pytest.mark.parametrize("seed", range(12))
def test_capacity_is_valued_by_what_a_little_more_saves(seed):
    instance = failing_instance(seed)
    plan = some_plan(instance, seed) | {"B0": "T0"}
    instance["bases"][0]["capacity"] = 10 * (seed % 4)
    why = railbase.evaluate(instance, {"plan": plan, "explain": True}).explanation

    larger = changed(instance, "bases", "B0", capacity=10 * (seed % 4) + 1e-3)
    saved = (true_cost(instance, plan) - true_cost(larger, plan)) / 1e-3
    assert next(base for base in why.bases if base.id == "B0").capacity_value == pytest.approx(saved, abs=1e-4)
