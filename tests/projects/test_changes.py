import random

import pytest

from railbase.instance import parse_instance
from railbase.instance.revision import revise
from railbase.options import SolveOptions
from railbase.result import Decisions
from railbase_service.projects.changes import plan_changes
from railbase_service.projects.previous_plan import first_basis, next_basis
from railbase_service.projects.rules import ProjectHistory, rules_in_force
from tests.brute_force import BruteForce
from tests.harness.desk import CORRIDOR, planned
from tests.planning.tiny import tiny_case


def basis_after(old_plan, stage="T1", built=None, *, stood=None, options=None, **revision):
    instance, history = parse_instance(CORRIDOR), ProjectHistory(stage, built or {})
    then = first_basis(
        rules_in_force(instance, SolveOptions(), ProjectHistory("T1")), ProjectHistory("T1", stood or {})
    )
    rules = rules_in_force(revise(instance, revision), SolveOptions(**options or {}), history)
    return next_basis(rules, history, 1, Decisions(plan=old_plan), then)


def moves(basis, plan):
    changes = plan_changes(basis, Decisions(plan=plan), 0, None).model_dump()
    kinds = ("added", "dropped", "brought_forward", "put_off")
    return {move["base"]: (kind, move["previous_stage"], move["stage"]) for kind in kinds for move in changes[kind]}


def test_each_kind_of_change():
    basis = basis_after({"B1": "T2", "B2": "T2"})
    assert moves(basis, {"B1": "T1", "B2": "T3", "B3": "T4"}) == {
        "B1": ("brought_forward", "T2", "T1"),
        "B2": ("put_off", "T2", "T3"),
        "B3": ("added", None, "T4"),
    }
    assert moves(basis, {"B1": "T2"}) == {"B2": ("dropped", "T2", None)}


def test_bases_that_stand_are_no_change_however_they_came_to():
    basis = basis_after({"B1": "T1", "B2": "T3"}, "T2", {"B1": "T1", "B2": "T1", "B3": "T1"})
    assert (basis.kept.plan, moves(basis, dict.fromkeys(["B1", "B2", "B3"], "T2"))) == ({}, {})


@pytest.mark.parametrize("old", [{"old_plan": {"B1": "T1"}}, {"old_plan": {"B1": "T2"}, "stood": {"B1": "T1"}}])
def test_a_base_that_was_not_built_after_all_is_put_off(old):
    basis = basis_after(stage="T2", **old)
    assert (basis.kept.plan, moves(basis, {"B1": "T2"})) == ({"B1": "T2"}, {"B1": ("put_off", "T1", "T2")})


def test_the_previous_plan_is_fitted_to_a_forecast_that_lost_a_base_and_a_stage():
    basis = basis_after({"B1": "T2", "B2": "T1"}, remove={"bases": ["B2"], "stages": ["T2"]})
    assert basis.kept.plan == {"B1": "T3"}
    assert moves(basis, {"B1": "T3"}) == {"B1": ("put_off", "T2", "T3"), "B2": ("dropped", "T1", None)}


def test_the_rules_that_the_previous_plan_would_break_are_named():
    options = {"open": {"B3": "T1"}, "exclude": ["B1"]}
    basis = basis_after({"B1": "T1", "B2": "T2"}, options=options, stages=[{"id": "T2", "build_budget": 10}])
    assert basis.broken_rules == [
        'The plan builds for 9000 in stage "T2", above its `build_budget` of 10.',
        'The plan builds base "B1", which is in `exclude`.',
        'The plan does not open base "B3" in stage "T1", as `open` asks.',
    ]


@pytest.mark.parametrize("mode", ["embedded"])
@pytest.mark.parametrize("seed", range(12))
def test_new_and_kept_plans_cost_what_brute_force_says(api, seed):
    """Through a real worker: a new forecast, then an advance at which any bases at all turn out to be built."""
    instance, options = tiny_case(seed, stages=3)
    rng = random.Random(seed)
    path = "/projects/" + api.ok("POST", "/projects", {"instance": instance, "options": options | {"gap": 1e-7}})["id"]
    old = planned(api, path)["current_plan"]
    demands = [{"id": site["id"], "demand": [rng.randint(0, 80) for _ in range(3)]} for site in instance["sites"]]
    built = rng.sample(["B0", "B1", "B2"], rng.randint(0, 1))

    for step, body in [("forecast", {"revision": {"sites": demands}}), ("advance", {"built": built})]:
        api.ok("POST", f"{path}/{step}", body, 202)
        new = planned(api, path)["current_plan"]
        job = api.job(new["job_id"])
        solved = api.ok("GET", f"/instances/{job['instance_id']}")["instance"]
        truth = BruteForce(solved, {name: value for name, value in job["options"].items() if value is not None})
        kept = {base: max(stage, new["stage"]) for base, stage in old["plan"].items()}
        kept |= dict.fromkeys(truth.standing, new["stage"])

        changes = new["changes"]
        assert changes["previous_number"] == old["number"] == new["number"] - 1
        assert new["objective"] == pytest.approx(truth.optimum(), rel=1e-6)
        assert changes["keeping_previous"]["objective"] == pytest.approx(truth.cost(kept), rel=1e-6)
        assert changes["saving"] == pytest.approx(truth.cost(kept) - truth.optimum(), abs=1e-6 * truth.cost(kept))
        assert truth.allows(kept) == (not changes["broken_rules"])
        old = new
