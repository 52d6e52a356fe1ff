"""Each part of the full model, and all together, against a plain extensive form."""

import copy
import itertools

import pytest

import railbase
from railbase.planning.flows import flows
from railbase.result import Checkpoint, Decisions
from tests.extensive_form import ExtensiveForm
from tests.planning.parts import PARTS, case_with

GAP = 1e-6
SLACK = 1e-6
CASES = [((part,), seed) for part in PARTS for seed in range(4)] + [(PARTS, seed) for seed in range(10)]


def optimum(instance, options):
    return railbase.solve(instance, {**options, "gap": GAP, "time_limit": 60}).objective


@pytest.mark.parametrize(("parts", "seed"), CASES)
def test_the_optimum_and_every_iterations_bounds_agree_with_the_extensive_form(parts, seed):
    instance, options = case_with(parts, seed, rerouted=seed % 2 == 1, stages=2 + (seed % 4 == 2))
    truth, steps = ExtensiveForm(instance, options), []
    best, solver = truth.optimum(), "cbc" if seed % 3 == 0 else "scip"

    result = railbase.solve(
        instance, {**options, "gap": GAP, "solver": solver, "time_limit": 60}, on_progress=steps.append
    )

    assert result.termination == "optimal"
    assert result.objective == pytest.approx(best, rel=3 * GAP)
    assert result.costs.total == pytest.approx(result.objective, rel=1e-8)
    assert truth.optimum(result) == pytest.approx(result.objective, rel=3 * GAP)
    for step in steps:
        assert step.lower_bound <= best * (1 + SLACK)
        assert truth.optimum(step.decisions or Decisions(plan=step.plan)) <= step.upper_bound * (1 + SLACK)


@pytest.mark.parametrize("seed", range(4))
def test_the_flows_add_up_to_the_costs_and_meet_the_demand(seed):
    instance, options = case_with(PARTS, seed, rerouted=seed % 2 == 1)
    result = railbase.solve(instance, options)

    found = flows(railbase.instance.parse_instance(instance), railbase.SolveOptions(**options), result)

    chance = {scenario.id: scenario.probability for scenario in result.scenarios}
    shipped, short = (
        sum(chance[flow.scenario] * flow.cost for flow in each) for each in (found.shipments, found.shortages)
    )
    assert (shipped, short) == pytest.approx((result.costs.transport + result.costs.purchase, result.costs.shortage))
    for stage, scenario in itertools.product(result.stages, chance):
        for site, material in [(each, item) for each in stage.sites for item in each.materials]:
            key = stage.id, scenario, site.id, material.id
            arriving = [
                f for f in found.shipments + found.shortages if (f.stage, f.scenario, f.site, f.material) == key
            ]
            assert sum(flow.quantity for flow in arriving) == pytest.approx(material.demand)


@pytest.mark.parametrize("seed", range(4))
def test_one_material_split_into_two_halves_costs_the_same(seed):
    whole, options = case_with(PARTS[1:], seed, rerouted=seed % 2 == 1)
    halves = copy.deepcopy(whole) | {"materials": [{"id": "one"}, {"id": "other"}]}
    for site, key in itertools.product(halves["sites"], ("demand", "deviation")):
        site[key] = {name: [value / 2 for value in site[key]] for name in ("one", "other")}

    assert optimum(halves, options) == pytest.approx(optimum(whole, options), rel=3 * GAP)


@pytest.mark.parametrize("field", ["sizes", "can_close", "storage"])
def test_more_freedom_never_costs_more(field):
    gained = 0
    for seed in range(20, 26):
        free, options = case_with(PARTS, seed)
        bound = copy.deepcopy(free)
        for base in bound["bases"]:
            for size in [base, *base["sizes"]]:
                size.pop(field, None)
        with_it, without = optimum(free, options), optimum(bound, options)
        assert with_it <= without * (1 + 2 * GAP)
        gained += with_it < 0.999 * without
    assert gained


@pytest.mark.parametrize("algorithm", ["textbook_ccg", "benders"])
@pytest.mark.parametrize("seed", range(3))
def test_the_papers_algorithms_discount_and_reroute(algorithm, seed):
    instance, options = case_with(("discount",), seed, rerouted=seed > 0)
    best = ExtensiveForm(instance, options).optimum()
    assert optimum(instance, {**options, "algorithm": algorithm}) == pytest.approx(best, rel=3 * GAP)


def test_a_later_solve_starts_from_the_sizes_built_and_leaves_closed_bases_shut():
    instance = {
        "shortage_penalty": 100,
        "stages": [{"id": "early", "duration": 1}, {"id": "late", "duration": 1}],
        "bases": [
            {"id": "old", "capacity": 99, "build_cost": 0, "operating_cost": 0, "existing": True, "can_close": True},
            {"id": "new", "capacity": 10, "build_cost": 100, "operating_cost": 1}
            | {"sizes": [{"id": "M", "capacity": 20, "build_cost": 150, "operating_cost": 2},
                         {"id": "L", "capacity": 30, "build_cost": 190, "operating_cost": 3}]},
        ],
        "sites": [{"id": "K", "demand": 30}],
        "paths": [{"base": base, "site": "K", "unit_cost": 1} for base in ("old", "new")],
    }  # fmt: skip
    options = {"from_stage": "late", "built": ["new"], "built_sizes": {"new": "M"}, "closed": ["old"]}

    result = railbase.solve(instance, options)

    assert (result.plan, result.growth) == ({"new": "late"}, {"new": {"L": "late"}})
    assert (result.costs.build, result.objective) == (40, 73)


def test_a_resumed_solve_keeps_its_sizes_and_stock():
    instance, options = case_with(PARTS, 4)
    steps, saved = [], []
    whole = railbase.solve(instance, options, on_progress=steps.append, on_checkpoint=saved.append)
    start = Checkpoint(**dict(saved[-1]) | steps[-1].model_dump(exclude={"phase", "gap"}))

    resumed = railbase.solve(instance, options, start=start, stop=lambda: True)

    assert whole.stock and whole.growth
    assert resumed.upper_bound <= whole.upper_bound
    assert resumed.objective == pytest.approx(whole.objective, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("parts", "seed"), [((), seed) for seed in range(6)] + [(PARTS, seed) for seed in range(3)])
def test_runners_up_are_in_turn_the_best_plans_with_other_bases(parts, seed):
    instance, options = case_with(parts, seed, bases=3 if parts else 4)
    truth, wanted = ExtensiveForm(instance, options), 3 if parts else 6

    result = railbase.solve(instance, {**options, "runners_up": wanted, "gap": GAP})

    before = []
    for found in [result, *result.runners_up]:
        best = truth.optimum(unlike=before)
        assert found.termination == "optimal" and set(found.plan) not in before
        assert found.objective == pytest.approx(best, rel=3 * GAP)
        assert found.lower_bound * (1 - SLACK) <= best <= found.upper_bound * (1 + SLACK)
        before.append(set(found.plan))
    assert len(result.runners_up) == wanted or truth.optimum(unlike=before) == float("inf")
    assert set(result.shared_bases) == set.intersection(*before)
