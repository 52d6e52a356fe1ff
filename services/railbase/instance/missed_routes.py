"""Finding a route that the roads offer and the listed paths miss."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from railbase.instance.risk import closing_roads
from railbase.instance.road_graph import OpenRoads
from railbase.instance.schema import Instance

# The search is for a warning, so it tries only as many closed roads as take about a second.
_STEPS = 20_000_000
_STEPS_PER_PATH = 10


@dataclass(frozen=True)
class MissedRoute:
    """From a hub through `base` to `site`, at `cost` per unit."""

    closed: str | None
    """The road whose closure calls for it, if it is missed only then."""
    base: str
    site: str
    cost: float
    roads: list[str]


def missed_route(instance: Instance) -> MissedRoute | None:
    """A route that is cheaper than every open path from its base to its site, with one road closed or none."""
    graph = OpenRoads(instance)
    closing = closing_roads(instance)
    in_use = dict.fromkeys(road for path in instance.paths for road in path.roads if road in closing)
    trials = _STEPS // (graph.size * (len(instance.bases) + 1) + _STEPS_PER_PATH * len(instance.paths))
    # Adding up a path's roads shows a route as listed even if the planner gave it another price.
    costs = [min(path.unit_cost, graph.cost(path.roads) if path.roads else math.inf) for path in instance.paths]
    found = (_missed(instance, graph, costs, closed) for closed in [None, *list(in_use)[:trials]])
    return next(filter(None, found), None)


def _missed(instance: Instance, graph: OpenRoads, costs: list[float], closed: str | None) -> MissedRoute | None:
    site_at = {site.id: index for index, site in enumerate(instance.sites)}
    listed = {base.id: np.full(len(site_at), np.inf) for base in instance.bases}
    for path, cost in zip(instance.paths, costs, strict=True):
        if closed not in path.roads:
            listed[path.base][site_at[path.site]] = min(cost, listed[path.base][site_at[path.site]])
    ceiling = instance.routing.max_unit_cost if instance.routing else None
    matrix = graph.without(closed)
    if instance.hubs:
        from_hubs, hub_tree, _sources = dijkstra(matrix, indices=graph.hubs, min_only=True, return_predecessors=True)
    for base, node in zip(instance.bases, graph.bases, strict=True):
        from_base, tree = dijkstra(matrix, indices=node, return_predecessors=True)
        by_road = from_base[graph.sites] + (from_hubs[node] if instance.hubs else 0)
        cheaper = (by_road < listed[base.id] * (1 - 1e-9)) & (by_road <= (np.inf if ceiling is None else ceiling))
        for site in np.flatnonzero(cheaper):
            roads = (graph.roads_to(hub_tree, node) if instance.hubs else []) + graph.roads_to(tree, graph.sites[site])
            return MissedRoute(closed, base.id, instance.sites[site].id, graph.cost(roads), roads)
    return None
