"""Time limits, cancelling, resuming and repeating a solve."""

import itertools
import json
import os
import subprocess
import sys

import pytest

import railbase
from railbase.instance import parse_instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import generate
from railbase.planning import ccg
from railbase.result import Checkpoint
from tests.brute_force import BruteForce
from tests.planning.test_against_brute_force import METHODS
from tests.planning.tiny import tiny_case


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "solver"), METHODS)
def test_a_solve_out_of_time_has_a_plan_and_both_bounds(algorithm, solver):
    result = railbase.solve(generate("large", 1), {"algorithm": algorithm, "solver": solver, "time_limit": 1})
    assert result.termination == "time_limit"
    assert result.lower_bound <= result.objective <= result.upper_bound
    assert result.gap == pytest.approx(1 - result.lower_bound / result.upper_bound)


@pytest.mark.parametrize("algorithm", ["ccg", "textbook_ccg", "benders"])
def test_the_bounds_hold_wherever_a_cancel_falls(algorithm):
    instance, options = tiny_case(3, bases=4)
    truth = BruteForce(instance, options)
    optimum, endings = truth.optimum(), set()
    for patience in (0, 1, 2, 4, 7, 12, 20, 33, 54, 10**9):
        looks = itertools.count()
        result = railbase.solve(
            instance, {**options, "algorithm": algorithm}, stop=lambda seen=looks, most=patience: next(seen) >= most
        )
        endings.add(result.termination)
        assert truth.allows(result.plan)
        assert result.lower_bound <= optimum * (1 + 1e-9)
        assert truth.cost(result.plan) <= result.upper_bound * (1 + 1e-9)
    assert endings == {"cancelled", "optimal"}


@pytest.mark.parametrize("algorithm", ["ccg", "textbook_ccg", "benders"])
def test_a_resumed_solve_goes_on_from_its_bounds(algorithm):
    instance, options = (generate("case", 1), {}) if algorithm == "ccg" else tiny_case(3, bases=4)
    options, steps = options | {"algorithm": algorithm}, []
    whole = railbase.solve(instance, options, on_progress=steps.append)
    for last in steps[:3]:
        resumed = []
        start = Checkpoint(**last.model_dump(exclude={"phase", "gap"}))
        result = railbase.solve(instance, options, on_progress=resumed.append, start=start)
        assert (result.termination, result.plan) == ("optimal", whole.plan)
        assert result.objective == pytest.approx(whole.objective, rel=1e-4)
        assert resumed[0].iteration == last.iteration + 1
        assert resumed[0].lower_bound >= last.lower_bound and resumed[0].upper_bound <= last.upper_bound


def test_a_hint_that_the_rules_forbid_is_ignored():
    instance = generate("tiny", 1)
    best = railbase.solve(instance).plan
    options = {"exclude": list(best)[:1]}
    hinted = railbase.solve(instance, options, start=Checkpoint(plan=best))
    assert hinted.plan == railbase.solve(instance, options).plan != best


SOLVE_TWINS = """
import json, sys, railbase
instance = json.load(sys.stdin)
methods = [("ccg", "scip"), ("ccg", "cbc"), ("textbook_ccg", "scip"), ("benders", "cbc")]
for _ in range(2):
    print(json.dumps([railbase.solve(instance, {"algorithm": a, "solver": s}).plan for a, s in methods]))
"""


@pytest.mark.slow
def test_among_equally_good_plans_every_process_picks_the_same():
    instance = parse_instance(TINY_EXAMPLE).document()
    instance["bases"] += [{**base, "id": f"twin {base['id']}"} for base in instance["bases"]]
    instance["paths"] += [
        {**path, "id": f"twin {path['id']}", "base": f"twin {path['base']}"} for path in instance["paths"]
    ]
    lines = [
        line
        for seed in "12"
        for line in subprocess.run(
            [sys.executable, "-c", SOLVE_TWINS],
            input=json.dumps(instance),
            env={**os.environ, "PYTHONHASHSEED": seed},
            capture_output=True,
            text=True,
            check=True,
        ).stdout.splitlines()
    ]
    assert lines == [lines[0]] * 4


def test_runners_up_that_time_left_no_room_for_are_named_in_a_warning():
    result = railbase.solve(generate("case", 1), {"runners_up": 2}, stop=lambda: True)
    assert result.runners_up == []
    assert "runners_up_cut_short" in [warning.code for warning in result.warnings]


def test_time_that_is_left_at_the_end_goes_to_the_last_plans_proof(monkeypatch):
    instance = generate("medium", 1)
    start = Checkpoint(plan=railbase.solve(instance, {"gap": 0.02}).plan)
    monkeypatch.setattr(ccg, "_last_proof_seconds", lambda search, rough, clock: clock.remaining)
    result = railbase.solve(instance, start=start)
    assert (result.termination, result.plan) == ("time_limit", start.plan)
    assert result.upper_bound == pytest.approx(result.objective, rel=1e-4)


@pytest.mark.parametrize("gap", [0.2, 0.05, 0.02, 0.005])
@pytest.mark.parametrize("family", ["case", "medium"])
def test_a_solve_ends_once_a_loose_gap_is_closed(family, gap):
    steps = []
    result = railbase.solve(generate(family, 1), {"gap": gap}, on_progress=steps.append, stop=lambda: len(steps) > 20)
    assert result.termination == "optimal"
    assert result.gap <= gap
