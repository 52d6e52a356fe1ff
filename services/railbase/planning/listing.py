"""Every choice of one stage's sizes whose value, its cost by the cuts plus its charges, is near the least."""

from typing import NamedTuple

import numpy as np

from railbase.clock import Clock, Interrupted
from railbase.network import Flags, Floats, Ints
from railbase.planning.stage_cuts import StageCuts
from railbase.supply.compiled import compiled, compiled_step
from railbase.supply.threads import Span, over_rows

_WORK_PER_CELL = 250  # that takes as long as a cell does in the flow kernels


class Terms(NamedTuple):
    """On which a stage chooses. A choice's *value* is its cost plus its charges."""

    charge: Floats  # [base, level]
    smallest: Ints  # [base]
    largest: Ints  # [base]


class Listed(NamedTuple):
    """By rising value. No choice that is left out has a value below `limit`."""

    sizes: Ints  # [choice, base]
    values: Floats  # [choice]
    limit: float

    @property
    def least(self) -> float:
        """No choice has a lower value."""
        return float(self.values.min(initial=self.limit))


class Scope(NamedTuple):
    """Of one listing."""

    width: float  # above the least value
    most: int  # choices, of which the best are kept
    work: int  # steps times cuts


def near_the_least(stage: StageCuts, terms: Terms, known: float, scope: Scope, clock: Clock) -> Listed | None:
    """The least value is at most `known`. None if the work or the time runs out."""
    cuts, (bases, levels) = stage.cuts, terms.charge.shape
    heights, effect = np.append(cuts.constants, stage.floor), np.zeros((bases, levels + 1, len(cuts) + 1))
    _tabulate(cuts.savings, terms, heights, effect)
    free = terms.largest > terms.smallest
    order = np.lexsort((-effect.max(axis=1).sum(axis=1), ~free))[: max(1, int(free.sum()))]
    found, values = np.empty((scope.most, bases), np.int64), np.empty(scope.most)
    first_limit, steps, ends = known + scope.width + 1e-12 * abs(known), scope.work // len(heights), []

    def search(span: Span) -> None:
        ends.append(_search(heights, effect, terms, order, first_limit, scope.width, steps, found, values, span.halt))

    try:
        over_rows(search, 1, scope.work // _WORK_PER_CELL, clock)
    except Interrupted:
        return None
    count, limit = ends[0]
    if count < 0:
        return None
    kept = np.argsort(values[:count], kind="stable")[: np.count_nonzero(values[:count] <= limit)]
    return Listed(found[kept], values[kept], limit)


@compiled
def _tabulate(savings: Floats, terms: Terms, heights: Floats, effect: Floats) -> None:
    """Take `heights[cut]` to the sizes that each cut likes best. `effect[base, size, cut]` is what another adds."""
    bases, levels = terms.charge.shape
    for cut in range(len(heights)):
        for base in range(bases):
            for level in range(levels):
                saving = savings[cut, base * levels + level] if cut < len(savings) else 0.0
                effect[base, level + 1, cut] = effect[base, level, cut] + terms.charge[base, level] - saving
            least = np.inf
            for size in range(terms.smallest[base], terms.largest[base] + 1):
                least = min(least, effect[base, size, cut])
            heights[cut] += least
            for size in range(levels + 1):
                allowed = terms.smallest[base] <= size <= terms.largest[base]
                effect[base, size, cut] = effect[base, size, cut] - least if allowed else 0.0


@compiled
def _search(
    heights: Floats,
    effect: Floats,
    terms: Terms,
    order: Ints,
    limit: float,
    width: float,
    steps: int,
    found: Ints,
    values: Floats,
    halt: Flags,
) -> tuple[int, float]:
    """Give the free bases their sizes in this `order`, and turn back wherever a cut is above the `limit`.

    Returns how many choices were found, or -1, and the limit as it fell on the way.
    """
    bases, sizes, cuts = effect.shape
    partial, size, depth, count = np.empty((len(order) + 1, cuts)), terms.smallest.copy(), 0, 0
    for base in order:
        size[base] -= 1
    decisive = np.zeros((bases, sizes), np.int64)  # the cut that last ruled a size out, and usually does so again
    for cut in range(cuts):
        partial[0, cut] = heights[cut]
    while depth >= 0:
        base = order[depth]
        size[base] += 1
        if size[base] > terms.largest[base]:
            size[base], depth = terms.smallest[base] - 1, depth - 1
            continue
        cut = decisive[base, size[base]]
        if partial[depth, cut] + effect[base, size[base], cut] > limit:
            continue
        steps -= 1
        if steps < 0 or halt[0]:
            return -1, limit
        cut = _add(partial, depth, effect, base, size[base], limit)
        if cut >= 0:
            decisive[base, size[base]] = cut
        elif depth + 1 < len(order):
            depth += 1
        else:
            for base in range(bases):
                found[count, base] = size[base]
            values[count] = partial[depth + 1].max()
            limit, count = min(limit, values[count] + width), count + 1
            if count == len(values):
                count, limit = _drop_the_worst(found, values, limit)
    return count, limit


@compiled_step
def _add(partial: Floats, depth: int, effect: Floats, base: int, size: int, limit: float) -> int:
    """Fill the next row of `partial`. Returns a cut that is then above the `limit`, or -1."""
    before, added, after, above = partial[depth], effect[base, size], partial[depth + 1], 0
    for cut in range(len(after)):
        after[cut] = before[cut] + added[cut]
        above += after[cut] > limit
    for cut in range(len(after) if above else 0):
        if after[cut] > limit:
            return cut
    return -1


@compiled_step
def _drop_the_worst(found: Ints, values: Floats, limit: float) -> tuple[int, float]:
    """Make room by lowering the `limit`. Returns how many choices are left, and the limit."""
    least, highest, count = np.inf, -np.inf, 0
    for value in values:
        least, highest = min(least, value), max(highest, value)
    limit = min(limit, highest - (highest - least) / 16)
    for choice, value in enumerate(values):
        if value < limit or (count == 0 and value == least):
            values[count] = value
            for base in range(found.shape[1]):
                found[count, base] = found[choice, base]
            count += 1
    return count, limit
