"""Runs the chosen algorithm on a problem."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.instance.schema import Instance
from railbase.network import Floats, Ints, Network
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions
from railbase.planning import ccg, textbook
from railbase.planning.problem import Problem
from railbase.planning.record import ROUNDING, Record
from railbase.result import Bounds, Checkpoint, Progress, Termination


@dataclass(frozen=True, eq=False)
class Outcome:
    termination: Termination
    opening_stage: Ints  # [base]
    rise: Floats  # [stage, site], the plan's worst demand found
    bounds: Bounds
    iterations: int
    timings: dict[str, float]

    def within_bounds(self, cost: float) -> float:
        """The plan's cost, less any rounding error that puts it outside the bounds."""
        nearest = min(max(cost, self.bounds.lower_bound or 0.0), self.bounds.upper_bound or cost)
        return nearest if math.isclose(nearest, cost, rel_tol=2 * ROUNDING) else cost


def optimise(
    problem: Problem,
    options: SolveOptions,
    clock: Clock,
    on_progress: Callable[[Progress], None] | None = None,
    start: Checkpoint | None = None,
) -> Outcome:
    """The best plan found before `clock` runs out, with both bounds. Reads `algorithm`, `solver` and `gap`."""
    milp.warm_up()
    record = Record(problem, options.gap, clock, on_progress, start or Checkpoint())
    with record.timing("model_building"):
        problem.recourse  # noqa: B018
    if options.algorithm == "ccg":
        finished = ccg.solve(problem, options.solver, record, clock)
    else:
        finished = textbook.solve(problem, options.solver, record, clock, benders=options.algorithm == "benders")
    termination: Termination = "optimal" if finished else "cancelled" if clock.cancelled else "time_limit"
    timings = dict(record.timings)
    return Outcome(termination, record.opening_stage, record.rise, record.bounds(), record.iteration, timings)


def warm_up() -> None:
    """Compile or load the kernels and start the MILP process, so that no solve's time limit pays for them."""
    milp.warm_up()
    _load_kernels()


@cache
def _load_kernels() -> None:
    instance = Instance.model_validate(
        {
            "shortage_penalty": 2,
            "stages": [{"id": "T", "duration": 1}],
            "hubs": [{"id": "H"}],
            "bases": [{"id": "B", "capacity": 1, "build_cost": 0, "operating_cost": 0}],
            "sites": [{"id": "K", "demand": 1}],
            "paths": [{"id": "P", "hub": "H", "base": "B", "site": "K", "unit_cost": 1}],
        }
    )
    network, options = Network.of(instance), SolveOptions()
    problem = Problem.of(instance, options, network, ScenarioSet.calm(network))
    optimise(problem, options, Clock())
    # So small a problem closes before any proof caps its penalties.
    problem.recourse.supply(np.ones(1, dtype=bool), network.demand[0]).capped(np.arange(1), 1.0)
