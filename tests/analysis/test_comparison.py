import pytest

import railbase
from railbase.analysis.checks import carried_over
from railbase.analysis.comparison import Run, compare
from railbase.instance import parse_instance
from railbase.result import Decisions
from tests.analysis.networks import closed_form, failing_instance, own_roads, true_cost
from tests.analysis.test_explanation import changed
from tests.analysis.test_full_model import YARD

STOCHASTIC = {"model": "stochastic"}


def run(instance, options=STOCHASTIC):
    return Run(instance, options, railbase.solve(instance, options))


def test_forbidding_a_base_shows_in_options_decisions_and_cost():
    before = run(instance := own_roads(5, 6, seed=0))
    base = next(iter(before.result.plan))
    after = run(instance, STOCHASTIC | {"exclude": [base]})
    comparison = compare(before, after)

    assert (comparison.inputs, [change.field for change in comparison.options]) == ([], ["exclude"])
    assert {each.id for each in comparison.decisions} == set(before.result.plan) ^ set(after.result.plan)
    assert comparison.cost_change == after.result.objective - before.result.objective > 0
    assert comparison.fill_rate_change == pytest.approx(after.result.fill_rate - before.result.fill_rate)
    assert comparison.repriced is None


@pytest.mark.parametrize("seed", range(5))
def test_the_old_plan_is_priced_on_the_new_inputs_at_its_own_worst_demand(seed):
    instance, options = failing_instance(seed), {"gamma": 1.5}
    cheaper = instance | {"bases": [base | {"build_cost": base["build_cost"] / 20} for base in instance["bases"]]}
    before, after = run(instance | {"shortage_penalty": 15}, options), run(cheaper, options)
    repriced = compare(before, after).repriced

    kept = true_cost(cheaper, before.result.plan, options)
    assert (repriced.old_plan.mean_cost, repriced.new_plan.mean_cost) == pytest.approx((kept, after.result.objective))
    assert repriced.extra_cost.amount == pytest.approx(kept - after.result.objective, abs=1e-6)


def test_common_draws_give_the_difference_a_narrow_interval():
    instance = own_roads(14, 8, seed=0)
    before = run(instance, STOCHASTIC | {"scenarios": {"count": 20}})
    riskier = changed(instance, "roads", "R" + next(iter(before.result.plan))[1:], failure_probability=0.9)
    after = run(riskier, before.options)
    repriced = compare(before, after).repriced

    low, high = repriced.extra_cost.confidence_interval
    exact = closed_form(riskier, before.result.plan) - closed_form(riskier, after.result.plan)
    assert repriced.method == "sampled"
    assert abs(repriced.extra_cost.amount - exact) < high - low < exact


def test_a_base_that_is_gone_is_left_out_of_the_old_plan_and_named():
    before = run(instance := own_roads(5, 6, seed=0))
    gone, *others = before.result.plan
    smaller = instance | {
        "bases": [base for base in instance["bases"] if base["id"] != gone],
        "paths": [path for path in instance["paths"] if path["base"] != gone],
    }
    repriced = compare(before, run(smaller)).repriced

    assert repriced.old_plan.mean_cost == pytest.approx(closed_form(smaller, others))
    assert [(fault.code, fault.pointer) for fault in repriced.warnings] == [("left_out", f"/plan/{gone}")]


def test_what_hangs_on_a_part_that_is_gone_goes_with_it():
    old = Decisions(
        plan={"B": "T1", "C": "T0"},
        growth={"B": {"M": "T2", "XL": "T3"}},
        stock={"B": {"T1": {"steel": 1, "sand": 2}}, "C": {"T1": {"steel": 1}}},
    )
    kept, warnings = carried_over(parse_instance(YARD), old)

    assert kept == Decisions(plan={"B": "T1"}, growth={"B": {"M": "T2"}}, stock={"B": {"T1": {"steel": 1}}})
    assert [fault.pointer for fault in warnings] == ["/plan/C", "/growth/B/XL", "/stock/B/T1/sand", "/stock/C"]


def test_a_standing_base_that_closes_at_once_stays_closed_in_the_old_plan():
    instance = own_roads(2, 2, seed=0)
    instance["bases"][0] |= {"can_close": True, "operating_cost": 1e6}
    before = run(instance, STOCHASTIC | {"built": ["B0"]})
    repriced = compare(before, run(instance | {"shortage_penalty": 151}, before.options)).repriced

    assert before.result.closing == {"B0": "T"}
    assert (repriced.old_plan.costs.operating, repriced.warnings) == (0, [])
