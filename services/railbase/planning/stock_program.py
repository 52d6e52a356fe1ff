"""The linear program for one stage's cheapest stock according to its cuts, by the dual simplex method.

It is small and dense, and a solve meets thousands of them: loading one into an LP solver takes ten times as long as
solving it here. No bound rests on its precision, since any weights that it gives the cuts make a valid cut.
"""

from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints, Setup
from railbase.planning.cut_table import CutTable
from railbase.supply.compiled import compiled, compiled_step

_TOLERANCE = 1e-10  # of the stage's cost, or of a base's storage
_MOST_WORK = 300_000_000  # entries of the tableau changed in one solve, so that a time limit is kept
_BATCH = 16  # broken cuts that join the watched ones at a time


class _Tableau(NamedTuple):
    """The variables are the stocks, as shares of their bases' storage, and then the supply cost above the floor.

    The constraints are numbered: each variable at least 0, each base's storage, the cuts. Each column stands for the
    slack of a constraint that is tight, and each row for a variable that is not held at 0.
    """

    value: Floats  # [variable]
    tight: Ints  # [column], its constraint
    dual: Floats  # [column]
    slope: Floats  # [row, column]
    row_variable: Ints  # [row], -1 for one that is not in use


class StockProgram:
    def __init__(
        self, cuts: CutTable, start: Setup, room: Floats, holding: Floats, floor: float, typical: float
    ) -> None:
        """For the shares of `start`, with `room[base, material]` if that material alone took the base's storage.

        The `cuts` are in shares and then stock, and may grow between solves. `typical` is the size of their values.
        """
        self._cuts, self._share, self._shape = cuts, start.share.ravel(), room.shape
        self._free = np.flatnonzero(room)
        self._unit, self._floor, self._money = room.ravel()[self._free], floor, typical or 1.0
        self._base, material = np.divmod(self._free, room.shape[1])
        self._costs = np.append(holding[material] * self._unit / self._money, 1.0)
        count = len(self._costs)
        rows = min(count, len(room) + 512)
        self._tableau = _Tableau(
            np.zeros(count), np.arange(count), self._costs.copy(), np.empty((rows, count)), np.full(rows, -1)
        )
        self._near = start.stock.ravel()[self._free] / self._unit
        self.cost = 0.0

    def solve(self) -> Floats:
        """[base, material]. It also sets `cost`, with holding."""
        cuts, values = self._cuts, self._tableau.value
        rows = _cut_rows(cuts.constants, cuts.savings, self._share, self._free, self._unit, self._floor, self._money)
        _optimise(self._tableau, *rows, self._base, self._shape[0], self._near)
        self._near = values[:-1].copy()
        self.cost = self._floor + self._money * float(np.einsum("v,v", self._costs, values))
        stock = np.zeros(self._shape)
        stock.flat[self._free] = values[:-1].clip(0, 1) * self._unit
        return stock

    def duals(self) -> tuple[Ints, Floats]:
        """The tight cuts, and weights for them that add up to 1 at most."""
        cuts = self._tableau.tight - len(self._costs) - self._shape[0]
        weights = self._tableau.dual[cuts >= 0].clip(0)
        return cuts[cuts >= 0], weights / max(1.0, weights.sum())


@compiled
def _cut_rows(
    constants: Floats, savings: Floats, share: Floats, free: Ints, unit: Floats, floor: float, money: float
) -> tuple[Floats, Floats]:
    """The cuts as `coefficient[variable, cut] @ value >= height[cut]`."""
    coefficient, height = np.ones((len(free) + 1, len(constants))), constants - floor
    for cut in range(len(constants)):
        for level, reached in enumerate(share):
            height[cut] -= savings[cut, level] * reached
        for variable, place in enumerate(free):
            coefficient[variable, cut] = savings[cut, len(share) + place] * (unit[variable] / money)
    return coefficient, height / money


