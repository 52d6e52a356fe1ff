"""Correcting a sample's weights by what is known exactly: how often each link closes, and each pair of links."""

import numpy as np
from scipy.sparse import csr_array, hstack, identity

from railbase.network import Flags, Floats, Ints
from railbase.scenarios.failures import Failures

_MOST_PAIRS = 250
_FEWEST_SEEN = 4  # correcting an event seen less often would pile weight on those few outcomes


def raked(failures: Failures, closed: Flags, weight: Floats) -> Floats:
    """Weights under which each link closes with exactly its probability, and the main pairs with nearly theirs."""
    by_link, probability = np.ascontiguousarray(closed.T), failures.probability
    first, second = _main_pairs(failures)
    both = by_link[first] & by_link[second]
    seen = both.sum(axis=1) >= _FEWEST_SEEN
    events = np.vstack([both[seen], by_link])
    targets = np.append((probability[first] * probability[second])[seen], probability)
    return _fitted(by_link, probability, _fitted(events, targets, weight, sweeps=8), sweeps=30)


def _main_pairs(failures: Failures) -> tuple[Ints, Ints]:
    """Links that serve the same base come first, since closing together they may cut it off. Then the likeliest."""
    network, paths = failures.network, len(failures.network.path_ids)
    path_links = hstack([network.path_roads, identity(paths, dtype=bool)], format="csc")[:, failures.links]
    base_paths = csr_array((np.ones(paths), (network.path_base, np.arange(paths))), (len(network.base_ids), paths))
    base_links = base_paths @ path_links
    first, second = np.triu_indices(len(failures), 1)
    apart = (base_links.T @ base_links).toarray()[first, second] == 0
    main = np.lexsort((-failures.probability[first] * failures.probability[second], apart))[:_MOST_PAIRS]
    return first[main], second[main]


def _fitted(events: Flags, targets: Floats, weight: Floats, sweeps: int) -> Floats:
    """Iterative proportional fitting of `weight[outcome]` to the probabilities of `events[event, outcome]`."""
    movable = events.any(axis=1) & ~events.all(axis=1)
    for _ in range(sweeps):
        worst = 0.0
        for event, target in zip(events[movable], targets[movable], strict=True):
            inside, outside = weight[event].sum(), weight[~event].sum()
            weight = weight * np.where(event, target / inside, (1 - target) / outside)
            worst = max(worst, abs(inside - target) / max(inside, target))
        if worst < 1e-12:
            break
    return weight
