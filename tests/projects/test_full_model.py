"""Projects whose plans grow, close and hold stock, or whose trucks are rerouted."""

import pytest

from railbase.analysis.repricing import reprice
from railbase.instance import parse_instance
from railbase.instance.generator import PARTS, generate
from railbase.instance.revision import revise
from railbase.options import SolveOptions
from railbase.result import Decisions, Result
from railbase_service.projects.changes import plan_changes
from railbase_service.projects.previous_plan import ComparisonBasis, first_basis, next_basis
from railbase_service.projects.rules import ProjectHistory, rules_in_force
from railbase_service.projects.tables import ProjectRow
from tests.harness.desk import planned

# The work moves from the west to the east. The plan opens `west` large in T1 and closes it for T3, opens `east` in T2
# and makes it large in T3.
LARGE = [{"id": "large", "capacity": 20, "build_cost": 150, "operating_cost": 12, "storage": 50}]
BASE = {"capacity": 10, "build_cost": 100, "operating_cost": 10, "sizes": LARGE, "can_close": True}
LINE = {
    "shortage_penalty": 100,
    "stages": [{"id": f"T{n}", "duration": 1, "starts_on": f"{2100 + n}-01-01"} for n in (1, 2, 3, 4)],
    "hubs": [{"id": "yard"}],
    "bases": [{"id": "west", **BASE}, {"id": "east", **BASE}],
    "sites": [{"id": "tunnel", "demand": [20, 20, 0, 0]}, {"id": "bridge", "demand": [0, 10, 20, 20]}],
    "paths": [{"base": "west", "site": "tunnel", "unit_cost": 1}, {"base": "east", "site": "bridge", "unit_cost": 1}],
}
PLAN = Decisions(
    plan={"west": "T1", "east": "T2"},
    growth={"west": {"large": "T1"}, "east": {"large": "T3"}},
    closing={"west": "T3"},
    stock={"west": {"T1": 5, "T2": 6}, "east": {"T3": 7}},
)


@pytest.fixture
def mode():
    return "embedded"


def basis_after(history, **revision):
    instance = parse_instance(LINE)
    then = first_basis(rules_in_force(instance, SolveOptions(), ProjectHistory("T1")), ProjectHistory("T1"))
    return next_basis(rules_in_force(revise(instance, revision), SolveOptions(), history), history, 1, PLAN, then)


def advanced(desk, path, body=None):
    desk.api.ok("POST", f"{path}/advance", body, 202)
    project = desk.solve(path)
    return project["built_sizes"], project["closed"], project["current_plan"]["objective"]


def test_sizes_and_closed_bases_are_carried_forward(desk):
    path = desk.project(LINE, name="Line")
    assert advanced(desk, path) == ({"west": "large"}, [], pytest.approx((12 + 20) + (100 + 20) + (50 + 32) + 32))
    assert advanced(desk, path) == ({"west": "large"}, ["west"], pytest.approx((50 + 32) + 32))
    assert advanced(desk, path) == ({"west": "large", "east": "large"}, ["west"], pytest.approx(32))
    assert desk.api.job(desk.get(path)["job_id"])["label"] == "Line"

    revision = {"sites": [{"id": "tunnel", "demand": 20}]}
    job = desk.api.ok("POST", f"{path}/forecast", {"revision": revision, "label": "More work"}, 202)["job_id"]
    assert desk.solve(path)["current_plan"]["objective"] == pytest.approx(32 + 20 * 100)  # `west` stays closed
    assert desk.api.job(job)["label"] == "More work"


def test_what_really_happened_outranks_the_plan_and_can_be_corrected(desk):
    path = desk.project(LINE)
    assert advanced(desk, path, {"built_sizes": {}}) == ({}, [], pytest.approx(266 + 50))
    assert desk.get(path)["current_plan"]["changes"]["growth"] == [
        {"base": "west", "size": "large", "previous_stage": "T1", "stage": "T2"}
    ]
    assert advanced(desk, path, {"built": [], "closed": []})[:2] == ({"west": "large"}, [])

    corrected = desk.api.ok("POST", f"{path}/confirm", {"built_sizes": {}, "closed": ["west"]})
    assert (corrected["built_sizes"], corrected["closed"], corrected["plan_status"]) == ({}, ["west"], "pending")
    assert desk.api.ok("POST", f"{path}/confirm", {"not_built": ["west"]})["closed"] == []


def test_an_automatic_advance_over_several_stages_assumes_growth_and_closing(desk):
    path = desk.project(LINE, schedule={"auto_advance": True})
    begun = [{"id": f"T{n}", "starts_on": f"200{n}-01-01"} for n in (1, 2, 3)]
    desk.api.ok("POST", f"{path}/forecast", {"revision": {"stages": begun}})
    desk.solve(path)
    desk.fire()
    project = desk.solve(path)
    assert (project["stage"], project["built_sizes"], project["closed"]) == ("T3", {"west": "large"}, ["west"])


