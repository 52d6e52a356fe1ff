"""Which road to make safe first: what a plan would save if a link never closed.

Every draw that closes a link is priced again with it open. A road map has too many links for that, so there a first
sample picks those that matter, and a second one, spent on them alone, gives their figures.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from railbase.analysis.draws import Draws
from railbase.analysis.pricing import heed, sized_for
from railbase.analysis.results import DrawBasis, RoadRisk
from railbase.analysis.sample import Sample
from railbase.clock import Clock
from railbase.network import Floats, Ints, Plan, ScenarioSet
from railbase.scenarios.failures import Failures, link_failure, link_members, stretches_in_use
from railbase.scenarios.work import affordable_draws, draws_in
from railbase.supply.recourse import Recourse

MOST_STRETCHES = 50
_DRAW_CELLS = 3e7
_MAP_CELLS = 1e8
_BATCH_CELLS = 400_000


class Ranking(NamedTuple):
    """Each list starts with the largest saving."""

    basis: DrawBasis
    roads: list[RoadRisk]
    paths: list[RoadRisk]


def risk_draw_count(plan: Plan, closures: float) -> int:
    """How many draws can be priced again for each of their `closures`."""
    cells = _MAP_CELLS if plan.network.graph else _DRAW_CELLS
    return affordable_draws(plan.network, cells / (1 + closures), 20 if plan.network.graph else 50, 10_000)


def rank_links(draws: Draws, plan: Plan, demand: Floats, clock: Clock) -> Ranking:
    """The saving of every path and road at `demand[stage, sink]` or, on a rerouted network, of the main stretches."""
    network, links = plan.network, _Links.of(draws, plan, demand, clock)
    if draws.random and isinstance(draws.source, Failures) and network.graph:
        links = links.with_lone_costs()
        if len(links.members) > MOST_STRETCHES:
            links = links.main(draws)
            focus = np.isin(draws.source.links, np.concatenate(links.members))
            draws = draws.afresh(max(draws.basis.draws, risk_draw_count(plan, links.probability.sum())), focus)
    risks = sorted(zip(links.risks(draws), links.members, strict=True), key=lambda pair: -pair[0].saving)
    roads = [risk for risk, members in risks if members[0] < len(network.road_ids)]
    paths = [risk for risk, members in risks if members[0] >= len(network.road_ids)]
    return Ranking(draws.basis, roads[:MOST_STRETCHES] if network.graph else roads, paths)


@dataclass(frozen=True, eq=False)
class _Links:
    """Links that can close. Their members are positions among the roads followed by the paths."""

    plan: Plan
    demand: Floats  # [stage, sink]
    clock: Clock
    members: list[Ints]  # [link]
    probability: Floats  # [link]
    lone_cost: Floats  # [link]: a guess at what its closing costs, of which the draws need only find the error

    @classmethod
    def of(cls, draws: Draws, plan: Plan, demand: Floats, clock: Clock) -> "_Links":
        network, source = plan.network, draws.source
        if isinstance(source, ScenarioSet):
            closed = np.hstack([source.closed_roads, source.closed_paths])
            members = link_members(network, np.einsum("s,sp->p", source.probability, closed))
            probability = source.probability @ link_failure(closed.astype(float), members)
        else:
            failure = np.hstack([network.risks.road_failure, network.risks.path_failure])
            members = link_members(network, network.risks.probability @ failure)
            probability = network.risks.probability @ link_failure(failure, members)
        return cls(plan, demand, clock, members, np.minimum(1.0, probability), np.zeros(len(members)))

    def main(self, draws: Draws) -> "_Links":
        """Those that save most on these draws."""
        sample, draw, link, saving = self._savings(draws)
        error = np.bincount(link, sample.weight[draw] * (saving - self.lone_cost[link]), len(self.members))
        # A lone cost is exact, so a few draws are not trusted to lower it.
        links = np.argsort(-(self.probability * self.lone_cost + error.clip(0)), kind="stable")[:MOST_STRETCHES]
        members = [self.members[link] for link in links]
        return replace(self, members=members, probability=self.probability[links], lone_cost=self.lone_cost[links])

    def with_lone_costs(self) -> "_Links":
        """With what each stretch costs by closing alone. As a control variate it removes most of the sampling error."""
        network, graph = self.plan.network, self.plan.network.graph
        assert graph is not None
        roads = np.array([members[0] for members in self.members], dtype=np.int64)
        in_use = np.flatnonzero(stretches_in_use(network, self.plan.bases)[graph.stretch_of[roads]])
        calm, lone_cost = ScenarioSet.calm(network), np.zeros(len(roads))
        for links in self._spans(in_use):
            alone = calm.part(np.zeros(len(links), dtype=np.int64))
            alone.closed_roads[np.arange(len(links)), roads[links]] = True
            lone_cost[links] = self._cost(alone) - self._cost(calm)
        return replace(self, lone_cost=lone_cost)

    def risks(self, draws: Draws) -> Iterator[RoadRisk]:
        network, names = self.plan.network, self.plan.network.road_ids + self.plan.network.path_ids
        sample, draw, link, saving = self._savings(draws)
        order = np.argsort(link, kind="stable")
        bounds = np.searchsorted(link[order], np.arange(len(self.members) + 1))
        for index, members in enumerate(self.members):
            heed(self.clock)
            closing, lone_cost = order[bounds[index] : bounds[index + 1]], self.lone_cost[index]
            by_draw = np.full(len(sample.weight), self.probability[index] * lone_cost)
            by_draw[draw[closing]] += saving[closing] - lone_cost
            low, high = sample.interval(by_draw)
            along = network.graph.stretches[network.graph.stretch_of[members[0]]] if network.graph else []
            yield RoadRisk(
                id=names[members[0]],
                roads=[names[road] for road in along if road in members] if len(members) > 1 else [],
                failure_probability=self.probability[index],
                saving=max(0.0, sample.mean(by_draw)),
                confidence_interval=(max(0.0, low), max(0.0, high)),
            )

    def _savings(self, draws: Draws) -> tuple[Sample, Ints, Ints, Floats]:
        """For each link closed in each draw: that draw, that link, and what opening it would save."""
        network, roads = self.plan.network, len(self.plan.network.road_ids)
        positions = np.concatenate([np.zeros(0, dtype=np.int64), *self.members])
        starts = np.cumsum([0, *map(len, self.members)])
        shape = len(self.members), roads + len(network.path_ids)
        membership = csr_array((np.ones(len(positions), dtype=bool), positions, starts), shape)
        weights, strata, found, done = [], [], [], 0
        for batch in draws.batches(self.plan.bases):
            scenarios, as_drawn = batch.scenarios, self._cost(batch.scenarios)
            closed = (membership @ np.hstack([scenarios.closed_roads, scenarios.closed_paths]).T).T
            (row, link), saving = np.nonzero(closed), np.zeros(closed.shape)
            for pairs in self._spans(np.arange(len(row))):
                reopened, stays = _rows(scenarios, row[pairs]), ~membership[link[pairs]].toarray()
                reopened.closed_roads[...] &= stays[:, :roads]
                reopened.closed_paths[...] &= stays[:, roads:]
                saving[row[pairs], link[pairs]] = as_drawn[row[pairs]] - self._cost(reopened)
            saving[saving <= 1e-12 * as_drawn[:, None]] = 0.0
            draw, link = np.nonzero(closed[batch.scenario])
            found.append((draw + done, link, saving[batch.scenario[draw], link]))
            weights.append(batch.weight)
            strata.append(batch.stratum)
            done += len(batch.weight)
        draw, link, saving = (np.concatenate(column) for column in zip(*found, strict=True))
        return Sample.of(weights, strata, random=draws.random), draw, link, saving

    def _spans(self, items: Ints) -> Iterator[Ints]:
        size = draws_in(self.plan.network, _BATCH_CELLS)
        return (items[first : first + size] for first in range(0, len(items), size))

    def _cost(self, scenarios: ScenarioSet) -> Floats:
        """[scenario]: of supplying all the stages."""
        plan, total = self.plan, np.zeros(len(scenarios))
        recourse = Recourse(sized_for(plan.network, [self.demand]), scenarios, plan.bases, self.clock)
        for stage, weight in enumerate(plan.network.weight):
            heed(self.clock)
            total += weight * recourse.supply(plan.setup(stage), self.demand[stage]).cost
        return total


def _rows(scenarios: ScenarioSet, rows: Ints) -> ScenarioSet:
    """A copy of these scenarios, some of which may have no probability."""
    return replace(scenarios, probability=np.ones(len(scenarios))).part(rows)
