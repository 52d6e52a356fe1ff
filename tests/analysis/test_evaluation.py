import tracemalloc

import numpy as np
import pytest

import railbase
from railbase.analysis import evaluation
from railbase.analysis.repricing import reprice
from railbase.errors import Cancelled
from railbase.instance.examples import TINY_EXAMPLE
from tests.analysis.networks import (
    closed_form,
    daskin,
    enumerated,
    failing_instance,
    own_roads,
    some_plan,
    true_cost,
    with_lifeline,
)
from tests.brute_force import BruteForce
from tests.planning.tiny import tiny_case, tiny_instance

BY_HAND = {
    "shortage_penalty": 100,
    "stages": [{"id": "T1", "duration": 2}, {"id": "T2", "duration": 3}],
    "hubs": [{"id": "H"}],
    "bases": [
        {"id": "near", "capacity": None, "build_cost": 1000, "operating_cost": 10},
        {"id": "far", "capacity": 4, "build_cost": 500, "operating_cost": 0},
    ],
    "sites": [{"id": "K", "demand": 10, "deviation": 5}, {"id": "idle", "demand": 0}],
    "roads": [{"id": "pass", "failure_probability": 0.04}],
    "paths": [
        {"hub": "H", "base": "near", "site": "K", "unit_cost": 1, "roads": ["pass"]},
        {"hub": "H", "base": "far", "site": "K", "unit_cost": 5},
    ],
}
BOTH = {"near": "T1", "far": "T2"}


def everything(instance):
    return {base["id"]: instance["stages"][0]["id"] for base in instance["bases"]}


def test_every_figure_by_hand():
    calm, cut_off = 1550 + 5 * 10, 1550 + 2 * 1000 + 3 * (4 * 5 + 6 * 100)
    result = railbase.evaluate(BY_HAND, {"plan": BOTH})

    assert (result.method, result.draws) == ("exact", 2)
    assert result.mean_cost == pytest.approx(0.96 * calm + 0.04 * cut_off)
    assert result.confidence_interval == (result.mean_cost, result.mean_cost)
    assert result.coefficient_of_variation == pytest.approx((cut_off - calm) * (0.96 * 0.04) ** 0.5 / result.mean_cost)
    assert result.percentile_95 == pytest.approx(calm)
    assert result.cvar_95 == pytest.approx(0.2 * calm + 0.8 * cut_off)
    assert result.shortage_probability == pytest.approx(0.04)
    assert result.fill_rate == pytest.approx(1 - 0.04 * (2 * 10 + 3 * 6) / 50)
    fill_rates = [site.fill_rate for stage in result.stages for site in stage.sites]
    assert fill_rates == pytest.approx([0.96, 1, 1 - 0.04 * 0.6, 1])
    costs = {"build": 1500, "operating": 50, "transport": 50.4, "shortage": 152}
    assert dict(result.costs) == pytest.approx(costs | {"purchase": 0, "holding": 0, "overstock": 0})


def test_an_unlimited_base_stays_unlimited_at_any_surge():
    result = railbase.evaluate(BY_HAND, {"plan": {"near": "T1"}, "surge": 10})

    assert result.mean_cost == pytest.approx(1050 + 5 * 60 * (0.96 + 0.04 * 100))


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_full_enumeration(seed):
    instance = failing_instance(seed)
    plan, surge = some_plan(instance, seed), [0, 0.5, 1][seed % 3]
    result = railbase.evaluate(instance, {"plan": plan, "surge": surge, "draws": [None, 10][seed % 2]})

    for site in instance["sites"]:
        site["demand"] = (np.array(site["demand"]) + surge * np.array(site["deviation"])).tolist()
    scenarios = enumerated(instance)["scenarios"]
    chance = np.array([scenario["probability"] for scenario in scenarios])
    cost = np.array([BruteForce(instance | {"scenarios": [s]}, {"model": "stochastic"}).cost(plan) for s in scenarios])
    assert result.method == "exact"
    assert result.mean_cost == pytest.approx(chance @ cost, rel=1e-9)
    assert sum(dict(result.costs).values()) == pytest.approx(chance @ cost, rel=1e-9)
    assert result.standard_deviation == pytest.approx(np.sqrt(chance @ (cost - chance @ cost) ** 2), abs=1e-6)
    assert result.percentile_95 == pytest.approx(min(c for c in cost if chance[cost <= c].sum() >= 0.95 - 1e-12))
    assert result.cvar_95 == pytest.approx(min(c + chance @ np.maximum(cost - c, 0) / 0.05 for c in cost))


