"""Successive shortest paths: one sink's demand at a time, in one scenario.

Ahuja, Magnanti and Orlin, Network Flows (1993), section 9.7. Each source has a dual price, which is what a unit of its
capacity is worth. Flows are optimal when every sink buys where cost plus price is least, and only a full source has a
price. A base's stock is a source inside the base: what it ships takes room in both, and its price includes the base's.
"""

from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints
from railbase.supply.arcs import Arcs, FlowState
from railbase.supply.compiled import compiled, compiled_step

# Relative. Less than this of a quantity is rounding error, and would draw endless tiny shipments.
TOLERANCE = 1e-13


class Labels(NamedTuple):
    """One search's notes on each source."""

    distance: Floats  # reduced cost of shifting a unit of the sink's demand onto it; infinite if not reached
    before: Ints  # the source that it relieves, or -1
    gaining: Ints  # the arc on which it ships more, or -1 for a step between a base and its stock
    losing: Ints  # the arc on which the source before it ships less, or -1
    steps: Ints
    reached: Ints  # the sources reached, those settled first


@compiled_step
def serve(arcs: Arcs, now: FlowState, labels: Labels, sink: int, amount: float, halt: Flags) -> float:
    """Add `amount` to a sink's demand, keeping the flows optimal. Returns the extra cost."""
    left, extra = amount, 0.0
    for _ in range(1000 + 20 * len(arcs.link)):
        if left <= TOLERANCE * amount or halt[0]:
            return extra
        arc = best_offer(arcs, now, sink)
        source = arcs.source[arc]
        if arcs.by_cost and _is_outlet(arcs, now, source):
            labels.before[source], labels.gaining[source], labels.losing[source] = -1, arc, -1
        else:
            source = _nearest_room(arcs, now, labels, sink, now.cost[arc] + now.price[source])
        shipped, unit_cost = _augment(arcs, now, labels, source, left)
        left -= shipped
        extra += shipped * unit_cost
    raise ArithmeticError("the transportation kernel stalled")


@compiled_step
def best_offer(arcs: Arcs, now: FlowState, sink: int) -> int:
    """The sink's arc with the least cost plus price, among those below their limit."""
    best = arcs.sink_start[sink]
    least = now.cost[best]
    for arc in range(best + 1, arcs.sink_start[sink + 1]):
        if arcs.least_cost[arc] >= least:
            break
        offer = now.cost[arc] + now.price[arcs.source[arc]]
        if offer < least and now.flow[arc] < arcs.limit[arc]:
            best, least = arc, offer
    return best


@compiled_step
def _nearest_room(arcs: Arcs, now: FlowState, labels: Labels, sink: int, best_offer: float) -> int:
    """The nearest base with room, or the shortage, by Dijkstra's method; the prices rise to keep the flows optimal.

    A full source can take on the sink by handing one of its other sinks over to another source. Among equally near
    sources the one with fewest steps goes first (Edmonds and Karp, 1972): otherwise a tiny flow can be passed back and
    forth for as long as demand is left.
    """
    count, bound = _offer(arcs, now, labels, sink, -1, -1, 0.0, best_offer, 0, np.inf)
    settled = 0
    while True:
        nearest, least, fewest = settled, np.inf, 0
        for index in range(settled, count):
            source = labels.reached[index]
            rank = -1 if _is_outlet(arcs, now, source) else labels.steps[source]
            if labels.distance[source] < least or (labels.distance[source] == least and rank < fewest):
                nearest, least, fewest = index, labels.distance[source], rank
        source = labels.reached[nearest]
        if fewest < 0:
            break
        labels.reached[nearest], labels.reached[settled] = labels.reached[settled], source
        settled += 1
        price, base = now.price[source], arcs.source_base[source]
        if base >= 0 and now.room[source] > 0:
            count = _reach(labels, base, least, source, -1, -1, count)
            if now.room[base] > 0:
                continue
        for stock in range(arcs.stock_start[source], arcs.stock_start[source + 1]):
            count = _reach(labels, stock, least + _excess(now.price[stock], price), source, -1, -1, count)
        for position in range(arcs.source_start[source], arcs.source_start[source + 1]):
            arc = arcs.source_arcs[position]
            if now.flow[arc] > 0:
                paid = now.cost[arc] + price
                count, bound = _offer(arcs, now, labels, arcs.sink[arc], source, arc, least, paid, count, bound)

    for index in range(settled):
        now.price[labels.reached[index]] += least - labels.distance[labels.reached[index]]
    for index in range(count):
        labels.distance[labels.reached[index]] = np.inf
    return source


