"""Any plan's cost under a solve's own model and scenarios."""

from collections.abc import Mapping, Sequence
from typing import Any

from railbase.analysis.decisions import decision_faults
from railbase.analysis.draws import Draws
from railbase.analysis.pricing import price
from railbase.analysis.results import PlanCost
from railbase.analysis.worst_demand import worst_demand
from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, parse_instance
from railbase.instance.schema import Scenario
from railbase.network import Network
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import refuse
from railbase.planning.problem import Problem
from railbase.result import Decisions

_PROOF_CELLS = 2e7


def reprice(
    instance: Instance | Mapping[str, Any],
    options: SolveOptions | Mapping[str, Any] | None,
    plan: Decisions | Mapping[str, str],
    scenarios: Sequence[Scenario],
    *,
    stop: StopSignal | None = None,
) -> PlanCost:
    """What `plan` costs on a result's `scenarios`, to compare with that result's objective. No rule is enforced."""
    instance = parse_instance(instance)
    options = parse_options(instance, options)
    plan = plan.plan if isinstance(plan, Decisions) else plan
    refuse(decision_faults(instance, {"plan": dict(plan)}))
    network, clock = Network.of(instance, options.from_stage, options.built), Clock(stop=stop)
    problem = Problem.of(instance, options, network, ScenarioSet.of(network, scenarios))
    opening_stage = network.opening_stages(plan)
    worst = worst_demand(problem.recourse, opening_stage, problem.gamma, _PROOF_CELLS, clock)
    demand = network.demand + worst.rise * network.deviation
    (priced,) = price(Draws.listed(network, scenarios, 0), opening_stage, [demand], clock)
    objective = priced.sample.mean(priced.cost)
    return PlanCost(objective=objective, upper_bound=max(objective, worst.ceiling), costs=priced.costs)
