"""A report claims no more than its result proves."""

import pytest

import railbase
from railbase.instance import parse_instance
from railbase.options import SolveOptions
from railbase.reports.decision import solve_decision, study_decision
from railbase.reports.wording import Wording
from railbase.result import Reduction
from railbase.result.estimates import Validation
from tests.reports.cases import OPTIONS, valley

SAMPLED = Reduction(method="sampled", count=100, seed=0)


def check(mean_cost, off):
    interval, error = (mean_cost - 50, mean_cost + 50), 11_940 / mean_cost - 1
    fresh = {"method": "sampled", "draws": 5000, "seed": 1}
    return Validation(**fresh, mean_cost=mean_cost, confidence_interval=interval, error=error, materially_off=off)


@pytest.fixture(scope="module")
def result():
    return railbase.solve(valley(), OPTIONS)


def decide(result, instance=None, rules=None, **changes):
    words = Wording(parse_instance(instance or valley()))
    return solve_decision(words, SolveOptions(**OPTIONS | (rules or {})), result.model_copy(update=changes))


@pytest.mark.parametrize(
    ("changes", "verdict", "tone", "said"),
    [
        ({"gap": 0.0}, "Proven optimal", "proven", "no plan is cheaper"),
        ({"gap": 0.0401}, "Within 4.1% of the best", "proven", "no plan is more than 4.1% cheaper"),
        ({"model": "deterministic"}, "Optimal only if nothing goes wrong", "neutral", "ignores road closures"),
        (
            {"termination": "time_limit", "gap": 0.2, "upper_bound": 13_000},
            *("Not proven optimal: time ran out", "caution", "proven to cost at most 13,000 CNY"),
        ),
        (
            {"termination": "cancelled", "gap": None, "upper_bound": None},
            *("Not proven optimal: the solve was cancelled", "caution", "a much cheaper plan may exist"),
        ),
        ({"reduction": SAMPLED}, "Optimal on the scenarios planned on", "caution", "not checked on fresh draws"),
        (
            {"reduction": SAMPLED, "validation": check(11_950, off=False)},
            *("Optimal on the scenarios planned on", "proven", "it costs 11,950 CNY (95% interval 11,900 to 12,000)"),
        ),
        (
            {"reduction": SAMPLED, "validation": check(14_925, off=True)},
            *("The stated cost is not reliable", "caution", "The stated cost is 20% too low"),
        ),
    ],
)
def test_the_verdict(result, changes, verdict, tone, said):
    decision = decide(result, **changes)
    assert (decision.verdict, decision.tone) == (verdict, tone)
    assert said in " ".join(decision.sureness)


def test_a_count_of_bases_cannot_be_read_as_a_bases_id(result):
    bases = [{"id": str(number), "capacity": 1, "build_cost": 1, "operating_cost": 1} for number in range(20)]
    plan = {str(number): "T1" for number in range(12)} | {"16": "T2"}
    assert (
        decide(result, valley(bases=bases, paths=[]), plan=plan).action == "Build 13 bases: 12 bases in T1; 16 in T2."
    )


def test_bases_that_share_a_name_are_told_apart_by_id(result):
    instance = valley(bases=[base | {"name": "Depot"} for base in valley()["bases"]])
    assert decide(result, instance).action == "Build 2 bases: N in T1; S in T2."


@pytest.mark.parametrize(
    ("rules", "said"),
    [({"exclude": ["X"]}, "Your rules: do not build Far."), ({"open": {"S": "T2"}}, "Your rules: build South in T2.")],
)
@pytest.mark.parametrize("gap", [0.0, 0.04])
def test_under_rules_a_bound_is_claimed_only_for_plans_that_keep_them(result, rules, said, gap):
    decision = decide(result, rules=rules, gap=gap)
    assert decision.verdict.endswith(", under your rules")
    assert "no plan that keeps to your rules is" in decision.sureness[0]
    assert decision.sureness[1].startswith(said)


def test_it_says_when_listed_scenarios_took_the_place_of_probabilities():
    instance = valley(scenarios=[{"id": "calm", "probability": 1}])
    said = "Closures come from the listed scenarios, and the failure probabilities were not used."
    assert said in decide(railbase.solve(instance, OPTIONS), instance).sureness


@pytest.fixture(scope="module")
def study():
    return railbase.study(valley(), {"thetas": [1], "surges": [0, 1]})


@pytest.mark.parametrize(
    ("lower", "verdict", "said"),
    [
        (None, "Least regret among the plans compared", "The 3 plans were compared"),
        ("deterministic", "Recommended", "“Deterministic” has a lower regret, 3.7% against 3.787%, but only a plan"),
        ("stochastic", "Recommended", "“Stochastic” has a lower regret, 3.7% against 3.787%, but of such near ties"),
    ],
)
def test_a_study_claims_the_least_regret_only_if_its_table_shows_it(study, lower, verdict, said):
    plans = [
        plan.model_copy(update={"max_relative_regret": 0.037}) if plan.key == lower else plan for plan in study.plans
    ]
    words = Wording(parse_instance(valley()))
    decision = study_decision(words, railbase.StudyOptions(), study.model_copy(update={"plans": plans}))
    assert decision.verdict == verdict
    assert said in decision.sureness[1]
