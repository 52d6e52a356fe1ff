"""Cutting a map's lines into a graph, at the spots where they join."""

import heapq
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from railbase.formats.maps.contacts import Gaps, crossings, gaps
from railbase.formats.maps.layer import Flags, Floats, Ints, check_count
from railbase.formats.maps.lines import TOUCH, Lines

_DETOUR = 2.0  # A gap is not linked where the roads already lead across it in at most this many times its width.
_MOST_VISITS = 50


@dataclass(frozen=True)
class Pieces:
    """Parts of lines, in the order of their measures."""

    line: Ints
    start: Floats
    end: Floats
    nodes: Ints  # [piece, start or end]

    def __getitem__(self, which: Flags) -> "Pieces":
        return Pieces(self.line[which], self.start[which], self.end[which], self.nodes[which])

    def km(self, lines: Lines) -> float:
        return float(lines.km_between(self.start, self.end).sum())


@dataclass(frozen=True)
class MapGraph:
    node_measure: Floats  # [node]; some nodes may be on no piece or link
    node_part: Ints  # [node]: the number of its connected part of the map
    pieces: Pieces
    links: Ints  # [link, 2]: the nodes on both sides of a gap
    link_metres: Floats
    stops: Ints  # the node at each of the measures that were asked for
    line_part: Ints  # [line]
    doubled_km: float  # left out because another line runs there too
    idle_km: float  # left out because no route can take it


def cut(lines: Lines, at_grade: Flags, direction: Ints, stops: Floats, within: float, limit: int) -> MapGraph:
    """The graph of lines that join where they cross `at_grade`, or end `within` so many metres of another.

    `direction` is 1 or -1 for a line that is one-way with or against its vertices, and else 0. There is a node at each
    measure of `stops`. Of lines that run along each other, the earliest is kept.
    """
    near = gaps(lines, within, limit)
    touching = near.metres <= TOUCH
    same = np.vstack([crossings(lines, at_grade, limit), np.column_stack([near.end, near.foot])[touching]])
    near = near[~touching]
    nodes = _Nodes(np.concatenate([lines.ends, same.ravel(), near.foot, stops]), same)
    whole, stop_nodes = nodes.pieces(lines), nodes.at(stops)
    doubled = _doubled(lines, whole, direction[whole.line])
    doubled_km, pieces = whole[doubled].km(lines), whole[~doubled]
    near = near[_needed(near, nodes, pieces, 1000 * lines.km_between(pieces.start, pieces.end))]
    links = np.column_stack([nodes.at(near.end), nodes.at(near.foot)])
    fixed = np.append(links, stop_nodes)
    pieces = _rejoined(pieces, fixed)
    idle = _idle(pieces, fixed, within)
    idle_km, pieces = pieces[idle].km(lines), _rejoined(pieces[~idle], fixed)
    check_count(len(pieces.line) + len(links), limit)
    part = components(len(nodes.measure), np.vstack([whole.nodes, links]))
    return MapGraph(
        nodes.measure,
        part,
        pieces,
        links,
        near.metres,
        stop_nodes,
        part[nodes.at(lines.ends[::2])],
        doubled_km,
        idle_km,
    )


def components(count: int, pairs: Ints) -> Ints:
    """For each of `count` things, the number of the group that these pairs join it to."""
    graph = coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.intp)


class _Nodes:
    """The spots at which lines are cut. Measures that touch are one cut, and cuts that are the `same` one node."""

    def __init__(self, measures: Floats, same: Floats) -> None:
        measures = np.unique(measures)
        apart = np.diff(measures) > TOUCH
        self._from = measures[np.append(True, apart)]
        self._node = components(len(self._from), self._cut_at(same))
        self.measure: Floats = self._from[np.unique(self._node, return_index=True)[1]]

    def _cut_at(self, measures: Floats) -> Ints:
        return np.searchsorted(self._from, measures, side="right") - 1

    def at(self, measures: Floats) -> Ints:
        return self._node[self._cut_at(measures)]

    def pieces(self, lines: Lines) -> Pieces:
        line = lines.line_at(self._from)
        nodes = np.column_stack([self._node[:-1], self._node[1:]])
        return Pieces(line[:-1], self._from[:-1], self._from[1:], nodes)[line[:-1] == line[1:]]


