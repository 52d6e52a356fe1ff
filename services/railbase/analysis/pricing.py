"""A plan's cost and shortages over draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from railbase.analysis.draws import Batch, Draws
from railbase.analysis.results import CostSpread, DelayCost, Difference, EvaluationCosts
from railbase.analysis.sample import Sample, ratio
from railbase.analysis.slip import fixed_costs, periods
from railbase.clock import Clock
from railbase.errors import Cancelled
from railbase.network import Flags, Floats, Network, Plan
from railbase.result import Costs, Stock
from railbase.supply.recourse import Recourse


class Workload(NamedTuple):
    """What a plan has to supply."""

    demand: Floats  # [stage, sink], space per time unit
    delay: float = 0.0  # time units by which it all runs late


class Chances(NamedTuple):
    """The probability of a shortage."""

    sink: Floats  # [stage, sink]
    site: Floats  # [stage, site]
    material: Floats  # [stage, material]
    stage: Floats  # [stage]
    ever: Floats  # a single number


@dataclass(frozen=True, eq=False)
class Priced:
    """One plan on one workload. Quantities are expectations, in the materials' own units, by stage of the work."""

    sample: Sample
    delay: float
    cost: Floats  # [draw], all told
    penalty: Floats  # [draw], the part of it that is for shortages
    all_costs: EvaluationCosts
    demand: Floats  # [stage, sink], per time unit
    shortage: Floats  # [stage, sink], per time unit
    shortage_cost: Floats  # [sink]
    stock_cover: Stock  # time units
    chances: Chances
    fill_rate: float

    @property
    def mean_cost(self) -> float:
        return self.sample.mean(self.cost)

    @property
    def costs(self) -> Costs:
        """The costs of work that is on time."""
        return Costs(**self.all_costs.model_dump(exclude={"overstock"}))

    def spread(self) -> CostSpread:
        deviation, (percentile, tail_mean) = self.sample.deviation(self.cost), self.sample.tail(self.cost, 0.95)
        return CostSpread(
            mean_cost=self.mean_cost,
            confidence_interval=self.sample.interval(self.cost),
            standard_deviation=deviation,
            coefficient_of_variation=ratio(deviation, self.mean_cost),
            percentile_95=percentile,
            cvar_95=tail_mean,
            shortage_probability=float(self.chances.ever),
            fill_rate=self.fill_rate,
        )

    def delay_cost(self) -> DelayCost:
        overstock = self.all_costs.overstock
        return DelayCost(delay=self.delay, mean_cost=self.mean_cost, overstock=overstock, fill_rate=self.fill_rate)

    def less(self, other: "Priced") -> Difference:
        """What this costs over `other`, which must be on the same draws."""
        extra = self.cost - other.cost
        amount, interval = self.sample.mean(extra), self.sample.interval(extra)
        return Difference(amount=amount, share=ratio(amount, other.mean_cost), confidence_interval=interval)


def price(
    draws: Draws,
    plan: Plan,
    works: Sequence[Workload],
    clock: Clock,
    enough: Callable[[int], bool | None] = lambda done: False,
) -> list[Priced]:
    """The plan on each of `works`, at the penalties of its own network. Raises Cancelled on the clock's stop signal.

    `enough` hears how many draws are done after each batch, and may end the pricing there.
    """
    tallies = [_Tally(plan, work) for work in works]
    network = sized_for(plan.network, [work.demand for work in works])
    weights, strata, done = [], [], 0
    for batch in draws.batches(plan.bases):
        supplier = _Supplier(Recourse(network, batch.scenarios, plan.bases, clock), plan)
        for tally in tallies:
            heed(clock)
            tally.add(batch, supplier)
        weights.append(batch.weight)
        strata.append(batch.stratum)
        done += len(batch.weight)
        if enough(done):
            break
    sample = Sample.of(weights, strata, random=draws.random)
    return [tally.priced(sample) for tally in tallies]


def sized_for(network: Network, demands: Sequence[Floats]) -> Network:
    """The network to make a recourse of. It sizes unlimited bases by the deviations, which a surge above 1 exceeds."""
    rise = np.max(demands, axis=0) - network.demand
    return replace(network, deviation=rise) if (rise > network.deviation * (1 + 1e-9)).any() else network


def heed(clock: Clock) -> None:
    """Raise Cancelled on the clock's stop signal."""
    if clock.cancelled:
        raise Cancelled("Cancelled before the figures were complete.")


def fill_rate(shortage: float, demand: float) -> float:
    """The share of the demand that is met; 1 where there is none."""
    return max(0.0, 1 - ratio(shortage, demand))


class _Rates(NamedTuple):
    """Per time unit."""

    transport: Floats  # [scenario]
    purchase: Floats  # [scenario]
    shortage: Floats  # [scenario, sink], space
    shipped: Floats  # [base, material], expected space; only worked out where there is stock