@pytest.mark.parametrize("seed", range(9))
def test_the_worst_case_agrees_with_full_enumeration(seed):
    instance = failing_instance(seed)
    options = [{"theta": 0.5}, {"gamma": [1, 0.4]}, {"gamma": 2, "from_stage": "T1", "built": ["B0"]}][seed % 3]
    result = railbase.evaluate(instance, {"plan": some_plan(instance, seed), **options})

    assert result.mean_cost == pytest.approx(true_cost(instance, result.plan, options), rel=1e-6)
    assert result.mean_cost <= result.upper_bound <= result.mean_cost * (1 + 1e-6)


def test_a_worst_case_sought_on_part_of_the_draws_claims_no_ceiling(monkeypatch):
    options = {"plan": BOTH, "theta": 0.5, "draws": 100}
    instance = BY_HAND | {"paths": [path | {"failure_probability": 0.1} for path in BY_HAND["paths"] * 7]}
    whole = railbase.evaluate(instance, options)
    monkeypatch.setattr(evaluation, "_SEARCH_CELLS", 200)
    partial = railbase.evaluate(instance, options)

    assert whole.upper_bound == pytest.approx(whole.mean_cost)
    assert (partial.upper_bound, partial.mean_cost) == (None, whole.mean_cost)


def test_listed_scenarios_serve_only_where_there_are_no_probabilities():
    listed = tiny_instance(3, scenarios=4)
    plan = everything(listed)
    result = railbase.evaluate(listed, {"plan": plan})

    assert (result.method, result.draws) == ("listed", 4)
    assert result.mean_cost == pytest.approx(BruteForce(listed, {"model": "stochastic"}).cost(plan))
    listed["roads"][0]["failure_probability"] = 0.3
    assert railbase.evaluate(listed, {"plan": plan}).mean_cost == pytest.approx(true_cost(listed, plan))


@pytest.mark.parametrize(
    ("probability", "bases", "published"),
    [(0.05, [1, 3, 5, 8, 22, 30], 919_464), (0.2, [1, 3, 5, 7, 22, 29, 30], 1_082_024)],
)
def test_agrees_with_the_closed_form_on_daskin(probability, bases, published):
    instance, plan = daskin(probability), {f"B{base}": "T1" for base in bases}
    exact, sampled = (railbase.evaluate(instance, {"plan": plan, "draws": draws}) for draws in (None, 20_000))

    assert exact.mean_cost == pytest.approx(closed_form(instance, plan), rel=1e-10)
    assert exact.mean_cost == pytest.approx(published, abs=1)
    assert (sampled.method, sampled.draws) == ("sampled", 20_000)
    low, high = sampled.confidence_interval
    assert abs(sampled.mean_cost - exact.mean_cost) < high - low < 0.01 * exact.mean_cost


@pytest.mark.parametrize("chances", [(0.1, 0.2, 0.3), (0.001, 0.01, 0.2)], ids=["plain", "rare"])
@pytest.mark.slow
def test_intervals_cover_the_exact_mean_as_often_as_they_claim(chances):
    instance = own_roads(14, 6, seed=2, chances=chances)
    plan, parsed = everything(instance), railbase.instance.parse_instance(instance)
    exact = closed_form(instance, plan)

    runs = (railbase.evaluate(parsed, {"plan": plan, "draws": 500, "seed": seed}) for seed in range(400))
    covered = np.mean([run.confidence_interval[0] <= exact <= run.confidence_interval[1] for run in runs])

    assert 0.92 <= covered <= 0.98  # 95% give or take three standard errors


@pytest.mark.parametrize("seed", range(4))
def test_a_rare_ruinous_closure_shows_in_a_few_draws(seed):
    instance = with_lifeline(own_roads(14, 5, seed))
    result = railbase.evaluate(instance, {"plan": {"main": "T", "B0": "T"}, "draws": 200, "seed": seed})

    assert result.method == "sampled"
    assert result.stages[0].sites[-1].shortage_probability == pytest.approx(0.001, rel=0.3)


