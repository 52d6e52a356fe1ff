"""Rounding the relaxation to a plan, and the moves of one or two bases that may improve a plan.

A plan is its `size[stage, base]` here, and one base's column of it is that base's *course*.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints, Plan
from railbase.network.sizes import at_size
from railbase.planning.rules import Rules
from railbase.planning.stage_cuts import StageCuts
from railbase.supply.compiled import compiled


class _Choices(NamedTuple):
    """What the bases may do, and what building costs."""

    smallest: Ints  # [stage, base]
    largest: Ints  # [stage, base]
    initial: Ints  # [base]
    can_close: Flags  # [base]
    build_cost: Floats  # [base, size]


def rounded(rules: Rules, share: Floats) -> Ints:
    """A plan near the relaxation's `share[stage, base, level]`. Where budgets bind, the surest bases get them."""
    size, choices, free = rules.least_plan, _choices(rules), np.zeros(len(share))
    distance = np.concatenate([np.zeros((*share.shape[:2], 1)), np.cumsum(0.5 - 1e-9 - share, axis=2)], axis=2)
    spending = Plan.without_stock(rules.network, size).spending()
    left = rules.build_budget - spending.sum(axis=1)
    for base in np.argsort(-share.sum(axis=(0, 2)), kind="stable"):
        left += spending[:, base]
        _best_course(choices, base, distance, free, left, size)
        built = np.maximum.accumulate(np.append(choices.initial[base], size[:, base]))
        left -= np.diff(choices.build_cost[base, built])
    return size


def promising_moves(rules: Rules, stages: Sequence[StageCuts], size: Ints, to_beat: float) -> Iterator[Ints]:
    """The neighbouring plans that the cuts take for cheaper than `to_beat`, best first."""
    network, bases, plan = rules.network, size.shape[1], Plan.without_stock(rules.network, size)
    sizes, reached = network.sizes, network.sizes.reached(size)
    alone = np.empty((len(stages), bases, sizes.levels + 1))  # the stage's cost with one base at another size
    swapped = np.zeros((bases, bases))  # all stages' costs with two bases' courses exchanged
    for index, stage in enumerate(stages):
        savings = stage.cuts.savings.reshape(-1, bases, sizes.levels)
        _stage_bounds(stage.cuts.at(reached[index].ravel()), savings, stage.floor, size[index], alone[index], swapped)

    spending = plan.spending()
    own = network.build_weight @ spending + network.weight @ at_size(sizes.operating_cost, size)  # [base]
    alone += network.weight[:, None, None] * sizes.operating_cost
    left = rules.build_budget - spending.sum(axis=1) + spending.T  # [base, stage]
    courses, choices = size.copy(), _choices(rules)
    changed = _best_courses(choices, alone, network.build_weight, np.ascontiguousarray(left), courses) - own
    # [base, other]: its fixed cost on the other's course
    fixed = sizes.operating_cost[:, size].transpose(0, 2, 1) @ network.weight
    fixed += np.diff(sizes.build_cost[:, plan.built[1:]], axis=1, prepend=0).transpose(0, 2, 1) @ network.build_weight
    swapped += fixed + fixed.T - own - own[:, None]
    swapped[np.tri(bases, dtype=bool)] = np.inf

    costs = own.sum() + np.concatenate([changed, swapped.ravel()])
    moves = np.flatnonzero(costs < to_beat)
    for move in moves[np.argsort(costs[moves], kind="stable")].tolist():
        moved = size.copy()
        if move < bases:
            moved[:, move] = courses[:, move]
        else:
            pair = list(divmod(move - bases, bases))
            moved[:, pair] = np.minimum(size[:, pair[::-1]], sizes.count[pair])
        yield moved


def _choices(rules: Rules) -> _Choices:
    sizes = rules.network.sizes
    return _Choices(rules.smallest, rules.largest, sizes.initial, sizes.can_close, sizes.build_cost)


@compiled
def _stage_bounds(values: Floats, savings: Floats, floor: float, size: Ints, alone: Floats, swapped: Floats) -> None:
    """Fill `alone[base, size]` and add to `swapped[base, later base]`, from the cuts' `values` at `size[base]`."""
    cuts, bases, levels = savings.shape
    change = np.zeros((bases, levels + 1, cuts))
    for cut in range(cuts):
        for base in range(bases):
            for level in range(size[base], levels):
                change[base, level + 1, cut] = change[base, level, cut] - savings[cut, base, level]
            for level in range(size[base] - 1, -1, -1):
                change[base, level, cut] = change[base, level + 1, cut] + savings[cut, base, level]
    for base in range(bases):
        for other in range(levels + 1):
            alone[base, other] = floor
            for cut in range(cuts):
                alone[base, other] = max(alone[base, other], values[cut] + change[base, other, cut])
        for other in range(base + 1, bases):
            highest = alone[base, size[base]]
            if size[base] != size[other]:
                highest, first, second = floor, change[base, size[other]], change[other, size[base]]
                for cut in range(cuts):
                    highest = max(highest, values[cut] + first[cut] + second[cut])
            swapped[base, other] += highest


@compiled
def _best_courses(choices: _Choices, cost: Floats, build_weight: Floats, budget: Floats, size: Ints) -> Floats:
    """`_best_course` for each base, within its own `budget[base, stage]`."""
    least = np.empty(size.shape[1])
    for base in range(len(least)):
        least[base] = _best_course(choices, base, cost, build_weight, budget[base], size)
    return least


@compiled
def _best_course(choices: _Choices, base: int, cost: Floats, build_weight: Floats, budget: Floats, size: Ints) -> float:
    """Put into `size` the base's course of least `cost[stage, base, size]` plus building, by dynamic programming."""
    stages, closed = cost.shape[0], cost.shape[2]  # the states are the sizes, and one for closed
    least, came_from = np.full((stages + 1, closed + 1), np.inf), np.zeros((stages, closed + 1), np.int64)
    least[0, choices.initial[base]] = 0.0
    for stage in range(stages):
        for before in range(closed + 1):
            for state in range(before, closed + 1 if before > 0 and choices.can_close[base] else closed):
                now = state % closed
                paid = choices.build_cost[base, now] - choices.build_cost[base, before] if now else 0.0
                allowed = choices.smallest[stage, base] <= now <= choices.largest[stage, base]
                total = least[stage, before] + cost[stage, base, now] + build_weight[stage] * paid
                if allowed and (paid == 0 or paid <= budget[stage]) and total < least[stage + 1, state]:
                    least[stage + 1, state], came_from[stage, state] = total, before
    state = int(np.argmin(least[stages]))
    total = least[stages, state]
    for stage in range(stages - 1, -1, -1):
        if total < np.inf:
            size[stage, base], state = state % closed, came_from[stage, state]
    return total
