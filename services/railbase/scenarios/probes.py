"""What each outcome costs under a range of good plans: the measure by which outcomes are alike or not.

The probes ignore the solve's options, so that every model and budget plans on the same scenarios.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats, Network
from railbase.network.scenario_set import ScenarioSet
from railbase.supply.recourse import Recourse

_SURGES = (0.0, 0.3, 0.7)
_FEWEST_PER_DEMAND = 4
_SEARCH_CELLS = 500_000  # demands times bases times paths
_GROUP = 8  # probes priced on one recourse


@dataclass(frozen=True, eq=False)
class Probe:
    demand: Floats  # [site], of one stage at some surge
    is_open: Flags  # [base], a choice fit for that demand


def choose_probes(
    network: Network, pilot: ScenarioSet, count: int, random: np.random.Generator, clock: Clock
) -> list[Probe]:
    """Up to `count` probes, found on the few `pilot` scenarios. The busiest stages come first."""
    recourse = Recourse(network, pilot)
    at_stake = network.duration * ((network.demand + network.deviation) * network.penalty).sum(axis=1)
    demands: dict[bytes, tuple[int, Floats]] = {}
    for stage in np.argsort(-at_stake, kind="stable"):
        for surge in _SURGES:
            demand = network.demand[stage] + surge * network.deviation[stage]
            demands.setdefault(demand.tobytes(), (stage, demand))
    affordable = _SEARCH_CELLS // max(1, len(network.base_ids) * len(network.path_ids))
    chosen = list(demands.values())[: max(1, min(count // _FEWEST_PER_DEMAND, affordable))]
    each = count // len(chosen)
    return [
        Probe(demand, is_open)
        for stage, demand in chosen
        for is_open in islice(_good_choices(recourse, stage, demand, 4 * each, random, clock), each)
    ]


def probe_costs(network: Network, pool: ScenarioSet, probes: Sequence[Probe], clock: Clock) -> Floats:
    """[probe, pool scenario], for as many probes as `clock` allows."""
    costs = []
    for first in range(0, len(probes), _GROUP):
        if clock.expired:
            break
        group = probes[first : first + _GROUP]
        recourse = Recourse(only_through(network, np.logical_or.reduce([probe.is_open for probe in group])), pool)
        unit_cost = np.where(np.isfinite(recourse.cost), recourse.cost, 0.0)
        costs += [
            np.einsum("sl,sl->s", recourse.supply(probe.is_open, probe.demand).flow, unit_cost) for probe in group
        ]
    return np.array(costs).reshape(-1, len(pool))


def only_through(network: Network, bases: Flags) -> Network:
    """The network with the other bases' paths priced out of use, so that a recourse leaves them out."""
    return replace(network, path_cost=np.where(bases[network.path_base], network.path_cost, np.inf))


def _good_choices(
    recourse: Recourse, stage: int, demand: Floats, tries: int, random: np.random.Generator, clock: Clock
) -> Iterator[Flags]:
    """Distinct sets of open bases, each made from the best so far by dropping a few and adding greedily."""
    network = recourse.network
    keep = network.operating_cost + network.build_cost / network.duration[stage:].sum()
    best, least, seen = network.standing, np.inf, set()
    for _ in range(tries):
        dropped = random.permutation(np.flatnonzero(best & ~network.standing))[: random.integers(1, 4)]
        is_open = best.copy()
        is_open[dropped] = False
        # Without the noise and the ban, the same bases would come straight back.
        seeming_keep = keep * random.lognormal(0, 0.3, len(keep))
        seeming_keep[dropped[: random.integers(2)]] = np.inf
        while True:
            if clock.expired:
                return
            supply = recourse.supply(is_open, demand)
            profit = np.where(is_open, 0.0, recourse.savings(supply.site_prices[2], demand) - seeming_keep)
            if profit.max() <= 0:
                break
            is_open[profit.argmax()] = True
        if (cost := supply.expected_cost + keep[is_open].sum()) < least:
            best, least = is_open, cost
        if is_open.tobytes() not in seen:
            seen.add(is_open.tobytes())
            yield is_open
