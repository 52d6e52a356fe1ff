import pytest

import railbase
from railbase.analysis.repricing import reprice
from railbase.analysis.rules import broken_rules
from railbase.instance import parse_instance
from railbase.result import Decisions
from tests.analysis.full_model import every_way, exact_cost, risky_case, some_decisions
from tests.analysis.test_explanation import changed
from tests.extensive_form import ExtensiveForm
from tests.planning.parts import PARTS, case_with

ROUTINGS = pytest.mark.parametrize("rerouted", [False, True], ids=["listed", "rerouted"])
YARD = {
    "shortage_penalty": 100,
    "holding_cost": 1,
    "stages": [
        {"id": "T1", "duration": 2, "build_budget": 150},
        {"id": "T2", "duration": 3},
        {"id": "T3", "duration": 1},
    ],
    "materials": [{"id": "cement", "space": 2}, {"id": "steel"}],
    "hubs": [{"id": "H", "supplies": {"cement": 3, "steel": 7}}],
    "bases": [
        {"id": "B", "capacity": 50, "build_cost": 100, "operating_cost": 1, "storage": 30}
        | {"sizes": [{"id": size, "capacity": 60, "build_cost": 200, "operating_cost": 2} for size in ("M", "L")]},
        {"id": "C", "capacity": 9, "build_cost": 10, "operating_cost": 1, "storage": 5, "materials": ["steel"]},
    ],
    "sites": [{"id": "K", "demand": {"cement": 10, "steel": 5}}, {"id": "L", "demand": {"steel": 0}}],
    "roads": [{"id": "pass", "failure_probability": 0.1, "closure_duration": 2, "trunk": True}],
    "paths": [{"hub": "H", "base": "B", "site": "K", "unit_cost": 1, "roads": ["pass"]}],
}


@ROUTINGS
@pytest.mark.parametrize("seed", range(5))
def test_an_evaluation_agrees_with_the_extensive_form(seed, rerouted):
    instance, gamma = risky_case(seed, rerouted=rerouted), [0, 1.5][seed % 2]
    decisions = some_decisions(instance, seed)
    result = railbase.evaluate(instance, {**dict(decisions), "gamma": gamma})

    assert (result.method, result.source, result.rerouted) == ("exact", "failure_probabilities", rerouted)
    assert result.mean_cost == pytest.approx(exact_cost(instance, decisions, gamma), rel=1e-6)
    assert result.costs.total == pytest.approx(result.mean_cost)
    assert (result.plan, result.growth, result.closing) == (decisions.plan, decisions.growth, decisions.closing)


@ROUTINGS
@pytest.mark.parametrize("seed", range(3))
def test_a_solve_from_probabilities_is_the_optimum_over_every_way_of_failing(seed, rerouted):
    instance = risky_case(seed, rerouted=rerouted)
    result = railbase.solve(instance, {"model": "stochastic", "gap": 1e-7})
    best = ExtensiveForm(every_way(instance), {"model": "stochastic"}).optimum()

    assert result.reduction.method == "exact"
    assert result.objective == pytest.approx(best, rel=1e-6)
    assert reprice(instance, {"model": "stochastic"}, result, result.scenarios).objective == pytest.approx(
        best, rel=1e-6
    )


@ROUTINGS
@pytest.mark.parametrize("seed", range(3))
def test_each_bases_worth_agrees_with_the_extensive_form(seed, rerouted):
    instance, _ = case_with(PARTS, seed, rerouted=rerouted)
    decisions = some_decisions(instance, seed)
    why = railbase.evaluate(instance, {**dict(decisions), "gamma": 1, "explain": True}).explanation
    cost = exact_cost(instance, decisions, 1)

    assert {base.id for base in why.bases} == set(decisions.plan)
    for base in why.bases:
        others = Decisions(**{field: {b: each[b] for b in each if b != base.id} for field, each in decisions})
        lost = exact_cost(changed(instance, "bases", base.id, existing=False), others, 1)
        assert base.extra_cost_without == pytest.approx(lost - cost, abs=1e-6 * cost)