@compiled_step
def _offer(
    arcs: Arcs,
    now: FlowState,
    labels: Labels,
    sink: int,
    before: int,
    losing: int,
    distance: float,
    paid: float,
    count: int,
    bound: float,
) -> tuple[int, float]:
    """Reach the sources that could take a sink, which now costs `paid`, over from the source `before`.

    `bound` is the distance of the nearest outlet so far, beyond which nothing matters. Returns it, after the `count`.
    Unless the arcs are by cost, all are followed and the shortage comes last, so that only their order settles ties.
    """
    first, end = arcs.sink_start[sink], arcs.sink_start[sink + 1]
    for position in range(first, end):
        arc = position if arcs.by_cost else position + 1 if position + 1 < end else first
        if distance + arcs.least_cost[arc] - paid > bound:
            break
        if now.flow[arc] < arcs.limit[arc]:
            taker = arcs.source[arc]
            through = distance + _excess(now.cost[arc] + now.price[taker], paid)
            if through <= bound and through < labels.distance[taker]:
                count = _reach(labels, taker, through, before, arc, losing, count)
                if arcs.by_cost and _is_outlet(arcs, now, taker):
                    bound = through
    return count, bound


@compiled_step
def _reach(labels: Labels, source: int, distance: float, before: int, gaining: int, losing: int, count: int) -> int:
    if distance < labels.distance[source]:
        if labels.distance[source] == np.inf:
            labels.reached[count] = source
            count += 1
        labels.distance[source], labels.before[source] = distance, before
        labels.gaining[source], labels.losing[source] = gaining, losing
        labels.steps[source] = labels.steps[before] + 1 if before >= 0 else 0
    return count


@compiled_step
def _augment(arcs: Arcs, now: FlowState, labels: Labels, outlet: int, wanted: float) -> tuple[float, float]:
    """Shift as much as fits along the labelled chain that ends at `outlet`. Returns the amount and its unit cost."""
    amount, source = min(wanted, now.room[outlet]), outlet
    while source >= 0:
        gaining, losing, before = labels.gaining[source], labels.losing[source], labels.before[source]
        if gaining >= 0:
            amount = min(amount, arcs.limit[gaining] - now.flow[gaining])
        elif arcs.source_base[before] == source:
            amount = min(amount, now.room[before])
        if losing >= 0:
            amount = min(amount, now.flow[losing])
        source = before

    now.room[outlet] = _less(now.room[outlet], amount)
    unit_cost, source = 0.0, outlet
    while source >= 0:
        gaining, losing, before = labels.gaining[source], labels.losing[source], labels.before[source]
        if gaining >= 0:
            unit_cost += now.cost[gaining]
            _ship_more(arcs, now, gaining, amount)
        elif arcs.source_base[before] == source:
            now.room[before] = _less(now.room[before], amount)
        else:
            now.room[source] += amount
        if losing >= 0:
            unit_cost -= now.cost[losing]
            now.flow[losing] = _less(now.flow[losing], amount)
        source = before
    return amount, unit_cost


@compiled_step
def _ship_more(arcs: Arcs, now: FlowState, arc: int, amount: float) -> None:
    now.flow[arc] += amount
    if now.flow[arc] >= (1 - TOLERANCE) * arcs.limit[arc]:
        now.flow[arc] = arcs.limit[arc]


@compiled_step
def _is_outlet(arcs: Arcs, now: FlowState, source: int) -> bool:
    return now.room[source] > 0 and arcs.source_base[source] < 0


@compiled_step
def _less(quantity: float, amount: float) -> float:
    return quantity - amount if amount < (1 - TOLERANCE) * quantity else 0.0


@compiled_step
def _excess(price: float, over: float) -> float:
    """By how much `price` is higher, ignoring rounding error so that ties are seen as ties."""
    return price - over if price > over * (1 + TOLERANCE) else 0.0


@compiled
def new_labels(sources: int) -> Labels:
    whole = np.empty((5, sources), np.int64)
    return Labels(np.full(sources, np.inf), whole[0], whole[1], whole[2], whole[3], whole[4])
