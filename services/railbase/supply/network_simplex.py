"""The dual network simplex method, which can start from any prices and is quick when they are nearly right.

Ahuja, Magnanti and Orlin, Network Flows (1993), section 11.9, with a bound-flipping ratio test. The nodes are the
sources, of which the last, the shortage, is the root; and then the sinks. After the links come two arcs into each
source from its base or the root: an inlet as wide as its capacity, and an artificial arc that must end up empty.
"""

from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints
from railbase.supply.arcs import Arcs, FlowState
from railbase.supply.compiled import compiled, compiled_step

_TOLERANCE = 1e-13  # of the whole demand


class SpanningTree(NamedTuple):
    """A spanning tree of arcs. Every other arc is empty or full, whichever its reduced cost favours."""

    tail: Ints  # [arc]
    head: Ints  # [arc]
    width: Floats  # [arc]
    flow: Floats  # [arc]
    in_tree: Flags  # [arc]
    potential: Floats  # [node]: a source's price, or what a unit costs at a sink
    parent: Ints  # [node]
    parent_arc: Ints  # [node]
    first_child: Ints  # [node]
    next_sibling: Ints  # [node]
    last_sibling: Ints  # [node], the one before it
    size: Ints  # [node], of its subtree; not kept for the root


class Workspace(NamedTuple):
    suspects: Ints  # [0] says how many nodes follow, whose parent arcs may be out of bounds
    is_suspect: Flags  # [node]
    has_full_arc: Flags  # [node]: one of its links has been filled, and may be emptied again
    has_open_arc: Flags  # [node]: a source that can ship in this scenario
    subtree: Ints  # the nodes below the leaving arc
    visited: Ints  # [node], the last pivot in which it was one of them
    candidates: Ints  # arcs that could enter
    ratios: Floats  # how far the subtree's potentials move before each does


@compiled
def new_basis(arcs: Arcs, demand: Floats) -> tuple[SpanningTree, Workspace]:
    links, sources = len(arcs.link), len(arcs.source_base)
    count, nodes = links + 2 * sources, sources + len(demand)
    tail, head, width = np.empty(count, np.int64), np.empty(count, np.int64), np.zeros(count)
    for arc in range(links):
        tail[arc], head[arc] = arcs.source[arc], sources + arcs.sink[arc]
        width[arc] = min(arcs.share[arc], 2.0) * demand[arcs.sink[arc]]
    for arc in range(links, count):
        head[arc] = (arc - links) % sources
        tail[arc] = arcs.source_base[head[arc]] % sources
    whole, flags = np.zeros((9, nodes + 1), np.int64), np.zeros((4, count + nodes), np.bool_)
    tree = whole[0], whole[1], whole[2], whole[3], whole[4], whole[5]
    basis = SpanningTree(tail, head, width, np.zeros(count), flags[0], np.zeros(nodes), *tree)
    return basis, Workspace(
        whole[6], flags[1], flags[2], flags[3], whole[7], whole[8], np.empty(count, np.int64), np.empty(count)
    )


@compiled_step
def solve(arcs: Arcs, demand: Floats, now: FlowState, basis: SpanningTree, work: Workspace, halt: Flags) -> bool:
    """Find the flows, starting from `now.price` with the capacities in `now.room`.

    Returns false, and changes nothing, if it takes so many pivots that it may be cycling.
    """
    tolerance = _TOLERANCE * _start(arcs, demand, now, basis, work)
    for pivot in range(1, 1000 + 20 * len(basis.potential)):
        top, excess = _worst_node(arcs, basis, work, tolerance)
        if top < 0 or halt[0]:
            _read_off(arcs, now, basis, tolerance)
            return True
        leaving = basis.parent_arc[top]
        rising = (basis.flow[leaving] > 0) == (basis.head[leaving] == top)  # the subtree draws more than it can get
        size = _mark_subtree(basis, work, top, pivot)
        count = _crossing_arcs(arcs, now.cost, basis, work, size, pivot, rising, excess)
        if count == 0:
            break
        entering, step = _shift_flow(arcs, basis, work, count, excess)
        basis.flow[leaving] = basis.width[leaving] if (basis.head[leaving] == top) == rising else 0.0
        basis.in_tree[leaving] = False
        if basis.flow[leaving] != 0 and leaving < len(arcs.link):
            _note_full(basis, work, leaving)
        for index in range(size):
            basis.potential[work.subtree[index]] += step if rising else -step
        _rehang(arcs, basis, work, top, entering, pivot)
    return False


