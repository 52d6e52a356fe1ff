import itertools

import numpy as np
import pytest

import railbase
from railbase.clock import Clock, Interrupted
from railbase.instance import parse_instance
from railbase.instance.generator import generate
from railbase.network import Network, ScenarioSet
from railbase.options import SolveOptions
from railbase.scenarios import choose_scenarios
from railbase.scenarios.failures import Failures
from railbase.scenarios.importance import latin_outcomes
from railbase.scenarios.trial_costs import trial_costs
from railbase.scenarios.trial_plans import choose_trial_plans
from railbase.supply.recourse import Recourse
from tests.analysis.networks import closed_form, daskin, enumerated, failing_instance, own_roads, with_lifeline
from tests.brute_force import BruteForce
from tests.planning.tiny import tiny_instance
from tests.shared import shared_case

STOCHASTIC = {"model": "stochastic"}


def choose(document, seconds=float("inf"), **options):
    instance, parsed = parse_instance(document), SolveOptions(**options)
    return choose_scenarios(instance, Network.of(instance, parsed.from_stage, parsed.built), parsed, Clock(seconds))


def test_listed_scenarios_keep_their_ids_and_win_over_probabilities():
    instance = tiny_instance(0, scenarios=3)
    instance["roads"][0]["failure_probability"] = 0.5
    for scenario in instance["scenarios"]:
        scenario["probability"] = 0.333
    scenarios, reduction = choose(instance)

    assert reduction.method == "listed"
    assert [(s.id, s.probability) for s in scenarios] == [(f"S{index}", pytest.approx(1 / 3)) for index in range(3)]


@pytest.mark.parametrize(("chance", "model"), [(0, "robust"), (0.3, "deterministic")])
def test_nothing_closes(chance, model):
    (scenario,), reduction = choose(own_roads(3, 3, 0, chances=[chance]), model=model)

    assert (reduction.method, scenario.probability, scenario.closed_roads) == ("none", 1, [])


@pytest.mark.parametrize("seed", range(5))
def test_a_small_distribution_is_used_whole(seed):
    instance = failing_instance(seed)
    result = railbase.solve(instance, {"gamma": 1, "gap": 1e-7})

    assert (result.reduction.method, result.validation) == ("exact", None)
    assert result.objective == pytest.approx(BruteForce(enumerated(instance), {"gamma": 1}).optimum(), rel=1e-6)


@pytest.mark.parametrize("count", [1, 5, 17, 60, 700])
def test_a_sample_keeps_to_its_count_and_matches_every_road_if_there_is_room(count):
    instance = own_roads(16, 4, seed=1, chances=[0.0005, 0.03, 0.2, 0.7])
    scenarios, reduction = choose(instance, scenarios={"count": count})

    assert (reduction.method, reduction.count) == ("sampled", len(scenarios))
    assert len(scenarios) <= count
    assert sum(scenario.probability for scenario in scenarios) == pytest.approx(1, abs=1e-12)
    for road in instance["roads"] if count > 16 else ():
        closing = sum(scenario.probability for scenario in scenarios if road["id"] in scenario.closed_roads)
        assert closing == pytest.approx(road["failure_probability"], rel=1e-8)


def test_a_sample_depends_on_its_seed_and_on_no_other_option():
    instance = generate("case-roads", 1)
    scenarios, _ = choose(instance)

    assert choose(instance, model="stochastic", from_stage="T3", built=["B1"], solver="cbc")[0] == scenarios
    assert choose(instance, scenarios={"seed": 1})[0] != scenarios


