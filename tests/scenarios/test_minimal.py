import itertools

import numpy as np
import pytest

import railbase
from railbase.clock import Clock
from railbase.scenarios.minimal import minimal_outcomes
from tests.analysis.networks import failing_instance, own_roads
from tests.shared import shared_case

MINIMAL = {"model": "stochastic", "scenarios": {"method": "minimal"}}


def assert_matches(instance, result):
    assert sum(scenario.probability for scenario in result.scenarios) == pytest.approx(1, abs=1e-12)
    for kind in ("roads", "paths"):
        for link in instance[kind]:
            closing = [s.probability for s in result.scenarios if link.get("id") in getattr(s, f"closed_{kind}")]
            assert sum(closing) == pytest.approx(link.get("failure_probability", 0), abs=1e-11)


def can_match(probability, count):
    """Whether any choice of scenarios for each link has weights that fit. Weights that fit can be moved to a corner,
    where they are the only ones that fit their scenarios, so least squares over every count finds them."""
    for size in range(1, count + 1):
        for table in itertools.combinations(itertools.product([0, 1], repeat=len(probability)), size):
            equations, wanted = np.vstack([np.transpose(table), np.ones(size)]), [*probability, 1]
            weight = np.linalg.lstsq(equations, wanted)[0]
            if weight.min() > 0 and np.allclose(equations @ weight, wanted, rtol=0, atol=1e-10):
                return True
    return False


@pytest.mark.parametrize("seed", range(12))
def test_the_count_is_the_least(seed):
    probability = np.random.default_rng(seed).integers(1, 20, 4) / 20
    matching = minimal_outcomes(probability, Clock())

    assert matching.weight @ matching.closed == pytest.approx(probability, abs=1e-12)
    assert matching.proven_least
    assert can_match(probability, len(matching.weight))
    assert not can_match(probability, len(matching.weight) - 1)


@pytest.mark.parametrize("case", ["case-1-roads", "case-2-roads", "case-3-roads"])
def test_six_scenarios_do_at_the_papers_size(case):
    instance = shared_case(case)
    result = railbase.solve(instance, MINIMAL)

    assert_matches(instance, result)
    assert len(result.scenarios) == result.reduction.count <= 6
    assert result.reduction.proven_least


@pytest.mark.parametrize("seed", range(6))
def test_paths_and_certain_closures_are_matched_alike_on_both_solvers(seed):
    instance = failing_instance(seed)
    scip, cbc = (railbase.solve(instance, MINIMAL | {"solver": solver}) for solver in ("scip", "cbc"))

    assert_matches(instance, scip)
    assert scip.scenarios == cbc.scenarios


@pytest.mark.parametrize(("digits", "most", "proven"), [(2, 7, True), (3, 10, False), (17, 50, False)])
def test_200_roads(digits, most, proven):
    instance = own_roads(3, 3, seed=0)
    chances = np.random.default_rng(0).uniform(0.01, 0.99, 200).round(digits)
    instance["roads"] = [
        {"id": f"R{road}", "failure_probability": chance} for road, chance in enumerate(chances.tolist())
    ]
    result = railbase.solve(instance, MINIMAL)

    assert_matches(instance, result)
    assert len(result.scenarios) <= most
    assert (result.termination, result.reduction.proven_least) == ("optimal", proven)


def test_probabilities_near_the_solvers_tolerance_stay_exact():
    probability = np.array([1e-9, 3e-7, 0.1, 0.1 + 1e-8, 1 - 1e-7])
    matching = minimal_outcomes(probability, Clock())

    assert matching.weight @ matching.closed == pytest.approx(probability, rel=1e-11, abs=0)
    assert not matching.proven_least


def test_without_time_it_still_matches_but_proves_nothing():
    probability = np.array([0.01, 0.03, 0.07, 0.19, 0.4])
    matching = minimal_outcomes(probability, Clock(0))

    assert matching.weight @ matching.closed == pytest.approx(probability, abs=1e-12)
    assert not matching.proven_least


def test_a_count_that_cannot_be_kept_is_a_warning():
    result = railbase.solve(own_roads(6, 3, seed=0), {"scenarios": {"method": "minimal", "count": 2}})

    assert "count_exceeded" in [warning.code for warning in result.warnings]