@compiled_step
def _start(arcs: Arcs, demand: Floats, now: FlowState, basis: SpanningTree, work: Workspace) -> float:
    """Let each sink buy at the given prices, and each priced source hang on its artificial arc. Returns all demand."""
    links, sources, price, total = len(arcs.link), len(arcs.source_base), basis.potential, 0.0
    for node in range(len(price)):
        basis.first_child[node], basis.size[node], work.visited[node], work.is_suspect[node] = -1, 1, 0, False
        work.has_full_arc[node] = work.has_open_arc[node] = False
    for arc in range(links):
        work.has_open_arc[basis.tail[arc]] |= now.cost[arc] < np.inf
    for arc in range(len(basis.flow)):
        basis.flow[arc], basis.in_tree[arc] = 0.0, False
    work.suspects[0], price[sources - 1] = 0, 0.0
    for source in range(sources - 1):
        # Nothing would ever bring down the price of a source without capacity.
        price[source] = max(price[basis.tail[links + source]], now.price[source] if now.room[source] > 0 else 0.0)

    for sink, left in enumerate(demand):
        first, total = arcs.sink_start[sink], total + left
        while True:
            best, least = first, now.cost[first]
            for arc in range(first + 1, arcs.sink_start[sink + 1]):
                if arcs.least_cost[arc] >= least:
                    break
                if now.cost[arc] + price[basis.tail[arc]] < least and basis.flow[arc] == 0 and left > 0:
                    best, least = arc, now.cost[arc] + price[basis.tail[arc]]
            basis.flow[best] = min(left, basis.width[best])
            basis.flow[links + basis.tail[best]] += basis.flow[best]
            if left <= basis.width[best]:
                break
            left -= basis.width[best]
            _note_full(basis, work, best)
        price[sources + sink] = least
        _hang(basis, sources + sink, basis.tail[best], best)
        basis.size[basis.tail[best]] += 1

    for source in range(sources - 2, -1, -1):
        inlet, above = links + source, basis.tail[links + source]
        load, basis.width[inlet] = basis.flow[inlet], now.room[source]
        basis.flow[links + above] += load
        basis.size[above] += basis.size[source]
        if price[source] > price[above]:
            basis.flow[inlet], basis.flow[inlet + sources] = now.room[source], load - now.room[source]
        _hang(basis, source, above, inlet + sources if price[source] > price[above] else inlet)
        _suspect(work, source)
    return total


@compiled_step
def _worst_node(arcs: Arcs, basis: SpanningTree, work: Workspace, tolerance: float) -> tuple[int, float]:
    """A node whose parent arc is out of bounds and by how much, or -1. An inlet has no lower bound.

    It is the steepest edge (Forrest and Goldfarb, 1992), whose weight in a network is the size of the subtree.
    """
    top, worst, steepest, kept = -1, 0.0, 0.0, 0
    for index in range(1, work.suspects[0] + 1):
        node = work.suspects[index]
        arc = basis.parent_arc[node]
        excess = basis.flow[arc] - basis.width[arc]
        if not 0 <= arc - len(arcs.link) < len(arcs.source_base):
            excess = max(excess, -basis.flow[arc])
        work.is_suspect[node] = excess > tolerance
        if excess > tolerance:
            kept += 1
            work.suspects[kept] = node
            steepness = excess * excess / basis.size[node]
            if steepness > steepest:
                top, worst, steepest = node, excess, steepness
    work.suspects[0] = kept
    return top, worst


@compiled_step
def _mark_subtree(basis: SpanningTree, work: Workspace, top: int, pivot: int) -> int:
    size, done = 1, 0
    work.subtree[0], work.visited[top] = top, pivot
    while done < size:
        node = basis.first_child[work.subtree[done]]
        done += 1
        while node >= 0:
            work.subtree[size], work.visited[node] = node, pivot
            size += 1
            node = basis.next_sibling[node]
    return size


@compiled_step
def _crossing_arcs(
    arcs: Arcs, cost: Floats, basis: SpanningTree, work: Workspace, size: int, pivot: int, rising: bool, excess: float
) -> int:
    """List the arcs that can bring the subtree more if its potentials are `rising`, or else less. Returns how many.

    None is needed beyond one that is wide enough for the whole `excess`.
    """
    links, sources, potential = len(arcs.link), len(arcs.source_base), basis.potential
    count, bound = 0, np.inf
    for index in range(size):
        node = work.subtree[index]
        if node >= sources:
            can_cross = rising or work.has_full_arc[node]
            for arc in range(arcs.sink_start[node - sources], arcs.sink_start[node - sources + 1] if can_cross else 0):
                if arcs.least_cost[arc] > potential[node] * (1 + 1e-9) + (bound if rising else 0.0):
                    break
                if (basis.flow[arc] == 0) == rising and work.visited[basis.tail[arc]] != pivot:
                    ratio = abs(cost[arc] + potential[basis.tail[arc]] - potential[node])
                    count, bound = _consider(basis, work, arc, ratio, basis.width[arc] >= excess, count, bound)
            continue
        can_cross = work.has_full_arc[node] if rising else work.has_open_arc[node]
        for position in range(arcs.source_start[node], arcs.source_start[node + 1] if can_cross else 0):
            arc = arcs.source_arcs[position]
            if (basis.flow[arc] == 0) != rising and work.visited[basis.head[arc]] != pivot:
                ratio = abs(cost[arc] + potential[node] - potential[basis.head[arc]])
                count, bound = _consider(basis, work, arc, ratio, basis.width[arc] >= excess, count, bound)
        for inner in range(arcs.stock_start[node], arcs.stock_start[node + 1]) if rising else range(node, node + 1):
            above = basis.tail[links + inner]
            if work.visited[inner] != work.visited[above]:
                ratio = abs(potential[inner] - potential[above])
                count, bound = _consider(basis, work, links + inner, ratio, True, count, bound)
    return count


