"""Thinning weighted outcomes to a few without changing chosen means.

With more outcomes than means to keep, some shift of weight among them changes none of those means. Shifting until a
weight reaches zero removes an outcome. The direction is drawn so that no weight changes in expectation, which keeps
every other mean unbiased. This is the flight phase of the cube method of balanced sampling
(Deville and Tillé, Biometrika 91(4), 2004).
"""

import numpy as np

from railbase.clock import Clock
from railbase.network import Floats


def main_directions(kept: Floats, costs: Floats, weight: Floats, most: int, clock: Clock) -> Floats:
    """At most `most` rows, orthonormal under `weight`, by Gram-Schmidt with pivoting.

    They span `kept`, then in turn whichever of `costs` the rows so far account for least.
    """
    rows = np.vstack([kept, costs])
    rest = rows * np.sqrt(weight) / np.einsum("ro,o->r", rows, weight).clip(1e-300)[:, None]
    directions: list[Floats] = []
    for step in range(len(rows)):
        norm = np.sqrt(np.einsum("ro,ro->r", rest, rest))
        row = step if step < len(kept) else norm.argmax()
        if norm[row] > 1e-7:
            directions.append(rest[row] / norm[row])
            rest -= np.einsum("ro,o->r", rest, directions[-1])[:, None] * directions[-1]
        if len(directions) == most or clock.expired:
            break
    return np.array(directions) / np.sqrt(weight)


def thinned(
    weight: Floats, kept: Floats, count: int, random: np.random.Generator, clock: Clock | None = None
) -> Floats:
    """New weights, at most `count` of them positive, with the same `kept[mean, outcome] @ weight`.

    `kept` has at most `count` rows, of like scale. Once `clock` runs out, the means are kept only in expectation.
    """
    # Working in each outcome's share of the means, not in its weight, protects those that are rare but costly.
    size = np.linalg.norm(kept, axis=0)
    share, direction = weight * size, kept / size
    means = len(kept)
    while (surplus := int(np.count_nonzero(share)) - count) > 0:
        if clock and clock.expired:
            return _resampled(share, count, random) / size
        alive = np.flatnonzero(share)
        lightest = alive[np.argsort(share[alive], kind="stable")[: means + min(surplus, max(means, 64))]]
        shifts = _neutral_shifts(np.ascontiguousarray(direction[:, lightest]))[:surplus]
        share[lightest] = _shifted(share[lightest], shifts, random)
    return share / size


def _resampled(share: Floats, count: int, random: np.random.Generator) -> Floats:
    """Systematic resampling."""
    reached = np.cumsum(share)
    picked = np.searchsorted(reached, (random.random() + np.arange(count)) / count * reached[-1])
    return np.bincount(picked, minlength=len(share)) * reached[-1] / count


def _neutral_shifts(table: Floats) -> Floats:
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
    """Use up each of the neutral `shifts[shift, outcome]` to bring one share to zero."""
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
