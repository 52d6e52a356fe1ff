"""The cheapest way to supply the sinks from given bases, in every scenario."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints, Network, ScenarioSet, Setup
from railbase.supply import duals, transport
from railbase.supply.arcs import Arcs, FlowState, open_arcs
from railbase.supply.duals import Market, SinkPrices
from railbase.supply.links import Links
from railbase.supply.threads import Span, over_rows


class Cut(NamedTuple):
    """Per time unit, a demand costs any setup at least `constant - sum(saving * share) - sum(stock_value * stock)`."""

    constant: float
    saving: Floats  # [base, level]
    stock_value: Floats  # [base, material]


class Recourse:
    """A network under a set of scenarios. Memory grows with scenarios times routes, so price many draws in batches.

    Long work raises Interrupted once `clock` has run out. The owner may put another clock in its place.
    """

    def __init__(
        self,
        network: Network,
        scenarios: ScenarioSet,
        bases: Flags | None = None,
        clock: Clock | None = None,
        *,
        links: Links | None = None,
    ) -> None:
        """Given `bases[base]`, only those can be opened, and no work is spent on the others."""
        self.network, self.scenarios, self.clock = network, scenarios, clock or Clock()
        self.probability = scenarios.probability
        count = len(network.base_ids)
        bases = np.ones(count, bool) if bases is None else bases
        self.links = links = links or Links.of(network, scenarios, bases, self.clock)

        # No base ships more than the sinks that it reaches can ask for, which makes every capacity finite.
        peak = (network.demand + network.deviation).max(axis=0)
        reach = np.bincount(links.base, peak[links.sink], count + 1)[:count, None]
        self.capacity = np.minimum(network.sizes.capacity[:, 1:], 2 * reach + (reach == 0))  # [base, level], in all
        self._added_capacity = np.diff(self.capacity, axis=1, prepend=0.0)
        self.stock_rate = np.einsum("s,sbm->bm", self.probability, links.stock_rate)  # its expectation
        # The simplex method adds and subtracts figures of all sizes, so the smallest must not drown in the largest.
        quantities = np.concatenate([network.demand.ravel(), network.deviation.ravel(), self.capacity.ravel()])
        typical_cost = np.median(links.least_cost[links.least_cost > 0]) if links.least_cost.any() else np.inf
        self._well_scaled = bool(
            quantities.min(where=quantities > 0, initial=np.inf) > 1e-7 * peak.sum()
            and network.penalty.max() < 1e6 * typical_cost
        )
        self._links_by_cost = np.arange(len(links.sink))
        self._market = Market(
            np.searchsorted(links.sink, np.arange(len(peak) + 1)),
            links.source,
            links.base,
            links.least_cost,
            links.cost,
            np.append(0, np.cumsum(np.bincount(links.base, minlength=count + 1)[:count])),
            self.capacity,
        )

    @property
    def cells(self) -> int:
        """Scenarios times links: the measure of the work to price one setup."""
        return self.links.cost.size

    @property
    def uses_stock(self) -> bool:
        """Whether some scenario lets some base ship from stock."""
        return len(self.links.source_base) > len(self.capacity) + 1

    def supply(self, setup: Setup, demand: Floats, start: Floats | None = None) -> "Supply":
        """Meet `demand[sink]` at least cost. It is quicker from the `start[scenario, source]` prices of a like supply.

        A base open in part offers that share of its capacity, and of each sink's demand, as in the strong linear
        relaxation.
        """
        return self._supply(setup, demand, start, canonical=False)

    def canonical_supply(self, setup: Setup, demand: Floats) -> "Supply":
        """The same by successive shortest paths, which give the lowest optimal prices.

        Ties go by the order of the bases, so a scenario's flows do not depend on the other scenarios, to the last bit.
        """
        return self._supply(setup, demand, None, canonical=True)

    @cached_property
    def _links_by_source(self) -> Ints:
        return np.lexsort((self.links.source, self.links.base < len(self.capacity), self.links.sink))

    def _supply(self, setup: Setup, demand: Floats, start: Floats | None, *, canonical: bool) -> "Supply":
        links, scenarios, bases = self.links, len(self.probability), len(self.capacity)
        share, demand = np.append(setup.share[:, 0], np.inf), np.ascontiguousarray(demand, dtype=float)
        order = self._links_by_source if canonical else self._links_by_cost
        arcs = open_arcs(
            links.sink,
            links.source,
            links.base,
            links.least_cost,
            links.source_base,
            share,
            demand,
            order,
            not canonical,
        )
        room = np.empty((scenarios, len(links.source_base)))
        room[:, :bases], room[:, -1] = (self._added_capacity * setup.share).sum(axis=1), np.inf
        if self.uses_stock:
            room[:, bases:-1] = (links.stock_rate * setup.stock).reshape(scenarios, -1)
        shape = scenarios, len(arcs.link)
        price = np.zeros(room.shape) if start is None else start.copy()
        state, total = FlowState(np.empty(shape), np.empty(shape), room, price), np.empty(scenarios)
        warm = self._well_scaled and not canonical
        self.run(partial(transport.meet_demand, arcs, links.cost, demand, state, warm, total), 4 * state.flow.size)
        return Supply(self, setup, arcs, state, demand, total)

    def run(self, kernel: Callable[[Span], object], cells: int) -> None:
        """Call a kernel on all the scenarios."""
        over_rows(kernel, len(self.probability), cells, self.clock)

    def expected(self, values: Floats | Flags) -> Floats:
        """The mean of `values[scenario, ...]`. BLAS would make its last bits depend on the processor."""
        return np.einsum("s,s...->...", self.probability, values)

    def cut(self, sink_price: Floats, stock_price: Floats, demand: Floats) -> Cut:
        """The cut at `sink_price[scenario, sink]`, up to the penalties, and `stock_price[scenario, base, material]`.

        The demand costs at least its value at those prices, less what the bases could earn selling at them. Stock is
        priced in place of being limited, which is weak duality too.
        """
        scenarios, bases = len(self.probability), len(self.capacity)
        surcharge = np.zeros((scenarios, len(self.links.source_base)))
        if self.uses_stock:
            surcharge[:, bases:-1] = stock_price.reshape(scenarios, -1)
        earned = np.empty((scenarios, *self.capacity.shape))
        self.run(partial(duals.base_earnings, self._market, sink_price, surcharge, demand, earned), self.cells // 4)
        saving = self.expected(earned)
        saving[:, 1:] = np.maximum(saving[:, 1:] - saving[:, :-1], 0.0)
        constant = float(np.einsum("k,k", self.expected(sink_price), demand))
        return Cut(constant, saving, self.expected(stock_price * self.links.stock_rate))


@dataclass(frozen=True, eq=False)
class Supply:
    """Optimal flows for one setup and one demand. Quantities are space, and they and costs are per time unit."""

    recourse: Recourse
    setup: Setup
    arcs: Arcs
    state: FlowState
    demand: Floats  # [sink]
    cost: Floats  # [scenario]

    @cached_property
    def expected_cost(self) -> float:
        return float(self.recourse.expected(self.cost))

    def extra_costs(self, sinks: Ints, amounts: Floats) -> Floats:
        """[step]: each expected extra cost as these sinks' demands rise in turn. No base may be open in part."""
        return self.recourse.expected(self._add(self.state, sinks, amounts, keep=False))

    def raised(self, sinks: Ints, amounts: Floats) -> "Supply":
        """The supply after these distinct sinks' demands have risen. No base may be open in part."""
        before = self.state
        state = FlowState(before.cost, before.flow.copy(), before.room.copy(), before.price.copy())
        extra, demand = self._add(state, sinks, amounts, keep=True), self.demand.copy()
        demand[sinks] += amounts
        return replace(self, state=state, demand=demand, cost=self.cost + extra.sum(axis=1))

    def capped(self, sinks: Ints, amounts: Floats, total: float, in_place: Floats) -> "Supply":
        """This supply with the sinks' penalties lowered as far as changes no cost while they rise by `amounts` at most,
        and in all by `total` at most beyond what each has `in_place`.

        The cost of a flow is M-natural convex in demand (Murota, 2003): more demand elsewhere never lifts a sink's
        price as much as the same amount at the sink itself. A penalty at or above the highest price that a sink can
        reach is idle. No base may be open in part.
        """
        highest, cost = np.empty((len(self.cost), len(sinks))), self.state.cost.copy()
        start, rest = self.raised(sinks, in_place).state, (amounts - in_place).clip(0)
        kernel = partial(transport.prices_after, self.arcs, start, sinks, rest, float(total), highest)
        self.recourse.run(kernel, cost.size * len(sinks))
        cost[:, self.arcs.sink_start[sinks]] = highest
        return replace(self, state=self.state._replace(cost=cost))

    @cached_property
    def prices(self) -> SinkPrices:
        prices = SinkPrices(*np.empty((3, len(self.cost), len(self.demand))))
        self.recourse.run(partial(duals.sink_prices, self.arcs, self.state, prices), self.state.flow.size // 2)
        return prices

    @cached_property
    def capacity_price(self) -> Floats:
        """[scenario, base]: what one more unit of an open base's capacity would save."""
        lowest = self.recourse.canonical_supply(self.setup, self.demand)
        return lowest.state.price[:, : len(self.recourse.capacity)]

    def cut(self, sink_price: Floats) -> Cut:
        """The cut at these prices. It is exact for this setup if they are optimal and no base is open in part."""
        recourse = self.recourse
        stock_price = np.zeros(recourse.links.stock_rate.shape)
        if recourse.uses_stock:
            with_base = self.state.price[:, len(recourse.capacity) : -1].reshape(stock_price.shape)
            # A base that is not open has no prices. Its stock is taken to earn just what it would cost to hold.
            holding, rate = recourse.network.materials.holding_cost, recourse.stock_rate
            break_even = np.divide(holding, rate, out=np.zeros(rate.shape), where=rate > 0)
            own = (with_base - self.state.price[:, : len(recourse.capacity), None]).clip(0)
            stock_price = np.where(self.setup.share[:, :1] > 0, own, break_even)
        return recourse.cut(sink_price, stock_price, self.demand)

    def shortage(self) -> Floats:
        """[scenario, sink]"""
        short = self.state.flow[:, self.arcs.sink_start[:-1]]
        return np.where(short > 1e-12 * self.demand, short, 0.0)

    @cached_property
    def loads(self) -> "Loads":
        links, bases = self.recourse.links, len(self.recourse.capacity)
        scenario, arc = np.divmod(np.flatnonzero(self._is_shipped), len(self.arcs.link))
        link = self.arcs.link[arc]
        network, choice, sink = self.recourse.network, links.choice[scenario, link].astype(np.int64), links.sink[link]
        return Loads(
            scenario=scenario,
            hub=choice if network.graph else network.path_hub[choice],
            base=links.base[link],
            sink=sink,
            material=network.sink_material[sink],
            path=np.full(len(link), -1) if network.graph else choice,
            from_stock=links.source[link] >= bases,
            space=self.state.flow[scenario, arc],
            unit_cost=links.cost[scenario, link],
        )

    def throughput(self) -> Floats:
        """[scenario, base, material]"""
        loads, shipped = self.loads, np.zeros(self.recourse.links.stock_rate.shape)
        np.add.at(shipped, (loads.scenario, loads.base, loads.material), loads.space)
        return shipped

    def purchase_cost(self) -> Floats:
        """[scenario]"""
        return self._total(self._hub_prices) if self._has_prices else np.zeros(len(self.cost))

    def transport_cost(self) -> Floats:
        """[scenario]"""
        if self._has_prices:
            return self._total((self.loads.unit_cost - self._hub_prices).clip(0))
        return np.einsum("sa,sa->s", self.state.flow, np.where(self._is_shipped, self.state.cost, 0.0))

    def shortage_cost(self) -> Floats:
        """[scenario]"""
        return self.shortage() @ self.recourse.network.penalty

    @property
    def _is_shipped(self) -> Flags:
        """[scenario, arc]: it carries something, and is no shortage."""
        return (self.state.flow != 0) & (self.arcs.source < len(self.arcs.source_base) - 1)

    @property
    def _has_prices(self) -> bool:
        return bool(self.recourse.network.materials.price.any())

    @cached_property
    def _hub_prices(self) -> Floats:
        return self.recourse.network.materials.price[self.loads.hub, self.loads.material]

    def _total(self, unit_cost: Floats) -> Floats:
        return np.bincount(self.loads.scenario, self.loads.space * unit_cost, len(self.cost)).astype(float)

    def _add(self, state: FlowState, sinks: Ints, amounts: Floats, *, keep: bool) -> Floats:
        extra = np.empty((len(self.cost), len(sinks)))
        self.recourse.run(partial(transport.add_demand, self.arcs, state, sinks, amounts, keep, extra), state.flow.size)
        return extra


class Loads(NamedTuple):
    """Every shipment of a supply, by scenario and then sink. Each field is [load]."""

    scenario: Ints
    hub: Ints
    base: Ints
    sink: Ints
    material: Ints
    path: Ints  # -1 if rerouted
    from_stock: Flags
    space: Floats  # per time unit
    unit_cost: Floats  # per unit of space, with the hub's price
