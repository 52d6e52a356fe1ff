import threading

import numpy as np
import psutil
import pytest

from railbase import milp
from railbase.clock import Clock
from railbase.errors import SolverFailure

pytestmark = pytest.mark.parametrize("solver", ["scip", "cbc"])


def knapsack(room):
    program = milp.Program()
    taken = program.variables(3, cost=[-6, -10, -12], upper=1, integer=True)
    program.add(program.rows(upper=room), taken, [1, 2, 3])
    return program


def market_split():
    """Few variables, and hours of branching."""
    program, weights = milp.Program(), np.random.default_rng(0).integers(0, 100, (6, 50))
    chosen, half = program.variables(50, upper=1, integer=True), weights.sum(axis=1) // 2
    rows = program.rows(6, lower=half, upper=half)
    program.add(rows[:, None], chosen, weights)
    program.add(rows, program.variables(6, cost=1))
    return program


def milp_processes():
    return [child for child in psutil.Process().children() if "railbase.milp.server" in child.cmdline()]


def test_an_optimum_comes_with_its_bound(solver):
    solution = milp.solve(knapsack(5), milp.SolverSettings(solver), Clock())
    assert (solution.status, solution.values.round().tolist()) == ("finished", [0, 1, 1])
    assert (solution.objective, solution.bound) == pytest.approx((-22, -22))


def test_no_feasible_point(solver):
    assert milp.solve(knapsack(-1), milp.SolverSettings(solver), Clock()).status == "infeasible"


def test_the_stop_signal_ends_a_hard_solve_and_the_next_one_works(solver):
    stop = threading.Event()
    threading.Timer(0.5, stop.set).start()
    assert milp.solve(market_split(), milp.SolverSettings(solver), Clock(stop=stop.is_set)).status == "stopped"
    assert milp.solve(knapsack(5), milp.SolverSettings(solver), Clock()).status == "finished"


def test_the_time_limit_ends_a_hard_solve(solver):
    solution = milp.solve(market_split(), milp.SolverSettings(solver), Clock(0.5))
    assert solution.status == "stopped" and solution.bound <= solution.objective


def test_a_solver_that_dies_is_an_error_and_not_an_answer(solver):
    milp.warm_up()
    threading.Timer(0.5, lambda: [process.kill() for process in milp_processes()]).start()
    with pytest.raises(SolverFailure, match=f"{solver} process ended"):
        milp.solve(market_split(), milp.SolverSettings(solver), Clock())


def test_the_process_does_without_numpy(solver):
    milp.solve(knapsack(5), milp.SolverSettings(solver), Clock())
    mapped = [region.path for process in milp_processes() for region in process.memory_maps()]
    assert any("ortools" in path for path in mapped)
    assert not any("numpy" in path for path in mapped)
