"""A plan's shipments and shortages, worked out again from its result."""

from collections.abc import Iterator

import numpy as np

from railbase.instance.schema import Instance
from railbase.network import Network
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions
from railbase.parsing import Suggester, refuse
from railbase.result import DemandLevel, Flows, Result, Shipment, Shortage
from railbase.supply.recourse import Recourse

__all__ = ["Flows", "flows"]


def flows(
    instance: Instance,
    options: SolveOptions,
    result: Result,
    *,
    stage: str | None = None,
    scenario: str | None = None,
    demand: DemandLevel = "worst_case",
) -> Flows:
    """The flows of one stage and scenario, or of all. `instance` and `options` are those that gave `result`."""
    suggester = Suggester()
    choices = (("stage", stage, result.stages), ("scenario", scenario, result.scenarios))
    refuse(
        [
            suggester.unknown_id(f"/{kind}", kind, wanted, known)
            for kind, wanted, items in choices
            if wanted is not None and wanted not in (known := [item.id for item in items])
        ]
    )
    network = Network.of(instance, options.from_stage, options.built)
    scenarios = [item for item in result.scenarios if scenario in (None, item.id)]
    # The flows do not depend on a scenario's probability, which may be zero.
    alike = [item.model_copy(update={"probability": 1.0}) for item in scenarios]
    recourse = Recourse(network, ScenarioSet.of(network, alike))
    is_open = network.is_open(network.opening_stages(result.plan))

    found = Flows(demand=demand, shipments=[], shortages=[])
    for index, planned in enumerate(result.stages):
        if stage in (None, planned.id):
            worst_case = np.array([site.demand for site in planned.sites])
            supply = recourse.supply(is_open[index], worst_case if demand == "worst_case" else network.demand[index])
            for item, paths, carried, short in zip(
                scenarios, recourse.link_path, supply.flow, supply.shortage(), strict=True
            ):
                found.shipments.extend(_shipments(network, index, item.id, paths, carried))
                found.shortages.extend(_shortages(network, index, item.id, short))
    return found


def _shipments(network: Network, stage: int, scenario: str, paths: np.ndarray, flow: np.ndarray) -> Iterator[Shipment]:
    used = (flow > 0) & (paths >= 0)
    for path, quantity in zip(paths[used].tolist(), flow[used].tolist(), strict=True):
        yield Shipment(
            stage=network.stage_ids[stage],
            scenario=scenario,
            path=network.path_ids[path],
            hub=network.hub_ids[network.path_hub[path]],
            base=network.base_ids[network.path_base[path]],
            site=network.site_ids[network.path_site[path]],
            quantity=quantity,
            unit_cost=network.path_cost[path],
            cost=quantity * network.path_cost[path] * network.duration[stage],
        )


def _shortages(network: Network, stage: int, scenario: str, shortage: np.ndarray) -> Iterator[Shortage]:
    for site in np.flatnonzero(shortage):
        yield Shortage(
            stage=network.stage_ids[stage],
            scenario=scenario,
            site=network.site_ids[site],
            quantity=shortage[site],
            unit_cost=network.penalty[site],
            cost=shortage[site] * network.penalty[site] * network.duration[stage],
        )
