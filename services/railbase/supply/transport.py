"""The compiled transportation kernel: successive shortest paths, one site's demand at a time.

A link joins a base to a site. Links are sorted by site, and each site's last link comes from one extra base of
unlimited capacity: the shortage, at the site's penalty. A link that a scenario closes costs infinity there.
"""

import numpy as np

from railbase.network import Floats, Ints
from railbase.supply.compiled import compiled

# What is left of a quantity after taking nearly all of it is rounding error, and would draw endless tiny shipments.
_CRUMB = 1e-13


@compiled
def serve(
    site_start: Ints,  # [site + 1], where each site's links begin
    link_base: Ints,  # [link]
    link_site: Ints,  # [link]
    base_start: Ints,  # [base + 1], where each base's links begin in base_links
    base_links: Ints,  # [link]
    cost: Floats,  # [scenario, link]
    probability: Floats,  # [scenario]
    limit: Floats,  # [link], the most it may carry
    flow: Floats,  # [scenario, link], updated
    spare: Floats,  # [scenario, base], updated
    price: Floats,  # [scenario, base], of a unit of capacity; updated
    sites: Ints,  # [step]
    amounts: Floats,  # [step]
) -> Floats:
    """Add each amount to its site's demand in turn, keeping every scenario's flows optimal.

    Returns each step's expected extra cost. A step finds the nearest base with spare capacity by Dijkstra's method:
    a full base can take on the site by handing one of its other sites to another base. The prices keep every such
    handover's reduced cost non-negative. Among equally near bases the one with fewest handovers goes first, as in
    Edmonds and Karp's method: otherwise a tiny flow can be passed back and forth for as long as demand is left.
    """
    bases = spare.shape[1]
    extra = np.zeros(len(sites))
    distance = np.full(bases, np.inf)
    gaining = np.empty(bases, np.int64)  # the link on which a reached base ships more
    losing = np.empty(bases, np.int64)  # the link on which the base before it ships less, or -1
    handovers = np.empty(bases, np.int64)
    reached = np.empty(bases, np.int64)  # settled bases first
    most_augmentations = 1000 + 20 * len(limit)
    for s in range(len(probability)):
        for step in range(len(sites)):
            site, left = sites[step], amounts[step]
            augmentations = 0
            while left > _CRUMB * amounts[step]:
                augmentations += 1
                if augmentations > most_augmentations:
                    raise ArithmeticError("the transportation kernel stalled")
                count = settled = 0
                cheapest = np.inf
                for link in range(site_start[site], site_start[site + 1]):
                    if flow[s, link] < limit[link] and cost[s, link] < np.inf:
                        base = link_base[link]
                        distance[base] = cost[s, link] + price[s, base]
                        cheapest = min(cheapest, distance[base])
                        gaining[base], losing[base], handovers[base] = link, -1, 0
                        reached[count] = base
                        count += 1
                for index in range(count):
                    distance[reached[index]] = _excess(distance[reached[index]], cheapest)
                while True:
                    nearest, least, fewest = settled, np.inf, 0
                    for index in range(settled, count):
                        base = reached[index]
                        rank = -1 if spare[s, base] > 0 else handovers[base]
                        if distance[base] < least or (distance[base] == least and rank < fewest):
                            nearest, least, fewest = index, distance[base], rank
                    base = reached[nearest]
                    if spare[s, base] > 0:
                        break
                    reached[nearest], reached[settled] = reached[settled], base
                    settled += 1
                    for position in range(base_start[base], base_start[base + 1]):
                        given_up = base_links[position]
                        if flow[s, given_up] > 0:
                            paid = cost[s, given_up] + price[s, base]
                            other = link_site[given_up]
                            for link in range(site_start[other], site_start[other + 1]):
                                if flow[s, link] < limit[link]:
                                    taker = link_base[link]
                                    through = distance[base] + _excess(cost[s, link] + price[s, taker], paid)
                                    if through < distance[taker]:
                                        if distance[taker] == np.inf:
                                            reached[count] = taker
                                            count += 1
                                        distance[taker] = through
                                        gaining[taker], losing[taker] = link, given_up
                                        handovers[taker] = handovers[base] + 1

                end = base
                amount = min(left, spare[s, end])
                while True:
                    amount = min(amount, limit[gaining[base]] - flow[s, gaining[base]])
                    if losing[base] < 0:
                        break
                    amount = min(amount, flow[s, losing[base]])
                    base = link_base[losing[base]]
                base, unit_cost = end, 0.0
                while True:
                    link = gaining[base]
                    unit_cost += cost[s, link]
                    flow[s, link] += amount
                    if flow[s, link] >= (1 - _CRUMB) * limit[link]:
                        flow[s, link] = limit[link]
                    link = losing[base]
                    if link < 0:
                        break
                    unit_cost -= cost[s, link]
                    flow[s, link] = flow[s, link] - amount if amount < (1 - _CRUMB) * flow[s, link] else 0.0
                    base = link_base[link]
                spare[s, end] = spare[s, end] - amount if amount < (1 - _CRUMB) * spare[s, end] else 0.0
                left -= amount
                extra[step] += probability[s] * amount * unit_cost

                for index in range(settled):
                    price[s, reached[index]] += distance[end] - distance[reached[index]]
                for index in range(count):
                    distance[reached[index]] = np.inf
    return extra


