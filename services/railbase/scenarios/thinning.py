"""Thinning weighted outcomes to a few without changing chosen means.

With more outcomes than means to keep, some shift of weight among them changes none of those means. Shifting until a
weight reaches zero removes an outcome. The direction is drawn so that no weight changes in expectation, which keeps
every other mean unbiased. This is the flight phase of the cube method of balanced sampling.
"""

import numpy as np

from railbase.network import Floats


def thinned(weight: Floats, kept: Floats, count: int, random: np.random.Generator) -> Floats:
    """New weights, at most `count` of them positive, with the same `kept[mean, outcome] @ weight`.

    `kept` has at most `count` rows, of like scale.
    """
    # Working in each outcome's share of the means, not in its weight, protects those that are rare but costly.
    size = np.linalg.norm(kept, axis=0)
    share, direction = weight * size, kept / size
    means = len(kept)
    while (surplus := int(np.count_nonzero(share)) - count) > 0:
        alive = np.flatnonzero(share)
        lightest = alive[np.argsort(share[alive], kind="stable")[: means + min(surplus, max(means, 64))]]
        shifts = _harmless_shifts(np.ascontiguousarray(direction[:, lightest]))[:surplus]
        share[lightest] = _shifted(share[lightest], shifts, random)
    return share / size


def _harmless_shifts(table: Floats) -> Floats:
    """[shift, outcome]: a basis of the null space of `table[mean, outcome]`, by Gauss-Jordan elimination."""
    pivots = {}
    for row, values in enumerate(table):
        column = np.abs(values).argmax()
        if abs(values[column]) > 1e-11:
            scaled = values / values[column]
            table -= table[:, column, None] * scaled
            table[row], pivots[row] = scaled, column
    free = np.setdiff1d(np.arange(table.shape[1]), list(pivots.values()))
    shifts = np.eye(table.shape[1])[free]
    shifts[:, list(pivots.values())] = -table[list(pivots)][:, free].T
    return shifts


def _shifted(share: Floats, shifts: Floats, random: np.random.Generator) -> Floats:
    """Use up each of the harmless `shifts[shift, outcome]` to bring one share to zero."""
    for index, shift in enumerate(shifts):
        pace = np.divide(shift, share, out=np.zeros(len(share)), where=share > 0)
        rising, falling = pace.argmax(), pace.argmin()
        if not pace[falling] < 0 < pace[rising]:
            continue
        gone = falling if random.random() * (pace[rising] - pace[falling]) < -pace[falling] else rising
        share = np.maximum(share - shift / pace[gone], 0.0)
        share[gone] = 0.0
        later = shifts[index + 1 :]
        later -= later[:, gone, None] * (shift / shift[gone])
    return share
