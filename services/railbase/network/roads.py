"""The road network as a graph, pruned and contracted to what a route between the places can use."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from railbase.instance.schema import Facility, Instance
from railbase.network.axes import Flags, Floats, Ints


class RoadArcs(NamedTuple):
    """Each stretch in each direction in which it can be travelled, sorted by tail."""

    tail: Ints  # [arc]
    head: Ints  # [arc]
    cost: Floats  # [arc]
    stretch: Ints  # [arc]
    forward: Flags  # [arc], whether it passes the stretch's roads in the order listed
    out_start: Ints  # [node + 1], where each node's arcs begin
    in_start: Ints  # [node + 1], where each node's arcs begin in `in_arcs`
    in_arcs: Ints  # [arc], sorted by head


@dataclass(frozen=True, eq=False)
class RoadGraph:
    """A stretch is a chain of roads with no turn-off that leads anywhere. It is open only if all its roads are."""

    arcs: RoadArcs
    stretches: list[list[int]]  # the roads of each, in order
    stretch_of: Ints  # [road], -1 where no route between the places can use it
    hub_node: Ints  # [hub]
    base_node: Ints  # [base]
    site_node: Ints  # [site]
    max_unit_cost: float  # costlier routes from a hub to a site are not taken

    @classmethod
    def of(cls, instance: Instance) -> "RoadGraph":
        def nodes(places: Sequence[Facility]) -> list[str]:
            return [place.junction or place.id for place in places]

        hubs, bases, sites = nodes(instance.hubs), nodes(instance.bases), nodes(instance.sites)
        neighbours: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
        for index, road in enumerate(instance.roads):
            if road.ends and road.ends[0] != road.ends[1]:
                neighbours[road.ends[0]].append((road.ends[1], index))
                neighbours[road.ends[1]].append((road.ends[0], index))
        places = dict.fromkeys([*hubs, *bases, *sites])
        kept = _between(places, neighbours)
        neighbours = defaultdict(list, {node: [way for way in neighbours[node] if way[0] in kept] for node in kept})
        node_at = {node: index for index, node in enumerate(n for n in kept if n in places or len(neighbours[n]) != 2)}

        stretches: list[list[int]] = []
        stretch_of, arcs = np.full(len(instance.roads), -1), []
        for start, steps, end in _chains(node_at, neighbours):
            roads = [instance.roads[road] for _, road in steps]
            along = [road.ends[0] == node for road, (node, _) in zip(roads, steps, strict=True) if road.ends]
            one_way = {direction for road, direction in zip(roads, along, strict=True) if road.one_way}
            cost = sum(instance.road_cost(road) for road in roads)
            for forward, (tail, head) in ((True, (start, end)), (False, (end, start))):
                if (not forward) not in one_way:
                    arcs.append((node_at[tail], node_at[head], cost, len(stretches), forward))
            stretches.append([road for _, road in steps])
            stretch_of[stretches[-1]] = len(stretches) - 1
        ceiling = instance.routing.max_unit_cost if instance.routing else None
        hub_node, base_node, site_node = (
            np.array([node_at[node] for node in group], dtype=np.int64) for group in (hubs, bases, sites)
        )
        highest = np.inf if ceiling is None else ceiling * (1 + 1e-12)
        return cls(_sorted_arcs(arcs, len(node_at)), stretches, stretch_of, hub_node, base_node, site_node, highest)

    def closed_stretches(self, closed_roads: Flags) -> Flags:
        """[scenario, stretch] from `closed_roads[scenario, road]`."""
        scenario, road = np.nonzero(closed_roads)
        closed = np.zeros((len(closed_roads), len(self.stretches) + 1), dtype=bool)
        closed[scenario, self.stretch_of[road]] = True
        return np.ascontiguousarray(closed[:, :-1])

    def roads_along(self, arcs: Sequence[int]) -> list[int]:
        """The planner's own roads on these arcs, in the order travelled."""
        stretch, forward = self.arcs.stretch, self.arcs.forward
        return [road for arc in arcs for road in self.stretches[stretch[arc]][:: 1 if forward[arc] else -1]]

    def calm_ways_in(self, hubs: Ints) -> list[tuple[float, int, list[int]]]:
        """For each base, with nothing closed: the unit cost from the nearest of `hubs`, that hub, and the roads."""
        from scipy.sparse.csgraph import dijkstra  # Only stock needs it, and it adds to every worker's memory.

        matrix, arc_between = self._cheapest_arcs
        hub_at = {self.hub_node[hub]: int(hub) for hub in hubs[::-1]}
        cost, before, origin = dijkstra(matrix, indices=list(hub_at), return_predecessors=True, min_only=True)
        ways = []
        for base in self.base_node:
            node, arcs = base, []
            while before[node] >= 0:
                arcs.append(arc_between[before[node], node])
                node = before[node]
            ways.append((float(cost[base]), hub_at.get(origin[base], 0), self.roads_along(arcs[::-1])))
        return ways

    @cached_property
    def _cheapest_arcs(self) -> tuple[csr_array, dict[tuple[int, int], int]]:
        """SciPy would add up parallel arcs."""
        arcs, nodes = self.arcs, len(self.arcs.out_start) - 1
        between = {(arcs.tail[arc], arcs.head[arc]): int(arc) for arc in np.argsort(arcs.cost, kind="stable")[::-1]}
        best = np.array(list(between.values()), dtype=np.int64)
        ends = arcs.tail[best].astype(np.int32), arcs.head[best].astype(np.int32)
        return csr_array((arcs.cost[best], ends), shape=(nodes, nodes)), between