def test_a_history_or_a_forecast_that_does_not_fit_is_refused(desk):
    def faults(path, body):
        return [(fault["pointer"], fault["code"]) for fault in desk.api.refused("POST", path, 422, body)["errors"]]

    history = {"stage": "T2", "built": ["west"], "built_sizes": {"west": "huge"}, "closed": ["east"]}
    assert faults("/projects", {"instance": LINE, **history}) == [
        ("/built_sizes/west", "unknown_id"),
        ("/closed/0", "contradiction"),
    ]
    assert faults("/projects", {"instance": LINE, "options": {"closed": ["west"]}}) == [
        ("/options/closed", "contradiction")
    ]
    path = desk.project(LINE, stage="T2", built=["west"], built_sizes={"west": "large"})
    smaller = LINE | {"bases": [base | {"sizes": []} for base in LINE["bases"]]}
    assert faults(f"{path}/forecast", {"instance": smaller}) == [("/instance", "contradiction")]

    advanced(desk, path)
    without_west = LINE | {"bases": LINE["bases"][1:], "paths": LINE["paths"][1:]}
    desk.api.ok("POST", f"{path}/forecast", {"instance": without_west}, 202)
    assert desk.solve(path)["current_plan"]["plan"] == {"east": "T3"}


def test_options_that_a_project_was_stored_without_are_no_change(desk):
    path = desk.project(LINE)
    with desk.database.write(desk.workspace) as session:
        session.get_one(ProjectRow, path.rpartition("/")[2]).options = {"theta": 0.3}
    assert desk.api.ok("PATCH", path, {"name": "Renamed"})["plan_status"] == "ready"


def test_the_kept_plan_does_now_what_is_overdue_and_not_what_has_happened():
    assert basis_after(ProjectHistory("T2", {"west": "T1"}, {"west": "large"})).kept == Decisions(
        plan={"east": "T2"},
        growth={"east": {"large": "T3"}},
        closing={"west": "T3"},
        stock={"west": {"T2": 6}, "east": {"T3": 7}},
    )
    # The whole life of `west` is past, so keeping the plan does not build it.
    assert basis_after(ProjectHistory("T4")).kept == Decisions(plan={"east": "T4"}, growth={"east": {"large": "T4"}})


def test_the_kept_plan_loses_a_size_that_the_forecast_lost_and_names_the_rules_that_it_breaks():
    basis = basis_after(ProjectHistory("T1"), bases=[{"id": "east", "sizes": []}, {"id": "west", "can_close": False}])
    assert basis.kept.growth == {"west": {"large": "T1"}}
    assert ["can_close" in rule or "storage" in rule for rule in basis.broken_rules] == [True, True]


def test_changes_name_growth_closing_and_stock():
    basis = basis_after(ProjectHistory("T2", {"west": "T1"}, {"west": "large"}))
    new = Decisions(
        plan={"west": "T2", "east": "T2"},
        growth={"west": {"large": "T2"}, "east": {"large": "T4"}},
        stock={"west": {"T2": 6 + 1e-9}, "east": {"T4": 2}},
    )
    changes = plan_changes(basis, new, 0, None).model_dump()
    assert changes["growth"] == [{"base": "east", "size": "large", "previous_stage": "T3", "stage": "T4"}]
    assert changes["closing"] == [{"base": "west", "previous_stage": "T3", "stage": None}]
    assert [(one["stage"], one["previous_quantity"], one["quantity"]) for one in changes["stock"]] == [
        ("T4", 0, 2),
        ("T3", 7, 0),
    ]


def test_a_basis_stored_with_openings_alone_is_read():
    stored = {"stages": ["T1"], "standing": {}, "previous": {"plan": "T1"}, "kept": {}}
    assert ComparisonBasis.model_validate(stored).previous == Decisions(plan={"plan": "T1"})


@pytest.mark.parametrize(("family", "more"), [("tiny", {}), ("tiny-grid", {"roads": 20})])
def test_the_rest_of_a_best_plan_stays_best_and_a_forecast_by_material_prices_it_in_full(api, family, more):
    """Through a real worker, with every part of the model."""
    instance = generate(family, 2, scenarios=4, parts=PARTS, **more)
    options = {"model": "stochastic", "gap": 1e-7}
    path = "/projects/" + api.ok("POST", "/projects", {"instance": instance.document(), "options": options})["id"]
    planned(api, path)

    api.ok("POST", f"{path}/advance", status=202)
    old = planned(api, path)["current_plan"]
    assert old["changes"]["keeping_previous"]["objective"] == pytest.approx(old["objective"], rel=1e-5)

    revision = {"sites": [{"id": site.id, "demand": {instance.materials[0].id: 500}} for site in instance.sites]}
    api.ok("POST", f"{path}/forecast", {"revision": revision}, 202)
    new = planned(api, path)["current_plan"]
    job = api.job(new["job_id"])
    scenarios = Result.model_validate(job["result"]).scenarios
    priced = reprice(revise(instance, revision), job["options"], Decisions.model_validate(old), scenarios)
    assert old["growth"] or old["stock"]
    assert new["changes"]["keeping_previous"]["objective"] == pytest.approx(priced.objective, rel=1e-6)
    assert new["changes"]["saving"] > 0 and job["result"]["rerouted"] == bool(more)
