"""A plan's costs, base use and shortages, stage by stage."""

import numpy as np

from railbase.network import Floats, Network, Plan
from railbase.result import BaseUse, Costs, MaterialSupply, SiteSupply, StageResult, StockHeld
from railbase.supply.recourse import Recourse, Supply


def stage_results(recourse: Recourse, plan: Plan, gamma: Floats, rise: Floats) -> list[StageResult]:
    """Each stage under the demand that rose by `rise[stage, site]` times its deviation."""
    network, results = plan.network, []
    was_open = np.vstack([network.standing, plan.is_open])
    for stage, (demand, fixed) in enumerate(zip(network.demand_at(rise), plan.stage_costs(), strict=True)):
        supply, is_open = recourse.supply(plan.setup(stage), demand), was_open[stage + 1]
        sites = _sites(network, supply)
        hubs = np.unique(supply.loads.hub[recourse.probability[supply.loads.scenario] > 0])
        costs = {
            "transport": supply.transport_cost(),
            "purchase": supply.purchase_cost(),
            "shortage": supply.shortage_cost(),
        }
        results.append(
            StageResult(
                id=network.stage_ids[stage],
                gamma=gamma[stage],
                open_bases=[network.base_ids[base] for base in np.flatnonzero(is_open)],
                new_bases=[network.base_ids[base] for base in np.flatnonzero(is_open & ~was_open[stage])],
                closed_bases=[network.base_ids[base] for base in np.flatnonzero(was_open[stage] & ~is_open)],
                hubs_used=[network.hub_ids[hub] for hub in hubs if network.hub_ids],
                raised_sites={network.site_ids[k]: round(rise[stage, k], 12) for k in np.flatnonzero(rise[stage])},
                expected_shortage=sum(site.expected_shortage for site in sites),
                costs=fixed.model_copy(
                    update={
                        kind: float(network.weight[stage] * recourse.expected(cost)) for kind, cost in costs.items()
                    }
                ),
                bases=_bases(plan, stage, supply),
                sites=sites,
            )
        )
    return results


def total_costs(stages: list[StageResult]) -> Costs:
    """The stages' discounted costs, added up by kind."""
    return Costs(**{kind: sum(getattr(stage.costs, kind) for stage in stages) for kind in Costs.model_fields})


def fill_rate(network: Network, stages: list[StageResult]) -> float:
    """The expected share of all the stages' demand that is met."""
    demand = network.duration @ [sum(site.demand for site in stage.sites) for stage in stages]
    shortage = network.duration @ [stage.expected_shortage for stage in stages]
    return max(0.0, 1 - float(shortage / demand)) if demand else 1.0


def _bases(plan: Plan, stage: int, supply: Supply) -> list[BaseUse]:
    network, recourse, shipped = plan.network, supply.recourse, supply.throughput()
    expected, peak = recourse.expected(shipped), shipped[recourse.probability > 0].sum(axis=2).max(axis=0)
    uses = []
    for base in np.flatnonzero(plan.size[stage]).tolist():
        size, stock, throughput = plan.size[stage, base], plan.stock[stage, base], expected[base].sum()
        capacity = network.sizes.capacity[base, size]
        held = [
            StockHeld(
                material=network.materials.name(material),
                quantity=stock[material] / network.materials.space[material],
                cover=stock[material] / expected[base, material] if expected[base, material] else None,
            )
            for material in np.flatnonzero(stock).tolist()
        ]
        uses.append(
            BaseUse(
                id=network.base_ids[base],
                size=network.sizes.name(base, size),
                stock=held,
                throughput=throughput,
                peak_throughput=peak[base],
                utilisation=min(1.0, throughput / capacity) if 0 < capacity < np.inf else None,
            )
        )
    return uses


def _sites(network: Network, supply: Supply) -> list[SiteSupply]:
    expected, names = supply.recourse.expected, network.materials.ids
    demand, shortage = network.quantities(supply.demand), network.quantities(supply.shortage())

    def figures(demand: Floats, shortage: Floats) -> list[dict[str, float]]:
        columns = demand, expected(shortage), np.minimum(1.0, expected(shortage > 0))
        fields = "demand", "expected_shortage", "shortage_probability"
        return [dict(zip(fields, row, strict=True)) for row in np.column_stack(columns).tolist()]

    by_site = figures(network.by_site(demand), network.by_site(shortage))
    sites = [SiteSupply.model_validate({"id": id, **each}) for id, each in zip(network.site_ids, by_site, strict=True)]
    for sink, each in enumerate(figures(demand, shortage) if names else ()):
        sites[network.sink_site[sink]].materials.append(MaterialSupply(id=names[network.sink_material[sink]], **each))
    return sites