def _doubled(lines: Lines, pieces: Pieces, direction: Ints) -> Flags:
    """The pieces that take the same course between the same nodes as an earlier one, or as a two-way one."""
    ends = np.sort(pieces.nodes, axis=1)
    towards = (direction * np.where(pieces.nodes[:, 0] == ends[:, 0], 1, -1)).tolist()
    _pairs, pair, counts = np.unique(ends[:, 0] * (ends.max(initial=0) + 1) + ends[:, 1], False, True, True)
    suspects = np.flatnonzero(counts[pair] > 1)
    middles = lines.points_at((pieces.start + pieces.end)[suspects] / 2)
    doubled = np.zeros(len(ends), dtype=bool)
    seen: set[tuple[int, int, int, int]] = set()
    cells = dict(zip(suspects.tolist(), np.floor(middles / TOUCH / 5).astype(np.int64).tolist(), strict=True))
    for piece, (x, y) in sorted(cells.items(), key=lambda item: towards[item[0]] != 0):
        around = ((x + east, y + north) for east in (-1, 0, 1) for north in (-1, 0, 1))
        doubled[piece] = any((pair[piece], way, *cell) in seen for cell in around for way in (0, towards[piece]))
        seen.add((pair[piece], towards[piece], x, y))
    return doubled


def _needed(near: Gaps, nodes: _Nodes, pieces: Pieces, piece_metres: Floats) -> Flags:
    """The gaps that no short way leads across, narrowest first: a greedy spanner (Althöfer and others, 1993).

    A link never fails and has no direction, so one beside a short bridge or one-way road would undo that road.
    """
    neighbours: dict[int, list[tuple[int, float]]] = defaultdict(list)

    def join(one: int, other: int, length: float) -> None:
        neighbours[one].append((other, length))
        neighbours[other].append((one, length))

    short = piece_metres <= _DETOUR * near.metres.max(initial=0.0)
    for (one, other), length in zip(pieces.nodes[short].tolist(), piece_metres[short].tolist(), strict=True):
        join(one, other, length)
    needed = []
    for end, foot, width in zip(
        nodes.at(near.end).tolist(), nodes.at(near.foot).tolist(), near.metres.tolist(), strict=True
    ):
        needed.append(not _is_within(neighbours, end, foot, _DETOUR * width))
        if needed[-1]:
            join(end, foot, width)
    return np.array(needed, dtype=bool)


def _is_within(neighbours: dict[int, list[tuple[int, float]]], start: int, end: int, most: float) -> bool:
    """Whether Dijkstra's search soon finds a way between two nodes that is at most so long."""
    queue, visited = [(0.0, start)], {end} if start == end else set()
    while queue and end not in visited and len(visited) < _MOST_VISITS:
        distance, node = heapq.heappop(queue)
        if node not in visited:
            visited.add(node)
            for other, length in neighbours.get(node, ()):
                if distance + length <= most and other not in visited:
                    if other == end:
                        return True
                    heapq.heappush(queue, (distance + length, other))
    return end in visited


def _degrees(pieces: Pieces, fixed: Ints) -> Ints:
    """[piece, start or end]: how many pieces meet there, and more than two at a `fixed` node."""
    return np.bincount(np.concatenate([pieces.nodes.ravel(), np.repeat(fixed, 2)]))[pieces.nodes]


def _rejoined(pieces: Pieces, fixed: Ints) -> Pieces:
    """The pieces, with those of one line as one again where nothing else joins them."""
    goes_on = (pieces.end[:-1] == pieces.start[1:]) & (_degrees(pieces, fixed)[:-1, 1] == 2)
    first, last = np.append(True, ~goes_on)[: len(pieces.line)], np.append(~goes_on, True)[: len(pieces.line)]
    nodes = np.column_stack([pieces.nodes[first, 0], pieces.nodes[last, 1]])
    return replace(pieces[first], end=pieces.end[last], nodes=nodes)


def _idle(pieces: Pieces, fixed: Ints, within: float) -> Flags:
    """The stubs of lines that end just past a junction, and the loops: no route takes them."""
    degrees, length = _degrees(pieces, fixed), pieces.end - pieces.start
    stub = (degrees.min(axis=1) == 1) & (degrees.max(axis=1) > 2) & (length <= within)
    longer_beside = np.isin(pieces.line, pieces.line[length > within])
    return np.asarray((stub & longer_beside) | (pieces.nodes[:, 0] == pieces.nodes[:, 1]))
