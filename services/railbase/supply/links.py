"""What a unit costs from each base to each sink in each scenario, on listed paths or on the cheapest open routes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints, Network, ScenarioSet
from railbase.network.roads import RoadGraph
from railbase.supply.rerouting import distances
from railbase.supply.threads import check_clock


class _Offers(NamedTuple):
    """Links of one material, all direct or all from stock."""

    base: Ints  # [link]
    sink: Ints  # [link]
    from_stock: bool
    cost: Floats  # [scenario, link]
    choice: NDArray[np.int32]  # [scenario, link]


@dataclass(frozen=True, eq=False)
class Links:
    """A link carries material to a sink from a *source*: a base, a base's stock of that material, or the shortage.

    The sources are numbered in that order, stock by base and then material. Links are sorted by sink. Each sink's first
    is its shortage, at its penalty, and the rest follow by `least_cost`. Links never cheaper than that are left out.
    """

    sink: Ints  # [link]
    source: Ints  # [link]
    base: Ints  # [link], the number of bases for a shortage
    least_cost: Floats  # [link], in any scenario; 0 for a shortage
    cost: Floats  # [scenario, link], per unit of space; infinite where it is closed
    choice: NDArray[
        np.int32
    ]  # [scenario, link]: the path taken or, if rerouted, the hub; meaningless where closed or a shortage
    stock_rate: Floats  # [scenario, base, material]: share of the stock that may be shipped per time unit
    source_base: Ints  # [source], the base whose stock it is, or -1

    @classmethod
    def of(cls, network: Network, scenarios: ScenarioSet, bases: Flags, clock: Clock) -> "Links":
        """The links from these `bases`. Raises Interrupted if long work outlasts `clock`."""
        count, sinks, materials = len(bases), len(network.sink_site), len(network.materials)
        rate = _stock_rates(network, scenarios) * bases[:, None]
        stocks = count * materials if rate.any() else 0
        if network.graph:
            found = _rerouted(network, network.graph, scenarios, bases, rate, clock)
        else:
            found = _listed(network, scenarios, bases, rate)

        penalties = np.broadcast_to(network.penalty, (len(scenarios), sinks))
        parts = [(np.arange(sinks), np.full(sinks, count + stocks), np.full(sinks, count), np.full(sinks, -1.0))]
        costs, choices = [penalties], [np.zeros(penalties.shape, dtype=np.int32)]
        cells = len(scenarios) * network.route_count
        check_clock(clock, cells)
        for offers in found:
            check_clock(clock, cells)
            least, material = offers.cost.min(axis=0), network.sink_material[offers.sink]
            useful = np.flatnonzero(least < network.penalty[offers.sink])
            source = count + offers.base * materials + material if offers.from_stock else offers.base
            parts.append((offers.sink[useful], source[useful], offers.base[useful], least[useful]))
            costs.append(offers.cost[:, useful])
            choices.append(offers.choice[:, useful])
        sink, source, base, least = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.lexsort((source, least, sink))
        check_clock(clock, cells)
        cost = np.hstack(costs).take(order, axis=1)
        check_clock(clock, cells)
        choice = np.hstack(choices).take(order, axis=1)
        source_base = np.concatenate([np.full(count, -1), np.arange(stocks) // materials, [-1]])
        return cls(sink[order], source[order], base[order], least[order].clip(0), cost, choice, rate, source_base)

    def part(self, bases: Flags, sinks: Flags, penalty: Floats) -> "Links":
        """Those from these `bases` to these `sinks`, numbered afresh, with a new `penalty[scenario, sink]`."""
        stocks = self.source_base[len(bases) : -1]
        sources, base_at = np.concatenate([bases, bases[stocks], [True]]), np.cumsum(np.append(bases, True)) - 1
        kept = np.flatnonzero(sinks[self.sink] & sources[self.source])
        cost = self.cost.take(kept, axis=1)
        cost[:, self.base[kept] == len(bases)] = penalty
        return Links(
            (np.cumsum(sinks) - 1)[self.sink[kept]],
            (np.cumsum(sources) - 1)[self.source[kept]],
            base_at[self.base[kept]],
            self.least_cost[kept],
            cost,
            self.choice.take(kept, axis=1),
            self.stock_rate.compress(bases, axis=1),
            np.where(self.source_base < 0, -1, base_at[self.source_base])[sources],
        )


def _stock_rates(network: Network, scenarios: ScenarioSet) -> Floats:
    """While its usual way in is closed, a base spreads its stock over the longest of the closures."""
    rate = np.zeros((len(scenarios), *network.materials.handled.shape))
    lengths = scenarios.closure_lengths(network)
    for (base, material), roads in network.ways_in.items():
        longest = lengths[:, np.searchsorted(network.timed_roads, roads)].max(axis=1)
        np.divide(1.0, longest, out=rate[:, base, material], where=longest > 0)
    return rate


def _listed(network: Network, scenarios: ScenarioSet, bases: Flags, rate: Floats) -> Iterator[_Offers]:
    """Each link takes its cheapest open path. From stock, closed trunk roads do not count."""
    materials, sinks = network.materials, len(network.sink_site)
    blocked = {False: scenarios.blocked(network)}
    if rate.any():
        blocked[True] = scenarios.blocked(network, ~network.trunk)
    for material in range(len(materials)):
        sink_at = np.full(len(network.site_ids), -1)
        sink_at[network.sink_site[network.sink_material == material]] = np.flatnonzero(
            network.sink_material == material
        )
        sink = sink_at[network.path_site]
        cost = materials.price[network.path_hub, material] + materials.freight[material] * network.path_cost
        usable = (
            (sink >= 0) & (cost < network.penalty[sink]) & (bases & materials.handled[:, material])[network.path_base]
        )
        for from_stock, closed in blocked.items():
            serves = rate[:, :, material] > 0 if from_stock else np.ones((1, len(bases)), dtype=bool)
            paths = np.flatnonzero(usable & serves[:, network.path_base].any(axis=0))
            keys, link = np.unique(network.path_base[paths] * sinks + sink[paths], return_inverse=True)
            base, link_sink = np.divmod(keys, sinks)
            chosen = np.where(serves[:, base], _cheapest_paths(paths, link, cost, closed, len(keys)), -1)
            yield _Offers(base, link_sink, from_stock, np.append(cost, np.inf)[chosen], chosen)


def _cheapest_paths(paths: Ints, path_link: Ints, path_cost: Floats, blocked: Flags, links: int) -> NDArray[np.int32]:
    """[scenario, link]: the cheapest of the link's paths that is not blocked, or -1."""
    order = np.lexsort((path_cost[paths], path_link))
    paths, path_link = paths[order], path_link[order]
    rank = np.arange(len(paths)) - np.searchsorted(path_link, path_link)
    chosen = np.full((links, len(blocked)), -1, dtype=np.int32)  # a link to a row, which is quicker to pick out
    for place in range(rank.max(initial=-1), -1, -1):
        path, link = paths[rank == place], path_link[rank == place]
        chosen[link] = np.where(blocked.T[path], chosen[link], path[:, None].astype(np.int32))
    return chosen.T