def test_stock_and_fill_by_material_by_hand():
    stock = {"B": {stage: {"cement": 10} for stage in ("T1", "T2", "T3")}}
    result = railbase.evaluate(YARD, {"plan": {"B": "T1"}, "stock": stock})

    # While the pass is closed, 10 of cement over 2 time units meets half of the need, and no steel arrives.
    assert result.material_fill_rates == pytest.approx({"cement": 0.95, "steel": 0.9})
    assert result.fill_rate == pytest.approx(14 / 15)
    assert (result.costs.holding, result.costs.purchase) == pytest.approx((60, 6 * (9.5 * 3 + 4.5 * 7)))
    assert result.stock_cover["B"]["T2"] == pytest.approx({"cement": 10 / 9.5})
    stage = result.stages[0]
    for fills in (stage.materials, stage.sites[0].materials):
        assert [fill.id for fill in fills] == ["cement", "steel"]
        figures = [
            figure for fill in fills for figure in (fill.demand, fill.expected_shortage, fill.shortage_probability)
        ]
        assert figures == pytest.approx([10, 0.5, 0.1, 5, 0.5, 0.1])
    assert (stage.sites[0].shortage_probability, stage.sites[1].fill_rate) == (pytest.approx(0.1), 1)


def test_standing_sizes_are_sunk_and_closed_bases_stay_closed():
    outset = {"from_stage": "T2", "built": ["B"], "built_sizes": {"B": "M"}, "closed": ["C"]}
    result = railbase.evaluate(YARD, {"plan": {"C": "T1"}, **outset})

    assert (result.plan, result.growth) == ({"B": "T2"}, {"B": {"M": "T2"}})
    assert (result.costs.build, result.costs.operating) == (0, 2 * 4)
    assert [fault.pointer for fault in result.warnings if fault.code == "breaks_rule"] == ["/plan/C"]


def test_every_broken_rule_is_named():
    decisions = Decisions(
        plan={"B": "T1", "C": "T2"},
        growth={"B": {"L": "T1"}},
        closing={"B": "T3"},
        stock={"B": {"T1": {"cement": 16}}, "C": {"T2": {"cement": 1}}},
    )
    faults = broken_rules(parse_instance(YARD), decisions, railbase.SolveOptions(exclude=["C"], open={"B": "T2"}))

    assert [fault.pointer for fault in faults] == ["/closing/B", "/stock/B", "/stock/C", "/plan", "/plan/C", "/plan/B"]


@pytest.mark.parametrize(
    ("decisions", "pointer"),
    [
        ({"growth": {"B": {"XL": "T2"}}}, "/growth/B/XL"),
        ({"growth": {"B": {"M": "T1"}}}, "/growth/B/M"),
        ({"growth": {"B": {"M": "T3", "L": "T2"}}}, "/growth/B/M"),
        ({"closing": {"C": "T3"}}, "/closing/C"),
        ({"closing": {"B": "T2"}}, "/closing/B"),
        ({"closing": {"B": "T3"}, "stock": {"B": {"T3": {"steel": 1}}}}, "/stock/B/T3"),
        ({"stock": {"B": {"T9": {"steel": 1}}}}, "/stock/B/T9"),
        ({"stock": {"B": {"T2": 4}}}, "/stock/B/T2"),
        ({"stock": {"B": {"T2": {"sand": 4}}}}, "/stock/B/T2/sand"),
        ({"stock": {"B": {"T2": {"steel": -4}}}}, "/stock/B/T2/steel"),
        ({"stock": []}, "/stock"),
        ({"delay": -1}, "/delay"),
    ],
)
def test_decisions_that_make_no_sense_are_refused(decisions, pointer):
    with pytest.raises(railbase.InvalidInput) as refusal:
        railbase.evaluate(YARD, {"plan": {"B": "T2"}, **decisions})

    assert [fault.pointer for fault in refusal.value.faults] == [pointer]
