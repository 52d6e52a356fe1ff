"""The default reduction: a large stratified sample, thinned to a few scenarios that cost the same on average.

Thinning magnifies a difference in the last bit, and the last bits of BLAS depend on the processor and the number of
threads. So sums of products go through `einsum` here, and nothing through `@` or `linalg`'s factorisations.
"""

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats
from railbase.scenarios.failures import Failures, merged
from railbase.scenarios.mixture import RARE, Mixture
from railbase.scenarios.probes import Probe, choose_probes, probe_costs
from railbase.scenarios.raking import raked
from railbase.scenarios.thinning import thinned

# Work is bounded by counts, so that the same seed always gives the same scenarios.
_PILOT_CELLS = 6_000_000  # probes times pilot draws times paths
_PROBE_CELLS = 120_000_000  # pool draws times the paths through each probe's bases
_POOL_CELLS = 12_000_000  # pool draws times paths
_MOST_DRAWS = 8192
_MOST_PROBES = 100
_MOST_MEANS = 256
_PILOT_DRAWS = 24


def sampled_outcomes(failures: Failures, count: int, seed: int, clock: Clock) -> tuple[Flags, Floats]:
    """At most `count` outcomes [scenario, link] and their weights. If the clock runs out they are chosen less well."""
    network, random = failures.network, np.random.default_rng(seed)
    probes = _probes(failures, random, clock)
    probed_paths = sum(int(probe.is_open[network.path_base].sum()) for probe in probes)
    # A link's random numbers take several times the memory of a path's flags.
    room = _POOL_CELLS // max(len(network.path_ids), len(network.road_ids), 3 * len(failures))
    draws = max(min(_MOST_DRAWS, room, _PROBE_CELLS // max(1, probed_paths)), count + 256)
    closed, weight = failures.every_outcome() if failures.fit_in(draws) else latin_outcomes(failures, draws, random)

    means = min(count, _MOST_MEANS)
    kept = np.ones((1, len(weight)))
    if len(failures) < means:
        weight = raked(failures, closed, weight)
        kept = np.vstack([kept, closed.T])
    if len(weight) > count:
        costs = probe_costs(network, failures.scenarios(closed, weight), probes, clock)
        weight = thinned(weight, _main_directions(kept, costs, weight, means), count, random)
    likeliest = np.argsort(-weight, kind="stable")[: np.count_nonzero(weight)]
    return closed[likeliest], weight[likeliest]


def latin_outcomes(failures: Failures, draws: int, random: np.random.Generator) -> tuple[Flags, Floats]:
    """The distinct outcomes of a Latin hypercube sample, and their weights."""
    slots = random.permuted(np.tile(np.arange(draws)[:, None], len(failures)), axis=0)
    uniform = (slots + random.random(slots.shape)) / draws
    closed, weight, _ = merged(*Mixture.of(failures.probability, draws, random).outcomes(slice(None), uniform))
    return closed, weight / weight.sum()


def _probes(failures: Failures, random: np.random.Generator, clock: Clock) -> list[Probe]:
    """The probes are chosen blind to rare closures, so that one which would be ruinous shows in their costs."""
    network = failures.network
    closed, weight = latin_outcomes(failures, _PILOT_DRAWS, random)
    pilot = failures.scenarios(*merged(closed & (failures.probability >= RARE), weight)[:2])
    affordable = _PILOT_CELLS // (_PILOT_DRAWS * max(1, len(network.path_ids)))
    return choose_probes(network, pilot, min(5 * len(network.base_ids), _MOST_PROBES, affordable), random, clock)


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
