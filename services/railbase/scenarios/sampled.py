"""The default reduction: a large stratified sample, thinned to a few scenarios that cost the same on average.

Thinning magnifies a difference in the last bit, and the last bits of BLAS depend on the processor and the number of
threads. So sums of products go through `einsum` here, and nothing through `@` or `linalg`'s factorisations.
"""

from contextlib import suppress

import numpy as np

from railbase.clock import Clock, Interrupted
from railbase.network import Floats
from railbase.scenarios.distribution import Outcomes, merged
from railbase.scenarios.failures import Failures
from railbase.scenarios.importance import RARE, latin_outcomes
from railbase.scenarios.raking import raked
from railbase.scenarios.thinning import main_directions, thinned
from railbase.scenarios.trial_costs import trial_costs
from railbase.scenarios.trial_plans import TrialPlan, choose_trial_plans
from railbase.scenarios.work import draws_in, rerouting_cells

_PILOT_CELLS = 6_000_000  # trial plans times pilot draws times routes
_PRICING_CELLS = 120_000_000  # pool draws times the routes through each trial plan's bases
_POOL_CELLS = 12_000_000  # pool draws times routes
_MAP_CELLS = 40_000_000  # pool draws times links, on a rerouted network
_REROUTING_CELLS = 250_000_000
_MOST_DRAWS = 8192
_HURRIED_DRAWS = 150  # once the clock has run out
_MOST_PLANS = 100
_MOST_MEANS = 256
_PILOT_DRAWS = 24


def sampled_outcomes(failures: Failures, count: int, seed: int, clock: Clock) -> tuple[Outcomes, Floats]:
    """At most `count` outcomes and their weights, likeliest first. If the clock runs out they are chosen less well."""
    random, means = np.random.default_rng(seed), min(count, _MOST_MEANS)
    plans = _trial_plans(failures, random, clock)
    outcomes, weight = _pool(failures, plans, count, random, clock)

    kept = np.ones((1, len(weight)))
    if len(failures) < means:
        weight = raked(failures, outcomes, weight, clock)
        kept = np.vstack([kept, outcomes.T > 0])
    if len(weight) > count:
        costs = trial_costs(failures, outcomes, plans, clock)
        weight = thinned(weight, main_directions(kept, costs, weight, means, clock), count, random, clock)

    likeliest = np.argsort(-weight, kind="stable")[: np.count_nonzero(weight)]
    return outcomes[likeliest], weight[likeliest]


def _trial_plans(failures: Failures, random: np.random.Generator, clock: Clock) -> list[TrialPlan]:
    """They are chosen blind to rare closures, so that one which would be ruinous shows in their costs."""
    network, distribution = failures.network, failures.distribution
    outcomes, weight = latin_outcomes(distribution, failures.exposed, _PILOT_DRAWS, random)
    pilot = failures.scenarios(*merged(outcomes * (distribution.probability >= RARE), weight)[:2])
    affordable = _PILOT_CELLS // (_PILOT_DRAWS * max(1, network.route_count))
    return choose_trial_plans(network, pilot, min(5 * len(network.base_ids), _MOST_PLANS, affordable), random, clock)


def _pool(
    failures: Failures, plans: list[TrialPlan], count: int, random: np.random.Generator, clock: Clock
) -> tuple[Outcomes, Floats]:
    """As many weighted outcomes as can be held, and priced under every trial plan. A few if `clock` runs out."""
    network, distribution = failures.network, failures.distribution
    if network.graph:
        routes = np.full(len(network.base_ids), len(network.sink_site))
        room = min(_MAP_CELLS // len(failures), _REROUTING_CELLS // max(1, rerouting_cells(network)))
    else:
        routes = np.bincount(network.path_base, minlength=len(network.base_ids))
        routes = routes * len(network.sink_site) // len(network.site_ids)
        room = min(draws_in(network, _POOL_CELLS), _POOL_CELLS // (3 * len(failures)))
    priced_routes = sum(int(routes[plan.setup.share[:, 0] > 0].sum()) for plan in plans)
    draws = max(min(_MOST_DRAWS, room, _PRICING_CELLS // max(1, priced_routes)), count + 256)
    if distribution.outcome_count <= draws:
        return distribution.every_outcome()
    with suppress(Interrupted):
        return latin_outcomes(distribution, failures.exposed, draws, random, clock)
    return latin_outcomes(distribution, failures.exposed, min(count, _HURRIED_DRAWS), random)
