"""Probing (Savelsbergh, 1994): ruling out sizes that the relaxation shows no better plan to have.

Each probe forces one level against the best plan, and cuts the relaxation where it ends up. Even a probe that rules
nothing out so leaves cuts where the MILP's search will need them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from railbase.clock import Clock
from railbase.network import Floats, Ints
from railbase.planning.master import Master
from railbase.planning.rules import Rules
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.tuning import TUNING


def narrowed(rules: Rules, stages: Sequence[StageCuts], best: Ints, cutoff: float, clock: Clock) -> Rules:
    """Tighter rules that still allow every plan which costs less than `cutoff`. Levels are fixed only at `best`'s."""
    sizes, master = rules.network.sizes, Master(rules, stages, cutoff)
    lower, upper, own = (sizes.reached(size) for size in (rules.smallest, rules.largest, best))
    if (relaxed := master.relax(clock)) is None:
        return rules
    root, bound, reduced = relaxed[1], master.relaxation_bound(), master.reduced_costs()
    # What the relaxation's duals say that going against the best plan adds.
    rise = np.where(own, -reduced, reduced).clip(0)
    for level in zip(*np.unravel_index(np.argsort(-rise, axis=None, kind="stable"), own.shape), strict=True):
        if lower[level] == upper[level] or clock.expired:
            continue
        master.restrict(level, not own[level], not own[level])
        if bound + rise[level] >= cutoff or _probe(master, stages, root, cutoff, clock):
            lower[level] = upper[level] = own[level]
        master.restrict(level, lower[level], upper[level])
    smallest = np.logical_or.accumulate(lower[:, :, ::-1], axis=2).sum(axis=2)
    return replace(rules, smallest=smallest, largest=np.logical_and.accumulate(upper, axis=2).sum(axis=2))


def _probe(master: Master, stages: Sequence[StageCuts], root: Floats, cutoff: float, clock: Clock) -> bool:
    """Whether the restricted relaxation reaches `cutoff`."""
    for cuts_left in range(TUNING.probe_cuts, -1, -1):
        if (relaxed := master.relax(clock)) is None:
            return False
        cost, share = relaxed
        if cost >= cutoff:
            return master.relaxation_bound() >= cutoff
        if cuts_left:
            for stage, point in zip(stages, root + TUNING.probe_reach * (share - root), strict=True):
                stage.separate(point)
    return False
