"""A plan's costs, base use and shortages, stage by stage."""

import numpy as np

from railbase.network import Floats, Ints
from railbase.planning.problem import Problem
from railbase.result import BaseUse, Costs, SiteSupply, StageResult


def describe(problem: Problem, opening_stage: Ints, rise: Floats) -> list[StageResult]:
    """Each stage under the demand that rose by `rise[stage, site]` times its deviation."""
    return [_stage(problem, opening_stage, stage, stage_rise) for stage, stage_rise in enumerate(rise)]


def total_costs(stages: list[StageResult]) -> Costs:
    return Costs(**{kind: sum(getattr(stage.costs, kind) for stage in stages) for kind in Costs.model_fields})


def _stage(problem: Problem, opening_stage: Ints, stage: int, rise: Floats) -> StageResult:
    network, recourse = problem.network, problem.recourse
    probability, duration = recourse.probability, network.duration[stage]
    is_open, is_new = opening_stage <= stage, (opening_stage == stage) & ~network.standing
    supply = recourse.supply(is_open, problem.demands(stage).at(rise))
    possible = probability > 0
    shortage, throughput = supply.shortage(), supply.throughput()
    expected_shortage, expected_throughput = probability @ shortage, probability @ throughput
    shortage_probability = np.minimum(1, probability @ (shortage > 0))
    paths_used = recourse.link_path[possible[:, None] & (supply.flow > 0) & (recourse.link_path >= 0)]
    return StageResult(
        id=network.stage_ids[stage],
        gamma=problem.gamma[stage],
        open_bases=[network.base_ids[base] for base in np.flatnonzero(is_open)],
        new_bases=[network.base_ids[base] for base in np.flatnonzero(is_new)],
        hubs_used=[network.hub_ids[hub] for hub in np.unique(network.path_hub[paths_used])],
        raised_sites={network.site_ids[site]: round(rise[site], 12) for site in np.flatnonzero(rise)},
        expected_shortage=expected_shortage.sum(),
        costs=Costs(
            build=network.build_cost @ is_new,
            operating=duration * (network.operating_cost @ is_open),
            transport=duration * (probability @ supply.transport_cost()),
            shortage=duration * (expected_shortage @ network.penalty),
        ),
        bases=[
            BaseUse(
                id=network.base_ids[base],
                throughput=expected_throughput[base],
                peak_throughput=throughput[possible, base].max(),
                utilisation=min(1.0, expected_throughput[base] / capacity) if 0 < capacity < np.inf else None,
            )
            for base, capacity in zip(np.flatnonzero(is_open), network.capacity[is_open], strict=True)
        ],
        sites=[
            SiteSupply(id=site, demand=demand, expected_shortage=short, shortage_probability=chance)
            for site, demand, short, chance in zip(
                network.site_ids, supply.demand, expected_shortage, shortage_probability, strict=True
            )
        ],
    )
