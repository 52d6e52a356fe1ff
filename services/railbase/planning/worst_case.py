"""Searching for the demand that costs a setup most. What is found here is a lower bound; `proof` gives the upper."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railbase.network import Floats, Ints, Network, Setup
from railbase.supply.recourse import Recourse, Supply

_MOST_STEPS = 10


@dataclass(frozen=True, eq=False)
class Demands:
    """One stage's possible demands: each site rises by a share of its deviations, in all by `gamma` at most."""

    network: Network
    nominal: Floats  # [sink]
    deviation: Floats  # [sink]
    gamma: float

    @classmethod
    def of(cls, network: Network, stage: int, gamma: float) -> "Demands":
        return cls(network, network.demand[stage], network.deviation[stage], float(gamma))

    @cached_property
    def site_deviation(self) -> Floats:
        """[site], in space."""
        return self.network.by_site(self.deviation)

    @cached_property
    def certain(self) -> bool:
        """Whether the worst case is the same for every plan."""
        return self.gamma == 0 or self.gamma >= int(np.count_nonzero(self.site_deviation))

    def at(self, rise: Floats) -> Floats:
        """[sink] for `rise[site]`."""
        return self.nominal + rise[self.network.sink_site] * self.deviation

    def value(self, unit_cost: Floats) -> Floats:
        """[site]: what its whole rise costs at `unit_cost[sink]`."""
        return self.network.by_site(unit_cost * self.deviation)

    def costliest(self, unit_cost: Floats) -> Floats:
        """The `rise[site]` that costs most if each sink's demand has a constant `unit_cost`."""
        can_rise = self.site_deviation > 0
        return spend(self.gamma, np.where(can_rise, self.value(unit_cost), -1.0)) * can_rise

    def sinks_of(self, sites: Ints) -> Ints:
        """The sinks of these distinct sites that can rise, site by site in their order."""
        if len(self.deviation) == len(self.site_deviation):
            return sites
        rank = np.full(len(self.site_deviation), -1)
        rank[sites] = np.arange(len(sites))
        sinks = np.flatnonzero((rank[self.network.sink_site] >= 0) & (self.deviation > 0))
        return sinks[np.argsort(rank[self.network.sink_site[sinks]], kind="stable")]


def spend(budget: float, value: Floats) -> Floats:
    """Shares between 0 and 1 that add up to `budget`, given to the highest values first."""
    share = np.empty(len(value))
    share[np.argsort(-value, kind="stable")] = np.minimum(np.maximum(budget - np.arange(len(value)), 0), 1)
    return share


def climb(
    recourse: Recourse,
    setup: Setup,
    demands: Demands,
    rise: Floats,
    start: Floats | None = None,
    enough: float = np.inf,
) -> tuple[Floats, Supply]:
    """From `rise[site]`, move to the costliest rise at the current dual prices for as long as the cost goes up.

    It stops at a cost per time unit that is `enough`. `start` is as for `Recourse.supply`.
    """
    if demands.certain:
        rise = np.where(demands.site_deviation > 0, float(demands.gamma > 0), 0.0)
    supply = recourse.supply(setup, demands.at(rise), start)
    for _ in range(0 if demands.certain else _MOST_STEPS):
        if supply.expected_cost >= enough:
            break
        unit_cost = recourse.expected(supply.prices.marginal)
        next_rise = demands.costliest(unit_cost)
        if (next_rise - rise) @ demands.value(unit_cost) <= 1e-9 * supply.expected_cost:
            break
        next_supply = recourse.supply(setup, demands.at(next_rise), supply.state.price)
        if next_supply.expected_cost <= supply.expected_cost:
            break
        rise, supply = next_rise, next_supply
    return rise, supply
