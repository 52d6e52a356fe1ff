"""What each outcome costs under each trial plan.

Thinning magnifies the last bits of these costs. Where one material goes along listed paths with no stock, a seed gives
the same scenarios in every release, so the flows, the groups of plans and the order of each sum must all stay as they
are. Elsewhere the quickest method is used, and the last bits are rounded off.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from railbase.clock import Clock, Interrupted
from railbase.network import Flags, Floats, Network
from railbase.scenarios.distribution import Outcomes
from railbase.scenarios.failures import Failures
from railbase.scenarios.trial_plans import TrialPlan
from railbase.scenarios.work import draws_in
from railbase.supply.recourse import Recourse

_GROUP = 8  # trial plans priced on one recourse
_BATCH_CELLS = 2_000_000
_COST_BITS = 28


def trial_costs(failures: Failures, pool: Outcomes, plans: Sequence[TrialPlan], clock: Clock) -> Floats:
    """[trial plan, outcome], per time unit. Once `clock` runs out, there are rows only for the plans priced in full."""
    # On a road map most of the work is rerouting, which one group of all the plans does only once.
    size = max(1, len(plans)) if failures.network.graph else _GROUP
    costs = [np.empty((0, len(pool)))]
    with suppress(Interrupted):
        for first in range(0, len(plans), size):
            costs.append(_group_costs(failures, pool, plans[first : first + size], clock))
    return np.vstack(costs)


def _group_costs(failures: Failures, pool: Outcomes, plans: Sequence[TrialPlan], clock: Clock) -> Floats:
    network = failures.network
    costs, size = np.empty((len(plans), len(pool))), draws_in(network, _BATCH_CELLS)
    bases = np.any([plan.setup.share[:, 0] > 0 for plan in plans], axis=0)
    for first in range(0, len(pool), size):
        batch = pool[first : first + size]
        recourse = Recourse(network, failures.scenarios(batch, np.ones(len(batch))), bases, clock)
        found = _canonical_costs(recourse, bases, plans) if _is_plain(network) else _rounded_costs(recourse, plans)
        for row in costs:
            if clock.expired:
                raise Interrupted
            row[first : first + size] = next(found)
    return costs


def _is_plain(network: Network) -> bool:
    """Whether one material, which every site needs, goes along listed paths with no stock."""
    one_material = len(network.materials) == 1 and len(network.sink_site) == len(network.site_ids)
    return one_material and network.graph is None and not network.ways_in


def _canonical_costs(recourse: Recourse, bases: Flags, plans: Sequence[TrialPlan]) -> Iterator[Floats]:
    """Each sum runs over the sites, and within each over the `bases` with a useful path to it and then the shortage."""
    network, links, width = recourse.network, recourse.links, len(bases) + 1
    path_cost = network.materials.price[network.path_hub, 0] + network.materials.freight[0] * network.path_cost
    useful = bases[network.path_base] & (path_cost < network.penalty[network.path_site])
    terms = np.union1d((network.path_site * width + network.path_base)[useful], network.sink_site * width + len(bases))
    term = np.searchsorted(terms, links.sink * width + links.base)  # [link]
    flow, unit_cost = np.zeros((2, len(recourse.probability), len(terms)))
    unit_cost[:, term] = np.where(np.isfinite(links.cost), links.cost, 0.0)
    for plan in plans:
        supply = recourse.canonical_supply(plan.setup, plan.demand)
        flow.fill(0.0)
        flow[:, term[supply.arcs.link]] = supply.state.flow
        yield np.einsum("st,st->s", flow, unit_cost)


def _rounded_costs(recourse: Recourse, plans: Sequence[TrialPlan]) -> Iterator[Floats]:
    for plan in plans:
        fraction, exponent = np.frexp(recourse.supply(plan.setup, plan.demand).cost)
        yield np.ldexp(np.round(fraction * 2**_COST_BITS), exponent - _COST_BITS)
