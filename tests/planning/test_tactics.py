"""The tactics for hard problems, forced on problems small enough to check."""

import itertools
import threading

import numpy as np
import pytest

import railbase
from railbase.clock import Clock, Interrupted
from railbase.instance.generator import PARTS as GENERATED_PARTS
from railbase.instance.generator import generate
from railbase.milp import Program
from railbase.network import Plan, Setup
from railbase.planning import stagewise
from railbase.planning.probing import narrowed
from railbase.planning.search import stage_cuts
from railbase.planning.sink_cuts import SeparableStageCuts
from railbase.supply import threads
from tests.brute_force import BruteForce
from tests.extensive_form import ExtensiveForm
from tests.planning.parts import PARTS, case_with
from tests.planning.test_against_brute_force import METHODS, assert_optimal
from tests.planning.tiny import lopsided, problem_of, tiny_case, tiny_instance

SLACK = 1e-7


@pytest.fixture(params=["shortlists", "cramped shortlists", "MILPs"])
def always_hard(request, tuned):
    tuned(most_fractions=-1, relaxation_rounds=2, fewest_moves=0, search_cells=0)
    if request.param == "cramped shortlists":
        tuned(tiny_stage=2, listed=3, listed_pairs=6, front=1)
    if request.param == "MILPs":
        tuned(tiny_stage=-1, short_listing=0, long_listing=0, full_listing=0)
    return request.param


@pytest.mark.parametrize("seed", range(600, 616))
def test_a_hard_master_has_the_same_optimum_and_true_bounds(always_hard, seed):
    make = lopsided if seed % 4 == 3 else tiny_case
    instance, options = make(seed, bases=4, stages=1 + seed % 3)
    assert_optimal(instance, options, BruteForce(instance, options), METHODS[:2])


@pytest.mark.slow
def test_stages_solved_apart_reach_the_full_models_optima_and_need_splitting_for_some(always_hard, monkeypatch):
    splits, split = [], stagewise.Stagewise._split
    monkeypatch.setattr(stagewise.Stagewise, "_split", lambda *given: splits.append(split(*given)) or splits[-1])
    for seed in range(40, 52):
        instance, options = case_with(PARTS if seed % 2 else PARTS[1:3], seed, stages=3)
        truth, steps = ExtensiveForm(instance, options), []
        best = truth.optimum()
        result = railbase.solve(instance, {**options, "gap": 1e-6, "runners_up": 1}, on_progress=steps.append)
        assert result.termination == "optimal"
        assert result.objective == pytest.approx(best, rel=3e-6)
        assert max(step.lower_bound for step in steps) <= best * (1 + 1e-6)
        for other in result.runners_up:
            assert other.objective == pytest.approx(truth.optimum(unlike=[set(result.plan)]), rel=3e-6)
    assert any(splits) or always_hard == "shortlists"


def test_probing_keeps_every_plan_below_the_cutoff_and_rules_others_out():
    ruled_out = 0
    for seed in range(620, 632):
        instance, options = tiny_case(seed, bases=4)
        problem, truth = problem_of(instance, options), BruteForce(instance, options)
        sizes = {truth.cost(plan): Plan.of(problem.network, plan).size for plan in truth.plans()}
        cutoff = 1.1 * min(sizes)
        rules = narrowed(problem.rules, stage_cuts(problem, 0.0), sizes[min(sizes)], cutoff, Clock())
        assert all(rules.allows(size) for cost, size in sizes.items() if cost < cutoff)
        ruled_out += sum(not rules.allows(size) for size in sizes.values())
    assert ruled_out > 50


@pytest.mark.slow
def test_the_cover_rows_keep_all_sizes_within_the_cost_and_rule_others_out():
    ruled_out = 0
    for seed in range(20):
        instance, options = tiny_instance(seed, bases=5, stages=1) | {"shortage_penalty": 1e5}, {"gamma": 1}
        problem, truth, program = problem_of(instance, options), BruteForce(instance, options), Program()
        choices = list(itertools.product([0, 1], repeat=5))
        costs = [truth.worst_case(0, frozenset(f"B{base}" for base in np.flatnonzero(size))) for size in choices]
        most = 2 * min(costs)
        stage_cuts(problem, 0.0)[0].add_cover(program, program.variables((5, 1)), problem.network.weight[0] * most)
        for size, cost in zip(choices, costs, strict=True):
            covers = (program.matrix() @ size >= program.row_lower - 1e-12).all()
            assert covers or cost > most
            ruled_out += not covers
    assert ruled_out > 20


