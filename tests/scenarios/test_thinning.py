import numpy as np
import pytest

from railbase.scenarios.thinning import thinned


@pytest.mark.parametrize("seed", range(10))
def test_the_chosen_means_survive(seed):
    random = np.random.default_rng(seed)
    outcomes, count = random.integers(30, 400), random.integers(9, 29)
    weight = random.dirichlet(np.full(outcomes, 0.5))
    flags = random.random((6, outcomes)) < 0.2
    kept = np.vstack([np.ones(outcomes), flags, flags[0] + 2.0 * flags[1], random.lognormal(0, 2, outcomes)])

    after = thinned(weight, kept, count, random)

    assert after.min() >= 0
    assert np.count_nonzero(after) <= count
    assert kept @ after == pytest.approx(kept @ weight, rel=1e-9)


def test_no_outcome_is_favoured():
    random = np.random.default_rng(0)
    weight, kept = random.dirichlet(np.full(8, 5)), np.vstack([np.ones(8), random.random(8)])

    runs = np.array([thinned(weight, kept, 3, random) for _ in range(1500)])

    assert (abs(runs.mean(axis=0) - weight) < 4 * runs.std(axis=0) / np.sqrt(len(runs)) + 1e-12).all()
