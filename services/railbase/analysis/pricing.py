"""A plan's cost and shortages over draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from railbase.analysis.draws import Batch, Draws
from railbase.analysis.results import CostSpread
from railbase.analysis.sample import Sample, ratio
from railbase.clock import Clock
from railbase.errors import Cancelled
from railbase.network import Floats, Ints, Network
from railbase.result import Costs
from railbase.scenarios.probes import only_through
from railbase.supply.recourse import Recourse


@dataclass(frozen=True, eq=False)
class Priced:
    """One plan at one demand. Quantities are expectations per time unit."""

    sample: Sample
    cost: Floats  # [draw], build and operating cost included
    costs: Costs
    demand: Floats  # [stage, site]
    shortage: Floats  # [stage, site]
    site_chance: Floats  # [stage, site], of a shortage
    stage_chance: Floats  # [stage]
    chance: float
    fill_rate: float

    def spread(self) -> CostSpread:
        mean, deviation = self.sample.mean(self.cost), self.sample.deviation(self.cost)
        percentile, tail_mean = self.sample.tail(self.cost, 0.95)
        return CostSpread(
            mean_cost=mean,
            confidence_interval=self.sample.interval(self.cost),
            standard_deviation=deviation,
            coefficient_of_variation=ratio(deviation, mean),
            percentile_95=percentile,
            cvar_95=tail_mean,
            shortage_probability=self.chance,
            fill_rate=self.fill_rate,
        )


def price(
    draws: Draws,
    opening_stage: Ints,
    demands: Sequence[Floats],
    clock: Clock,
    enough: Callable[[int], bool | None] = lambda done: False,
) -> list[Priced]:
    """The plan at each `demand[stage, site]`. Raises Cancelled on the clock's stop signal.

    `enough` hears how many draws are done after each batch, and may end the pricing there.
    """
    network = draws.network
    tallies = [_Tally(network, opening_stage, demand) for demand in demands]
    bases = opening_stage < network.stage_count
    # A recourse sizes unlimited bases by its network's demand, which a surge above 1 exceeds.
    in_use = replace(only_through(network, bases), demand=np.max(demands, axis=0))
    weights, strata, done = [], [], 0
    for batch in draws.batches(bases):
        recourse = Recourse(in_use, batch.scenarios)
        for tally in tallies:
            heed(clock)
            tally.add(batch, recourse)
        weights.append(batch.weight)
        strata.append(batch.stratum)
        done += len(batch.weight)
        if enough(done):
            break
    sample = Sample.of(weights, strata, random=draws.sampling.method == "sampled")
    return [tally.priced(sample) for tally in tallies]


def heed(clock: Clock) -> None:
    if clock.cancelled:
        raise Cancelled("Cancelled before the figures were complete.")


def fill_rate(shortage: float, demand: float) -> float:
    return max(0.0, 1 - ratio(shortage, demand))


def plan_costs(network: Network, opening_stage: Ints, transport: float, shortage: float) -> Costs:
    is_open = network.is_open(opening_stage)
    operating = network.duration @ is_open @ network.operating_cost
    return Costs(build=network.build_cost @ is_open[-1], operating=operating, transport=transport, shortage=shortage)


class _Tally:
    """Sums weighted by the draws so far."""

    def __init__(self, network: Network, opening_stage: Ints, demand: Floats) -> None:
        self._network, self._opening_stage, self._demand = network, opening_stage, demand
        self._costs: list[Floats] = []
        self._shortage, self._site_chance = np.zeros(demand.shape), np.zeros(demand.shape)
        self._stage_chance = np.zeros(len(demand))
        self._mass = self._transport = self._chance = 0.0

    def add(self, batch: Batch, recourse: Recourse) -> None:
        network, weight = self._network, batch.mass * batch.scenarios.probability
        cost, ever_short = np.zeros(len(weight)), np.zeros(len(weight), dtype=bool)
        for stage, is_open in enumerate(network.is_open(self._opening_stage)):
            supply = recourse.supply(is_open, self._demand[stage])
            transport, shortage = supply.transport_cost(), supply.shortage()
            cost += network.duration[stage] * (transport + shortage @ network.penalty)
            self._transport += network.duration[stage] * (weight @ transport)
            self._shortage[stage] += weight @ shortage
            self._site_chance[stage] += weight @ (shortage > 0)
            is_short = shortage.any(axis=1)
            self._stage_chance[stage] += weight @ is_short
            ever_short |= is_short
        self._chance += float(weight @ ever_short)
        self._mass += batch.mass
        self._costs.append(cost[batch.scenario])

    def priced(self, sample: Sample) -> Priced:
        network, mass = self._network, self._mass
        shortage = self._shortage / mass
        unmet = network.duration @ shortage
        return Priced(
            sample=sample,
            cost=network.fixed_cost(self._opening_stage) + np.concatenate(self._costs),
            costs=plan_costs(network, self._opening_stage, self._transport / mass, float(unmet @ network.penalty)),
            demand=self._demand,
            shortage=shortage,
            site_chance=np.minimum(1.0, self._site_chance / mass),
            stage_chance=np.minimum(1.0, self._stage_chance / mass),
            chance=min(1.0, float(self._chance / mass)),
            fill_rate=fill_rate(unmet.sum(), (network.duration @ self._demand).sum()),
        )
