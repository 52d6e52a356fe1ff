"""Hub-base-site paths from a road network: the cheapest few ways to make each trip."""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, product
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, yen

from railbase.errors import Fault, InvalidInput
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Facility, Instance, Routing


class _RoadGraph:
    """A directed graph with at most one arc between two nodes: a parallel road gets a node halfway along it."""

    def __init__(self, instance: Instance) -> None:
        self._nodes: dict[object, int] = {}
        self._roads: dict[tuple[int, int], str | None] = {}
        self._costs = {road.id: road.unit_cost or 0.0 for road in instance.roads}
        self.hubs, self.bases, self.sites = (
            np.array([self._node_of(place) for place in places])
            for places in (instance.hubs, instance.bases, instance.sites)
        )
        for road in instance.roads:
            if road.ends and road.ends[0] != road.ends[1]:
                start, end = map(self._node, road.ends)
                self._join(start, end, road.id)
                if not road.one_way:
                    self._join(end, start, road.id)
        self.size = len(self._nodes) + len(self._roads)
        starts, ends = np.array(list(self._roads), dtype=np.int32).reshape(-1, 2).T
        costs = [self._costs[road] if road else 0.0 for road in self._roads.values()]
        self.matrix = csr_array((costs, (starts, ends)), shape=(len(self._nodes),) * 2, dtype=float)

    def _node(self, key: object) -> int:
        return self._nodes.setdefault(key, len(self._nodes))

    def _node_of(self, place: Facility) -> int:
        return self._node(place.junction or place.id)

    def _join(self, start: int, end: int, road: str) -> None:
        if (start, end) in self._roads:
            halfway = self._node((road, start))
            self._roads[halfway, end] = None
            end = halfway
        self._roads[start, end] = road

    def cost(self, roads: Sequence[str]) -> float:
        # Rounded so that 0.1 + 0.2 reads as 0.3.
        return float(f"{math.fsum(self._costs[road] for road in roads):.14g}")

    def routes(self, start: int, end: int, count: int) -> list[list[str]]:
        """The roads of the `count` cheapest routes that pass no place twice."""
        if start == end:
            return [[]]
        _, trees = yen(self.matrix, start, end, count, return_predecessors=True)
        return [[road for arc in pairwise(_walk(tree, end)) if (road := self._roads[arc])] for tree in trees]


def _walk(predecessors: Any, end: int) -> list[int]:
    nodes = [end]
    while predecessors[nodes[-1]] >= 0:
        nodes.append(int(predecessors[nodes[-1]]))
    return nodes[::-1]


def derive_paths(instance: Instance, limits: InstanceLimits) -> list[dict[str, Any]]:
    """Paths without ids, by site, base and hub, cheapest first. A road travelled on both legs is paid twice."""
    routing = instance.routing or Routing()
    graph = _RoadGraph(instance)
    ceiling = np.finfo(float).max if routing.max_unit_cost is None else routing.max_unit_cost * (1 + 1e-12)
    routes = cache(lambda start, end: graph.routes(int(start), int(end), routing.alternatives))

    def paths(site: int, base: int, hub: int) -> Iterator[dict[str, Any]]:
        legs = product(routes(graph.hubs[hub], graph.bases[base]), routes(graph.bases[base], graph.sites[site]))
        ends = {"hub": instance.hubs[hub].id, "base": instance.bases[base].id, "site": instance.sites[site].id}
        for roads in heapq.nsmallest(routing.alternatives, (inward + onward for inward, onward in legs), graph.cost):
            if (cost := graph.cost(roads)) <= ceiling:
                yield {**ends, "unit_cost": cost, "roads": roads}

    found: list[dict[str, Any]] = []
    listed_roads = 0
    for trip in _trips(graph, ceiling, routing.alternatives, limits):
        for path in paths(*trip):
            found.append(path)
            listed_roads += len(path["roads"])
        if len(found) > limits.paths or listed_roads > limits.values:
            raise _too_large(f"gives more than the limit of {limits.paths:,} paths or {limits.values:,} values")
    if not found:
        message = "No roads lead from a hub through a base to a site. Check the roads' `ends` and `max_unit_cost`."
        raise InvalidInput([Fault(pointer="/roads", code="no_paths", message=message)])
    return found


def _trips(graph: _RoadGraph, ceiling: float, alternatives: int, limits: InstanceLimits) -> list[tuple[int, int, int]]:
    """Each (site, base, hub) that can be travelled within the ceiling. Refuses too much work before it is begun."""
    from_hubs, hub_trees = dijkstra(graph.matrix, indices=graph.hubs, return_predecessors=True)
    trips: list[tuple[int, int, int]] = []
    searches = 0
    for base, node in enumerate(graph.bases):
        from_base, tree = dijkstra(graph.matrix, indices=node, return_predecessors=True)
        sites, hubs = np.nonzero(from_base[graph.sites, None] + from_hubs[:, node] <= ceiling)
        if len(trips) + len(sites) > limits.paths:
            raise _too_large(f"gives more than the limit of {limits.paths:,} paths")
        trips += [(int(site), base, int(hub)) for site, hub in zip(sites, hubs, strict=True)]
        # Yen's algorithm looks for a detour from each node of each route but the last.
        legs = [(tree, graph.sites[site]) for site in set(sites)] + [(hub_trees[hub], node) for hub in set(hubs)]
        for leg in legs:
            searches += 1 + (alternatives - 1) * len(_walk(*leg))
            if searches * graph.size > limits.routing_steps:
                raise _too_large(f"takes more than the limit of {limits.routing_steps:,} routing steps")
    return sorted(trips)


def _too_large(what: str) -> InvalidInput:
    message = f"The road network {what}. Set `max_unit_cost` in `routing`, or ask for fewer `alternatives`."
    return InvalidInput([Fault(pointer="/routing", code="limit_exceeded", message=message)])


def rerouted_paths(parent: Instance, revised: Instance, limits: InstanceLimits) -> list[dict[str, Any]]:
    """The revised instance's paths, brought in line with its road network.

    Paths still as they were derived follow the network. Paths that the planner added, edited, removed or named in a
    scenario stay so.
    """

    def by_route(instance: Instance) -> dict[tuple[str, ...], dict[str, Any]]:
        return {_route(path): path for path in derive_paths(instance, limits)} if instance.routing else {}

    before, after = by_route(parent), by_route(revised)
    named = {path for scenario in revised.scenarios for path in scenario.closed_paths}
    paths = []
    for path in (path.model_dump() for path in revised.paths):
        route = _route(path)
        if route in before and path["unit_cost"] == before[route]["unit_cost"]:
            if route in after:
                path["unit_cost"] = after[route]["unit_cost"]
            elif not path["failure_probability"] and path["id"] not in named:
                continue
        paths.append(path)
    present = {_route(path) for path in paths}
    return paths + [path for route, path in after.items() if route not in before and route not in present]


def _route(path: dict[str, Any]) -> tuple[str, ...]:
    return (path["hub"], path["base"], path["site"], *path["roads"])
