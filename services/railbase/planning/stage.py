"""What C&CG knows of one stage: the worst demands met so far, kept as cuts in the open bases alone.

For any site prices up to the penalties, supplying a demand costs at least its value at those prices, less what the open
bases could earn selling at them. That is a linear function of which bases are open, and lies below the stage's
worst-case cost because the demand is one of those possible.
"""

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats
from railbase.planning.problem import Problem
from railbase.planning.proof import Proof
from railbase.planning.worst_case import climb
from railbase.supply.recourse import Supply


class Stage:
    """Costs here are for the stage's whole duration."""

    def __init__(self, problem: Problem, index: int, tolerance: float) -> None:
        network = problem.network
        self._recourse, self._duration, self._tolerance = problem.recourse, network.duration[index], tolerance
        self._demands = problem.demands(index)
        self._found: dict[bytes, tuple[float, Floats]] = {}
        self._proofs: dict[bytes, Proof] = {}
        self._rises: list[Floats] = []  # by cut
        self._table = np.empty((64, 1 + len(network.base_ids)))  # [cut, constant and savings], with room to grow

        everything = problem.earliest <= index
        rise, supply = climb(self._recourse, everything, self._demands, self._demands.dearest(network.penalty))
        self.floor = self._duration * supply.expected_cost  # no allowed plan costs less in this stage
        self._learn(everything, rise, supply)

    @property
    def constants(self) -> Floats:
        """[cut]"""
        return self._table[: len(self._rises), 0]

    @property
    def savings(self) -> Floats:
        """[cut, base]: each cut reads `cost >= constant - savings @ is_open`."""
        return self._table[: len(self._rises), 1:]

    def cuts_at(self, is_open: Flags | Floats) -> Floats:
        return self.constants - self.savings @ is_open

    def cost(self, is_open: Flags) -> float:
        """The cost of the worst demand found for these bases. The cuts reach it from then on."""
        cuts = self.cuts_at(is_open)
        highest = cuts.argmax()
        known = self._found.get(is_open.tobytes())
        if known is None or cuts[highest] > known[0] * (1 + 1e-9):
            self._learn(is_open, *climb(self._recourse, is_open, self._demands, self._rises[highest]))
        return self._found[is_open.tobytes()][0]

    def rise(self, is_open: Flags) -> Floats:
        """[site]: the worst demand found for these bases."""
        self.cost(is_open)
        return self._found[is_open.tobytes()][1]

    def separate(self, share: Floats) -> None:
        """Add the cut that is highest where each base is open by this share."""
        rise, supply = climb(self._recourse, share, self._demands, self._rises[self.cuts_at(share).argmax()], steps=1)
        needed, fallback, _ = supply.site_prices
        self._add_cut((needed + fallback) / 2, rise, supply)

    def prove(self, is_open: Flags, branches: int, clock: Clock) -> float:
        """A ceiling on these bases' worst case, tighter with each call. A worse demand met on the way becomes a cut."""
        key, rise = is_open.tobytes(), self.rise(is_open)
        if self._demands.certain:
            return self._found[key][0]
        if key not in self._proofs:
            self._proofs[key] = Proof(self._recourse, is_open, self._demands, rise, self._tolerance)
        proof = self._proofs[key]
        proof.advance(branches, clock)
        if self._duration * proof.cost > self._found[key][0]:
            self._learn(is_open, proof.rise, self._recourse.supply(is_open, self._demands.at(proof.rise)))
        return self._duration * proof.ceiling

    def _learn(self, is_open: Flags, rise: Floats, supply: Supply) -> None:
        cost = self._duration * supply.expected_cost
        if cost <= self._found.get(is_open.tobytes(), (-1.0,))[0]:
            return
        self._found[is_open.tobytes()] = cost, rise
        # Any optimal prices give a cut that is exact here. The highest also foresee what closing a base would cost.
        self._add_cut(supply.site_prices[1], rise, supply)

    def _add_cut(self, site_price: Floats, rise: Floats, supply: Supply) -> None:
        count = len(self._rises)
        if count == len(self._table):
            self._table = np.concatenate([self._table, np.empty_like(self._table)])
        constant = self._duration * (self._recourse.probability @ site_price @ supply.demand)
        savings = self._duration * self._recourse.savings(site_price, supply.demand)
        self._table[count, 0] = constant
        # A base is open in full or not at all, so a saving that alone takes the cut below the floor can stop there.
        self._table[count, 1:] = np.minimum(savings, max(0.0, constant - self.floor))
        self._rises.append(rise)