def _between(places: dict[str, None], neighbours: defaultdict[str, list[tuple[str, int]]]) -> dict[str, None]:
    """The nodes that a route between two places can pass.

    Whatever hangs on the rest by one node and holds no place is left out, be it a dead end or a whole town. The depth-
    first search is that for cut vertices (Hopcroft and Tarjan, 1973).
    """
    number: dict[str, int] = {}
    low: dict[str, int] = {}
    holds_place = set(places)
    kept: list[str] = []
    for root in places:
        if root in number:
            continue
        number[root] = low[root] = len(number)
        stack = [(root, iter(neighbours[root]), len(kept))]
        kept.append(root)
        while stack:
            node, ways, first = stack[-1]
            for other, _ in ways:
                if other not in number:
                    number[other] = low[other] = len(number)
                    stack.append((other, iter(neighbours[other]), len(kept)))
                    kept.append(other)
                    break
                low[node] = min(low[node], number[other])
            else:
                stack.pop()
                parent = stack[-1][0] if stack else node
                if node in holds_place:
                    holds_place.add(parent)
                elif low[node] >= number[parent]:
                    del kept[first:]
                low[parent] = min(low[parent], low[node])
    return dict.fromkeys(kept)


def _chains(
    ends: dict[str, int], neighbours: defaultdict[str, list[tuple[str, int]]]
) -> Iterator[tuple[str, list[tuple[str, int]], str]]:
    """Each chain of roads between two of `ends`: its start, each road with the node before it, and its end."""
    taken: set[int] = set()
    for start in ends:
        for node, road in neighbours[start]:
            if road in taken:
                continue
            steps = [(start, road)]
            while node not in ends:
                onward, road = next(way for way in neighbours[node] if way[1] != road)
                steps.append((node, road))
                node = onward
            taken.add(road)
            yield start, steps, node


def _sorted_arcs(arcs: list[tuple[int, int, float, int, bool]], nodes: int) -> RoadArcs:
    table = np.array(sorted(arcs, key=lambda arc: arc[0]), dtype=float).reshape(-1, 5)
    tail, head, stretch = (table[:, column].astype(np.int64) for column in (0, 1, 3))
    in_arcs, bounds = np.argsort(head, kind="stable"), np.arange(nodes + 1)
    starts = np.searchsorted(tail, bounds), np.searchsorted(head[in_arcs], bounds)
    return RoadArcs(tail, head, table[:, 2].copy(), stretch, table[:, 4] > 0, *starts, in_arcs)
