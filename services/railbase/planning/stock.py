"""A stage in which bases can hold stock. The stock is chosen here, so the master stays a program in sizes alone.

For given sizes the stage's cost is convex in stock, and its least value is found by cutting planes (Kelley, 1960). The
linear program's duals weigh those cuts into one. With each base's stock set to whatever suits that cut best, it is a
cut in sizes alone, and holds whatever stock a plan has.
"""

import numpy as np

from railbase.clock import Clock
from railbase.network import Floats, Ints, Setup
from railbase.network.sizes import at_size
from railbase.planning.cut_table import CutTable
from railbase.planning.problem import Problem
from railbase.planning.stage_cuts import SAME_COST, Found, StageCuts
from railbase.planning.stock_program import StockProgram
from railbase.planning.tuning import TUNING
from railbase.supply.recourse import Supply


class StockedStageCuts(StageCuts):
    def __init__(self, problem: Problem, index: int, tolerance: float) -> None:
        super().__init__(problem, index, tolerance)
        network, rate = problem.network, problem.recourse.links.stock_rate
        # More stock than covers the peak demand through the longest closure is never shipped.
        peak = np.bincount(network.sink_material, network.demand[index] + network.deviation[index], rate.shape[2])
        most = peak / rate.min(axis=0, where=rate > 0, initial=np.inf)  # [base, material]
        self._useful = most > 0
        self._storage = np.minimum(network.sizes.storage, most.sum(axis=1, keepdims=True))  # [base, size]
        self._added_storage = np.diff(self._storage)
        self._holding = self._weight * network.materials.holding_cost
        self._joint = CutTable(self._recourse.capacity.size + most.size)  # in shares, then stock; without holding cost
        self._recent = np.zeros(most.shape)  # the last good stock of each base, as a first guess for other sizes
        self._last_stock = self._recent
        self._stalled: dict[bytes, float] = {}

    def start(self) -> None:
        # No plan has more: every material takes the whole storage, and at no cost.
        stock = at_size(self._storage, self._largest)[:, None] * self._useful
        rise, supply = self._first_worst_case(Setup.of(self._network, self._largest, stock))
        self._cut(supply, supply.prices.highest, rise)
        self._add_to_master(self.floor, np.zeros(self._recourse.capacity.size), rise)

    def refine(self, size: Ints, tolerance: float, clock: Clock) -> bool:
        cost, bound = self.found(size).cost, self.bound(size)
        if bound >= cost * (1 - tolerance) or self._stalled.get(size.tobytes()) == cost:
            return False
        self._descend(size, TUNING.stock_steps, tolerance, clock)
        if self.found(size).cost == cost and self.bound(size) <= bound and not clock.expired:
            self._stalled[size.tobytes()] = cost  # the linear program's precision is spent
        return True

    def separate(self, share: Floats) -> None:
        super().separate(share)
        np.divide(self._last_stock, share[:, :1], out=self._recent, where=share[:, :1] > 0.1)

    def _bring_up_to_date(self, size: Ints, known: Found | None) -> None:
        setup = known.setup if known else self._fitted(Setup.of(self._network, size).share, self._recent)
        if known is None or self._known_cost(setup) > known.cost * SAME_COST:
            self._price(size, setup)
        if known is None:
            self._descend(size, TUNING.first_stock_steps, TUNING.first_stock_tolerance, Clock())

    def _cut_at(self, share: Floats, rise: Floats | None) -> Supply:
        start = self._fitted(share, self._recent * share[:, :1])
        program = self._program(start)
        setup = self._fitted(share, (start.stock + program.solve()) / 2)
        supply = self._cut_through(setup, self._likeliest_rise(setup) if rise is None else rise)
        program.solve()
        self._project(program)
        self._last_stock = setup.stock
        return supply

    def _descend(self, size: Ints, steps: int, tolerance: float, clock: Clock) -> None:
        """Kelley's optimum jumps about, so the next stock tried is halfway to it, unless that cut nothing off."""
        best = self._found[size.tobytes()]
        program, reach, last_cost = self._program(best.setup), 0.5, -np.inf
        for step in range(steps + 1):
            stock = program.solve()
            if step == steps or program.cost >= best.cost * (1 - tolerance) or clock.expired:
                break
            cut_off = program.cost > last_cost * SAME_COST or step == 0
            reach, last_cost = 0.5 if cut_off else 1.0, program.cost
            self._price(size, self._fitted(best.setup.share, best.setup.stock + reach * (stock - best.setup.stock)))
            best = self._found[size.tobytes()]
        self._project(program)
        self._recent[size > 0] = best.setup.stock[size > 0]

    def _price(self, size: Ints, setup: Setup) -> None:
        """Only a stock that may be the best for its sizes is worth the climb to its worst demand."""
        known, rise = self._found.get(size.tobytes()), self._likeliest_rise(setup)
        to_beat = (
            np.inf if known is None or known.setup is setup else (known.cost - self._cost(setup, 0.0)) / self._weight
        )
        self._learn(size, *self._climb(setup, rise, enough=to_beat))

    def _program(self, start: Setup) -> StockProgram:
        room = self._room(start.share) * self._useful
        return StockProgram(self._joint, start, room, self._holding, self.floor, self._known_cost(start))

    def _room(self, share: Floats) -> Floats:
        """[base, 1]"""
        return (self._added_storage * share).sum(axis=1, keepdims=True)

    def _likeliest_rise(self, setup: Setup) -> Floats:
        return self._joint.rises[self._joint.at(_point(setup)).argmax()]

    def _known_cost(self, setup: Setup) -> float:
        return float(self._joint.at(_point(setup)).max()) + self._cost(setup, 0.0)

    def _fitted(self, share: Floats, stock: Floats) -> Setup:
        """This stock, scaled down where it does not fit."""
        room, held = self._room(share), stock.sum(axis=1, keepdims=True)
        stock = stock * np.divide(room, held, out=np.ones(held.shape), where=held > room)
        return Setup(share, np.where(stock > 1e-9 * room, stock, 0.0))

    def _cut(self, supply: Supply, price: Floats, rise: Floats) -> None:
        cut = supply.cut(price)
        savings = np.append(cut.saving, cut.stock_value)
        self._checked.clear()
        self._joint.add(self._weight * cut.constant, self._weight * savings, rise)

    def _project(self, program: StockProgram) -> None:
        """Give the master the average of the cuts under the program's duals; any weight left over goes to the floor."""
        cuts, weights = program.duals()
        constant = weights @ self._joint.constants[cuts] + (1 - weights.sum()) * self.floor
        saving, stock_value = np.split(weights @ self._joint.savings[cuts], [self._recourse.capacity.size])
        profit = ((stock_value.reshape(self._useful.shape) - self._holding) * self._useful).max(axis=1).clip(0)
        rise = self._joint.rises[cuts[weights.argmax()] if len(cuts) else 0]
        self._add_to_master(constant, saving + (profit[:, None] * self._added_storage).ravel(), rise)


def _point(setup: Setup) -> Floats:
    return np.append(setup.share, setup.stock)
