import itertools

import pytest

import railbase
from tests.brute_force import BruteForce
from tests.planning.tiny import lopsided, rescaled, tiny_case

METHODS = list(itertools.product(["ccg", "textbook_ccg", "benders"], ["scip", "cbc"]))
GAP = 1e-6
SLACK = 1e-7


def assert_optimal(instance, options, truth, methods=METHODS, money=1.0):
    """Each method finds the optimum, and at every iteration its bounds say nothing false."""
    optimum = money * truth.optimum()
    for algorithm, solver in methods:
        steps = []
        chosen = {**options, "algorithm": algorithm, "solver": solver, "gap": GAP}
        result = railbase.solve(instance, chosen, on_progress=steps.append)

        assert result.termination == "optimal", chosen
        assert result.gap <= GAP
        assert result.objective == pytest.approx(optimum, rel=2 * GAP, abs=0), chosen
        assert result.objective == pytest.approx(sum(result.costs.model_dump().values()), rel=1e-8, abs=0)
        assert result.objective <= result.upper_bound
        assert (steps[-1].lower_bound, steps[-1].upper_bound) == (result.lower_bound, result.upper_bound)
        assert steps[-1].plan == result.plan
        for step in steps:
            assert step.lower_bound <= optimum * (1 + SLACK), chosen
            if step.plan is not None:
                assert truth.allows(step.plan), chosen
                assert money * truth.cost(step.plan) <= step.upper_bound * (1 + SLACK), chosen
        for before, after in itertools.pairwise(steps):
            assert after.iteration == before.iteration + 1
            assert after.lower_bound >= before.lower_bound
            assert before.upper_bound is None or after.upper_bound <= before.upper_bound


@pytest.mark.parametrize("seed", range(24))
def test_every_method_finds_the_optimum(seed):
    instance, options = tiny_case(seed)
    assert_optimal(instance, options, BruteForce(instance, options))


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_re_solve_finds_the_optimum_of_the_stages_left(seed):
    instance, options = tiny_case(seed, resolve=True, stages=3)
    assert_optimal(instance, options, BruteForce(instance, options))


@pytest.mark.parametrize("seed", range(200, 206))
def test_the_default_finds_the_optimum_among_more_bases(seed):
    instance, options = tiny_case(seed, bases=5, sites=4)
    assert_optimal(instance, options, BruteForce(instance, options), METHODS[:2])


@pytest.mark.parametrize(("money", "quantity"), [(1e6, 1), (1e-6, 1), (1, 1e6), (1e-9, 1e-6), (1e6, 1e-3)])
@pytest.mark.parametrize("seed", [300, 301])
def test_units_do_not_matter(seed, money, quantity):
    instance, options = tiny_case(seed)
    truth = BruteForce(instance, options)
    assert_optimal(rescaled(instance, money=money, quantity=quantity), options, truth, money=money)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(400, 408), 473, 483, 491, 504, 515, 551, 562, 611, 617, 620])
def test_figures_of_very_different_size(seed):
    instance, options = lopsided(seed)
    assert_optimal(instance, options, BruteForce(instance, options))
