import itertools

import pytest

import railbase
from railbase.result import Checkpoint, Reduction
from tests.analysis.networks import closed_form, failing_instance, own_roads, true_cost, with_lifeline

MINIMAL = {"model": "stochastic", "scenarios": {"method": "minimal"}}


def codes(result):
    return [warning.code for warning in result.warnings]


def test_a_good_reduction_passes_on_fresh_draws():
    instance = own_roads(14, 8, seed=0)
    result = railbase.solve(instance, {"model": "stochastic", "validation": {"draws": 3000}})

    validation, (low, high) = result.validation, result.validation.confidence_interval
    assert (validation.method, validation.draws, validation.materially_off) == ("sampled", 3000, False)
    assert abs(validation.mean_cost - closed_form(instance, result.plan)) < high - low
    assert "stated_cost_off" not in codes(result)


def test_a_misleading_reduction_is_warned_of():
    instance = own_roads(14, 8, seed=0, chances=[0.3])  # matched by closing every road at once
    result = railbase.solve(instance, MINIMAL)

    assert result.validation.mean_cost == pytest.approx(closed_form(instance, result.plan))
    assert result.validation.error == pytest.approx(result.objective / closed_form(instance, result.plan) - 1)
    assert result.validation.materially_off
    assert "stated_cost_off" in codes(result)


def test_a_robust_plan_is_validated_at_its_worst_demand():
    instance = failing_instance(1)
    result = railbase.solve(instance, {"theta": 1, "scenarios": {"method": "minimal"}})

    assert result.validation.mean_cost == pytest.approx(true_cost(instance, result.plan, {"theta": 1}))


def test_a_rare_ruinous_closure_that_the_scenarios_miss_is_caught():
    blind = Checkpoint(scenarios=[{"id": "calm", "probability": 1}], reduction=Reduction(method="sampled", count=1))
    result = railbase.solve(with_lifeline(own_roads(14, 5, seed=0)), {"validation": {"draws": 200}}, start=blind)

    assert "backup" not in result.plan
    assert result.validation.mean_cost - result.objective == pytest.approx(0.001 * 1e8, rel=0.3)
    assert "stated_cost_off" in codes(result)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", ["minimal", "sampled"])
@pytest.mark.slow
def test_the_replication_bound_covers_the_true_excess_and_is_not_vacuous(method, seed):
    instance = own_roads(7, 8, seed, chances=[0.3])
    scenarios = {"method": method, "seed": seed, "count": 40}
    result = railbase.solve(
        instance, {"model": "stochastic", "scenarios": scenarios, "validation": {"replications": 8}}
    )

    bases = [base["id"] for base in instance["bases"]]
    best = min(closed_form(instance, plan) for size in range(8) for plan in itertools.combinations(bases, size))
    excess, bound = closed_form(instance, result.plan) - best, result.validation.optimality
    assert (bound.replications, bound.draws) == (8, 400)
    assert "Mak, Morton and Wood" in bound.method
    assert excess <= bound.excess_bound <= excess + 0.03 * best


def test_a_stop_during_validation_keeps_the_plan_and_says_how_few_draws_were_made():
    instance, steps = own_roads(20, 20, seed=0), []
    result = railbase.solve(
        instance,
        MINIMAL | {"validation": {"draws": 1_000_000, "replications": 5}},
        on_progress=steps.append,
        stop=lambda: bool(steps) and steps[-1].phase == "validation",
    )

    assert result.plan == steps[-1].plan
    assert result.validation.draws < 10_000
    assert "replications_cut_short" in codes(result)


def test_a_list_of_outcomes_that_was_cut_short_gives_way_to_a_sample():
    instance, steps = own_roads(13, 40, seed=0), []
    options = MINIMAL | {"validation": {"draws": 10_000}}
    result = railbase.solve(instance, options, on_progress=steps.append, stop=lambda: bool(steps))

    low, high = result.validation.confidence_interval
    assert railbase.solve(instance, options).validation.method == "exact"
    assert result.validation.method == "sampled"
    assert abs(result.validation.mean_cost - closed_form(instance, result.plan)) < high - low