@pytest.mark.parametrize("seed", range(6))
def test_no_sinks_cut_overstates_its_cost_and_they_meet_it_where_they_were_made(seed):
    instance = tiny_instance(seed, bases=5, sites=4, stages=1, scenarios=3)
    for base in instance["bases"]:
        base["capacity"] = None
    problem, rng = problem_of(instance, {"model": "stochastic"}), np.random.default_rng(seed)
    (stage,), network = stage_cuts(problem, 0.0), problem.network
    assert isinstance(stage, SeparableStageCuts)
    for size in map(np.array, itertools.product([0, 1], repeat=5)):
        stage.separate(rng.random((5, 1)))
        supply = problem.recourse.supply(Setup.of(network, size), network.demand[0])
        costs = network.weight[0] * network.demand[0] * problem.recourse.expected(supply.prices.lowest)
        assert (stage.sink_bounds(size) <= costs * (1 + SLACK) + SLACK).all()
        stage.found(size)
        assert stage.sink_bounds(size) == pytest.approx(costs)


@pytest.mark.slow
def test_the_number_of_threads_changes_no_figure(monkeypatch, tuned):
    monkeypatch.setattr(threads, "_SHORT_WORK", 0)
    tuned(slow_cells=0, most_fractions=-1)
    instance, results = generate("tiny-grid", 2, roads=40, parts=GENERATED_PARTS), []
    for count in "13":
        monkeypatch.setenv("RAILBASE_SOLVE_THREADS", count)
        result = railbase.solve(instance, {"scenarios": {"count": 30}, "validation": {"draws": 200}})
        results.append(result.model_dump(exclude={"timings", "solve_seconds"}))
    assert results[0] == results[1]
    assert results[0]["termination"] == "optimal"


def test_the_last_of_several_items_gets_the_threads_that_the_others_have_left(monkeypatch):
    monkeypatch.setenv("RAILBASE_SOLVE_THREADS", "2")
    together, spans = threading.Barrier(2, timeout=30), {"together": [], "alone": []}

    def work(is_last):
        threads.over_rows(spans["together"].append, 10, 10**5, Clock())
        together.wait()
        while is_last and len(spans["alone"]) < 2:
            spans["alone"].clear()
            threads.over_rows(spans["alone"].append, 10, 10**5, Clock())

    threads.side_by_side(work, [False, True])
    assert [span[:2] for span in spans["together"]] == [(0, 10), (0, 10)]
    assert sorted(span[:2] for span in spans["alone"]) == [(0, 5), (5, 10)]


def test_a_long_kernel_is_halted_when_the_clock_runs_out():
    halted = threading.Event()

    def kernel(span):
        while not span.halt[0]:
            halted.wait(0.01)
        halted.set()

    with pytest.raises(Interrupted):
        threads.over_rows(kernel, 1, 10**9, Clock(stop=lambda: True))
    assert halted.wait(30)


@pytest.mark.parametrize("calls", [0, 1, 3, 9, 27, 60])
def test_an_interruption_in_any_kernel_leaves_a_plan_with_true_bounds(monkeypatch, calls):
    instance, options = case_with(PARTS, 5, rerouted=True)
    truth, count, run = ExtensiveForm(instance, options), itertools.count(), threads.over_rows

    def over_rows(kernel, rows, cells, clock):
        if clock.stop is not None and next(count) >= calls:
            raise Interrupted
        run(kernel, rows, cells, clock)

    for module in ("recourse", "rerouting"):
        monkeypatch.setattr(f"railbase.supply.{module}.over_rows", over_rows)
    result = railbase.solve(instance, options, stop=lambda: False)

    assert result.termination == "time_limit"
    assert result.lower_bound <= truth.optimum() * (1 + 1e-6)
    assert result.objective * (1 - 1e-6) <= truth.optimum(result) <= result.upper_bound * (1 + 1e-6)
