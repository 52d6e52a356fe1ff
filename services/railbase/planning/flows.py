"""A plan's shipments and shortages, worked out again from its result."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from railbase.instance.schema import Instance, Scenario
from railbase.network import Floats, Network, Plan, ScenarioSet, positions
from railbase.network.arrays import Outset
from railbase.parsing import Suggester, refuse
from railbase.result import DemandLevel, Flows, Result, Shipment, Shortage, StageResult
from railbase.supply.recourse import Recourse, Supply
from railbase.supply.rerouting import routes

__all__ = ["Flows", "flows"]


def flows(
    instance: Instance,
    options: Outset,
    result: Result,
    *,
    stage: str | None = None,
    scenario: str | None = None,
    demand: DemandLevel = "worst_case",
    closed_roads: Sequence[str] | None = None,
) -> Flows:
    """The flows of one stage and scenario, or of all. `instance` and `options` are those that gave `result`.

    Given `closed_roads`, the one scenario is that in which just those are closed.
    """
    scenarios = [item for item in result.scenarios if scenario in (None, item.id)]
    suggester = Suggester()
    choices = (
        ("/stage", "stage", [stage], dict.fromkeys(item.id for item in result.stages)),
        ("/scenario", "scenario", [scenario], dict.fromkeys(item.id for item in result.scenarios)),
        ("/closed", "road", list[str | None](closed_roads or ()), dict.fromkeys(road.id for road in instance.roads)),
    )
    refuse(
        suggester.unknown_id(at, kind, name, known)
        for at, kind, names, known in choices
        for name in names
        if name is not None and name not in known
    )
    if closed_roads is not None:
        scenarios = [
            Scenario(id="closed" if closed_roads else "calm", probability=1.0, closed_roads=list(closed_roads))
        ]
    network = Network.under(instance, options, reroute=result.rerouted)
    plan = Plan.of(network, result)
    # The flows do not depend on a scenario's probability, which may be zero.
    table = ScenarioSet.of(network, [item.model_copy(update={"probability": 1.0}) for item in scenarios])
    recourse, names = Recourse(network, table, plan.bases), [item.id for item in scenarios]
    itinerary = _Itinerary(instance, network, table)

    found = Flows(demand=demand, shipments=[], shortages=[])
    for index, planned in enumerate(result.stages):
        if stage in (None, planned.id):
            wanted = _worst_demand(network, planned) if demand == "worst_case" else network.demand[index]
            supply = recourse.supply(plan.setup(index), wanted)
            found.shipments.extend(_shipments(supply, index, names, itinerary))
            found.shortages.extend(_shortages(supply, index, names))
    return found


class _Itinerary:
    """The name and the roads of each shipment's way."""

    def __init__(self, instance: Instance, network: Network, scenarios: ScenarioSet) -> None:
        self._paths, self._network = instance.paths, network
        if graph := network.graph:
            closed, targets = (
                graph.closed_stretches(scenarios.closed_roads),
                np.append(graph.base_node, graph.site_node),
            )
            self._routes = cache(lambda scenario, start: routes(graph, start, targets, closed[scenario]))
            self._listed = {(path.hub, path.base, path.site, *path.roads): str(path.id) for path in instance.paths}

    def of(self, scenario: int, hub: int, base: int, site: int, path: int, from_stock: bool) -> tuple[str, list[str]]:
        network, graph = self._network, self._network.graph
        if graph is None:
            trunk = {network.road_ids[road] for road in np.flatnonzero(network.trunk)} if from_stock else ()
            return network.path_ids[path], [road for road in self._paths[path].roads if road not in trunk]
        way_in = self._routes(scenario, graph.hub_node[hub])[base] if network.hub_ids and not from_stock else []
        way_out = self._routes(scenario, graph.base_node[base])[len(network.base_ids) + site]
        roads = [network.road_ids[road] for road in way_in + way_out]
        ends = [*network.hub_ids[hub : hub + 1], network.base_ids[base], network.site_ids[site]]
        return self._listed.get((*ends, *roads), " > ".join(ends)), roads


def _worst_demand(network: Network, stage: StageResult) -> Floats:
    """[sink], in space."""
    if not network.materials.ids:
        return np.array([site.demand for site in stage.sites])
    table, material_at = np.zeros((len(stage.sites), len(network.materials))), positions(network.materials.ids)
    for row, site in zip(table, stage.sites, strict=True):
        row[[material_at[material.id] for material in site.materials]] = [item.demand for item in site.materials]
    return (table * network.materials.space)[network.sink_site, network.sink_material]


def _shipments(supply: Supply, stage: int, scenarios: list[str], itinerary: _Itinerary) -> Iterator[Shipment]:
    network = supply.recourse.network
    columns = (column.tolist() for column in supply.loads)
    for scenario, hub, base, sink, material, path, from_stock, space, unit_cost in zip(*columns, strict=True):
        site, per_unit = network.sink_site[sink], network.materials.space[material]
        name, roads = itinerary.of(scenario, hub, base, site, path, from_stock)
        yield Shipment(
            stage=network.stage_ids[stage],
            scenario=scenarios[scenario],
            path=name,
            hub=network.hub_ids[hub] if network.hub_ids else None,
            base=network.base_ids[base],
            site=network.site_ids[site],
            material=network.materials.name(material),
            roads=roads,
            from_stock=from_stock,
            quantity=space / per_unit,
            unit_cost=unit_cost * per_unit,
            cost=space * unit_cost * network.weight[stage],
        )


def _shortages(supply: Supply, stage: int, scenarios: list[str]) -> Iterator[Shortage]:
    network, shortage = supply.recourse.network, supply.shortage()
    for scenario, sink in zip(*np.nonzero(shortage), strict=True):
        material = network.sink_material[sink]
        yield Shortage(
            stage=network.stage_ids[stage],
            scenario=scenarios[scenario],
            site=network.site_ids[network.sink_site[sink]],
            material=network.materials.name(material),
            quantity=shortage[scenario, sink] / network.materials.space[material],
            unit_cost=network.penalty[sink] * network.materials.space[material],
            cost=shortage[scenario, sink] * network.penalty[sink] * network.weight[stage],
        )
