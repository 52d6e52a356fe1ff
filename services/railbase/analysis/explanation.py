"""Why this plan: what each road, base and unit of capacity is worth to it, and which sites are at risk."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from railbase.analysis.draws import Batch, Draws, affordable_draws
from railbase.analysis.pricing import Priced, fill_rate, heed, price
from railbase.analysis.results import BaseWorth, Explanation, RoadRisk, SiteRisk
from railbase.analysis.sample import Sample
from railbase.analysis.worst_demand import affordable_branches, stage_proof
from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, parse_instance
from railbase.instance.schema import Scenario
from railbase.network import Flags, Floats, Ints, Network
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.result import Result
from railbase.scenarios.failures import Failures, can_fail
from railbase.supply.recourse import Recourse

_DRAW_CELLS = 3e7
_PROOF_CELLS = 4e6


def explain(
    instance: Instance | Mapping[str, Any],
    options: SolveOptions | Mapping[str, Any] | None,
    result: Result,
    *,
    stop: StopSignal | None = None,
) -> Explanation:
    """The reasons for the plan of a solve with these options.

    Bases are valued on the result's own scenarios, so that their figures compare with its objective. Roads and sites
    are judged on the listed scenarios or else on fresh draws, at the result's worst demand.
    """
    instance = parse_instance(instance)
    options = parse_options(instance, options)
    network = Network.of(instance, options.from_stage, options.built)
    opening_stage = network.opening_stages(result.plan)
    gamma = np.array([stage.gamma for stage in result.stages])
    rise = np.array([[stage.raised_sites.get(site, 0.0) for site in network.site_ids] for stage in result.stages])
    draws = risk_draws(network, instance.scenarios, opening_stage, options.scenarios.seed)
    return explain_plan(draws, ScenarioSet.of(network, result.scenarios), opening_stage, gamma, rise, Clock(stop=stop))


def risk_draws(network: Network, listed: Sequence[Scenario], opening_stage: Ints, seed: int) -> Draws:
    """The listed scenarios, or as many draws as can be priced again for each link that they close."""
    if listed or not can_fail(network):
        return Draws.listed(network, listed, seed)
    closures = Failures.of(network, opening_stage < network.stage_count).probability.sum()
    count = affordable_draws(network, _DRAW_CELLS / (1 + closures), 50, 10_000)
    return Draws.for_plan(network, opening_stage, None, count, seed)


def explain_plan(
    draws: Draws, planned_on: ScenarioSet | None, opening_stage: Ints, gamma: Floats, rise: Floats, clock: Clock
) -> Explanation:
    """Roads and sites on `draws`; bases on `planned_on`, or else on the draws too."""
    network = draws.network
    demand = network.demand + rise * network.deviation
    batch = draws.whole(opening_stage < network.stage_count)
    roads, paths = _link_risks(draws, batch, opening_stage, demand, clock)
    recourse = Recourse(network, batch.scenarios if planned_on is None else planned_on)
    return Explanation(
        **dict(draws.sampling),
        roads=roads,
        paths=paths,
        bases=_base_worths(recourse, opening_stage, gamma, rise, clock),
        sites=_site_risks(network, price(draws, opening_stage, [demand], clock)[0]),
    )


def _link_risks(
    draws: Draws, batch: Batch, opening_stage: Ints, demand: Floats, clock: Clock
) -> tuple[list[RoadRisk], list[RoadRisk]]:
    """Each road's and path's saving: every draw that closes it is priced again with it open."""
    network, scenarios, roads = draws.network, batch.scenarios, len(draws.network.road_ids)
    closed = np.hstack([scenarios.closed_roads, scenarios.closed_paths])
    sample = Sample.of([batch.weight], [batch.stratum], random=draws.sampling.method == "sampled")
    probability = np.concatenate([network.road_failure, network.path_failure])
    if draws.sampling.method == "listed":
        probability = np.minimum(1.0, scenarios.probability @ closed)

    def cost(table: Flags) -> Floats:
        recourse = Recourse(network, ScenarioSet(np.full(len(table), 1 / len(table)), *np.hsplit(table, [roads])))
        total = np.zeros(len(table))
        for stage, is_open in enumerate(network.is_open(opening_stage)):
            heed(clock)
            supply = recourse.supply(is_open, demand[stage])
            total += network.duration[stage] * (supply.transport_cost() + supply.shortage_cost())
        return total

    as_drawn, names = cost(closed), network.road_ids + network.path_ids
    risks: tuple[list[RoadRisk], list[RoadRisk]] = [], []
    for link in np.flatnonzero(probability):
        saving = np.zeros(len(closed))
        if (closing := closed[:, link]).any():
            reopened = closed[closing]
            reopened[:, link] = False
            saving[closing] = as_drawn[closing] - cost(reopened)
        by_draw = np.where(saving > 1e-12 * as_drawn, saving, 0.0)[batch.scenario]
        low, high = sample.interval(by_draw)
        risks[int(link >= roads)].append(
            RoadRisk(
                id=names[link],
                failure_probability=probability[link],
                saving=max(0.0, sample.mean(by_draw)),
                confidence_interval=(max(0.0, low), max(0.0, high)),
            )
        )
    for ranked in risks:
        ranked.sort(key=lambda risk: -risk.saving)
    return risks


def _base_worths(recourse: Recourse, opening_stage: Ints, gamma: Floats, rise: Floats, clock: Clock) -> list[BaseWorth]:
    """Each changed plan meets its own worst case, searched from the plan's."""
    network = recourse.network
    chosen = np.flatnonzero(opening_stage < network.stage_count)
    branches = affordable_branches(recourse, _PROOF_CELLS / max(1, len(chosen)))
    missed = np.zeros((network.stage_count, len(opening_stage)))  # [stage, base]: extra cost with the base closed
    capacity_value = np.zeros(len(opening_stage))
    for stage, is_open in enumerate(network.is_open(opening_stage)):
        duration = network.duration[stage]
        supply = recourse.supply(is_open, network.demand[stage] + rise[stage] * network.deviation[stage])
        capacity_value += duration * is_open * (recourse.probability @ supply.price[:, :-1])
        for base in np.flatnonzero(is_open):
            others = is_open & (np.arange(len(is_open)) != base)
            cost = stage_proof(recourse, stage, others, gamma[stage], rise[stage], branches, clock).cost
            missed[stage, base] = duration * (cost - supply.expected_cost - network.operating_cost[base])
    can_wait = ~network.standing & (opening_stage < network.stage_count - 1)
    worths = [
        BaseWorth(
            id=network.base_ids[base],
            opening_stage=network.stage_ids[opening_stage[base]],
            extra_cost_without=missed[:, base].sum() - network.build_cost[base],
            extra_cost_later=missed[opening_stage[base], base] if can_wait[base] else None,
            capacity_value=capacity_value[base],
        )
        for base in chosen
    ]
    return sorted(worths, key=lambda worth: -worth.extra_cost_without)


def _site_risks(network: Network, priced: Priced) -> list[SiteRisk]:
    unmet, wanted = network.duration @ priced.shortage, network.duration @ priced.demand
    # Stages often tie on the chance, as when the same closure cuts a site off in each.
    worst_stage = np.lexsort((priced.shortage, priced.site_chance.round(12)), axis=0)[-1]
    risks = [
        SiteRisk(
            id=network.site_ids[site],
            expected_shortage=unmet[site],
            shortage_cost=unmet[site] * network.penalty[site],
            shortage_probability=priced.site_chance[:, site].max(),
            worst_stage=network.stage_ids[worst_stage[site]],
            fill_rate=fill_rate(unmet[site], wanted[site]),
        )
        for site in np.flatnonzero(unmet)
    ]
    return sorted(risks, key=lambda risk: -risk.shortage_cost)
