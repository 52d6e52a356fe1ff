"""Why this plan: what each road, base and unit of capacity is worth to it, and which sites are at risk."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from railbase.analysis.draws import Draws
from railbase.analysis.pricing import Priced, Workload, fill_rate, price, sized_for
from railbase.analysis.results import BaseWorth, Explanation, SiteRisk
from railbase.analysis.road_risks import rank_links, risk_draw_count
from railbase.analysis.worst_demand import affordable_branches, stage_proof
from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, parse_instance
from railbase.instance.schema import Scenario
from railbase.network import Floats, Network, Plan, ScenarioSet
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.planning.worst_case import Demands
from railbase.result import Result
from railbase.scenarios.failures import Failures, can_fail
from railbase.scenarios.work import draws_in
from railbase.supply.recourse import Recourse

_PROOF_CELLS = 4e6
_HELD_CELLS = 6_000_000  # bases are valued on all their draws at once
_DELAYS = (0.0, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25)  # shares of the time planned


def explain(
    instance: Instance | Mapping[str, object],
    options: SolveOptions | Mapping[str, object] | None,
    result: Result,
    *,
    stop: StopSignal | None = None,
) -> Explanation:
    """The reasons for the plan of a solve with these options. Raises Cancelled once `stop` returns true.

    Bases and delays are valued on the result's own scenarios, so that their figures compare with its objective. Roads
    and sites are judged on the listed scenarios or else on fresh draws. All are at the result's worst demand.
    """
    instance = parse_instance(instance)
    options = parse_options(instance, options)
    network = Network.under(instance, options, result.rerouted)
    plan, gamma = Plan.of(network, result), np.array([stage.gamma for stage in result.stages])
    draws = risk_draws(plan, instance.scenarios, options.scenarios.seed)
    planned_on = ScenarioSet.of(network, result.scenarios)
    return explain_plan(draws, planned_on, plan, gamma, worst_rise_of(network, result), Clock(stop=stop))


def worst_rise_of(network: Network, result: Result) -> Floats:
    """[stage, site]: the share of its deviation by which each site's demand rose in the result's worst case."""
    return np.array([[stage.raised_sites.get(site, 0.0) for site in network.site_ids] for stage in result.stages])


def risk_draws(plan: Plan, listed: Sequence[Scenario], seed: int) -> Draws:
    """The listed scenarios, or as many draws as can be priced again for each link that they close."""
    if listed or not can_fail(plan.network):
        return Draws.listed(plan.network, listed, seed)
    closures = Failures.of(plan.network, plan.bases).distribution.probability.sum()
    return Draws.for_plan(plan, None, risk_draw_count(plan, closures), seed)


def explain_plan(
    draws: Draws, planned_on: ScenarioSet | None, plan: Plan, gamma: Floats, rise: Floats, clock: Clock
) -> Explanation:
    """Roads and sites on `draws`; bases and delays on `planned_on`, or else on the draws too.

    `rise[stage, site]` is the plan's worst case within `gamma[stage]` or, where that is 0, a surge.
    """
    network, demand = plan.network, plan.network.demand_at(rise)
    ranking = rank_links(draws, plan, demand, clock)
    draws = replace(draws, basis=ranking.basis)
    if planned_on is None:
        planned_on = draws.at_most(draws_in(network, _HELD_CELLS)).whole(plan.bases).scenarios
    recourse = Recourse(sized_for(network, [demand]), planned_on, plan.bases, clock)
    late = [Workload(demand, share * float(network.duration.sum())) for share in _DELAYS]
    return Explanation(
        **dict(draws.basis),
        roads=ranking.roads,
        paths=ranking.paths,
        bases=_base_worths(recourse, plan, gamma, rise, clock),
        sites=_site_risks(network, price(draws, plan, [Workload(demand)], clock)[0]),
        delays=[priced.delay_cost() for priced in price(Draws.of_set(network, planned_on), plan, late, clock)],
    )


def _base_worths(recourse: Recourse, plan: Plan, gamma: Floats, rise: Floats, clock: Clock) -> list[BaseWorth]:
    """Each changed plan meets its own worst case, searched from the plan's."""
    network, chosen, opening_stage = plan.network, np.flatnonzero(plan.bases).tolist(), plan.opening_stage
    branches = affordable_branches(recourse, _PROOF_CELLS / max(1, len(chosen)))
    missed = np.zeros(plan.size.shape)  # [stage, base]: the extra cost of supply with the base shut
    capacity_value = np.zeros(len(opening_stage))
    for stage, weight in enumerate(network.weight):
        demands = Demands.of(network, stage, gamma[stage])
        demand = demands.at(rise[stage])
        demands = demands if demands.gamma else replace(demands, nominal=demand)
        supply = recourse.supply(plan.setup(stage), demand)
        capacity_value += weight * plan.is_open[stage] * recourse.expected(supply.capacity_price)
        for base in np.flatnonzero(plan.is_open[stage]).tolist():
            others = _without(plan, base, slice(None)).setup(stage)
            cost = stage_proof(recourse, others, demands, rise[stage], branches, clock).cost
            missed[stage, base] = weight * (cost - supply.expected_cost)

    def extra_cost(base: int, stages: slice) -> float:
        return float(missed[stages, base].sum()) + _without(plan, base, stages).fixed_cost - plan.fixed_cost

    can_wait = ~network.standing & (opening_stage < network.stage_count - 1)
    worths = [
        BaseWorth(
            id=network.base_ids[base],
            opening_stage=network.stage_ids[opening_stage[base]],
            extra_cost_without=extra_cost(base, slice(None)),
            extra_cost_later=extra_cost(base, slice(opening_stage[base] + 1)) if can_wait[base] else None,
            capacity_value=capacity_value[base],
        )
        for base in chosen
    ]
    return sorted(worths, key=lambda worth: -worth.extra_cost_without)


def _without(plan: Plan, base: int, stages: slice) -> Plan:
    size, stock = plan.size.copy(), plan.stock.copy()
    size[stages, base] = stock[stages, base] = 0
    return Plan(plan.network, size, stock)


def _site_risks(network: Network, priced: Priced) -> list[SiteRisk]:
    shortage, chance = network.by_site(priced.shortage), priced.chances.site
    unmet, wanted = network.duration @ shortage, network.duration @ network.by_site(priced.demand)
    cost = network.by_site(priced.shortage_cost)
    # Stages often tie on the chance, as when the same closure cuts a site off in each.
    worst_stage = np.lexsort((shortage, chance.round(12)), axis=0)[-1]
    risks = [
        SiteRisk(
            id=network.site_ids[site],
            expected_shortage=unmet[site],
            shortage_cost=cost[site],
            shortage_probability=chance[:, site].max(),
            worst_stage=network.stage_ids[worst_stage[site]],
            fill_rate=fill_rate(unmet[site], wanted[site]),
        )
        for site in np.flatnonzero(unmet)
    ]
    return sorted(risks, key=lambda risk: -risk.shortage_cost)
