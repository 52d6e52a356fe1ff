"""Any plan's cost under a solve's own model and scenarios."""

from collections.abc import Mapping, Sequence

from railbase.analysis.decisions import solved_plan_faults
from railbase.analysis.draws import Draws
from railbase.analysis.pricing import Workload, price
from railbase.analysis.results import PlanCost
from railbase.analysis.rules import plan_under
from railbase.analysis.worst_demand import worst_demand
from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, parse_instance
from railbase.instance.schema import Scenario
from railbase.network import Network, ScenarioSet
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import refuse
from railbase.planning.problem import demand_budgets
from railbase.result import Decisions
from railbase.supply.recourse import Recourse

_PROOF_CELLS = 2e7


def reprice(
    instance: Instance | Mapping[str, object],
    options: SolveOptions | Mapping[str, object] | None,
    plan: Decisions | Mapping[str, str],
    scenarios: Sequence[Scenario],
    *,
    rerouted: bool | None = None,
    stop: StopSignal | None = None,
) -> PlanCost:
    """What `plan` costs on a result's `scenarios`, to compare with that result's objective. No rule is enforced.

    `rerouted` is the result's own, where that may differ from how the instance would be solved today.
    """
    instance = parse_instance(instance)
    options = parse_options(instance, options)
    decisions = plan.decisions() if isinstance(plan, Decisions) else Decisions(plan=dict(plan))
    refuse(solved_plan_faults(instance, dict(decisions), options.built))
    network, clock = Network.under(instance, options, rerouted), Clock(stop=stop)
    kept, table = plan_under(network, decisions, options), ScenarioSet.of(network, scenarios)
    gamma = demand_budgets(options, len(instance.stages), len(instance.sites))[-network.stage_count :]
    worst = worst_demand(Recourse(network, table, kept.bases, clock), kept, gamma, _PROOF_CELLS, clock)
    (priced,) = price(Draws.of_set(network, table), kept, [Workload(network.demand_at(worst.rise))], clock)
    return PlanCost(objective=priced.mean_cost, upper_bound=max(priced.mean_cost, worst.ceiling), costs=priced.costs)