def _rerouted(
    network: Network, graph: RoadGraph, scenarios: ScenarioSet, bases: Flags, rate: Floats, clock: Clock
) -> Iterator[_Offers]:
    """A unit costs the cheapest open way in plus the cheapest open way out. From stock, the way in is the calm one."""
    materials, chosen = network.materials, np.flatnonzero(bases)
    closed = graph.closed_stretches(scenarios.closed_roads)
    inward, hub = _ways_in(network, graph, chosen, np.vstack([closed, np.zeros_like(closed[:1])]), clock)
    outward = distances(graph, list(graph.base_node[chosen, None]), graph.site_node, closed, clock)[0]
    for material in range(len(materials)):
        sinks = np.flatnonzero(network.sink_material == material)
        for from_stock in (False, True):
            serves = rate[:, chosen, material] > 0 if from_stock else materials.handled[None, chosen, material]
            at = np.flatnonzero(serves.any(axis=0))
            out = outward[at][:, :, network.sink_site[sinks]].transpose(1, 0, 2)  # [scenario, base, sink]
            cost, choice = np.full(out.shape, np.inf), np.zeros(out.shape, dtype=np.int32)
            rows = slice(-1, None) if from_stock else slice(-1)
            for way_in, from_hub in zip(inward[:, rows][:, :, at, None], hub[:, rows][:, :, at, None], strict=True):
                trip = way_in + out
                passable = (trip < np.inf) & (trip <= graph.max_unit_cost) & serves[:, at, None]
                offer = materials.price[from_hub, material] + materials.freight[material] * np.where(passable, trip, 0)
                cheaper = passable & (offer < cost)
                np.copyto(cost, offer, where=cheaper)
                np.copyto(choice, from_hub, where=cheaper, casting="unsafe")
            flat = len(scenarios), len(at) * len(sinks)
            base, sink = np.repeat(chosen[at], len(sinks)), np.tile(sinks, len(at))
            yield _Offers(base, sink, from_stock, cost.reshape(flat), choice.reshape(flat))


def _ways_in(network: Network, graph: RoadGraph, bases: Ints, closed: Flags, clock: Clock) -> tuple[Floats, Ints]:
    """[group of hubs, scenario, base]: the unit cost from the group's nearest hub, and that hub."""
    if not network.hub_ids:
        return np.zeros((1, len(closed), len(bases))), np.zeros((1, len(closed), len(bases)), dtype=np.int64)
    groups = network.hub_groups
    cost, origin = distances(graph, [graph.hub_node[hubs] for hubs in groups], graph.base_node[bases], closed, clock)
    hub = np.empty(origin.shape, dtype=np.int64)
    for index, hubs in enumerate(groups):
        hub_at = np.full(len(graph.arcs.out_start), hubs[0])
        hub_at[graph.hub_node[hubs[::-1]]] = hubs[::-1]
        hub[index] = hub_at[origin[index]]
    return cost, hub
