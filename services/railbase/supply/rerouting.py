"""Cheapest open routes on the road graph, by repairing the tree of cheapest routes with nothing closed.

Only the nodes below a closed arc of that tree can be further away than before. They are settled by Dijkstra's method in
the order of how much further, so a whole branch of the tree is settled at once (Narvaez, Siu and Tzeng, 2001).
"""

import heapq
from typing import NamedTuple

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints
from railbase.network.roads import RoadArcs, RoadGraph
from railbase.supply.compiled import compiled
from railbase.supply.threads import Span, over_rows


class Tree(NamedTuple):
    """The cheapest routes from a set of nodes."""

    distance: Floats  # [node], cost per unit
    arrival: Ints  # [node], the arc by which it is reached, or -1


def distances(graph: RoadGraph, starts: list[Ints], targets: Ints, closed: Flags, clock: Clock) -> tuple[Floats, Ints]:
    """The unit cost from the nearest node of each start to each target, and that node, as [start, scenario, target].

    `closed[scenario, stretch]` says what cannot be passed. An unreachable target costs infinity.
    """
    cost = np.empty((len(starts), len(closed), len(targets)))
    origin = np.empty(cost.shape if any(len(start) > 1 for start in starts) else (len(starts), 0, 0), dtype=np.int64)

    def search(span: Span) -> None:
        for row in range(span.first, span.last):
            _distances(graph.arcs, starts[row], targets, closed, span.halt, cost[row], origin[row])

    over_rows(search, len(starts), len(starts) * len(closed) * len(graph.arcs.head), clock)
    if origin.size == 0:
        origin = np.broadcast_to(np.array([start[0] for start in starts], dtype=np.int64)[:, None, None], cost.shape)
    return cost, origin


def routes(graph: RoadGraph, start: int, targets: Ints, closed: Flags) -> list[list[int]]:
    """The roads of the cheapest route from one node to each target, with `closed[stretch]` shut."""
    tree, found = cheapest_tree(graph.arcs, np.array([start]), closed), []
    for node in targets:
        arcs = []
        while (arc := tree.arrival[node]) >= 0:
            arcs.append(arc)
            node = graph.arcs.tail[arc]
        found.append(graph.roads_along(arcs[::-1]))
    return found


@compiled
def _distances(
    arcs: RoadArcs, start: Ints, targets: Ints, closed: Flags, halt: Flags, cost: Floats, origin: Ints
) -> None:
    calm = cheapest_tree(arcs, start, np.zeros(closed.shape[1], np.bool_))
    wanted, in_use = np.zeros(len(calm.arrival), np.bool_), np.zeros(len(calm.arrival), np.bool_)
    for node in targets:
        wanted[node] = True
        while calm.arrival[node] >= 0 and not in_use[node]:
            in_use[node] = True
            node = arcs.tail[calm.arrival[node]]
    used_stretches = arcs.stretch[calm.arrival[in_use]]
    for scenario in range(len(closed)):
        if halt[0]:
            return
        tree = calm
        for stretch in used_stretches:
            if closed[scenario, stretch]:
                tree = _repaired(arcs, calm, closed[scenario], wanted)
                break
        for index, node in enumerate(targets):
            cost[scenario, index] = tree.distance[node]
            if len(origin):
                while tree.arrival[node] >= 0:
                    node = arcs.tail[tree.arrival[node]]
                origin[scenario, index] = node


@compiled
def cheapest_tree(arcs: RoadArcs, start: Ints, closed: Flags) -> Tree:
    """Dijkstra's method from scratch: the repair of a tree that has no arcs."""
    nodes = len(arcs.out_start) - 1
    bare = Tree(np.zeros(nodes), np.full(nodes, -1))
    lost = np.ones(nodes, np.bool_)
    lost[start] = False
    return _reattached(arcs, bare, closed, lost, lost.copy())


@compiled
def _repaired(arcs: RoadArcs, calm: Tree, closed: Flags, wanted: Flags) -> Tree:
    """The tree without the `closed` stretches, exact for the `wanted` nodes and the routes to them."""
    lost, below = np.zeros(len(wanted), np.bool_), np.empty(len(wanted), np.int64)
    count = done = 0
    for node, arc in enumerate(calm.arrival):
        if arc >= 0 and closed[arcs.stretch[arc]]:
            lost[node], below[count] = True, node
            count += 1
    while done < count:
        for arc in range(arcs.out_start[below[done]], arcs.out_start[below[done] + 1]):
            head = arcs.head[arc]
            if calm.arrival[head] == arc and not lost[head]:
                lost[head], below[count] = True, head
                count += 1
        done += 1
    return _reattached(arcs, calm, closed, lost, wanted)


@compiled
def _reattached(arcs: RoadArcs, calm: Tree, closed: Flags, lost: Flags, wanted: Flags) -> Tree:
    """Find new routes to the `lost` nodes, until all the `wanted` ones among them have theirs. Clears `lost`."""
    distance, arrival = calm.distance.copy(), calm.arrival.copy()
    queue, missing = [(0.0, 0)][:0], 0
    for node in range(len(lost)):
        if not lost[node]:
            continue
        missing += wanted[node]
        distance[node], arrival[node] = np.inf, -1
        for position in range(arcs.in_start[node], arcs.in_start[node + 1]):
            arc = arcs.in_arcs[position]
            tail = arcs.tail[arc]
            if not lost[tail] and not closed[arcs.stretch[arc]] and distance[tail] + arcs.cost[arc] < distance[node]:
                distance[node], arrival[node] = distance[tail] + arcs.cost[arc], arc
        if arrival[node] >= 0:
            queue.append((distance[node] - calm.distance[node], node))
    heapq.heapify(queue)

    branch = np.empty(len(lost), np.int64)
    while queue and missing:
        top = heapq.heappop(queue)[1]
        if not lost[top]:
            continue
        lost[top], branch[0], count, done = False, top, 1, 0
        while done < count:
            node = branch[done]
            missing -= wanted[node]
            done += 1
            for arc in range(arcs.out_start[node], arcs.out_start[node + 1]):
                head = arcs.head[arc]
                if lost[head] and calm.arrival[head] == arc and not closed[arcs.stretch[arc]]:
                    distance[head], arrival[head] = distance[node] + arcs.cost[arc], arc
                    lost[head], branch[count] = False, head
                    count += 1
        for index in range(count):
            node = branch[index]
            for arc in range(arcs.out_start[node], arcs.out_start[node + 1]):
                head = arcs.head[arc]
                if lost[head] and not closed[arcs.stretch[arc]] and distance[node] + arcs.cost[arc] < distance[head]:
                    distance[head], arrival[head] = distance[node] + arcs.cost[arc], arc
                    heapq.heappush(queue, (distance[head] - calm.distance[head], head))
    return Tree(distance, arrival)