class _Supplier:
    """Supplies one batch. Works that differ only in their delay meet many of the same stages, so it remembers them."""

    def __init__(self, recourse: Recourse, plan: Plan) -> None:
        self._recourse, self._plan = recourse, plan
        self._demand: Floats | None = None
        self._known: dict[tuple[int, int], _Rates] = {}

    def rates(self, demand: Floats, stage: int, work_stage: int) -> _Rates:
        if demand is not self._demand:
            self._demand, self._known = demand, {}
        if (stage, work_stage) not in self._known:
            supply = self._recourse.supply(self._plan.setup(stage), demand[work_stage])
            stock = self._plan.stock[stage]
            shipped = self._recourse.expected(supply.throughput()) if stock.any() else np.zeros(stock.shape)
            rates = _Rates(supply.transport_cost(), supply.purchase_cost(), supply.shortage(), shipped)
            self._known[stage, work_stage] = rates
        return self._known[stage, work_stage]


class _Tally:
    """Sums weighted by the draws so far."""

    def __init__(self, plan: Plan, work: Workload) -> None:
        self._plan, self._work, network = plan, work, plan.network
        self._periods = periods(network, work.delay)
        self._costs: list[Floats] = []
        self._penalties: list[Floats] = []
        self._unmet, self._shortage_cost = np.zeros(work.demand.shape), np.zeros(len(network.penalty))
        stages = network.stage_count
        shapes = work.demand.shape, (stages, len(network.site_ids)), (stages, len(network.materials)), (stages,), ()
        self._chances = Chances._make(np.zeros(shape) for shape in shapes)
        self._shipped = np.zeros(plan.stock.shape)
        self._mass = self._transport = self._purchase = 0.0

    def add(self, batch: Batch, supplier: _Supplier) -> None:
        network, chance = self._plan.network, batch.mass * batch.scenarios.probability
        goods, penalty = np.zeros((2, len(chance)))
        is_short = np.zeros((network.stage_count, len(chance), len(network.penalty)), dtype=bool)
        for stage, work_stage, duration, weight in self._periods:
            transport, purchase, shortage, shipped = supplier.rates(self._work.demand, stage, work_stage)
            goods += weight * (transport + purchase)
            penalty += weight * (shortage @ network.penalty)
            self._transport += weight * float(chance @ transport)
            self._purchase += weight * float(chance @ purchase)
            self._shipped[stage] += duration * batch.mass * shipped
            expected = chance @ shortage
            self._unmet[work_stage] += duration * expected
            self._shortage_cost += weight * expected * network.penalty
            is_short[work_stage] |= shortage > 0
        self._count_shortages(chance, is_short)
        self._mass += batch.mass
        self._costs.append((goods + penalty)[batch.scenario])
        self._penalties.append(penalty[batch.scenario])

    def _count_shortages(self, chance: Floats, is_short: Flags) -> None:
        network, sums = self._plan.network, self._chances
        of_material = network.sink_material[:, None] == np.arange(len(network.materials))
        for stage in range(network.stage_count):
            rows = is_short[stage].any(axis=1)
            short, weight = is_short[stage, rows], chance[rows]
            sums.sink[stage] += weight @ short
            sums.site[stage] += weight @ (network.by_site(short.astype(float)) > 0)
            sums.material[stage] += weight @ (short @ of_material)
            sums.stage[stage] += weight.sum()
        sums.ever[...] += chance @ is_short.any(axis=(0, 2))

    def _stock_cover(self) -> Stock:
        plan, network = self._plan, self._plan.network
        working = np.zeros((network.stage_count, 1, 1))  # time units of each stage in which there is work
        for period in self._periods:
            working[period.stage] += period.duration
        cover = np.divide(
            plan.stock * working * self._mass, self._shipped, out=np.zeros(plan.stock.shape), where=self._shipped > 0
        )
        # Set out as if it were stock, which a plan counts in space.
        return replace(plan, stock=cover * network.materials.space).decisions().stock

    def priced(self, sample: Sample) -> Priced:
        network, mass, fixed = self._plan.network, self._mass, fixed_costs(self._plan, self._work.delay)
        demand, unmet = network.quantities(self._work.demand), network.quantities(self._unmet / mass)
        supplying = {"transport": self._transport, "purchase": self._purchase, "shortage": self._shortage_cost.sum()}
        return Priced(
            sample=sample,
            delay=self._work.delay,
            cost=fixed.total + np.concatenate(self._costs),
            penalty=np.concatenate(self._penalties),
            all_costs=fixed.model_copy(update={kind: float(total / mass) for kind, total in supplying.items()}),
            demand=demand,
            shortage=unmet / network.duration[:, None],
            shortage_cost=self._shortage_cost / mass,
            stock_cover=self._stock_cover(),
            chances=Chances(*(np.minimum(1.0, total / mass) for total in self._chances)),
            fill_rate=fill_rate(unmet.sum(), (network.duration @ demand).sum()),
        )
