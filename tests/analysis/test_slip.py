import copy
import itertools
import math

import pytest

import railbase
from tests.analysis.test_evaluation import BOTH, BY_HAND
from tests.planning.tiny import tiny_instance

MOVING = {
    "shortage_penalty": 100,
    "holding_cost": 0.5,
    "stages": [{"id": "T1", "duration": 4}, {"id": "T2", "duration": 6}],
    "hubs": [{"id": "H"}],
    "bases": [
        {"id": "west", "capacity": None, "build_cost": 50, "operating_cost": 3, "can_close": True},
        {"id": "east", "capacity": None, "build_cost": 70, "operating_cost": 5, "storage": 9},
    ],
    "sites": [{"id": "W", "demand": [10, 0]}, {"id": "E", "demand": [0, 20]}],
    "paths": [
        {"hub": "H", "base": "west", "site": "W", "unit_cost": 1},
        {"hub": "H", "base": "east", "site": "E", "unit_cost": 2},
    ],
}
MOVE = {"plan": {"west": "T1", "east": "T2"}, "closing": {"west": "T2"}, "stock": {"east": {"T2": 8}}}


@pytest.mark.parametrize("rate", [0, 0.1])
def test_a_base_that_closes_by_the_calendar_leaves_late_work_short(rate):
    def worth(start, end):
        return ((1 + rate) ** -start - (1 + rate) ** -end) / math.log(1 + rate) if rate else end - start

    result = railbase.evaluate(MOVING | {"discount": {"rate": rate}}, MOVE | {"delay": 1})

    assert dict(result.costs) == pytest.approx(
        {
            "build": 50 + 70 / (1 + rate) ** 4,
            "operating": 3 * worth(0, 4) + 5 * worth(4, 11),
            "holding": 0.5 * 8 * worth(4, 11),
            "transport": 10 * worth(1, 4) + 2 * 20 * worth(5, 11),
            "shortage": 100 * 10 * worth(4, 5),
            "purchase": 0,
            "overstock": 0.5 * (10 * worth(0, 4) + 20 * worth(4, 10)),
        }
    )
    assert result.mean_cost == pytest.approx(result.costs.total)
    assert [stage.fill_rate for stage in result.stages] == pytest.approx([0.75, 1])


def test_each_point_of_the_curve_is_the_evaluation_at_that_delay():
    curve = railbase.evaluate(MOVING, MOVE | {"delay": 8}).delays

    assert [point.delay for point in curve] == [0, 2, 4, 6, 8, 12, 16]
    for point in curve:
        alone = railbase.evaluate(MOVING, MOVE | {"delay": point.delay})
        expected = alone.mean_cost, alone.costs.overstock, alone.fill_rate
        assert (point.mean_cost, point.overstock, point.fill_rate) == pytest.approx(expected)
    assert curve[-1].fill_rate == pytest.approx(120 / 160)


def test_a_solves_explanation_starts_its_curve_at_the_objective():
    result = railbase.solve(MOVING)
    first, *_, last = railbase.explain(MOVING, None, result).delays

    assert (first.delay, first.mean_cost) == (0, pytest.approx(result.objective))
    late = railbase.evaluate(MOVING, {**dict(result.decisions()), "delay": 2.5})
    assert (last.delay, last.mean_cost) == (2.5, pytest.approx(late.mean_cost))


def test_a_surge_adds_no_overstock():
    instance, options = BY_HAND | {"holding_cost": 2}, {"plan": BOTH, "delay": 1.25, "surge": 3, "explain": True}
    result = railbase.evaluate(instance, options)

    assert result.costs.overstock == result.explanation.delays[-1].overstock == 1.25 * 2 * 50


@pytest.mark.parametrize("seed", range(8))
def test_late_work_meets_one_worst_demand_in_all_its_periods(seed):
    instance = tiny_instance(seed, stages=2)
    plan = {base["id"]: "T1" for base in instance["bases"]} | {"B0": "T0"}
    options = {"plan": plan, "delay": instance["stages"][0]["duration"] / 2}
    result = railbase.evaluate(instance, options | {"gamma": [1.5, 0]})

    def cost(sites):
        raised = copy.deepcopy(instance)
        for index, share in zip(sites, (1, 0.5), strict=True):
            site = raised["sites"][index]
            site["demand"][0] += share * site["deviation"][0]
        return railbase.evaluate(raised, options).mean_cost

    worst = max(map(cost, itertools.permutations(range(len(instance["sites"])), 2)))
    assert (result.mean_cost, result.upper_bound) == pytest.approx((worst, worst), rel=1e-6)
