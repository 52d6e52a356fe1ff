"""The default reduction: a large stratified sample, thinned to a few scenarios that cost the same on average.

Thinning magnifies a difference in the last bit, and the last bits of BLAS depend on the processor and the number of
threads. So sums of products go through `einsum` here, and nothing through `@` or `linalg`'s factorisations.
"""

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats
from railbase.scenarios.failures import Failures, merged
from railbase.scenarios.mixture import Mixture
from railbase.scenarios.probes import probe_costs
from railbase.scenarios.thinning import thinned

# Work is bounded by counts, so that the same seed always gives the same scenarios.
_POOL_CELLS = 1_600_000  # draws times paths
_PROBE_CELLS = 100_000_000  # probes times draws times paths
_MOST_DRAWS = 8192
_MOST_PROBES = 60
_MOST_MEANS = 256
_PILOT_DRAWS = 16


def sampled_outcomes(failures: Failures, count: int, seed: int, clock: Clock) -> tuple[Flags, Floats]:
    """At most `count` outcomes [scenario, link] and their weights. If the clock runs out they are chosen less well."""
    network, random = failures.network, np.random.default_rng(seed)
    width = max(len(network.path_ids), len(failures))
    draws = max(min(_MOST_DRAWS, _POOL_CELLS // width), count + 256)
    closed, weight = failures.every_outcome() if failures.fit_in(draws) else latin_outcomes(failures, draws, random)

    means = min(count, _MOST_MEANS)
    kept = np.ones((1, len(weight)))
    if len(failures) < means:
        weight = _raked(closed, weight, failures.probability)
        kept = np.vstack([kept, closed.T])
    if len(weight) > count:
        pilot = failures.scenarios(*latin_outcomes(failures, _PILOT_DRAWS, random))
        probes = min(_MOST_PROBES, _PROBE_CELLS // (draws * width))
        costs = probe_costs(network, failures.scenarios(closed, weight), pilot, probes, random, clock)
        weight = thinned(weight, _main_directions(kept, costs, weight, means), count, random)
    likeliest = np.argsort(-weight, kind="stable")[: np.count_nonzero(weight)]
    return closed[likeliest], weight[likeliest]


def latin_outcomes(failures: Failures, draws: int, random: np.random.Generator) -> tuple[Flags, Floats]:
    """The distinct outcomes of a Latin hypercube sample, and their weights."""
    slots = random.permuted(np.tile(np.arange(draws)[:, None], len(failures)), axis=0)
    uniform = (slots + random.random(slots.shape)) / draws
    closed, weight, _ = merged(*Mixture.of(failures.probability, draws, random).outcomes(slice(None), uniform))
    return closed, weight / weight.sum()


def _raked(closed: Flags, weight: Floats, probability: Floats) -> Floats:
    """The weights nudged until each link is closed with its own probability: iterative proportional fitting."""
    by_link = np.ascontiguousarray(closed.T)
    for _ in range(20):
        for is_closed, target in zip(by_link, probability, strict=True):
            if is_closed.any() and not is_closed.all():
                shut, clear = weight[is_closed].sum(), weight[~is_closed].sum()
                weight = weight * np.where(is_closed, target / shut, (1 - target) / clear)
        if np.allclose(np.einsum("lo,o->l", by_link, weight), probability, rtol=1e-12, atol=0):
            break
    return weight


def _main_directions(kept: Floats, costs: Floats, weight: Floats, most: int) -> Floats:
    """At most `most` rows, orthonormal under `weight`. They span `kept`, then in turn whichever of `costs` the rows so
    far account for least."""
    rows = np.vstack([kept, costs])
    rest = rows * np.sqrt(weight) / np.einsum("ro,o->r", rows, weight).clip(1e-300)[:, None]
    directions: list[Floats] = []
    for step in range(len(rows)):
        norm = np.sqrt(np.einsum("ro,ro->r", rest, rest))
        row = step if step < len(kept) else norm.argmax()
        if norm[row] > 1e-7 and len(directions) < most:
            directions.append(rest[row] / norm[row])
            rest -= np.einsum("ro,o->r", rest, directions[-1])[:, None] * directions[-1]
    return np.array(directions) / np.sqrt(weight)
