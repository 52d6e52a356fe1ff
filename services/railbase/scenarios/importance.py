"""Random draws in which rare closures come far more often than they really do, with weights that undo it.

The draws are shared out among the conditions. Within each, most are plain, and each of the rest is made with one rare
link forced shut. A draw's weight is its real chance over its chance under that whole mixture, which leaves means
unbiased and gives no draw more weight than a plain one. This is the balance heuristic of multiple importance sampling
(Veach and Guibas, "Optimally combining sampling techniques for Monte Carlo rendering", 1995).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railbase.clock import Clock, Interrupted
from railbase.network import Flags, Floats, Ints
from railbase.scenarios.distribution import Distribution, Outcomes, merged

RARE = 0.02  # a link less likely than this is forced shut in this share of the draws, if there is room
_PLAIN = -1
_BLOCK_CELLS = 1_000_000  # random numbers held at once


@dataclass(frozen=True, eq=False)
class Design:
    """How each draw is made. They are shuffled, so that the first draws are a fair sample too."""

    distribution: Distribution
    condition: Ints  # [draw]
    forced: Ints  # [draw], the link forced shut, or -1
    forced_state: Ints  # [draw], which of its closures
    stratum: Ints  # [draw], shared by draws that are made alike
    plain_count: Ints  # [condition]
    lift: Floats  # [condition, link], its forced draws over its probability

    @classmethod
    def of(cls, distribution: Distribution, exposed: Flags, count: int, random: np.random.Generator) -> "Design":
        """`count` draws, at least one for each condition. Only the `exposed[link]` are ever forced shut."""
        sizes = _condition_sizes(distribution, count)
        parts = [
            _forcing(probability, exposed, size, random)
            for probability, size in zip(distribution.conditional, sizes, strict=True)
        ]
        forced, strata, lift = zip(*parts, strict=True)
        condition = np.repeat(np.arange(len(sizes)), sizes)
        stratum = np.concatenate(strata) + condition * (len(distribution) + 1)
        order = random.permutation(count) if len(sizes) > 1 else np.arange(count)
        plain_count = np.array([np.count_nonzero(links == _PLAIN) for links in forced])
        condition, links = condition[order], np.concatenate(forced)[order]
        state = np.ones(count, dtype=np.int64)
        for link in np.intersect1d(distribution.varied, links):
            draws = np.flatnonzero(links == link)
            closing = random.random(len(draws)) * distribution.conditional[condition[draws], link]
            state[draws] = distribution.closure_at(link, condition[draws], closing)
        return cls(distribution, condition, links, state, stratum[order], plain_count, np.array(lift))

    def force(self, rows: slice, outcomes: Outcomes) -> Floats:
        """Turn plain `outcomes`, drawn in the conditions of these draws, into these draws. Returns their weights."""
        distribution, condition, forced = self.distribution, self.condition[rows], self.forced[rows]
        draws, weight = np.flatnonzero(forced != _PLAIN), np.empty(len(condition))
        outcomes[draws, forced[draws]] = self.forced_state[rows][draws]
        for index, share in enumerate(distribution.condition_weight):
            lift = np.einsum("dl,l->d", outcomes[condition == index] > 0, self.lift[index])
            weight[condition == index] = share / (self.plain_count[index] + lift)
        return weight


def latin_outcomes(
    distribution: Distribution, exposed: Flags, draws: int, random: np.random.Generator, clock: Clock | None = None
) -> tuple[Outcomes, Floats]:
    """The distinct outcomes of a Latin hypercube sample within each condition, and their weights.

    McKay, Beckman and Conover, Technometrics 21(2), 1979. Raises Interrupted once `clock` has run out.
    """
    draws = max(draws, len(distribution.condition_weight))
    cubes = [
        _latin_hypercube(distribution, condition, size, random, clock or Clock())
        for condition, size in enumerate(_condition_sizes(distribution, draws))
    ]
    design, outcomes = Design.of(distribution, exposed, draws, random), np.vstack(cubes)
    outcomes[np.argsort(design.condition, kind="stable")] = outcomes.copy()
    weight = design.force(slice(None), outcomes)
    if len(cubes) > 1:
        weight *= (distribution.condition_weight / np.bincount(design.condition, weight))[design.condition]
    outcomes, weight, _ = merged(outcomes, weight)
    return outcomes, weight / weight.sum()


def _latin_hypercube(
    distribution: Distribution, condition: int, draws: int, random: np.random.Generator, clock: Clock
) -> Outcomes:
    slots = np.tile(np.arange(draws, dtype=np.min_scalar_type(draws)), (len(distribution), 1))
    for block in _blocks(slots, clock):
        random.permuted(block, axis=1, out=block)
    uniform = ((block + random.random(block.shape)) / draws for block in _blocks(slots.T, clock))
    return np.vstack([distribution.outcomes(np.full(len(block), condition), block) for block in uniform])


def _blocks(table: Ints, clock: Clock) -> Iterator[Ints]:
    """Views of a few rows at a time, for as long as `clock` allows."""
    for block in np.array_split(table, 1 + table.size // _BLOCK_CELLS):
        if clock.expired:
            raise Interrupted
        yield block


def _condition_sizes(distribution: Distribution, count: int) -> Ints:
    """[condition]: its draws. Cost varies more where more roads close, so such conditions get more than their share."""
    weight = distribution.condition_weight
    spread = weight * np.sqrt(distribution.conditional.sum(axis=1) + 1e-12)
    # A fifth of the draws are shared out evenly, for the sake of a rare storm.
    share = 0.8 * spread / spread.sum() + 0.2 / len(weight)
    return 1 + np.diff(np.round(np.cumsum(share) * (count - len(weight))).astype(np.int64), prepend=0)


def _forcing(probability: Floats, exposed: Flags, count: int, random: np.random.Generator) -> tuple[Ints, Ints, Floats]:
    """For one condition: `forced[draw]`, `stratum[draw]` and `lift[link]`."""
    rare = random.permutation(np.flatnonzero(exposed & (probability > 0) & (probability < RARE)))
    room = count // 2
    each = min(max(2, int(RARE * count)), room // max(1, len(rare)))
    forced_count = each * len(rare) if each else min(room, len(rare))
    forced = np.full(count, _PLAIN)
    forced[:forced_count] = np.resize(rare, forced_count)
    random.shuffle(forced)
    lift = np.zeros(len(probability))
    lift[rare] = forced_count / max(1, len(rare)) / probability[rare].clip(1e-200)
    # A stratum of one draw has no variance to measure.
    return forced, forced + 1 if each > 1 else np.sign(forced + 1), lift
