"""A report claims no more than its result proves."""

import pytest

import railbase
from railbase.instance import parse_instance
from railbase.options import SolveOptions
from railbase.reports.decision import solve_decision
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


def decide(result, instance=None, **changes):
    words = Wording(parse_instance(instance or valley()), "en")
    return solve_decision(words, SolveOptions(**OPTIONS), result.model_copy(update=changes))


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
