"""An instance's road network with nothing closed, for deriving paths and checking what reaches what."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, yen

from railbase.instance.schema import Facility, Instance


class OpenRoads:
    """A directed graph with at most one arc between two nodes: a parallel road gets a node halfway along it.

    `hubs`, `bases` and `sites` hold the node of each.
    """

    def __init__(self, instance: Instance) -> None:
        self._nodes: dict[object, int] = {}
        self._roads: dict[tuple[int, int], str | None] = {}
        self._costs = {road.id: instance.road_cost(road) for road in instance.roads}
        self.hubs, self.bases, self.sites = (
            np.array([self._node_of(place) for place in places], dtype=np.int32)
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
        """Money per unit carried along `roads`, rounded so that 0.1 + 0.2 reads as 0.3."""
        return float(f"{math.fsum(self._costs[road] for road in roads):.14g}")

    def routes(self, start: int, end: int, count: int) -> list[list[str]]:
        """The roads of the `count` cheapest routes that pass no place twice.

        Yen, "Finding the k shortest loopless paths in a network", Management Science 17(11), 1971.
        """
        if start == end:
            return [[]]
        _, trees = yen(self.matrix, start, end, count, return_predecessors=True)
        return [self.roads_to(tree, end) for tree in trees]

    def roads_to(self, predecessors: NDArray[np.int32], end: int) -> list[str]:
        """The roads from the root of a shortest-path tree to the node `end`."""
        return [road for arc in pairwise(nodes_to(predecessors, end)) if (road := self._roads[arc])]

    def without(self, road: str | None) -> csr_array:
        """The matrix with `road` closed."""
        matrix = self.matrix.copy()
        for arc, own in self._roads.items():
            if road is not None and own == road:
                matrix[arc] = np.inf
        return matrix

    def cheapest(
        self, starts: NDArray[np.int32], costs: ArrayLike, freight: float
    ) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        """For each node, the least of a start's entry in `costs` plus `freight` times the way from it; and the tree."""
        size = self.matrix.shape[0]
        initial = np.full(size, np.inf)
        np.minimum.at(initial, starts, costs)
        entries = np.flatnonzero(np.isfinite(initial)).astype(np.int32)
        # One more node, with an arc to each start.
        arcs = (
            np.append(self.matrix.data * freight, initial[entries]),
            np.append(self.matrix.indices, entries),
            np.append(self.matrix.indptr, self.matrix.nnz + len(entries)).astype(np.int32),
        )
        distances, tree = dijkstra(csr_array(arcs, shape=(size + 1,) * 2), indices=size, return_predecessors=True)
        return distances[:size], np.where(tree == size, -1, tree)

    def leads_to(self, ends: NDArray[np.int32]) -> NDArray[np.bool_]:
        """For each node, whether roads lead from it to any of `ends`."""
        reached: NDArray[np.bool_] = np.isfinite(dijkstra(self.matrix.T.tocsr(), indices=ends, min_only=True))
        return reached


def nodes_to(predecessors: NDArray[np.int32], end: int) -> list[int]:
    """The nodes from the root of a shortest-path tree to `end`."""
    nodes = [int(end)]
    while predecessors[nodes[-1]] >= 0:
        nodes.append(int(predecessors[nodes[-1]]))
    return nodes[::-1]
