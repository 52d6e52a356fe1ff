"""Hub-base-site paths from a road network: the cheapest few ways to make each trip."""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.road_graph import OpenRoads, nodes_to
from railbase.instance.schema import Instance, Path, Road, Routing

# A rerouted network needs no paths, so they are listed only within this much work: a fraction of a second.
_QUICK_STEPS = 25_000_000
_QUICK_PATHS = 10_000


class _Trip(NamedTuple):
    """Positions in the instance's tables, and the cost of the cheapest way. Without hubs, `hub` is 0."""

    site: int
    base: int
    hub: int
    cost: float


class _Derivation:
    def __init__(self, instance: Instance) -> None:
        routing = instance.routing or Routing()
        self.instance, self.alternatives = instance, routing.alternatives
        self.graph = graph = OpenRoads(instance)
        self._ceiling = np.finfo(float).max if routing.max_unit_cost is None else routing.max_unit_cost * (1 + 1e-12)
        self._routes = cache(lambda start, end: graph.routes(int(start), int(end), routing.alternatives))
        self.steps = 0

    def ends(self, trip: _Trip) -> tuple[str | None, str, str]:
        hubs = self.instance.hubs
        return hubs[trip.hub].id if hubs else None, self.instance.bases[trip.base].id, self.instance.sites[trip.site].id

    def trips(self, limits: InstanceLimits) -> list[_Trip]:
        """Each trip that can be made within the ceiling. Refuses too much work before it is begun."""
        graph = self.graph
        if len(graph.hubs):
            from_hubs, hub_trees = dijkstra(graph.matrix, indices=graph.hubs, return_predecessors=True)
        trips: list[_Trip] = []
        for base, node in enumerate(graph.bases):
            from_base, tree = dijkstra(graph.matrix, indices=node, return_predecessors=True)
            costs = from_base[graph.sites, None] + (from_hubs[:, node] if len(graph.hubs) else 0)
            sites, hubs = np.nonzero(costs <= self._ceiling)
            if len(trips) + len(sites) > limits.paths:
                raise _too_many_paths(limits)
            trips += [_Trip(int(site), base, int(hub), costs[site, hub]) for site, hub in zip(sites, hubs, strict=True)]
            legs = [(tree, graph.sites[site]) for site in set(sites)]
            legs += [(hub_trees[hub], node) for hub in set(hubs) if len(graph.hubs)]
            for leg in legs:
                # Yen's algorithm looks for a detour from each node of each route but the last.
                self.steps += graph.size * (1 + (self.alternatives - 1) * len(nodes_to(*leg)))
                if self.steps > limits.routing_steps:
                    message = _("Deriving the paths takes more than the limit of {steps} routing steps.")
                    raise _too_large(message.format(steps=f"{limits.routing_steps:,}"))
        return sorted(trips)

    def paths(self, trip: _Trip) -> Iterator[Path]:
        graph, (hub, base, site) = self.graph, self.ends(trip)
        inward = self._routes(graph.hubs[trip.hub], graph.bases[trip.base]) if hub else [[]]
        legs = product(inward, self._routes(graph.bases[trip.base], graph.sites[trip.site]))
        for roads in heapq.nsmallest(self.alternatives, (first + second for first, second in legs), graph.cost):
            if (cost := graph.cost(roads)) <= self._ceiling:
                yield Path.model_construct(hub=hub, base=base, site=site, unit_cost=cost, roads=roads)


def derive_paths(instance: Instance, limits: InstanceLimits) -> list[Path]:
    """Paths without ids, by site, base and hub, cheapest first. A road travelled on both legs is paid twice.

    Raises InvalidInput if they pass the limits.
    """
    derivation = _Derivation(instance)
    found: list[Path] = []
    listed_roads = 0
    for trip in derivation.trips(limits):
        for path in derivation.paths(trip):
            found.append(path)
            listed_roads += len(path.roads)
        if len(found) > limits.paths or listed_roads > limits.values:
            raise _too_many_paths(limits)
    return found


def derive_paths_if_quick(instance: Instance, limits: InstanceLimits) -> list[Path]:
    """The derived paths, or none if they would take long or pass the limits."""
    steps = min(limits.routing_steps, _QUICK_STEPS)
    if len(instance.roads) * len(instance.bases) * len(instance.sites) > steps:
        return []
    paths = min(limits.paths, _QUICK_PATHS)
    quick = limits.model_copy(update={"routing_steps": steps, "paths": paths, "values": limits.values // 4})
    try:
        found = derive_paths(instance, quick)
    except InvalidInput:
        return []
    return [] if any(limits.faults(instance.counts() | {"paths": len(found)})) else found


def paths_are_as_derived(instance: Instance) -> bool:
    """Whether the listed paths are those that the roads give. Routes that cost the same may stand for each other.

    Where deriving them all would take long, a trip with the full number of alternatives is checked by its cheapest.
    """
    derivation = _Derivation(instance)
    roads = {road.id: road for road in instance.roads}
    hubs, bases, sites = (
        {place.id: place.junction or place.id for place in places}
        for places in (instance.hubs, instance.bases, instance.sites)
    )
    listed: dict[tuple[str | None, str, str], list[float]] = {}
    for path in instance.paths:
        visited = _visited(hubs[path.hub] if path.hub else bases[path.base], [roads[road] for road in path.roads])
        follows_roads = bases[path.base] in visited and visited[-1] == sites[path.site]
        if (
            path.failure_probability
            or not follows_roads
            or not _same(path.unit_cost, derivation.graph.cost(path.roads))
        ):
            return False
        listed.setdefault((path.hub, path.base, path.site), []).append(path.unit_cost)
    try:
        trips = derivation.trips(InstanceLimits(paths=len(listed)))
    except InvalidInput:
        return False

    def agrees(trip: _Trip) -> bool:
        costs = sorted(listed.get(derivation.ends(trip), ()))
        if derivation.steps > _QUICK_STEPS and len(costs) == derivation.alternatives:
            return _same(costs[0], trip.cost)
        derived = [path.unit_cost for path in derivation.paths(trip)]
        return len(costs) == len(derived) and all(map(_same, costs, derived))

    return len(trips) == len(listed) and all(map(agrees, trips))


def _same(cost: float, other: float) -> bool:
    return math.isclose(cost, other, rel_tol=1e-12)


def _visited(start: str, roads: Sequence[Road]) -> list[str]:
    """The places passed from `start` along `roads`, or none if one road does not lead on from the last."""
    places = [start]
    for road in roads:
        if not road.ends or places[-1] not in road.ends[: 1 if road.one_way else 2]:
            return []
        places.append(road.ends[road.ends[0] == places[-1]])
    return places


def _too_many_paths(limits: InstanceLimits) -> InvalidInput:
    message = _("The road network gives more than the limit of {paths} paths or {values} values.")
    return _too_large(message.format(paths=f"{limits.paths:,}", values=f"{limits.values:,}"))


def _too_large(cause: str) -> InvalidInput:
    advice = _("In `routing`, set `reroute` to true, set `max_unit_cost`, or ask for fewer `alternatives`.")
    return InvalidInput([Fault(pointer="/routing", code="limit_exceeded", message=f"{cause} {advice}")])
