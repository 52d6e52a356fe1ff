"""Finding demand that costs a set of open bases dearly. What is found here is a floor; `proof` gives the ceiling."""

from dataclasses import dataclass

import numpy as np

from railbase.network import Flags, Floats
from railbase.supply.recourse import Recourse, Supply


@dataclass(frozen=True, eq=False)
class Demands:
    """One stage's possible demands: `nominal + rise * deviation`, the rises adding up to `gamma` at most."""

    nominal: Floats  # [site]
    deviation: Floats  # [site]
    gamma: float

    @property
    def certain(self) -> bool:
        """Whether the worst case is the same for every plan."""
        return self.gamma == 0 or self.gamma >= int(np.count_nonzero(self.deviation))

    def at(self, rise: Floats) -> Floats:
        return self.nominal + rise * self.deviation

    def dearest(self, unit_cost: Floats) -> Floats:
        """The rise that costs most if each site's demand has a constant `unit_cost`."""
        return spend(self.gamma, unit_cost * self.deviation) * (self.deviation > 0)


def spend(budget: float, value: Floats) -> Floats:
    """Shares between 0 and 1 that add up to `budget`, given to the highest values first."""
    share = np.empty(len(value))
    share[np.argsort(-value, kind="stable")] = np.minimum(np.maximum(budget - np.arange(len(value)), 0), 1)
    return share


def climb(
    recourse: Recourse, is_open: Flags | Floats, demands: Demands, rise: Floats, steps: int = 10
) -> tuple[Floats, Supply]:
    """From `rise`, move to the dearest rise at the current prices for as long as the cost goes up."""
    if demands.certain:
        rise = demands.dearest(np.ones(len(rise)))
    supply = recourse.supply(is_open, demands.at(rise))
    for _ in range(0 if demands.certain else steps):
        unit_cost = recourse.probability @ supply.site_prices[2]
        next_rise = demands.dearest(unit_cost)
        if (next_rise - rise) @ (unit_cost * demands.deviation) <= 1e-9 * supply.expected_cost:
            break
        next_supply = recourse.supply(is_open, demands.at(next_rise))
        if next_supply.expected_cost <= supply.expected_cost:
            break
        rise, supply = next_rise, next_supply
    return rise, supply
