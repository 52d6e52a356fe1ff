"""The paper's two algorithms: C&CG as in its section 3.2, and Benders decomposition with the cut of its equation 37.

They are the cross-check and the speed baseline, so they use the solvers' defaults and none of `ccg`'s tactics.
"""

import math
import sys

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Plan
from railbase.planning.flow_models import FlowModels
from railbase.planning.incumbent import Incumbent
from railbase.planning.problem import Problem
from railbase.planning.proof import prove_plan
from railbase.planning.rules import exclude_plan, sizes_in

_RESCALE = 30  # how far below the models' scale a cost can be, and still be resolved to the finest gap


def solve(problem: Problem, solver: str, incumbent: Incumbent, clock: Clock, *, benders: bool) -> bool:
    """Narrow the incumbent's bounds. Returns whether they closed before the clock cut any step short."""
    incumbent.raise_floor(problem.rules.least_fixed_cost)
    if incumbent.upper < math.inf:
        _prove(problem, incumbent.plan, 1, incumbent, clock)
    loop = _Loop(problem, solver, incumbent, benders)
    plan = incumbent.plan
    while not clock.expired:
        if incumbent.upper < loop.scale / _RESCALE and not incumbent.closed:
            loop = _Loop(problem, solver, incumbent, benders)
        proposal = loop.solve_master(clock)
        if proposal is not None and not incumbent.closed:
            plan = proposal
            loop.solve_subproblem(plan, clock)
        incumbent.end_iteration("master")
        if incumbent.closed:
            return not clock.expired
        if loop.stuck:
            break
    _prove(problem, plan, 1, incumbent, clock)
    incumbent.end_iteration("proof")
    return False


class _Loop:
    def __init__(self, problem: Problem, solver: str, incumbent: Incumbent, benders: bool) -> None:
        self._problem, self._incumbent, self._benders = problem, incumbent, benders
        self._settings = milp.SolverSettings(
            solver, gap=0.45 * incumbent.gap
        )  # the master's gap and the subproblem's add up
        self._priced: dict[bytes, float] = {}
        self._excluded_floor = math.inf
        self.stuck = False
        with incumbent.timing("model_building"):
            full_rise = np.ones(problem.network.demand.shape)
            extremes = [
                problem.cost(Plan.without_stock(problem.network, size), full_rise)
                for size in (problem.rules.largest, problem.rules.least_plan)
                if problem.rules.allows(size)
            ]
            self.scale = min(incumbent.upper, *extremes)
            self._models = FlowModels(problem, self.scale)
            self._master, self._is_open, self._eta = self._models.master()
            if not benders:
                self._models.add_flows(self._master, self._is_open, self._eta, problem.network.demand)

    def solve_master(self, clock: Clock) -> Plan | None:
        """Raise the lower bound. Returns the master's plan, if it is a new one."""
        with self._incumbent.timing("master"):
            solution = milp.solve(self._master, self._settings, clock)
        bound = min(self._models.money * solution.bound, self._excluded_floor)
        if bound >= self.scale / _RESCALE**2:
            self._incumbent.raise_floor(bound)
        self.stuck = solution.values is None
        if solution.values is None:
            return None
        plan = Plan.without_stock(self._problem.network, sizes_in(solution.values[self._is_open]))
        if plan.size.tobytes() not in self._priced and self._problem.rules.allows(plan.size):
            return plan
        # Only tolerances or tempered costs let such a plan come up, and they would again.
        self._excluded_floor = min(self._excluded_floor, self._priced.get(plan.size.tobytes(), math.inf))
        exclude_plan(self._master, self._is_open, plan.size)
        return None

    def solve_subproblem(self, plan: Plan, clock: Clock) -> None:
        """Offer the plan with its worst case, and add that to the master."""
        problem, incumbent, models = self._problem, self._incumbent, self._models
        with incumbent.timing("model_building"):
            subproblem = models.subproblem(plan)
        with incumbent.timing("worst_case"):
            solution = milp.solve(subproblem.program, self._settings, clock)
        self.stuck = solution.values is None
        if solution.values is None:
            return
        rise = subproblem.rise(solution.values)
        cost = problem.cost(plan, rise)
        if models.tempered or cost < self.scale / _RESCALE:
            cost = _prove(problem, plan, sys.maxsize, incumbent, clock)
        else:
            incumbent.offer(plan, rise, max(cost, plan.fixed_cost - models.money * solution.bound))
        self._priced[plan.size.tobytes()] = cost
        with incumbent.timing("model_building"):
            if self._benders:
                subproblem.add_cut(self._master, self._is_open, self._eta, solution.values)
            else:
                demand = problem.network.demand + rise * problem.network.deviation
                models.add_flows(self._master, self._is_open, self._eta, demand)


def _prove(problem: Problem, plan: Plan, branches: int, incumbent: Incumbent, clock: Clock) -> float:
    """Offer a plan with `ccg`'s ceiling, where the subproblem cannot give one. Returns its worst cost found."""
    with incumbent.timing("proof"):
        proof = prove_plan(problem.recourse, plan, problem.gamma, branches, clock)
    incumbent.offer(plan, proof.rise, proof.ceiling)
    return proof.cost
