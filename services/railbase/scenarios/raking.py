"""Correcting a sample's weights by what is known exactly: how often each link closes, and each pair of links.

Raking is iterative proportional fitting (Deming and Stephan, 1940).
"""

import numpy as np
from scipy.sparse import csr_array, hstack, identity

from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints
from railbase.scenarios.distribution import Outcomes
from railbase.scenarios.failures import Failures

_MOST_PAIRS = 250
_FEWEST_SEEN = 4  # correcting an event seen less often would pile weight on those few outcomes


def raked(failures: Failures, outcomes: Outcomes, weight: Floats, clock: Clock) -> Floats:
    """Weights under which each link closes with exactly its probability, and the main pairs nearly so."""
    distribution, by_link = failures.distribution, np.ascontiguousarray(outcomes.T > 0)
    share, conditional = distribution.condition_weight, distribution.conditional
    probability = distribution.probability
    first, second = _main_pairs(failures)
    events = [by_link[first] & by_link[second]]
    targets = [np.einsum("c,cp->p", share, conditional[:, first] * conditional[:, second])]
    for link in distribution.varied:
        events.append(outcomes[:, link] == 1 + np.arange(distribution.closure_count[link])[:, None])
        targets.append(np.einsum("c,cw->w", share, distribution.chances_of(link)))
    seen = np.vstack(events).sum(axis=1) >= _FEWEST_SEEN
    all_events = np.vstack([np.vstack(events)[seen], by_link])
    weight = _fitted(all_events, np.append(np.concatenate(targets)[seen], probability), weight, 8, clock)
    return _fitted(by_link, probability, weight, 30, clock)


def _main_pairs(failures: Failures) -> tuple[Ints, Ints]:
    """Links on paths of the same base come first, since closing together they may cut it off. Then the likeliest."""
    network, paths = failures.network, len(failures.network.path_ids)
    path_links = hstack([network.path_roads, identity(paths, dtype=bool)], format="csc")[:, failures.links]
    base_paths = csr_array((np.ones(paths), (network.path_base, np.arange(paths))), (len(network.base_ids), paths))
    base_links, probability = base_paths @ path_links, failures.distribution.probability
    first, second = np.triu_indices(len(failures), 1)
    apart = (base_links.T @ base_links).toarray()[first, second] == 0
    main = np.lexsort((-probability[first] * probability[second], apart))[:_MOST_PAIRS]
    return first[main], second[main]


def _fitted(events: Flags, targets: Floats, weight: Floats, sweeps: int, clock: Clock) -> Floats:
    """`weight[outcome]` fitted to the probabilities of `events[event, outcome]`."""
    movable = events.any(axis=1) & ~events.all(axis=1)
    for _ in range(sweeps):
        worst = 0.0
        for event, target in zip(events[movable], targets[movable], strict=True):
            inside, outside = weight[event].sum(), weight[~event].sum()
            weight = weight * np.where(event, target / inside, (1 - target) / outside)
            worst = max(worst, abs(inside - target) / max(inside, target))
        if worst < 1e-12 or clock.expired:
            break
    return weight