@compiled
def _optimise(tableau: _Tableau, coefficient: Floats, height: Floats, base: Ints, bases: int, near: Floats) -> None:
    """Only the cuts that are highest `near` the last stock are watched, until the optimum is found to break others."""
    count, cuts = coefficient.shape
    watched, is_watched, broken = np.empty(cuts, np.int64), np.zeros(cuts, np.bool_), np.empty(cuts)
    normal, step, load = np.empty(count), np.empty(count), np.empty(bases)
    _shortfalls(coefficient, height, near, broken)
    watching = _watch(broken, -np.inf, watched, is_watched, 0)
    for _ in range(min(200 + 50 * count, 10 + _MOST_WORK // (count * min(count, bases + cuts)))):
        entering, shortfall = _most_broken(tableau, coefficient, height, base, watched[:watching], load)
        if entering < 0:
            _shortfalls(coefficient, height, tableau.value, broken)
            before, watching = watching, _watch(broken, _TOLERANCE, watched, is_watched, watching)
            if watching == before:
                return
            continue
        for variable in range(count):
            if entering >= count + bases:
                normal[variable] = coefficient[variable, entering - count - bases]
            elif entering >= count:
                normal[variable] = -1.0 if variable < len(base) and base[variable] == entering - count else 0.0
            else:
                normal[variable] = variable == entering
        if not _pivot(tableau, entering, normal, shortfall, step):
            return


@compiled_step
def _shortfalls(coefficient: Floats, height: Floats, value: Floats, broken: Floats) -> None:
    for cut in range(len(height)):
        broken[cut] = height[cut]
    for variable, amount in enumerate(value):
        if amount != 0:
            for cut in range(len(height)):
                broken[cut] -= coefficient[variable, cut] * amount


@compiled_step
def _watch(broken: Floats, least: float, watched: Ints, is_watched: Flags, watching: int) -> int:
    """Add the cuts that are most `broken`, and by more than `least`. Returns how many are watched now."""
    for _ in range(_BATCH):
        worst, most = -1, least
        for cut, shortfall in enumerate(broken):
            if shortfall > most and not is_watched[cut]:
                worst, most = cut, shortfall
        if worst < 0:
            break
        watched[watching], is_watched[worst] = worst, True
        watching += 1
    return watching


@compiled_step
def _most_broken(
    tableau: _Tableau, coefficient: Floats, height: Floats, base: Ints, watched: Ints, load: Floats
) -> tuple[int, float]:
    """A constraint and its shortfall, or -1. Cuts come only once the stock is possible."""
    value, entering, most = tableau.value, -1, _TOLERANCE
    for index in range(len(load)):
        load[index] = 0.0
    for variable in tableau.row_variable:
        if variable >= 0 and -value[variable] > most:
            entering, most = variable, -value[variable]
        if 0 <= variable < len(base):
            load[base[variable]] += value[variable]
    for index, taken in enumerate(load):
        if taken - 1 > most:
            entering, most = len(value) + index, taken - 1
    if entering >= 0:
        return entering, most
    for cut in watched:
        shortfall = height[cut]
        for variable in tableau.row_variable:
            if variable >= 0:
                shortfall -= coefficient[variable, cut] * value[variable]
        if shortfall > most:
            entering, most = len(value) + len(load) + cut, shortfall
    return entering, most


@compiled_step
def _pivot(tableau: _Tableau, entering: int, normal: Floats, shortfall: float, step: Floats) -> bool:
    """Make the constraint `entering`, with the coefficients `normal[variable]`, tight. Returns whether it could."""
    value, tight, dual, slope, row_variable = tableau
    count, spare = len(value), -1
    for column in range(count):
        step[column] = normal[tight[column]] if tight[column] < count else 0.0
    for row, variable in enumerate(row_variable):
        if variable < 0:
            spare = row
        elif normal[variable] != 0:
            for column in range(count):
                step[column] += normal[variable] * slope[row, column]
    leaving = _ratio_test(dual, step)
    if leaving < 0 or (tight[leaving] < count and spare < 0):
        return False

    if tight[leaving] < count:
        row_variable[spare] = tight[leaving]
        for column in range(count):
            slope[spare, column] = column == leaving
    for row, variable in enumerate(row_variable):
        if variable >= 0 and variable == entering:
            value[variable], row_variable[row] = 0.0, -1
        elif variable >= 0 and slope[row, leaving] != 0:
            rate = slope[row, leaving] / step[leaving]
            value[variable] += rate * shortfall
            for column in range(count):
                slope[row, column] -= rate * step[column]
            slope[row, leaving] = rate
    ratio = dual[leaving] / step[leaving]
    for column in range(count):
        dual[column] = max(0.0, dual[column] - ratio * step[column])
    dual[leaving], tight[leaving] = ratio, entering
    return True


@compiled_step
def _ratio_test(dual: Floats, step: Floats) -> int:
    """The column whose dual first reaches 0, or -1. Among near ties, the largest pivot (Harris, 1973)."""
    limit, leaving, largest = np.inf, -1, 1e-11
    for column, rate in enumerate(step):
        if rate > largest:
            limit = min(limit, (dual[column] + 1e-13) / rate)
    for column, rate in enumerate(step):
        if rate > largest and dual[column] <= limit * rate:
            leaving, largest = column, rate
    return leaving
