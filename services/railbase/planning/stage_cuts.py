"""What C&CG knows of one stage: the worst demands met so far, kept as optimality cuts in the bases' sizes alone.

For any sink prices up to the penalties, supplying a demand costs at least its value at those prices, less what the open
bases could earn selling at them. That is linear in the levels that the bases have reached, and lies below the stage's
worst-case cost because the demand is one of those possible.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from railbase.clock import Clock
from railbase.milp import Program
from railbase.network import Floats, Ints, Setup
from railbase.planning.cut_table import CutTable
from railbase.planning.problem import Problem
from railbase.planning.proof import Proof
from railbase.planning.tuning import TUNING
from railbase.planning.worst_case import climb
from railbase.supply.recourse import Supply
from railbase.supply.threads import side_by_side

SAME_COST = 1 + 1e-9

Value = TypeVar("Value")


class Found(NamedTuple):
    """The worst demand found for bases of given sizes, with the best stock found for them."""

    cost: float
    rise: Floats  # [site]
    setup: Setup


class Duals(NamedTuple):
    """What a cut is made from."""

    price: Floats  # [scenario, sink]
    rise: Floats  # [site]


class StageCuts:
    """Costs are those of supply and of holding stock, discounted over the whole stage. `size` is [base]."""

    def __init__(self, problem: Problem, index: int, tolerance: float) -> None:
        network = self._network = problem.network
        self._recourse, self._weight, self._tolerance = problem.recourse_in(index), network.weight[index], tolerance
        self._demands, self._largest = problem.demands(index), problem.rules.largest[index]
        self._found: dict[bytes, Found] = {}
        self._checked: dict[bytes, int] = {}  # how many cuts there were when that was last held against them
        self._proofs: dict[bytes, Proof] = {}
        self._last_prices: Floats | None = None  # from which the next supply starts
        self._next_rise: Floats | None = None  # the costliest at the last point of the relaxation
        self._core: Floats | None = None  # that point
        self._mean: Duals | None = None  # a running one over the relaxation's cuts, which comes near its optimal duals
        self._tries: Counter[bytes] = Counter()
        self.cuts = CutTable(self._recourse.capacity.size)  # in `share[base, level]`, flattened
        self.is_slow = self._recourse.cells > TUNING.slow_cells
        self.floor = 0.0  # no allowed plan costs less in this stage

    def start(self) -> None:
        """Find the floor, and the first cut."""
        rise, supply = self._first_worst_case(Setup.of(self._network, self._largest))
        self._learn(self._largest, rise, supply)

    def bound(self, size: Ints) -> float:
        """What the cuts say that these sizes cost at least."""
        return float(self.cuts.at(self._network.sizes.reached(size).ravel()).max(initial=self.floor))

    def found(self, size: Ints) -> Found:
        """Prices these sizes, unless no demand that is known costs them more than the one in hand."""
        key = size.tobytes()
        if self._checked.get(key) != (cuts := len(self.cuts)):
            self._bring_up_to_date(size, self._found.get(key))
            self._checked[key] = cuts
        return self._found[key]

    def refine(self, size: Ints, tolerance: float, clock: Clock) -> bool:
        """Bring `found` and `bound` nearer. Returns whether they were over the relative `tolerance` apart.

        Without stock they meet at once.
        """
        return False

    def tighten(self, size: Ints, tolerance: float, clock: Clock) -> bool:
        """Take one step towards the cost of these sizes, the cheapest step first. Returns whether one was left."""
        key = size.tobytes()
        if key in self._found:
            return self.refine(size, tolerance, clock)
        share, self._tries[key] = Setup.of(self._network, size).share, self._tries[key] + 1
        if self._tries[key] == 1 and self._core is not None:
            # A cut made a little way towards the relaxation's optimum holds up much better among the neighbours
            # (Magnanti and Wong, 1981), and is often enough to rule these sizes out.
            reach = TUNING.stock_towards_core if self._recourse.uses_stock else TUNING.towards_core
            self._cut_at(share + reach * (self._core - share), None)
        elif self._tries[key] <= 2 and (self._recourse.uses_stock or not self._demands.certain):
            self._cut_at(share, None)
        else:
            self.found(size)
        return True

    def separate(self, share: Floats) -> None:
        """Add a cut at this point `share[base, level]` of the linear relaxation.

        Those points lie close together, so each takes one step of the climb to the worst demand for the next.
        """
        supply, self._core = self._cut_at(share, self._next_rise), share
        self._next_rise = self._demands.costliest(self._recourse.expected(supply.prices.marginal))
        latest = Duals(supply.prices.middle, self._next_rise)
        price, rise = self._mean = self._mean or Duals(latest.price.copy(), latest.rise.copy())
        price += TUNING.latest_weight * (latest.price - price)
        rise += TUNING.latest_weight * (latest.rise - rise)

    def duals_towards(self, size: Ints) -> Duals | None:
        """Halfway from those of the relaxation, if it has been cut, to the nearest that are optimal for these sizes."""
        if self._mean is None:
            return None
        found, (price, rise) = self.found(size), self._mean
        exact = self._recourse.supply(found.setup, self._demands.at(found.rise), self._last_prices).prices
        return Duals((price + price.clip(exact.lowest, exact.highest)) / 2, (rise + found.rise) / 2)

    def prove(self, size: Ints, branches: int, clock: Clock, enough: float = 0.0) -> float:
        """An upper bound on the worst case of what is `found`, tighter with each call until within `enough`.

        A worse demand met on the way becomes a cut.
        """
        found = self.found(size)
        if self._demands.certain:
            return found.cost
        key, setup = size.tobytes() + found.setup.stock.tobytes(), found.setup
        proof = self._proofs.pop(key, None) or Proof(self._recourse, setup, self._demands, found.rise, self._tolerance)
        self._proofs = dict([*self._proofs.items(), (key, proof)][-TUNING.proofs_kept :])
        proof.advance(branches, clock, enough)
        if self._cost(setup, proof.cost) > found.cost:
            self._learn(size, proof.rise, self._recourse.supply(setup, self._demands.at(proof.rise), self._last_prices))
        return self._cost(setup, proof.ceiling)

    def add_cover(self, program: Program, reached: Ints, most: float) -> None:
        """Where a shortage never pays, require capacity for the demand, and as many bases as that takes.

        That holds for all sizes that cost at most `most` in this stage. `reached` is [base, level].
        """
        demand, capacity = self._demands.at(self.cuts.rises[0]), self._recourse.capacity
        least_penalty = self._weight * self._network.penalty.min(where=demand > 0, initial=np.inf)
        if demand.any() and most < TUNING.cover_shortfall * least_penalty * demand.sum():
            needed = (demand.sum() - most / least_penalty) * (1 - 1e-9)
            added = np.diff(np.minimum(capacity / needed, 1.0), axis=1, prepend=0.0)
            program.add(program.rows(lower=1), reached, added)
            fewest = 1 + np.searchsorted(np.cumsum(np.sort(capacity[:, -1])[::-1]), needed)
            program.add(program.rows(lower=fewest), reached[:, 0])

    def _bring_up_to_date(self, size: Ints, known: Found | None) -> None:
        setup = known.setup if known else Setup.of(self._network, size)
        values = self.cuts.at(setup.share.ravel())
        if known is None or values.max() > known.cost * SAME_COST:
            self._learn(size, *self._climb(setup, self.cuts.rises[values.argmax()]))

    def _first_worst_case(self, everything: Setup) -> tuple[Floats, Supply]:
        rise = self._demands.costliest(self._network.penalty)
        rise, supply = self._climb(everything, rise)
        self.floor = self._weight * supply.expected_cost
        return rise, supply

    def _climb(self, setup: Setup, rise: Floats, enough: float = np.inf) -> tuple[Floats, Supply]:
        rise, supply = climb(self._recourse, setup, self._demands, rise, self._last_prices, enough)
        self._last_prices = supply.state.price
        return rise, supply

    def _cost(self, setup: Setup, supply_cost: float) -> float:
        return self._weight * (supply_cost + float((setup.stock @ self._network.materials.holding_cost).sum()))

    def _cut_at(self, share: Floats, rise: Floats | None) -> Supply:
        """Add a cut at a point, for this rise or else the worst known there."""
        rise = self.cuts.rises[self.cuts.at(share.ravel()).argmax()] if rise is None else rise
        return self._cut_through(Setup(share, np.zeros(self._network.materials.handled.shape)), rise)

    def _cut_through(self, setup: Setup, rise: Floats) -> Supply:
        rise, supply = self._climb(setup, rise, enough=0.0)
        self._cut(supply, supply.prices.middle, rise)
        return supply

    def _learn(self, size: Ints, rise: Floats, supply: Supply) -> None:
        """Note a supply's cost if its demand is the worst found for its setup, or its stock the best for its sizes."""
        found = Found(self._cost(supply.setup, supply.expected_cost), rise, supply.setup)
        if (known := self._found.get(size.tobytes())) and known.setup is found.setup and found.cost <= known.cost:
            return
        # Any optimal prices give a cut that is exact here. The highest also foresee what closing a base would cost.
        self._cut(supply, supply.prices.highest, rise)
        if known is None or known.setup is found.setup or found.cost < known.cost:
            self._found[size.tobytes()] = found

    def _cut(self, supply: Supply, price: Floats, rise: Floats) -> None:
        """Add the cut for a supply's demand at these `price[scenario, sink]`."""
        cut = supply.cut(price)
        self._add_to_master(self._weight * cut.constant, self._weight * cut.saving.ravel(), rise)

    def _add_to_master(self, constant: float, savings: Floats, rise: Floats) -> None:
        # A level is reached in full or not at all, so a saving that alone takes the cut below the floor can stop there.
        self.cuts.add(constant, np.minimum(savings, max(0.0, constant - self.floor)), rise)


def in_each_stage(
    stages: Sequence[StageCuts], work: Callable[[StageCuts, np.ndarray], Value], by_stage: np.ndarray
) -> list[Value]:
    """Side by side where the kernels take most of the time."""
    return side_by_side(work, stages, by_stage) if stages[0].is_slow else list(map(work, stages, by_stage))
