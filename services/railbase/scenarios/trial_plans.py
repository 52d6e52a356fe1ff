"""A range of good plans, by whose costs outcomes are judged alike or not.

The trial plans ignore the solve's model, budget and rules, so that all of those plan on the same scenarios.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from railbase.clock import Clock, Interrupted
from railbase.network import Floats, Ints, Network, ScenarioSet, Setup
from railbase.network.sizes import at_size
from railbase.supply.recourse import Recourse

_SURGES = (0.0, 0.3, 0.7)
_FEWEST_PER_DEMAND = 4
_SEARCH_CELLS = 500_000  # demands times bases times routes


@dataclass(frozen=True, eq=False)
class TrialPlan:
    """One stage of a plan."""

    demand: Floats  # [sink], of that stage at some surge
    setup: Setup  # fit for that demand


def choose_trial_plans(
    network: Network, pilot: ScenarioSet, count: int, random: np.random.Generator, clock: Clock
) -> list[TrialPlan]:
    """Up to `count`, found on the few `pilot` scenarios while `clock` allows. The busiest stages come first."""
    at_stake = network.weight * ((network.demand + network.deviation) * network.penalty).sum(axis=1)
    demands: dict[bytes, tuple[int, Floats]] = {}
    for stage in np.argsort(-at_stake, kind="stable"):
        for surge in _SURGES:
            demand = network.demand[stage] + surge * network.deviation[stage]
            demands.setdefault(demand.tobytes(), (stage, demand))
    affordable = _SEARCH_CELLS // max(1, len(network.base_ids) * network.route_count)
    chosen = list(demands.values())[: max(1, min(count // _FEWEST_PER_DEMAND, affordable))]
    each, plans = count // len(chosen), []
    with suppress(Interrupted):
        recourse = Recourse(network, pilot, clock=clock)
        for stage, demand in chosen:
            for size in islice(_good_sizes(recourse, stage, demand, 4 * each, random), each):
                plans.append(TrialPlan(demand, Setup.of(network, size, _some_stock(network, size, random))))
    return plans


def _good_sizes(
    recourse: Recourse, stage: int, demand: Floats, tries: int, random: np.random.Generator
) -> Iterator[Ints]:
    """Distinct `size[base]`, each made from the best so far by dropping a few bases and adding greedily."""
    network, sizes = recourse.network, recourse.network.sizes
    upkeep = sizes.operating_cost + sizes.build_cost * network.build_weight[stage] / network.weight[stage:].sum()
    best, least, seen = sizes.initial, np.inf, set()
    for _ in range(tries):
        dropped = random.permutation(np.flatnonzero(best > sizes.initial))[: random.integers(1, 4)]
        size = best.copy()
        size[dropped] = sizes.initial[dropped]
        # Without the noise and the ban, the same bases would come straight back.
        step_cost = np.diff(upkeep, axis=1) * random.lognormal(0, 0.3, len(size))[:, None]
        step_cost[dropped[: random.integers(2)]] = np.inf
        if (cost := _grow(recourse, demand, size, step_cost) + at_size(upkeep, size).sum()) < least:
            best, least = size, cost
        if size.tobytes() not in seen:
            seen.add(size.tobytes())
            yield size


def _grow(recourse: Recourse, demand: Floats, size: Ints, step_cost: Floats) -> float:
    """Take the most profitable step in `size` until none pays its `step_cost[base, level]`. Returns the supply cost."""
    sizes = recourse.network.sizes
    while not recourse.clock.expired:
        supply = recourse.supply(Setup.of(recourse.network, size), demand)
        gain = supply.cut(supply.prices.marginal).saving - step_cost
        profit = np.where(size < sizes.count, at_size(gain, np.minimum(size, sizes.levels - 1)), 0.0)
        if profit.max() <= 0:
            return supply.expected_cost
        size[profit.argmax()] += 1
    raise Interrupted


def _some_stock(network: Network, size: Ints, random: np.random.Generator) -> Floats | None:
    """A random share of each base's storage, split at random, so that the lengths of closures show in the costs."""
    if not network.ways_in:
        return None
    split = random.dirichlet(np.ones(len(network.materials)), len(size)) * network.materials.handled
    return split * (at_size(network.sizes.storage, size) * random.uniform(0, 1.5, len(size)).clip(0, 1))[:, None]
