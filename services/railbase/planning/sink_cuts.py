"""A stage in which no capacity can bind and demand is certain. Each sink's cost then has cuts of its own.

The master can combine what it learnt of different sinks from different plans, which one cut for the whole stage
cannot offer (Birge and Louveaux, 1988).
"""

import numpy as np

from railbase.network import Floats
from railbase.planning.problem import Problem
from railbase.planning.stage_cuts import StageCuts
from railbase.supply.recourse import Supply


class SeparableStageCuts(StageCuts):
    def __init__(self, problem: Problem, index: int, tolerance: float) -> None:
        super().__init__(problem, index, tolerance)
        self.sinks = np.empty(0, dtype=np.int64)  # [cut]
        self.constants = np.empty(0)  # [cut]: each reads `the sink's cost >= constant - savings @ is_open`
        self.savings = np.empty((0, len(problem.network.base_ids)))

    @staticmethod
    def fits(problem: Problem, index: int) -> bool:
        demands, recourse = problem.demands(index), problem.recourse
        peak = demands.nominal + demands.deviation
        reach = np.bincount(recourse.links.base, peak[recourse.links.sink])[:-1]
        return demands.certain and not recourse.uses_stock and bool((recourse.capacity[:, 0] >= reach).all())

    def sink_bounds(self, is_open: Floats) -> Floats:
        """[sink]: what the cuts say that each costs at least."""
        bounds = np.zeros(len(self._network.sink_site))
        np.maximum.at(bounds, self.sinks, self.constants - np.einsum("cb,b->c", self.savings, is_open))
        return bounds

    def _cut(self, supply: Supply, price: Floats, rise: Floats) -> None:
        """Keeps only the sinks' cuts that say something new of this setup."""
        super()._cut(supply, price, rise)
        links, expected, worth = self._recourse.links, self._recourse.expected, self._weight * supply.demand
        savings = np.zeros((len(worth), self.savings.shape[1] + 1))
        savings[links.sink, links.base] = worth[links.sink] * expected((price[:, links.sink] - links.cost).clip(0))
        constants, savings, is_open = worth * expected(price), savings[:, :-1], supply.setup.share[:, 0]
        values = constants - np.einsum("kb,b->k", savings, is_open)
        new = np.flatnonzero(values > self.sink_bounds(is_open) + 1e-9 * constants)
        self.sinks, self.constants = np.append(self.sinks, new), np.append(self.constants, constants[new])
        self.savings = np.vstack([self.savings, savings[new]])
