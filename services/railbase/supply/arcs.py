"""The flow network of one setup, and the state of its flows, as the kernels take them."""

from typing import NamedTuple

import numpy as np

from railbase.network import Floats, Ints
from railbase.supply.compiled import compiled


class Arcs(NamedTuple):
    """The links from the open bases, by sink. Each sink's first is its shortage."""

    link: Ints  # [arc], its place in `Links`
    sink: Ints  # [arc]
    source: Ints  # [arc]
    least_cost: Floats  # [arc]; 0 unless `by_cost`
    share: Floats  # [arc], of its sink's demand that it may carry; infinite from a base that is open in full
    limit: Floats  # [arc], the same as a quantity
    sink_start: Ints  # [sink + 1], where each sink's arcs begin
    source_start: Ints  # [source + 1], where each source's arcs begin in `source_arcs`
    source_arcs: Ints  # [arc]
    source_base: Ints  # [source], the base whose stock it is, or -1
    stock_start: Ints  # [source + 1]: a base's stocks are the sources from its entry up to the next
    by_cost: bool  # whether a sink's arcs are in order of `least_cost`, so that a search can stop early


class FlowState(NamedTuple):
    """Optimal flows and their prices in every scenario or, without that axis, in one."""

    cost: Floats  # [scenario, arc]
    flow: Floats  # [scenario, arc]
    room: Floats  # [scenario, source], capacity left
    price: Floats  # [scenario, source]


@compiled
def open_arcs(
    link_sink: Ints,
    link_source: Ints,
    link_base: Ints,
    least_cost: Floats,
    source_base: Ints,
    share: Floats,
    demand: Floats,
    order: Ints,
    by_cost: bool,
) -> Arcs:
    """The arcs of bases open by `share[base + 1]`, whose last entry is the shortage's.

    They keep the links' `order`, which may or may not be `by_cost`.
    """
    link, count = np.empty(len(link_base), np.int64), 0
    for candidate in order:
        link[count] = candidate
        count += share[link_base[candidate]] > 0
    link = link[:count]
    sink, source, least = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    arc_share, limit = np.full(count, np.inf), np.full(count, np.inf)
    sink_start, source_start = np.zeros(len(demand) + 1, np.int64), np.zeros(len(source_base) + 2, np.int64)
    for arc, kept in enumerate(link):
        sink[arc], source[arc] = link_sink[kept], link_source[kept]
        least[arc] = least_cost[kept] if by_cost else 0.0
        if share[link_base[kept]] < 1:
            arc_share[arc] = share[link_base[kept]]
            limit[arc] = arc_share[arc] * demand[sink[arc]]
        sink_start[sink[arc] + 1] = arc + 1
        source_start[source[arc] + 2] += 1
    stock_start = np.full(len(source_base) + 1, len(share) - 1)
    for index, base in enumerate(source_base):
        source_start[index + 2] += source_start[index + 1]
        if base >= 0:
            stock_start[base + 1 :] = index + 1
    source_arcs = np.empty(count, np.int64)
    for arc in range(count):
        source_arcs[source_start[source[arc] + 1]] = arc
        source_start[source[arc] + 1] += 1
    return Arcs(
        link,
        sink,
        source,
        least,
        arc_share,
        limit,
        sink_start,
        source_start,
        source_arcs,
        source_base,
        stock_start,
        by_cost,
    )
