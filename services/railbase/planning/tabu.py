"""Tabu search (Glover, 1989) for one stage's sizes, valued by its cuts alone."""

import numpy as np

from railbase.network import Floats, Ints
from railbase.supply.compiled import compiled

_LAST_STEPS = 30  # after an improvement that is good enough


@compiled
def tabu_search(
    constants: Floats,  # [cut]
    savings: Floats,  # [cut, base, level]
    charge: Floats,  # [base, level]
    smallest: Ints,
    largest: Ints,
    size: Ints,
    target: float,
    steps: int,
    seed: int,
) -> None:
    """Put into `size[base]` the sizes found from there with the least charges plus highest cut.

    Each step moves one base a size up or down, and bars the way back for a while. The search ends after `steps`, or
    soon after it gets below `target`.
    """
    cuts, bases, levels = savings.shape
    effect, values = np.empty((bases, levels, cuts)), constants - target
    for cut in range(cuts):
        for base in range(bases):
            for level in range(levels):
                effect[base, level, cut] = charge[base, level] - savings[cut, base, level]
                values[cut] += effect[base, level, cut] if level < size[base] else 0.0
    now, least = size.copy(), values.max()
    barred_until, highest_cut = np.zeros((bases, 2), np.int64), np.zeros((bases, 2), np.int64)  # [base, down or up]
    step, last, tenure = 0, steps, 2 + seed % (2 + bases // 3)
    while step < last:
        step += 1
        chosen, chosen_up, lowest = -1, 0, np.inf
        for base in range(bases):
            for up in range(2):
                if now[base] == (largest[base] if up else smallest[base]):
                    continue
                level, sign, limit = now[base] - 1 + up, 2.0 * up - 1.0, lowest
                if barred_until[base, up] > step:
                    limit = min(lowest, least)
                # The cut that ruled this move out last time usually does so again.
                highest = values[highest_cut[base, up]] + sign * effect[base, level, highest_cut[base, up]]
                for cut in range(cuts):
                    if highest >= limit:
                        break
                    if values[cut] + sign * effect[base, level, cut] > highest:
                        highest, highest_cut[base, up] = values[cut] + sign * effect[base, level, cut], cut
                if highest < limit:
                    chosen, chosen_up, lowest = base, up, highest
        if chosen < 0:
            continue
        level, sign = now[chosen] - 1 + chosen_up, 2.0 * chosen_up - 1.0
        for cut in range(cuts):
            values[cut] += sign * effect[chosen, level, cut]
        now[chosen] += 2 * chosen_up - 1
        seed = (seed * 1103515245 + 12345) % 2**31
        barred_until[chosen, 1 - chosen_up] = step + 2 + (seed >> 8) % tenure
        if lowest < least:
            least, last = lowest, min(steps, step + _LAST_STEPS) if lowest < 0 else last
            for base in range(bases):
                size[base] = now[base]
