"""Listing a stage's best choices, and the cheapest plan among them, against going through every one."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from railbase import milp
from railbase.clock import Clock
from railbase.milp.relaxation import Relaxation
from railbase.network import Plan
from railbase.planning.listing import Scope, Terms, near_the_least
from railbase.planning.search import stage_cuts
from railbase.planning.shortlist import Shortlist
from railbase.planning.stage_cuts import StageCuts
from tests.planning.parts import PARTS, case_with
from tests.planning.tiny import problem_of

PLENTY = 10**7


def with_cuts(seed, **size):
    problem, rng = problem_of(*case_with(PARTS, seed, **size)), np.random.default_rng(seed)
    stages = stage_cuts(problem, 0.0)
    for stage, largest in zip(stages, problem.rules.largest, strict=True):
        for _ in range(6):
            stage.found(rng.integers(largest + 1))
    charges = rng.normal(500, 1000, problem.network.sizes.reached(problem.rules.largest).shape)
    return problem, stages, list(map(Terms, charges, problem.rules.smallest, problem.rules.largest))


def plan_bound(rules, stages, size):
    return Plan.without_stock(rules.network, size).fixed_cost + sum(map(StageCuts.bound, stages, size))


def every_choice(terms):
    return [np.array(size) for size in itertools.product(*map(range, terms.smallest, terms.largest + 1))]


@pytest.mark.parametrize("most", [2, 7, 2000])
@pytest.mark.parametrize("seed", range(8))
def test_a_listing_leaves_out_no_choice_below_its_limit(seed, most):
    problem, (_, stage), (_, terms) = with_cuts(seed, bases=5)
    reached = problem.network.sizes.reached
    values = {tuple(size): stage.bound(size) + terms.charge[reached(size)].sum() for size in every_choice(terms)}
    least, width = min(values.values()), np.ptp(list(values.values())) / 3

    listed = near_the_least(stage, terms, max(values.values()), Scope(width, most, PLENTY), Clock())

    found = list(map(tuple, listed.sizes))
    assert listed.values == pytest.approx([values[size] for size in found])
    assert listed.values[0] == pytest.approx(least)
    assert {size for size, value in values.items() if value < listed.limit - 1e-6} <= set(found)
    assert len(set(found)) == len(found) < most
    assert most < len(values) or listed.limit == pytest.approx(least + width)


def test_a_listing_gives_nothing_once_its_work_is_spent():
    _, (stage, _), (terms, _) = with_cuts(0, bases=5)
    assert near_the_least(stage, terms, np.inf, Scope(0.0, 2, 10), Clock()) is None


def shortlist_of(rules, stages, terms, width):
    program, charges = milp.Program(), np.array([own.charge for own in terms])
    reached = rules.add_plan(program, 1.0)
    program.cost[reached] -= charges
    relaxation = Relaxation(program)
    relaxation.solve(np.inf)
    scope = Scope(width, 1000, PLENTY)
    lists = [near_the_least(stage, own, 1e12, scope, Clock()) for stage, own in zip(stages, terms, strict=True)]
    return Shortlist(rules, stages, lists, charges, relaxation.bound())


def allowed_plans(rules, terms):
    """Base by base first, which is far quicker."""
    courses = []
    for base in range(rules.largest.shape[1]):
        alone, own = replace(rules, taken=(), build_budget=np.inf * np.ones(len(terms))), []
        for course in itertools.product(*map(range, rules.smallest[:, base], rules.largest[:, base] + 1)):
            plan = rules.least_plan
            plan[:, base] = course
            own += [course] if alone.allows(plan) else []
        courses.append(own)
    return list(filter(rules.allows, (np.array(plan).T.copy() for plan in itertools.product(*courses))))


@pytest.mark.parametrize("seed", range(20, 32))
def test_a_shortlist_gives_the_cheapest_allowed_plan_within_its_reach_and_else_a_true_bound(seed, tuned):
    problem, stages, terms = with_cuts(seed, stages=3)
    rules = problem.rules
    tuned(front=1 if seed % 4 > 1 else 1000)
    if seed % 2:
        best = min(allowed_plans(rules, terms), key=lambda plan: plan_bound(rules, stages, plan))
        rules = replace(rules, taken=(Plan.without_stock(rules.network, best).built[-1] > 0,))
    plans, full = allowed_plans(rules, terms), shortlist_of(rules, stages, terms, 1e9)
    for _ in range(2):  # the second time with the cuts of the first plan
        least = min(plan_bound(rules, stages, plan) for plan in plans)
        plan = full.cheapest(np.inf)
        assert rules.allows(plan)
        assert plan_bound(rules, stages, plan) == pytest.approx(least) == full.bound
        for pairs, width in ((PLENTY, 0.0), (PLENTY, 1000.0), (PLENTY, 5000.0), (10, 1e5)):
            tuned(listed_pairs=pairs)
            narrow = shortlist_of(rules, stages, terms, width)
            assert (narrow.cheapest(np.inf) is None) == (least >= narrow.reach)
            assert narrow.bound == pytest.approx(min(least, narrow.reach))
        for stage, size in zip(stages, plan, strict=True):
            stage.found(size)
