"""The paper's two algorithms: C&CG as in its section 3.2, and Benders decomposition with the cut of its equation 37.

They are the cross-check and the speed baseline, so they use the solvers' defaults and none of `ccg`'s tactics.
"""

import math
import sys

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Ints
from railbase.planning.flow_models import FlowModels
from railbase.planning.problem import Problem, exclude_plan, opening_stages
from railbase.planning.proof import Proof
from railbase.planning.record import Record

_RESCALE = 30  # how far below the models' scale a cost can be, and still be resolved to the finest gap


def solve(problem: Problem, solver: str, record: Record, clock: Clock, *, benders: bool) -> bool:
    """Narrow the record's bounds. Returns whether they closed before the clock cut any step short."""
    record.raise_floor(problem.network.fixed_cost(problem.latest))
    if record.upper < math.inf:
        _prove(problem, record.opening_stage, 1, record, clock)
    loop = _Loop(problem, solver, record, benders)
    plan = record.opening_stage
    while not clock.expired:
        if record.upper < loop.scale / _RESCALE and not record.closed:
            loop = _Loop(problem, solver, record, benders)
        proposal = loop.solve_master(clock)
        if proposal is not None and not record.closed:
            plan = proposal
            loop.solve_subproblem(plan, clock)
        record.end_iteration("master")
        if record.closed:
            return not clock.expired
        if loop.stuck:
            break
    _prove(problem, plan, 1, record, clock)
    record.end_iteration("proof")
    return False


class _Loop:
    def __init__(self, problem: Problem, solver: str, record: Record, benders: bool) -> None:
        self._problem, self._record, self._benders = problem, record, benders
        self._settings = milp.Settings(solver, gap=0.45 * record.gap)  # the master's gap and the subproblem's add up
        self._priced: dict[bytes, float] = {}
        self._excluded_floor = math.inf
        self.stuck = False
        with record.timing("model_building"):
            full_rise = np.ones(problem.network.demand.shape)
            extremes = [
                problem.cost(plan, full_rise) for plan in (problem.earliest, problem.latest) if problem.allows(plan)
            ]
            self.scale = min(record.upper, *extremes)
            self._models = FlowModels(problem, self.scale)
            self._master, self._is_open, self._eta = self._models.master()
            if not benders:
                self._models.add_flows(self._master, self._is_open, self._eta, problem.network.demand)

    def solve_master(self, clock: Clock) -> Ints | None:
        """Raise the lower bound. Returns the master's plan, if it is a new one."""
        with self._record.timing("master"):
            solution = milp.solve(self._master, self._settings, clock)
        bound = min(self._models.money * solution.bound, self._excluded_floor)
        if bound >= self.scale / _RESCALE**2:
            self._record.raise_floor(bound)
        self.stuck = solution.values is None
        if solution.values is None:
            return None
        plan = opening_stages(solution.values[self._is_open])
        if plan.tobytes() not in self._priced and self._problem.allows(plan):
            return plan
        # Only tolerances or tempered costs let such a plan come up, and they would again.
        self._excluded_floor = min(self._excluded_floor, self._priced.get(plan.tobytes(), math.inf))
        exclude_plan(self._master, self._is_open, plan)
        return None

    def solve_subproblem(self, plan: Ints, clock: Clock) -> None:
        """Offer the plan with its worst case, and add that to the master."""
        problem, record, models = self._problem, self._record, self._models
        with record.timing("model_building"):
            subproblem = models.subproblem(plan)
        with record.timing("worst_case"):
            solution = milp.solve(subproblem.program, self._settings, clock)
        self.stuck = solution.values is None
        if solution.values is None:
            return
        rise = subproblem.rise(solution.values)
        cost = problem.cost(plan, rise)
        if models.tempered or cost < self.scale / _RESCALE:
            cost = _prove(problem, plan, sys.maxsize, record, clock)
        else:
            record.offer(plan, rise, max(cost, problem.network.fixed_cost(plan) - models.money * solution.bound))
        self._priced[plan.tobytes()] = cost
        with record.timing("model_building"):
            if self._benders:
                subproblem.add_cut(self._master, self._is_open, self._eta, solution.values)
            else:
                demand = problem.network.demand + rise * problem.network.deviation
                models.add_flows(self._master, self._is_open, self._eta, demand)


def _prove(problem: Problem, plan: Ints, branches: int, record: Record, clock: Clock) -> float:
    """Offer a plan with `ccg`'s ceiling, where the subproblem cannot give one. Returns its worst cost found."""
    network, proofs = problem.network, []
    with record.timing("proof"):
        for stage in range(network.stage_count):
            demands = problem.demands(stage)
            proofs.append(Proof(problem.recourse, plan <= stage, demands, demands.dearest(network.penalty), 0.0))
            proofs[-1].advance(branches, clock)
    ceiling = network.fixed_cost(plan) + float(network.duration @ [proof.ceiling for proof in proofs])
    record.offer(plan, np.array([proof.rise for proof in proofs]), ceiling)
    return network.fixed_cost(plan) + float(network.duration @ [proof.cost for proof in proofs])
