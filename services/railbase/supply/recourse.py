"""The cheapest way to supply the sites from given bases, in every scenario."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from railbase.network import Flags, Floats, Ints, Network
from railbase.network.scenario_set import ScenarioSet
from railbase.supply import transport


class Recourse:
    """A network under a set of scenarios, reduced to links: the cheapest surviving path from a base to a site.

    Memory grows with scenarios times paths, so price many draws in batches.
    """

    def __init__(self, network: Network, scenarios: ScenarioSet) -> None:
        self.network = network
        self.probability = scenarios.probability
        bases, sites = len(network.base_ids), len(network.site_ids)

        # The shortage is one more base, with a path to every site. A path no cheaper than it is never used.
        useful = np.flatnonzero(network.path_cost < network.penalty[network.path_site])
        path_key = network.path_site[useful] * (bases + 1) + network.path_base[useful]
        keys = np.union1d(path_key, np.arange(sites) * (bases + 1) + bases)
        self.link_site, self.link_base = np.divmod(keys, bases + 1)
        self.site_start = np.searchsorted(self.link_site, np.arange(sites + 1))
        self.base_links = np.argsort(self.link_base, kind="stable")
        self.base_start = np.searchsorted(self.link_base[self.base_links], np.arange(bases + 2))
        self.shortage_links = self.site_start[1:] - 1  # [site]

        self.link_path = _cheapest_paths(
            useful, np.searchsorted(keys, path_key), network.path_cost, scenarios.blocked(network), len(keys)
        )  # [scenario, link], -1 where there is none
        self.cost = np.ascontiguousarray(np.append(network.path_cost, np.inf)[self.link_path])  # [scenario, link]
        self.cost[:, self.shortage_links] = network.penalty

        # No base ships more than the sites it reaches can ask for, which makes every capacity finite.
        peak = (network.demand + network.deviation).max(axis=0)
        reach = np.bincount(self.link_base, peak[self.link_site], bases + 1)[:bases]
        self.capacity = np.minimum(network.capacity, 2 * reach + (reach == 0))

    def supply(self, is_open: Flags | Floats, demand: Floats) -> "Supply":
        """Meet `demand[site]` at least cost. A base open in part offers that share of its capacity, and of each
        site's demand, as in the strong linear relaxation."""
        share = np.append(is_open, np.inf)
        link_share = share[self.link_base]
        limit = np.where(link_share >= 1, np.inf, np.minimum(link_share, 1) * demand[self.link_site])
        spare = np.empty((len(self.probability), len(share)))
        spare[:, :-1] = self.capacity * is_open
        spare[:, -1] = np.inf
        flow, price = np.zeros(self.cost.shape), np.zeros(spare.shape)
        empty = Supply(self, self.cost, share, limit, flow, spare, price, demand, 0.0)
        empty.expected_cost = float(empty._serve(np.arange(len(demand)), demand).sum())
        return empty

    def savings(self, site_price: Floats, demand: Floats) -> Floats:
        """[base]: the most each base could earn in expectation, selling at `site_price[scenario, site]`."""
        return transport.base_savings(
            self.link_site,
            self.base_start,
            self.base_links,
            self.cost,
            self.probability,
            site_price,
            demand,
            self.capacity,
        )


@dataclass(eq=False)
class Supply:
    """Optimal flows for one set of open bases and one demand. Quantities and costs are per time unit."""

    recourse: Recourse
    cost: Floats  # [scenario, link]: the recourse's, unless capped
    share: Floats  # [base + 1]
    limit: Floats  # [link]
    flow: Floats  # [scenario, link]
    spare: Floats  # [scenario, base + 1]
    price: Floats  # [scenario, base + 1]: what one more unit of an open base's capacity would save
    demand: Floats  # [site]
    expected_cost: float

    def raised(self, sites: Ints, amounts: Floats) -> tuple["Supply", Floats]:
        """The supply after these distinct sites' demands rise in turn, and each rise's expected extra cost.

        Every base must be open or closed in full.
        """
        after = replace(
            self, flow=self.flow.copy(), spare=self.spare.copy(), price=self.price.copy(), demand=self.demand.copy()
        )
        extra = after._serve(sites, amounts)
        after.demand[sites] += amounts
        after.expected_cost += float(extra.sum())
        return after, extra

    def capped(self, sites: Ints, total: float) -> "Supply":
        """This supply with the sites' penalties as low as changes no cost while demand rises by `total` at most.

        Transportation cost is M-natural convex in demand: more demand elsewhere never lifts a site's price as much as
        the same amount at the site itself. A penalty at or above the highest price that a site can reach is idle.
        Every base must be open or closed in full.
        """
        cost = self.cost.copy()
        cost[:, self.recourse.shortage_links[sites]] = transport.prices_after(*self._state(), sites, total)
        return replace(self, cost=cost)

    @cached_property
    def site_prices(self) -> tuple[Floats, Floats, Floats]:
        """The lowest and highest optimal dual and the marginal cost of demand, each [scenario, site]."""
        recourse = self.recourse
        return transport.site_prices(recourse.site_start, recourse.link_base, self.cost, self.price, self.share)

    def shortage(self) -> Floats:
        """[scenario, site]"""
        short = self.flow[:, self.recourse.shortage_links]
        return np.where(short > 1e-12 * self.demand, short, 0.0)

    def throughput(self) -> Floats:
        """[scenario, base]"""
        recourse = self.recourse
        return self.flow @ (recourse.link_base[:, None] == np.arange(len(recourse.capacity)))

    def transport_cost(self) -> Floats:
        """[scenario]"""
        return (self.flow * np.where(self.recourse.link_path >= 0, self.recourse.cost, 0.0)).sum(axis=1)

    def shortage_cost(self) -> Floats:
        """[scenario]"""
        return self.shortage() @ self.recourse.network.penalty

    def _serve(self, sites: Ints, amounts: Floats) -> Floats:
        return transport.serve(*self._state(), sites, amounts)

    def _state(self) -> tuple[Ints, Ints, Ints, Ints, Ints, Floats, Floats, Floats, Floats, Floats, Floats]:
        recourse = self.recourse
        return (
            recourse.site_start,
            recourse.link_base,
            recourse.link_site,
            recourse.base_start,
            recourse.base_links,
            self.cost,
            recourse.probability,
            self.limit,
            self.flow,
            self.spare,
            self.price,
        )


def _cheapest_paths(paths: Ints, path_link: Ints, path_cost: Floats, blocked: Flags, links: int) -> Ints:
    """[scenario, link]: the cheapest of the link's paths that is not blocked, or -1."""
    order = np.lexsort((path_cost[paths], path_link))
    paths, path_link = paths[order], path_link[order]
    rank = np.arange(len(paths)) - np.searchsorted(path_link, path_link)
    chosen = np.full((len(blocked), links), -1)
    for dearest in range(rank.max(initial=-1), -1, -1):
        path, link = paths[rank == dearest], path_link[rank == dearest]
        chosen[:, link] = np.where(blocked[:, path], chosen[:, link], path)
    return chosen
