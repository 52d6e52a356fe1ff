"""A long network as several shorter *stretches*, each with some of the bases, whose optima add up to a lower bound.

A site that more than one stretch can serve is given a price in each scenario, up to its penalty. Each stretch then
plans as if it could buy the site's demand at that price, and all but one of those purchases are taken off again: a
Lagrangian relaxation (Geoffrion, 1974). The demand of such a site is held at one rise, and the rest of the budget is
shared out among the stretches. That only leaves out demands, so the bound holds.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints, Network
from railbase.planning.problem import Problem
from railbase.planning.rules import Rules
from railbase.planning.stage_cuts import Duals
from railbase.supply.recourse import Recourse


@dataclass(frozen=True, eq=False)
class StretchProblem(Problem):
    """Its prices, which take the place of penalties, differ from stage to stage."""

    recourses: Sequence[Recourse] = ()  # [stage]

    @property
    def recourse(self) -> Recourse:
        return self.recourses[0]

    def recourse_in(self, stage: int) -> Recourse:
        return self.recourses[stage]


class Split(NamedTuple):
    """No plan costs less than its parts do in the `problems`, less `overlap`."""

    bases: list[Flags]  # [stretch][base]
    problems: list[StretchProblem]
    overlap: float


def along_the_network(recourse: Recourse, counted: Flags, count: int) -> Ints:
    """[base]: its stretch, among `count` that each have about as many of the `counted` bases.

    Bases are near each other if they are among the cheapest for the same sinks. They are put in a line by the second
    eigenvector of that graph (Fiedler, 1975).
    """
    links, bases, weight = recourse.links, len(counted), counted.astype(float)
    rank = np.arange(len(links.sink)) - np.searchsorted(links.sink, links.sink)
    use = np.zeros((bases + 1, len(recourse.network.sink_site)))
    np.maximum.at(use, (links.base, links.sink), 0.7**rank)
    near = np.einsum("ak,bk->ab", use[:-1], use[:-1])
    near += 1e-6 * near.mean() + 1e-12  # so that the graph is connected
    scale = near.sum(axis=1) ** -0.5
    place = np.linalg.eigh(near * scale * scale[:, None])[1][:, -2] * scale
    order = np.argsort(np.round(place / place[abs(place).argmax()], 6), kind="stable")
    stretch = np.empty(bases, dtype=np.int64)
    stretch[order] = ((np.cumsum(weight[order]) - weight[order] / 2) * count / weight.sum()).clip(0, count - 1)
    return stretch


def split(problem: Problem, rules: Rules, stretch: Ints, duals: Sequence[Duals]) -> Split:
    """With each base in its `stretch[base]`. Any prices, and any rises within the budgets, give a valid bound."""
    network, recourse = problem.network, problem.recourse
    groups = [stretch == number for number in np.unique(stretch)]
    nearest = np.array([_least_costs(recourse, bases) for bases in groups])  # [stretch, scenario, sink]
    # Up to the second stretch's offer, a higher price costs the bound nothing.
    price = np.maximum([each.price for each in duals], np.sort(nearest, axis=0)[1]).clip(0, network.penalty)
    serves = network.by_site((nearest < price.max(axis=0)).any(axis=1).astype(int)) > 0  # [stretch, site]
    serves[0] |= ~serves.any(axis=0)
    serves[:, 0] |= ~serves.any(axis=1)
    count, rise = serves.sum(axis=0), np.array([each.rise for each in duals])
    held = replace(
        network,
        demand=network.demand_at(rise * (count > 1)),
        deviation=network.deviation * (count == 1)[network.sink_site],
    )
    worth = np.einsum("t,s,tsk,tk->k", network.weight, recourse.probability, price, held.demand)

    problems = []
    for bases, sites in zip(groups, serves, strict=True):
        sinks = sites[network.sink_site]
        part = replace(_part(held, bases, sites), penalty=price[:, :, sinks].min(axis=(0, 1)))
        links = (recourse.links.part(bases, sinks, penalty[:, sinks]) for penalty in price)
        recourses = [Recourse(part, problem.scenarios, clock=recourse.clock, links=each) for each in links]
        smallest, largest = (size.compress(bases, axis=1) for size in (rules.smallest, rules.largest))
        own_rules = Rules(part, smallest, largest, rules.build_budget)
        gamma = rise[:, sites & (count == 1)].sum(axis=1)
        problems.append(StretchProblem(part, problem.scenarios, gamma, own_rules, recourses))
    return Split(groups, problems, float(worth @ (count[network.sink_site] - 1)))


def _least_costs(recourse: Recourse, bases: Flags) -> Floats:
    """[scenario, sink]: of a unit from any of these bases."""
    links = recourse.links
    cost = np.where(np.append(bases, False)[links.base], links.cost, np.inf)
    return np.minimum.reduceat(cost, np.flatnonzero(np.diff(links.sink, prepend=-1)), axis=1)


def _part(network: Network, bases: Flags, sites: Flags) -> Network:
    """Its roads and paths are still those of the whole, so it needs links that are made for it."""
    sinks, materials = sites[network.sink_site], network.materials
    return replace(
        network,
        base_ids=[network.base_ids[base] for base in np.flatnonzero(bases)],
        site_ids=[network.site_ids[site] for site in np.flatnonzero(sites)],
        materials=replace(materials, handled=materials.handled[bases]),
        sink_site=(np.cumsum(sites) - 1)[network.sink_site[sinks]],
        sink_material=network.sink_material[sinks],
        demand=network.demand.compress(sinks, axis=1),
        deviation=network.deviation.compress(sinks, axis=1),
        sizes=network.sizes.only(bases),
    )