def test_a_seed_gives_every_plan_the_same_draws():
    instance = own_roads(14, 5, seed=0)
    instance["bases"].append({"id": "useless", "capacity": 0, "build_cost": 7, "operating_cost": 0})
    instance["paths"].append({"hub": "H", "base": "useless", "site": "K0", "unit_cost": 1, "roads": ["R5"]})

    def mean(bases, seed):
        return railbase.evaluate(instance, {"plan": dict.fromkeys(bases, "T"), "draws": 300, "seed": seed}).mean_cost

    assert mean(["B0", "B1", "useless"], 1) == pytest.approx(mean(["B0", "B1"], 1) + 7, rel=1e-12)
    assert mean(["B0", "B1"], 1) != mean(["B0", "B1"], 2)


@pytest.mark.slow
def test_memory_does_not_grow_with_draws_times_paths():
    instance = own_roads(20, 20, seed=0)
    for path in instance["paths"]:
        path["failure_probability"] = 0.05

    def peak(draws):
        tracemalloc.start()
        railbase.evaluate(instance, {"plan": everything(instance), "draws": draws})
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(10)  # loads the kernels
    assert peak(30_000) - peak(3_000) < 27_000 * len(instance["paths"]) / 4


def test_progress_is_reported_and_a_stop_is_heeded():
    instance, steps = own_roads(20, 20, seed=0), []
    options = {"plan": everything(instance), "draws": 100_000}
    with pytest.raises(Cancelled):
        railbase.evaluate(instance, options, on_progress=steps.append, stop=lambda: len(steps) == 2)

    assert 0 < steps[0].done < steps[1].done < steps[1].total == 100_000


def test_a_plan_that_breaks_the_rules_is_priced_with_warnings():
    instance = BY_HAND | {
        "stages": [BY_HAND["stages"][0] | {"build_budget": 999}, BY_HAND["stages"][1]],
        "bases": [BY_HAND["bases"][0] | {"earliest_stage": "T2"}, BY_HAND["bases"][1] | {"existing": True}],
    }
    result = railbase.evaluate(instance, {"plan": {"near": "T1"}})

    assert (result.plan, result.costs.build) == ({"near": "T1", "far": "T1"}, 1000)
    assert [fault.pointer for fault in result.warnings if fault.code == "breaks_rule"] == ["/plan/near", "/plan"]


@pytest.mark.parametrize(
    ("options", "pointers"),
    [
        ({}, ["/plan"]),
        ({"plan": ["near"]}, ["/plan"]),
        ({"plan": {"nearr": "T1", "far": "T9"}, "draws": 1_000_001}, ["/draws", "/plan/nearr", "/plan/far"]),
        ({"plan": {}, "surge": 0.5, "theta": 0.3}, ["/surge"]),
        ({"plan": {}, "theta": [0.1], "built": ["x"], "from_stage": "T0"}, ["/theta", "/built/0", "/from_stage"]),
        ({"plan": {}, "theta": 2, "surge": None, "seed": -1, "drawz": 5}, ["/theta", "/seed", "/drawz"]),
    ],
)
def test_bad_options_are_refused_with_every_fault(options, pointers):
    with pytest.raises(railbase.InvalidInput) as refusal:
        railbase.evaluate(BY_HAND, options)

    assert [fault.pointer for fault in refusal.value.faults] == pointers


@pytest.mark.parametrize("seed", range(10))
def test_repricing_agrees_with_brute_force_for_the_best_plan_and_any_other(seed):
    instance, options = tiny_case(seed, resolve=True)
    result, truth = railbase.solve(instance, options), BruteForce(instance, options)

    for plan in (result.plan, truth.plans()[-1]):
        cost = reprice(instance, options, plan, result.scenarios)
        assert (cost.objective, cost.upper_bound) == pytest.approx([truth.cost(plan)] * 2, rel=1e-6)


def test_repricing_refuses_an_unknown_base():
    with pytest.raises(railbase.InvalidInput, match="/plan/gone"):
        reprice(TINY_EXAMPLE, None, {"gone": "T1"}, railbase.solve(TINY_EXAMPLE).scenarios)
