"""The paper's reduction: the fewest scenarios in which every link is closed with exactly its own probability."""

from fractions import Fraction

import numpy as np

from railbase.network import Flags, Floats


def halving(targets: list[Fraction]) -> tuple[Flags, Floats]:
    """A table [scenario, target] and weights that match targets of at most one half.

    Each scenario settles one target and at least halves the largest remainder, so the weights add up to at most 1.
    """
    left, rows, weights = list(targets), [], []
    while any(left):
        largest = max(left)
        weight = min(value for value in left if 2 * value >= largest)
        rows.append([value >= weight for value in left])
        weights.append(weight)
        left = [value - weight if value >= weight else value for value in left]
    return np.array([[False] * len(targets), *rows], dtype=bool), np.array([1 - sum(weights), *weights], dtype=float)


def minimal_outcomes(probability: Floats) -> tuple[Flags, Floats]:
    exact = [Fraction(f"{value:.12g}") for value in probability]
    folded = [min(value, 1 - value) for value in exact]
    targets = sorted(set(folded))
    table, weight = halving(targets)
    return table[:, [targets.index(value) for value in folded]] ^ (probability > 0.5), weight
