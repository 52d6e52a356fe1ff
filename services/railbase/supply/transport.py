"""The transportation kernels: optimal flows in every scenario, and what more demand would cost."""

import numpy as np

from railbase.network import Floats, Ints
from railbase.supply import network_simplex
from railbase.supply.arcs import Arcs, FlowState
from railbase.supply.compiled import compiled, compiled_step
from railbase.supply.shortest_paths import best_offer, new_labels, serve
from railbase.supply.threads import Span

_PORTIONS = 8  # in which a sink's demand rises, so as to stop once its price is of no more interest


@compiled
def meet_demand(
    arcs: Arcs, link_cost: Floats, demand: Floats, state: FlowState, warm: bool, total: Floats, span: Span
) -> None:
    """Fill `state`, whose `room` holds the capacities, and each scenario's `total` cost.

    If `warm`, the dual simplex method starts from the prices in `state`. Successive shortest paths start from nothing,
    and give the lowest optimal prices.
    """
    labels, (basis, work) = new_labels(state.room.shape[1]), network_simplex.new_basis(arcs, demand)
    for scenario in range(span.first, span.last):
        now = _row(state, scenario)
        for arc, link in enumerate(arcs.link):
            now.cost[arc] = link_cost[scenario, link]
        if not (warm and network_simplex.solve(arcs, demand, now, basis, work, span.halt)):
            now.flow[:], now.price[:] = 0.0, 0.0
            for sink, amount in enumerate(demand):
                serve(arcs, now, labels, sink, amount, span.halt)
        total[scenario] = 0.0
        for arc, flow in enumerate(now.flow):
            if flow > 0:
                total[scenario] += flow * now.cost[arc]


@compiled
def add_demand(
    arcs: Arcs, state: FlowState, sinks: Ints, amounts: Floats, keep: bool, extra: Floats, span: Span
) -> None:
    """Raise each sink's demand by its amount in turn, and note the `extra[scenario, step]` cost.

    `state` is changed only to `keep` the result.
    """
    labels, scratch = new_labels(state.room.shape[1]), _scratch(state)
    for scenario in range(span.first, span.last):
        now = _row(state, scenario) if keep else _copied(state, scenario, scratch)
        for step, sink in enumerate(sinks):
            extra[scenario, step] = serve(arcs, now, labels, sink, amounts[step], span.halt)


@compiled
def prices_after(
    arcs: Arcs, state: FlowState, sinks: Ints, amounts: Floats, total: float, after: Floats, span: Span
) -> None:
    """`after[scenario, step]`: what a unit would cost at each of `sinks` if it alone asked for `total` more.

    It is left at the penalty where that is at least what the sink pays once all of them have risen by their `amounts`.
    Once that is so for one sink, it is not tried for the others that buy from the same source.
    """
    labels, scratch = new_labels(state.room.shape[1]), _scratch(state)
    hopeless = np.empty(state.room.shape[1], np.bool_)
    for scenario in range(span.first, span.last):
        now = _copied(state, scenario, scratch)
        for step, sink in enumerate(sinks):
            serve(arcs, now, labels, sink, amounts[step], span.halt)
        for step, sink in enumerate(sinks):
            after[scenario, step] = _unit_cost(arcs, now, sink)
        hopeless[:] = False
        for step, sink in enumerate(sinks):
            now, highest = _row(state, scenario), after[scenario, step]
            after[scenario, step], source = now.cost[arcs.sink_start[sink]], arcs.source[best_offer(arcs, now, sink)]
            if hopeless[source] or _unit_cost(arcs, now, sink) >= highest:
                continue
            if _capacity_near(arcs, now, sink, highest) > total:
                now = _copied(state, scenario, scratch)
                for _ in range(_PORTIONS):
                    if _unit_cost(arcs, now, sink) < highest:
                        serve(arcs, now, labels, sink, total / _PORTIONS, span.halt)
                hopeless[source] = _unit_cost(arcs, now, sink) >= highest
                if not hopeless[source]:
                    after[scenario, step] = _unit_cost(arcs, now, sink)


@compiled_step
def _unit_cost(arcs: Arcs, now: FlowState, sink: int) -> float:
    arc = best_offer(arcs, now, sink)
    return now.cost[arc] + now.price[arcs.source[arc]]


@compiled_step
def _capacity_near(arcs: Arcs, now: FlowState, sink: int, price: float) -> float:
    """The capacity of the sources that offer the sink less than `price`."""
    capacity = 0.0
    for arc in range(arcs.sink_start[sink] + 1, arcs.sink_start[sink + 1]):
        source = arcs.source[arc]
        if now.cost[arc] + now.price[source] < price:
            capacity += now.room[source]
            for position in range(arcs.source_start[source], arcs.source_start[source + 1]):
                capacity += now.flow[arcs.source_arcs[position]]
    return capacity


@compiled
def _row(state: FlowState, scenario: int) -> FlowState:
    return FlowState(state.cost[scenario], state.flow[scenario], state.room[scenario], state.price[scenario])


@compiled
def _scratch(state: FlowState) -> FlowState:
    arcs, sources = state.flow.shape[1], state.room.shape[1]
    return FlowState(np.empty(0), np.empty(arcs), np.empty(sources), np.empty(sources))


@compiled
def _copied(state: FlowState, scenario: int, scratch: FlowState) -> FlowState:
    for arc in range(len(scratch.flow)):
        scratch.flow[arc] = state.flow[scenario, arc]
    for source in range(len(scratch.room)):
        scratch.room[source], scratch.price[source] = state.room[scenario, source], state.price[scenario, source]
    return FlowState(state.cost[scenario], scratch.flow, scratch.room, scratch.price)
