"""Each kind of cut and bound on its own, against brute force."""

import itertools

import numpy as np
import pytest

import railbase
from railbase.clock import Clock
from railbase.instance.generator import generate
from railbase.network import Setup
from railbase.planning.master import Master
from railbase.planning.proof import Proof
from railbase.planning.search import stage_cuts
from tests.brute_force import BruteForce
from tests.planning.tiny import crowded, problem_of, tiny_case

SLACK = 1e-9


def stages_with_cuts(problem, rng):
    stages = stage_cuts(problem, 0.0)
    for index, stage in enumerate(stages):
        allowed = problem.rules.largest[index]
        for _ in range(4):
            stage.separate((allowed * rng.random(len(allowed)))[:, None])
            stage.prove(allowed * (rng.random(len(allowed)) < 0.5), 3, Clock())
    return stages


@pytest.mark.parametrize("seed", range(500, 520))
def test_no_cut_overstates_any_set_of_bases(seed):
    instance, options = tiny_case(seed)
    problem, truth = problem_of(instance, options), BruteForce(instance, options)
    for index, stage in enumerate(stages_with_cuts(problem, np.random.default_rng(seed))):
        for is_open in map(np.array, itertools.product(*({0, size} for size in problem.rules.largest[index]))):
            bases = frozenset(np.array(problem.network.base_ids)[is_open > 0])
            worst = problem.network.duration[index] * truth.worst_case(index, bases)
            assert max(stage.floor, stage.bound(is_open)) <= worst * (1 + SLACK) + SLACK
            found = stage.found(is_open).cost
            assert found * (1 - SLACK) <= stage.bound(is_open) <= worst * (1 + SLACK) + SLACK


@pytest.mark.parametrize("seed", range(520, 535))
def test_the_relaxations_bound_is_a_floor_and_all_but_its_optimum(seed):
    instance, options = tiny_case(seed)
    problem, optimum = problem_of(instance, options), BruteForce(instance, options).optimum()
    master = Master(problem.rules, stages_with_cuts(problem, np.random.default_rng(seed)), optimum)
    cost, _ = master.relax(Clock())
    assert cost * (1 - 1e-6) <= master.relaxation_bound() <= optimum * (1 + SLACK)


@pytest.mark.slow
@pytest.mark.parametrize("gamma", [0.5, 1, 2, 2.4, 3, 4.7])
def test_a_proof_encloses_the_worst_case_at_every_step_and_ends_on_it(gamma):
    branched = 0
    for seed in range(40):
        problem = problem_of(crowded(seed), {"gamma": gamma})
        demands, is_open = problem.demands(0), Setup.of(problem.network, np.arange(4) != seed % 8)
        vertices = set(itertools.permutations(np.clip(gamma - np.arange(7), 0, 1)))
        worst = max(problem.recourse.supply(is_open, demands.at(np.array(rise))).expected_cost for rise in vertices)
        proof, steps = Proof(problem.recourse, is_open, demands, np.zeros(7), 0.0), 0
        while not proof.finished:
            proof.advance(1, Clock())
            steps += 1
            assert proof.cost <= worst * (1 + SLACK) and worst <= proof.ceiling * (1 + SLACK)
        assert proof.ceiling == pytest.approx(worst, rel=SLACK)
        assert proof.rise.sum() <= gamma + SLACK
        branched += steps > 1
    assert branched >= 3


def test_a_point_that_clp_wrongly_calls_optimal_gives_no_bound(monkeypatch):
    instance, options = generate("case", 2), {"theta": 0.5}
    result = railbase.solve(instance, options)
    monkeypatch.setattr(Master, "relaxation_bound", lambda self: 0.0)
    by_the_milp_alone = railbase.solve(instance, options)

    assert result.termination == by_the_milp_alone.termination == "optimal"
    assert result.lower_bound <= by_the_milp_alone.upper_bound * (1 + SLACK)
