"""Kernels for dual prices: what a unit is worth at each sink, and what each base could earn at such prices."""

from typing import NamedTuple

import numpy as np

from railbase.network import Floats, Ints
from railbase.supply.arcs import Arcs, FlowState
from railbase.supply.compiled import compiled, compiled_step
from railbase.supply.threads import Span


class SinkPrices(NamedTuple):
    """Each [scenario, sink], per unit of space. Any value from `lowest` to `highest` is an optimal dual."""

    lowest: Floats  # that of the costliest arc that the sink needs
    highest: Floats  # that of the first arc that it could fall back on
    marginal: Floats  # the mean over the arcs that it uses: the cost of one more unit of demand

    @property
    def middle(self) -> Floats:
        return (self.lowest + self.highest) / 2


class Market(NamedTuple):
    """All the links, open or not, as the bases see them."""

    sink_start: Ints  # [sink + 1]
    source: Ints  # [link]
    base: Ints  # [link]
    least_cost: Floats  # [link]
    cost: Floats  # [scenario, link]
    base_start: Ints  # [base + 1]: leaves each base room for all its links
    capacity: Floats  # [base, level], in all


@compiled
def sink_prices(arcs: Arcs, state: FlowState, prices: SinkPrices, span: Span) -> None:
    """Fill `prices`. A sink buys from the best offers in turn, from each up to its share."""
    offers, shares = np.empty(state.price.shape[1]), np.empty(state.price.shape[1])
    for scenario in range(span.first, span.last):
        for sink in range(len(arcs.sink_start) - 1):
            count, enough = 0, np.inf
            for arc in range(arcs.sink_start[sink], arcs.sink_start[sink + 1]):
                if arcs.least_cost[arc] >= enough:
                    break
                offer = state.cost[scenario, arc] + state.price[scenario, arcs.source[arc]]
                if offer < enough:
                    count = _insert(offers, shares, count, offer, arcs.share[arc])
                    left = 1.0
                    for index in range(count):
                        left -= shares[index]
                        if left < -1e-9:
                            count, enough = index + 1, offers[index]
                            break
            left, mean = 1.0, 0.0
            for index in range(count):
                if left > 1e-9:
                    prices.lowest[scenario, sink] = offers[index]
                    mean += min(left, shares[index]) * offers[index]
                left -= shares[index]
            prices.highest[scenario, sink], prices.marginal[scenario, sink] = enough, mean


@compiled
def base_earnings(
    market: Market, sink_price: Floats, surcharge: Floats, demand: Floats, earned: Floats, span: Span
) -> None:
    """`earned[scenario, base, level]`: the most that each base could earn selling to the sinks at these prices.

    A unit from stock costs its `surcharge[scenario, source]` more. Each base's problem is a continuous knapsack.
    """
    bases = len(market.capacity)
    margin, wanted = np.empty(market.base_start[-1]), np.empty(market.base_start[-1])
    end, last_sink = np.empty(bases, np.int64), np.empty(bases, np.int64)
    for scenario in range(span.first, span.last):
        if span.halt[0]:
            return
        for base in range(bases):
            end[base], last_sink[base] = market.base_start[base], -1
        for sink, amount in enumerate(demand):
            price = sink_price[scenario, sink] if amount > 0 else 0.0
            for link in range(market.sink_start[sink] + 1, market.sink_start[sink + 1]):
                if market.least_cost[link] >= price:
                    break
                gain = price - market.cost[scenario, link] - surcharge[scenario, market.source[link]]
                base = market.base[link]
                if gain > 0 and last_sink[base] == sink:
                    margin[end[base] - 1] = max(margin[end[base] - 1], gain)
                elif gain > 0:
                    margin[end[base]], wanted[end[base]], last_sink[base] = gain, amount, sink
                    end[base] += 1
        for base in range(bases):
            for level in range(market.capacity.shape[1]):
                capacity = market.capacity[base, level]
                earned[scenario, base, level] = _knapsack(margin, wanted, market.base_start[base], end[base], capacity)


@compiled_step
def _knapsack(margin: Floats, wanted: Floats, first: int, end: int, capacity: float) -> float:
    """Sell `capacity` at the best margins from `first` to `end`, found by quickselect (Balas and Zemel, 1980)."""
    earned = total = 0.0
    for index in range(first, end):
        earned += margin[index] * wanted[index]
        total += wanted[index]
    if total <= capacity:
        return earned
    earned = 0.0
    while first < end:
        pivot = margin[(first + end) // 2]
        above, index, below, volume, value, tied = first, first, end, 0.0, 0.0, 0.0
        while index < below:
            other = index
            if margin[index] > pivot:
                volume, value = volume + wanted[index], value + margin[index] * wanted[index]
                other, above = above, above + 1
            elif margin[index] < pivot:
                other = below = below - 1
            else:
                tied += wanted[index]
            step = margin[index] >= pivot
            margin[index], margin[other] = margin[other], margin[index]
            wanted[index], wanted[other] = wanted[other], wanted[index]
            index += step
        if volume > capacity:
            end = above
        elif volume + tied >= capacity:
            return earned + value + (capacity - volume) * pivot
        else:
            earned, capacity, first = earned + value + tied * pivot, capacity - volume - tied, below
    return earned


@compiled_step
def _insert(keys: Floats, values: Floats, count: int, key: float, value: float) -> int:
    """Put a pair among the first `count`, which are sorted by key. Returns the new count."""
    index = count
    while index > 0 and keys[index - 1] > key:
        keys[index], values[index] = keys[index - 1], values[index - 1]
        index -= 1
    keys[index], values[index] = key, value
    return count + 1
