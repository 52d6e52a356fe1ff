"""The stock's own simplex method against an LP solver."""

import numpy as np
import pytest

from railbase import milp
from railbase.milp.relaxation import Relaxation
from railbase.network import Setup
from railbase.planning.cut_table import CutTable
from railbase.planning.stock_program import StockProgram


def least_cost(cuts, share, room, holding, floor):
    program = milp.Program()
    held = program.variables(room.shape, cost=holding * room, upper=1)
    supply = program.variables((), cost=1, lower=floor)
    program.add(program.rows(len(room), upper=1)[:, None], held)
    rows = program.rows(len(cuts), lower=cuts.constants - cuts.savings[:, : share.size] @ share.ravel())
    program.add(rows[:, None], held.ravel(), cuts.savings[:, share.size :] * room.ravel())
    program.add(rows, supply)
    return program.cost @ Relaxation(program).solve(np.inf)


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_cheapest_stock_and_weights_that_prove_it_as_cuts_are_added(seed):
    rng = np.random.default_rng(seed)
    bases, materials, draw = rng.integers(1, 9), rng.integers(1, 5), rng.integers if seed % 2 else rng.uniform
    room = rng.uniform(0, 9, (bases, 1)).round() * (rng.random((bases, materials)) < 0.8)
    share, holding, floor = rng.random((bases, 2)), draw(0, 3, materials) * 1.0, rng.choice([0.0, 60.0])
    cuts = CutTable(share.size + room.size)
    program = StockProgram(cuts, Setup(share, np.zeros(room.shape)), room, holding, floor, 100.0)
    for count in (1, 5, 60):
        for _ in range(count):
            cuts.add(draw(80, 120), draw(0, 6, cuts.savings.shape[1]) * (rng.random(cuts.savings.shape[1]) < 0.6), None)
        stock, least = program.solve(), least_cost(cuts, share, room, holding, floor)

        assert (stock <= room).all()
        assert (stock.sum(axis=1) <= room.max(axis=1) + 1e-8).all()
        cost = max(floor, cuts.at(np.append(share, stock)).max()) + (stock @ holding).sum()
        assert program.cost == pytest.approx(least, abs=1e-6) == cost
        tight, weights = program.duals()
        without_stock = weights @ cuts.at(np.append(share, 0 * stock))[tight] + (1 - weights.sum()) * floor
        profit = ((weights @ cuts.savings[tight, share.size :]).reshape(room.shape) - holding) * room
        assert without_stock - profit.max(axis=1).clip(0).sum() == pytest.approx(least, abs=1e-6)
