"""What can fail in a network, and the scenarios that its outcomes stand for."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints, Network, ScenarioSet
from railbase.scenarios.distribution import Distribution, Outcomes
from railbase.supply.rerouting import cheapest_tree


class _Closures(NamedTuple):
    """The ways in which one link can be closed."""

    chance: Floats  # [condition, closure]
    position: Ints  # [closure]
    length: Floats  # [closure]


@dataclass(frozen=True, eq=False)
class Failures:
    """A *link* is a path, a road or, on a rerouted network, a stretch. Positions count the roads and then the paths.

    A scenario closes a stretch by naming one of its roads, which has the same effect as naming any others as well.
    """

    network: Network
    distribution: Distribution
    links: Ints  # [link], the position of its member that is likeliest to fail
    position: Ints  # [closure], of the road or path that it names
    length: Floats  # [closure], in time units; 0 where that does not matter
    certain: Flags  # [position], always closed

    def __len__(self) -> int:
        return len(self.links)

    @classmethod
    def of(cls, network: Network, bases: Flags | None = None, *, by_road: bool = False) -> "Failures":
        """Every link that may or may not fail or, given `bases[base]`, those that can matter to them.

        With `by_road`, each road of a rerouted network is a link of its own, whether or not a route can use it.
        """
        risks, possible = network.risks, network.risks.probability > 0
        weight, failure = risks.probability[possible], np.hstack([risks.road_failure, risks.path_failure])[possible]
        groups = link_members(network, np.einsum("c,cp->p", weight, failure), by_road=by_road)
        lead = np.array([members[0] for members in groups], dtype=np.int64)
        timed = {
            link: _timed_closures(failure[:, groups[link]], groups[link], risks.lengths)
            for link in np.flatnonzero(np.isin(lead, network.timed_roads)).tolist()
        }
        count = np.ones(len(lead), dtype=np.int64)
        count[list(timed)] = [len(closures.length) for closures in timed.values()]
        first, link = np.cumsum(count) - count, np.repeat(np.arange(len(lead)), count)
        chance, position, length = link_failure(failure, groups)[:, link], lead[link], np.zeros(len(link))
        for index, closures in timed.items():
            at = slice(first[index], first[index] + count[index])
            chance[:, at], position[at], length[at] = closures

        always = (count == 1) & (chance[:, first] == 1).all(axis=0)
        certain = (failure == 1).all(axis=0)
        certain[network.timed_roads], certain[position[first[always]]] = False, True
        kept = ~always & concerning(network, bases)[lead]
        distribution = Distribution(weight, chance[:, kept[link]], np.append(0, np.cumsum(count[kept])))
        return cls(network, distribution, lead[kept], position[kept[link]], length[kept[link]], certain)

    @cached_property
    def exposed(self) -> Flags:
        """[link]: whether it can raise a cost by closing alone. On a road map few can."""
        graph = self.network.graph
        if graph is None:
            return np.ones(len(self), dtype=bool)
        return stretches_in_use(self.network, np.ones(len(graph.base_node), dtype=bool))[graph.stretch_of[self.links]]

    def scenarios(self, outcomes: Outcomes, weight: Floats) -> ScenarioSet:
        """These outcomes as scenarios, their weights rescaled to add up to 1."""
        network, (row, link) = self.network, np.nonzero(outcomes)
        closure = self.distribution.first_closure[link] + outcomes[row, link] - 1
        table = np.tile(self.certain, (len(outcomes), 1))
        table[row, self.position[closure]] = True
        durations, timed = np.zeros((len(outcomes), len(network.timed_roads))), self.length[closure] > 0
        column = np.searchsorted(network.timed_roads, self.position[closure[timed]])
        durations[row[timed], column] = self.length[closure[timed]]
        roads = len(network.road_ids)
        return ScenarioSet(weight / weight.sum(), table[:, :roads].copy(), table[:, roads:].copy(), durations)


def can_fail(network: Network) -> bool:
    """Whether any road or path has a failure probability."""
    return bool(network.road_failure.any() or network.path_failure.any())


def link_failure(failure: Floats, members: list[Ints]) -> Floats:
    """[row, link]: the probability that any of its members fails, each on its own with `failure[row, position]`."""
    if not members:
        return failure[:, :0]
    size, own = np.array([len(each) for each in members]), failure[:, np.concatenate(members)]
    first = np.cumsum(size) - size
    with np.errstate(divide="ignore"):
        return np.where(size == 1, own[:, first], -np.expm1(np.add.reduceat(np.log1p(-own), first, axis=1)))


def link_members(network: Network, probability: Floats, *, by_road: bool = False) -> list[Ints]:
    """For each link, the positions of its members that have a `probability[position]`, the likeliest first."""
    risky = np.flatnonzero(probability)
    if network.graph is None or by_road:
        return list(risky[:, None])
    stretch = network.graph.stretch_of
    risky = risky[stretch[risky] >= 0]
    risky = risky[np.lexsort((-probability[risky], stretch[risky]))]
    edges = np.flatnonzero(np.diff(stretch[risky], prepend=-1, append=-1)).tolist()
    return [risky[first:last] for first, last in pairwise(edges)]


def concerning(network: Network, bases: Flags | None) -> Flags:
    """[position]: whether its closing can matter to these bases, or else to any."""
    if bases is None or network.graph:
        return np.full(len(network.road_ids) + len(network.path_ids), bases is None or bases.any())
    paths = bases[network.path_base]
    return np.concatenate([network.path_roads.T @ paths, paths])


def stretches_in_use(network: Network, bases: Flags) -> Flags:
    """[stretch]: on a cheapest route, with nothing closed, from the hubs to one of `bases` or from there to a site."""
    graph = network.graph
    assert graph is not None
    calm, used = np.zeros((2, len(graph.stretches)), dtype=bool)
    ways_in = [(graph.hub_node[hubs], graph.base_node[bases]) for hubs in network.hub_groups if network.hub_ids]
    for start, nodes in ways_in + [(start, graph.site_node) for start in graph.base_node[bases, None]]:
        arrival, reached = cheapest_tree(graph.arcs, start, calm).arrival, nodes
        while len(arcs := np.unique(arrival[reached][arrival[reached] >= 0])):
            used[graph.arcs.stretch[arcs]] = True
            reached = graph.arcs.tail[arcs]
    return used


def _timed_closures(failure: Floats, roads: Ints, lengths: list[tuple[float, ...]]) -> _Closures:
    """One closure for each length that the longest closure in force on these roads can have.

    A road's lengths are equally likely for a closure as it starts. At a random moment, a closure in force has each in
    proportion to that length: the inspection paradox of renewal theory.
    """
    own = [np.array(lengths[road] or [np.inf]) for road in roads]
    steps = np.unique(np.concatenate(own))
    shares = [each / each.sum() if len(each) > 1 else np.ones(1) for each in own]
    at_least = np.array([(each >= steps[:, None]) @ share for each, share in zip(own, shares, strict=True)]).T
    at_least[0] = 1.0
    each_lasting = (failure[:, None, :] * np.minimum(1.0, at_least)).reshape(-1, len(roads))
    lasting = link_failure(each_lasting, [np.arange(len(roads))]).reshape(len(failure), -1)  # [condition, step]
    chance = (-np.diff(lasting, axis=1, append=0.0)).clip(0)
    named = np.array([next(road for road, each in zip(roads, own, strict=True) if step in each) for step in steps])
    possible = chance.any(axis=0)
    return _Closures(chance[:, possible], named[possible], steps[possible])
