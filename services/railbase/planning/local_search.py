"""Improving a plan one or two bases at a time. Each move tried leaves cuts behind for the master."""

from collections.abc import Iterator, Sequence

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints
from railbase.planning.problem import Problem, opening_stages
from railbase.planning.stage import Stage


def plan_cost(problem: Problem, stages: Sequence[Stage], opening_stage: Ints) -> float:
    """The plan's cost at the worst demands found."""
    supply = sum(stage.cost(opening_stage <= index) for index, stage in enumerate(stages))
    return problem.network.fixed_cost(opening_stage) + supply


def rounded(problem: Problem, share: Floats) -> Ints:
    """An allowed plan near the relaxation's `share[stage, base]`. Bases that break a budget are put off."""
    plan = opening_stages(share).clip(problem.earliest, problem.latest)
    cost = problem.network.build_cost
    for stage, budget in enumerate(problem.build_budget):
        for base in np.argsort(share[stage], kind="stable"):
            if plan[base] == stage < problem.latest[base] and cost[base] > 0 and cost @ (plan == stage) > budget:
                plan[base] += 1
    return plan


def improve(problem: Problem, stages: Sequence[Stage], opening_stage: Ints, clock: Clock) -> Ints:
    """Descend to a plan that no change of one opening stage, and no exchange of two, makes cheaper.

    The cuts never overstate a move's cost, so only the moves that they favour are priced.
    """
    cost = plan_cost(problem, stages, opening_stage)
    tried = {opening_stage.tobytes()}
    while not clock.expired:
        for plan in _promising_moves(problem, stages, opening_stage, 1e-7 * cost):
            if plan.tobytes() not in tried and problem.allows(plan):
                break
        else:
            break
        tried.add(plan.tobytes())
        moved_cost, cost = plan_cost(problem, stages, plan), plan_cost(problem, stages, opening_stage)
        if moved_cost < cost:
            opening_stage, cost = plan, moved_cost
    return opening_stage


def _promising_moves(
    problem: Problem, stages: Sequence[Stage], opening_stage: Ints, least_gain: float
) -> Iterator[Ints]:
    """The neighbouring plans that the cuts take for cheaper, best first."""
    bases = len(opening_stage)
    fixed = problem.fixed_costs()
    is_open = problem.network.is_open(opening_stage)
    flips, exchanges = np.empty(is_open.shape), np.zeros((bases, bases))
    for index, stage in enumerate(stages):
        flips[index] = _changes(stage, is_open[index], fixed[index], exchanges)
    # Moving a base to another opening stage flips it in every stage between the two.
    passed = np.concatenate([np.zeros((1, bases)), np.cumsum(flips, axis=0)])
    sign = np.sign(np.arange(len(passed))[:, None] - opening_stage)
    shifts = sign * (passed - passed[opening_stage, np.arange(bases)])

    changes = np.concatenate([shifts.ravel(), exchanges.ravel()])
    moves = np.flatnonzero(changes < -least_gain)
    for move in moves[np.argsort(changes[moves], kind="stable")]:
        plan = opening_stage.copy()
        if move < shifts.size:
            stage_index, base = divmod(move, bases)
            plan[base] = stage_index
        else:
            earlier, later = divmod(move - shifts.size, bases)
            plan[earlier], plan[later] = plan[later], plan[earlier]
        yield plan


def _changes(stage: Stage, is_open: Flags, fixed: Floats, exchanges: Floats) -> Floats:
    """The least change in this stage's cost from flipping each base; that from closing one for another is added to
    `exchanges[closed, opened]`."""
    cuts = stage.cuts_at(is_open)
    now = cuts.max()
    sign = np.where(is_open, -1.0, 1.0)
    flipped = cuts[:, None] - stage.savings * sign
    closing, opening = np.flatnonzero(is_open), np.flatnonzero(~is_open)
    exchanged = (flipped[:, closing, None] - stage.savings[:, None, opening]).max(axis=0)
    exchanges[closing[:, None], opening] += exchanged - now + fixed[opening] - fixed[closing, None]
    return flipped.max(axis=0) - now + sign * fixed
