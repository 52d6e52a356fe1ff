from collections import Counter

import numpy as np
import pytest

import railbase
from railbase.analysis.draws import Draws
from railbase.analysis.pricing import Workload, price
from railbase.clock import Clock
from railbase.instance import parse_instance
from railbase.network import Network, Plan, ScenarioSet
from railbase.scenarios.failures import Failures
from tests.analysis.full_model import every_way, risky_case, some_decisions
from tests.analysis.networks import closed_form, own_roads
from tests.scenarios.test_choice import choose


def shares(scenarios, roads):
    """The probability of each road's being closed, and of each length of a closure of these `roads`."""
    total = Counter()
    for scenario in map(dict, scenarios):
        for road in scenario["closed_roads"]:
            total[road] += scenario["probability"]
            if road in roads:
                total[road, scenario["durations"][road]] += scenario["probability"]
    return total


def planned(seed, rerouted):
    document = risky_case(seed, rerouted=rerouted, risky=9 if rerouted else 7)
    network = Network.of(parse_instance(document))
    return document, network, Plan.of(network, some_decisions(document, seed))


def cost(draws, plan):
    return price(draws, plan, [Workload(plan.network.demand)], Clock())[0]


@pytest.mark.parametrize("rerouted", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_minimal_reduction_matches_every_road_and_length_of_the_mixture(seed, rerouted):
    document, network, _ = planned(seed, rerouted)
    timed = {network.road_ids[road] for road in network.timed_roads}
    scenarios, reduction = choose(document, scenarios={"method": "minimal"})

    assert shares(scenarios, timed) == pytest.approx(shares(every_way(document)["scenarios"], timed), abs=1e-10)
    assert not reduction.proven_least


@pytest.mark.parametrize("rerouted", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_sample_of_the_mixture_costs_what_the_whole_does(seed, rerouted):
    document, network, plan = planned(seed, rerouted)
    scenarios, reduction = choose(document, scenarios={"count": 15})
    exact = cost(Draws.common(network, 10_000, 0), plan).mean_cost

    assert reduction.method == "sampled"
    assert cost(Draws.of_set(network, ScenarioSet.of(network, scenarios)), plan).mean_cost == pytest.approx(
        exact, rel=0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize("rerouted", [False, True])
def test_intervals_over_the_mixture_cover_the_exact_mean(rerouted):
    _, network, plan = planned(1, rerouted)
    exact, failures = cost(Draws.common(network, 10_000, 0), plan).mean_cost, Failures.of(network)
    runs = [cost(Draws.sampled(failures, 600, seed), plan) for seed in range(200)]

    intervals = [run.sample.interval(run.cost) for run in runs]
    assert 0.9 <= np.mean([low <= exact <= high for low, high in intervals]) <= 0.995
    assert np.mean([run.mean_cost for run in runs]) == pytest.approx(exact, abs=np.ptp(intervals[0]) / 14)


def test_a_rare_storm_that_closes_every_road_is_in_the_scenarios_and_the_draws():
    conditions = [{"id": "fair", "probability": 0.999}, {"id": "storm", "probability": 0.001, "risk_factor": 10}]
    instance = own_roads(16, 4, seed=0) | {"conditions": conditions}
    ruinous = instance | {"shortage_penalty": 1e5}
    solved = railbase.solve(ruinous, {"model": "stochastic", "gap": 0.01})
    result = railbase.evaluate(instance, {"plan": {base["id"]: "T" for base in instance["bases"]}, "draws": 50})

    stormy = ruinous | {"roads": [road | {"failure_probability": 1} for road in instance["roads"]]}
    exact = 0.999 * closed_form(ruinous, solved.plan) + 0.001 * closed_form(stormy, solved.plan)
    assert solved.objective == pytest.approx(exact, rel=0.05)
    assert result.shortage_probability == pytest.approx(0.001, rel=0.05)