@compiled
def prices_after(
    site_start: Ints,
    link_base: Ints,
    link_site: Ints,
    base_start: Ints,
    base_links: Ints,
    cost: Floats,
    probability: Floats,
    limit: Floats,
    flow: Floats,
    spare: Floats,
    price: Floats,
    sites: Ints,
    amount: float,
) -> Floats:
    """[scenario, step]: what a unit would cost at each of `sites` if it alone asked for `amount` more."""
    after = np.full((len(probability), len(sites)), np.inf)
    amounts = np.full(1, amount)
    for step, site in enumerate(sites):
        raised = price.copy()
        serve(
            site_start,
            link_base,
            link_site,
            base_start,
            base_links,
            cost,
            probability,
            limit,
            flow.copy(),
            spare.copy(),
            raised,
            np.full(1, site),
            amounts,
        )
        for s in range(len(probability)):
            for link in range(site_start[site], site_start[site + 1]):
                if limit[link] > 0:
                    after[s, step] = min(after[s, step], cost[s, link] + raised[s, link_base[link]])
    return after


@compiled
def site_prices(
    site_start: Ints, link_base: Ints, cost: Floats, price: Floats, share: Floats
) -> tuple[Floats, Floats, Floats]:
    """What a unit costs at each site, when `share[base]` of its demand at most may come from each base.

    Returns three [scenario, site] arrays: the price of the dearest link that the site needs, that of the first it
    could fall back on, and the mean over the links it uses. Any value between the first two is an optimal dual.
    """
    shape = (len(cost), len(site_start) - 1)
    needed, fallback, mean = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    offer, room = np.empty(len(share)), np.empty(len(share))
    for s in range(shape[0]):
        for site in range(shape[1]):
            count = 0
            for link in range(site_start[site], site_start[site + 1]):
                base = link_base[link]
                if share[base] > 0 and cost[s, link] < np.inf:
                    count = _insert(offer, room, count, cost[s, link] + price[s, base], share[base])
            left = 1.0
            for index in range(count):
                fallback[s, site] = offer[index]
                if left > 1e-9:
                    needed[s, site] = offer[index]
                    mean[s, site] += min(left, room[index]) * offer[index]
                left -= room[index]
                if left < -1e-9:
                    break
    return needed, fallback, mean


@compiled
def base_savings(
    link_site: Ints,
    base_start: Ints,
    base_links: Ints,
    cost: Floats,
    probability: Floats,
    site_price: Floats,  # [scenario, site]
    demand: Floats,  # [site]
    capacity: Floats,  # [base]
) -> Floats:
    """The most that each base could earn, in expectation, selling to the sites at these prices: a knapsack."""
    savings = np.zeros(len(capacity))
    loss, wanted = np.empty(len(demand)), np.empty(len(demand))
    for s in range(len(probability)):
        for base in range(len(capacity)):
            count = 0
            for position in range(base_start[base], base_start[base + 1]):
                link = base_links[position]
                site = link_site[link]
                if cost[s, link] < site_price[s, site]:
                    count = _insert(loss, wanted, count, cost[s, link] - site_price[s, site], demand[site])
            left = capacity[base]
            for index in range(count):
                sold = min(left, wanted[index])
                savings[base] -= probability[s] * sold * loss[index]
                left -= sold
    return savings


@compiled
def _excess(price: float, over: float) -> float:
    """By how much `price` is higher, ignoring rounding error so that ties are seen as ties."""
    return price - over if price > over * (1 + _CRUMB) else 0.0


@compiled
def _insert(keys: Floats, values: Floats, count: int, key: float, value: float) -> int:
    """Put a pair among the first `count`, which are sorted by key. Returns the new count."""
    index = count
    while index > 0 and keys[index - 1] > key:
        keys[index], values[index] = keys[index - 1], values[index - 1]
        index -= 1
    keys[index], values[index] = key, value
    return count + 1
