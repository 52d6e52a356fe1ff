"""The paper's two algorithms: C&CG as in its section 3.2, and Benders decomposition with the cut of its equation 37.

They are the cross-check and the speed baseline, so they use the solvers' defaults and none of `ccg`'s tactics.
"""

import math

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Ints
from railbase.planning.flow_models import FlowModels
from railbase.planning.problem import Problem, exclude_plan, opening_stages
from railbase.planning.proof import Proof
from railbase.planning.record import Record


def solve(problem: Problem, solver: str, record: Record, clock: Clock, *, benders: bool) -> bool:
    """Narrow the record's bounds. Returns whether they closed before the clock cut any step short."""
    if record.upper < math.inf:
        _bound_quickly(problem, record.opening_stage, record, clock)
    # The master's gap and the subproblem's add up.
    settings = milp.Settings(solver, gap=0.45 * record.gap)
    with record.timing("model_building"):
        models = FlowModels(problem)
        master = milp.Program()
        is_open = problem.add_plan(master, models.money)
        eta = master.variables((), cost=1)
        if not benders:
            models.add_flows(master, is_open, eta, problem.network.demand)
    plan = record.opening_stage
    priced: dict[bytes, float] = {}
    excluded_floor = math.inf

    while not record.closed and not clock.expired:
        with record.timing("master"):
            solution = milp.solve(master, settings, clock)
        record.raise_floor(min(models.money * solution.bound, excluded_floor))
        if solution.values is None:
            break
        proposal = opening_stages(solution.values[is_open])
        if proposal.tobytes() in priced or not problem.allows(proposal):
            # Only the solver's tolerances let such a plan through.
            excluded_floor = min(excluded_floor, priced.get(proposal.tobytes(), math.inf))
            exclude_plan(master, is_open, proposal)
        elif not record.closed:
            plan = proposal
            with record.timing("model_building"):
                subproblem = models.subproblem(plan)
            with record.timing("worst_case"):
                answer = milp.solve(subproblem.program, settings, clock)
            if answer.values is None:
                break
            rise = subproblem.rise(answer.values)
            priced[plan.tobytes()] = cost = problem.cost(plan, rise)
            record.offer(plan, rise, max(cost, problem.network.fixed_cost(plan) - models.money * answer.bound))
            with record.timing("model_building"):
                if benders:
                    subproblem.add_cut(master, is_open, eta, answer.values)
                else:
                    models.add_flows(master, is_open, eta, problem.network.demand + rise * problem.network.deviation)
        record.end_iteration("master")

    finished = not clock.expired
    if not record.closed:
        record.raise_floor(problem.network.fixed_cost(problem.latest))
        _bound_quickly(problem, plan, record, clock)
        record.end_iteration("proof")
    return finished and record.closed


def _bound_quickly(problem: Problem, plan: Ints, record: Record, clock: Clock) -> None:
    """Give a plan a ceiling where there is no time for the subproblem."""
    network, proofs = problem.network, []
    with record.timing("proof"):
        for stage in range(network.stage_count):
            demands = problem.demands(stage)
            proofs.append(Proof(problem.recourse, plan <= stage, demands, demands.dearest(network.penalty), 0.0))
            proofs[-1].advance(1, clock)
    ceiling = network.fixed_cost(plan) + float(network.duration @ [proof.ceiling for proof in proofs])
    record.offer(plan, np.array([proof.rise for proof in proofs]), ceiling)