@compiled_step
def _consider(
    basis: SpanningTree, work: Workspace, arc: int, ratio: float, wide_enough: bool, count: int, bound: float
) -> tuple[int, float]:
    if ratio >= bound or basis.in_tree[arc] or not (wide_enough or basis.width[arc] > 0):
        return count, bound
    work.candidates[count], work.ratios[count] = arc, ratio
    return count + 1, ratio if wide_enough else bound


@compiled_step
def _shift_flow(arcs: Arcs, basis: SpanningTree, work: Workspace, count: int, excess: float) -> tuple[int, float]:
    """Move the `excess` onto the candidates, least ratio first. Returns the last, which enters, and its ratio."""
    root = len(arcs.source_base) - 1
    while True:
        best = 0
        for index in range(1, count):
            if work.ratios[index] < work.ratios[best]:
                best = index
        arc, ratio, count = work.candidates[best], work.ratios[best], count - 1
        work.candidates[best], work.ratios[best] = work.candidates[count], work.ratios[count]
        enters = arc >= len(arcs.link) or basis.width[arc] >= excess or count == 0
        amount = excess if enters else basis.width[arc]
        excess -= amount
        if arc >= len(arcs.link) or basis.flow[arc] != 0:
            amount = -amount
        basis.flow[arc] += amount
        _send(basis, work, root, basis.tail[arc], amount)
        _send(basis, work, root, basis.head[arc], -amount)
        if enters:
            return arc, ratio
        _note_full(basis, work, arc)


@compiled_step
def _send(basis: SpanningTree, work: Workspace, root: int, node: int, amount: float) -> None:
    while node != root:
        arc = basis.parent_arc[node]
        basis.flow[arc] += amount if basis.head[arc] == node else -amount
        _suspect(work, node)
        node = basis.parent[node]


@compiled_step
def _rehang(arcs: Arcs, basis: SpanningTree, work: Workspace, top: int, arc: int, pivot: int) -> None:
    """Hang the subtree on the entering `arc`, which turns the branch from there up to `top` round."""
    node, parent = basis.head[arc], basis.tail[arc]
    if work.visited[node] != pivot:
        node, parent = parent, node
    size, root, below = basis.size[top], len(arcs.source_base) - 1, 0
    _grow(basis, root, basis.parent[top], -size)
    _grow(basis, root, parent, size)
    while parent != top:
        basis.size[node], below = size - below, basis.size[node]
        old_parent, old_arc = basis.parent[node], basis.parent_arc[node]
        before, after = basis.last_sibling[node], basis.next_sibling[node]
        if before >= 0:
            basis.next_sibling[before] = after
        else:
            basis.first_child[old_parent] = after
        if after >= 0:
            basis.last_sibling[after] = before
        _hang(basis, node, parent, arc)
        node, parent, arc = old_parent, node, old_arc


@compiled_step
def _grow(basis: SpanningTree, root: int, node: int, size: int) -> None:
    while node != root:
        basis.size[node] += size
        node = basis.parent[node]


@compiled_step
def _hang(basis: SpanningTree, node: int, parent: int, arc: int) -> None:
    basis.parent[node], basis.parent_arc[node], basis.in_tree[arc] = parent, arc, True
    basis.next_sibling[node], basis.last_sibling[node] = basis.first_child[parent], -1
    if basis.first_child[parent] >= 0:
        basis.last_sibling[basis.first_child[parent]] = node
    basis.first_child[parent] = node


@compiled_step
def _suspect(work: Workspace, node: int) -> None:
    if not work.is_suspect[node]:
        work.suspects[0] += 1
        work.suspects[work.suspects[0]], work.is_suspect[node] = node, True


@compiled_step
def _note_full(basis: SpanningTree, work: Workspace, arc: int) -> None:
    work.has_full_arc[basis.tail[arc]] = work.has_full_arc[basis.head[arc]] = True


@compiled_step
def _read_off(arcs: Arcs, now: FlowState, basis: SpanningTree, tolerance: float) -> None:
    links, now.price[-1] = len(arcs.link), 0.0
    for arc in range(links):
        now.flow[arc] = basis.flow[arc] if basis.flow[arc] > tolerance else 0.0
    for source in range(len(now.room) - 1):
        inlet = links + source
        above = now.price[basis.tail[inlet]]
        left = now.room[source] - basis.flow[inlet]
        now.room[source] = left if basis.in_tree[inlet] and left > tolerance else 0.0
        now.price[source] = above if basis.in_tree[inlet] else max(above, basis.potential[source])
