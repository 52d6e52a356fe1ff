"""The bound from a network's stretches."""

import numpy as np
import pytest

import railbase
from railbase.clock import Clock
from railbase.instance.generator import generate
from railbase.network import Plan
from railbase.planning import stretches
from railbase.planning.proof import Proof
from railbase.planning.stage_cuts import Duals
from tests.extensive_form import ExtensiveForm
from tests.planning.parts import PARTS, case_with
from tests.planning.tiny import problem_of


def worst_cost(problem, size, stock):
    network, plan = problem.network, Plan(problem.network, size, stock)
    cost = plan.fixed_cost
    for stage, weight in enumerate(network.weight):
        demands = problem.demands(stage)
        proof = Proof(problem.recourse_in(stage), plan.setup(stage), demands, demands.costliest(network.penalty), 0.0)
        proof.advance(1000, Clock())
        cost += weight * proof.ceiling
    return cost


def cost_by_stretches(split, size, stock):
    parts = zip(split.problems, split.bases, strict=True)
    return sum(worst_cost(part, size[:, bases], stock[:, bases]) for part, bases in parts) - split.overlap


def some_plan(problem, rng):
    size = rng.integers(problem.rules.smallest, problem.rules.largest + 1)
    handled = problem.network.materials.handled
    return size, rng.uniform(0, 10, (len(size), *handled.shape)) * handled * (size > 0)[:, :, None]


@pytest.mark.parametrize("seed", range(16))
def test_no_plan_costs_less_than_its_stretches_do_whatever_the_prices(seed):
    problem = problem_of(*case_with(PARTS if seed % 2 else (), seed, rerouted=seed % 4 > 1, bases=5))
    network, rng = problem.network, np.random.default_rng(seed)
    for scale in (0.05, 0.3, 1.5):
        duals = [
            Duals(
                rng.random((len(problem.scenarios), len(network.penalty))) * network.penalty * scale,
                problem.demands(stage).costliest(rng.random(len(network.penalty))),
            )
            for stage in range(network.stage_count)
        ]
        split = stretches.split(problem, problem.rules, rng.permutation([0, 0, 1, 1, seed % 3]), duals)
        for _ in range(4):
            plan = some_plan(problem, rng)
            assert cost_by_stretches(split, *plan) <= worst_cost(problem, *plan) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_at_a_plans_own_prices_its_stretches_cost_what_it_does(seed):
    instance, _ = case_with(PARTS, seed, rerouted=seed % 2 == 1, bases=5)
    problem, rng = problem_of(instance, {"model": "stochastic"}), np.random.default_rng(seed)
    network, (size, stock) = problem.network, some_plan(problem, rng)
    supplies = map(problem.recourse.supply, map(Plan(network, size, stock).setup, range(2)), network.demand)
    duals = [Duals(supply.prices.lowest, np.zeros(3)) for supply in supplies]
    split = stretches.split(problem, problem.rules, np.array([0, 1, 0, 2, 1]), duals)
    assert cost_by_stretches(split, size, stock) == pytest.approx(worst_cost(problem, size, stock))


def test_a_corridor_is_split_along_its_length_whatever_the_order_of_its_bases():
    instance = generate("large", 3).model_dump(exclude_defaults=True)
    order = np.random.default_rng(0).permutation(30)
    instance["bases"] = [instance["bases"][base] for base in order]
    stretch = stretches.along_the_network(problem_of(instance, {}).recourse, np.ones(30, bool), 3)
    assert list(stretch[np.argsort(order)]) in ([0] * 10 + [1] * 10 + [2] * 10, [2] * 10 + [1] * 10 + [0] * 10)


@pytest.mark.slow
def test_a_solve_by_stretches_has_the_same_optimum_and_true_bounds(tuned, monkeypatch):
    tuned(most_fractions=-1, relaxation_rounds=2, tiny_stage=-1, fewest_moves=0, search_cells=0)
    tuned(long_stage=0, first_stretch=1, stretch_loss=np.inf)
    splits, split = [], stretches.split
    monkeypatch.setattr(stretches, "split", lambda *given: splits.append(split(*given)) or splits[-1])
    for seed in range(60, 70):
        instance, options = case_with(PARTS if seed % 2 else PARTS[1:3], seed, rerouted=seed % 3 == 0, bases=4)
        best, steps = ExtensiveForm(instance, options).optimum(), []
        result = railbase.solve(instance, {**options, "gap": 1e-6}, on_progress=steps.append)
        assert result.termination == "optimal"
        assert result.objective == pytest.approx(best, rel=3e-6)
        assert max(step.lower_bound for step in steps) <= best * (1 + 1e-6)
    assert len(splits) >= 5
