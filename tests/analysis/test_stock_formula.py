import pytest

from tests.analysis.closure_simulation import simulated_shortage, stated_shortage


@pytest.mark.parametrize("stock", [0, 3.5, 10, 20])
def test_the_formula_agrees_with_a_simulation_of_one_road(stock):
    simulated = simulated_shortage(stock, probability=0.3, seed=int(stock))

    assert stated_shortage(stock, probability=0.3) == pytest.approx(simulated, rel=0.03, abs=1e-12)


def test_the_mean_length_alone_would_overstate_what_stock_covers():
    assert stated_shortage(9, probability=0.3, lengths=[9]) == pytest.approx(0, abs=1e-12)
    assert stated_shortage(9, probability=0.3) == pytest.approx(0.3 * 11 / 27)


def test_overlapping_closures_and_a_slow_refill_cause_more_shortage_than_is_stated():
    assert simulated_shortage(10, roads=3, probability=0.2) > 1.1 * stated_shortage(10, roads=3, probability=0.2)
    assert simulated_shortage(10, probability=0.2, refill_days=30) > 1.1 * stated_shortage(10, probability=0.2)