def test_a_solve_on_scenarios_that_the_clock_picked_is_not_optimal():
    instance = own_roads(16, 4, seed=1)
    scenarios, reduction = choose(instance, seconds=0)
    result = railbase.solve(instance, start=railbase.result.Checkpoint(scenarios=scenarios, reduction=reduction))

    assert result.gap <= 1e-4
    assert result.termination == "time_limit"
    assert "scenarios_cut_short" in [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    "instance", [own_roads(3, 1, 0) | {"paths": []}, own_roads(14, 1, 0) | {"shortage_penalty": 0}]
)
def test_a_network_in_which_closures_change_nothing(instance):
    instance["roads"] = own_roads(14, 1, 0)["roads"]
    result = railbase.solve(instance)

    assert result.plan == {}
    assert result.validation.mean_cost == pytest.approx(result.objective)


@pytest.mark.parametrize("case", ["case-2-roads", 41, 42])
@pytest.mark.slow
def test_the_default_plan_is_near_the_best_and_so_is_its_stated_cost(case):
    instance = shared_case(case) if isinstance(case, str) else generate("case-roads", case)
    default = railbase.solve(instance, STOCHASTIC)
    thorough = railbase.solve(instance, STOCHASTIC | {"scenarios": {"count": 600, "seed": 9}})
    cost, best = (railbase.evaluate(instance, {"plan": r.plan, "draws": 40_000}).mean_cost for r in (default, thorough))

    assert cost <= 1.005 * best
    assert default.objective == pytest.approx(cost, rel=0.015)


@pytest.mark.parametrize(("probability", "best"), [(0.05, 919_464), (0.2, 1_082_024)])
@pytest.mark.slow
def test_the_default_plan_is_near_the_exact_best_on_daskin(probability, best):
    instance = daskin(probability)
    result = railbase.solve(instance, STOCHASTIC | {"gap": 0.005})

    assert closed_form(instance, result.plan) <= 1.005 * best


@pytest.mark.parametrize(("count", "seed"), [(None, 0), (None, 1), (8, 0), (8, 1)])
def test_a_rare_ruinous_closure_gets_its_backup(count, seed):
    instance = with_lifeline(own_roads(14, 5, seed))
    result = railbase.solve(instance, STOCHASTIC | {"scenarios": {"count": count, "seed": seed}})

    assert result.reduction.method == "sampled"
    assert "backup" in result.plan


@pytest.mark.slow
def test_a_rare_ruinous_closure_is_found_among_more_rare_paths_than_scenarios():
    instance = with_lifeline(own_roads(14, 20, seed=0), backup_cost=1e6)
    for path in instance["paths"][:-2]:
        path["failure_probability"] = 0.001
    result = railbase.solve(instance, STOCHASTIC | {"gap": 1e-3})

    assert result.costs.shortage == pytest.approx(0.001 * 1e8, rel=0.25)


def test_trial_costs_cut_short_keep_the_plans_priced_so_far():
    network = Network.of(generate("case-roads", 1))
    failures, random = Failures.of(network), np.random.default_rng(0)
    pool, _ = latin_outcomes(failures.distribution, failures.exposed, 30, random)
    plans = choose_trial_plans(network, ScenarioSet.calm(network), 20, random, Clock())
    checks = itertools.count()

    whole = trial_costs(failures, pool, plans, Clock())
    part = trial_costs(failures, pool, plans, Clock(stop=lambda: next(checks) >= 10))

    assert 0 < len(part) < len(whole) == len(plans)
    assert np.array_equal(part, whole[: len(part)])


def test_a_large_count_with_no_time_left_gives_a_small_sample():
    scenarios, reduction = choose(generate("medium-roads", 1), seconds=0, scenarios={"count": 5000})

    assert reduction.cut_short
    assert 1 < len(scenarios) <= 150
    assert sum(scenario.probability for scenario in scenarios) == pytest.approx(1)


def test_linking_many_scenarios_stops_with_the_clock():
    network = Network.of(generate("case-roads", 1))
    calm = ScenarioSet.calm(network)

    assert Recourse(network, calm, clock=Clock(0)).cells
    with pytest.raises(Interrupted):
        Recourse(network, calm.part(np.zeros(10_000, dtype=int)), clock=Clock(0))
