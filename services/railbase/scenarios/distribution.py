"""The distribution of closures: which links close, and for how long."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from railbase.network import Flags, Floats, Ints

# [outcome, link]: 0 where the link is open, or else which of its closures is in force, counted from 1.
Outcomes = NDArray[np.unsignedinteger]


@dataclass(frozen=True, eq=False)
class Distribution:
    """A mixture of conditions, in each of which the links fail independently.

    A link has one closure for each length that a closure of it can have, shortest first, or just one if its length
    does not matter.
    """

    condition_weight: Floats  # [condition], positive and adding up to 1
    chance: Floats  # [condition, closure], that it is in force
    first_closure: Ints  # [link + 1]

    def __len__(self) -> int:
        return len(self.first_closure) - 1

    @cached_property
    def closure_count(self) -> Ints:
        """[link]"""
        return np.diff(self.first_closure)

    @cached_property
    def varied(self) -> Ints:
        """The links with several closures."""
        return np.flatnonzero(self.closure_count > 1)

    @cached_property
    def conditional(self) -> Floats:
        """[condition, link]: the probability that it is closed."""
        return np.minimum(1.0, np.add.reduceat(self.chance, self.first_closure[:-1], axis=1))

    @cached_property
    def probability(self) -> Floats:
        """[link]: the probability that it is closed, over all conditions."""
        return np.einsum("c,cl->l", self.condition_weight, self.conditional)

    @cached_property
    def outcome_count(self) -> int:
        return math.prod((self.closure_count[self.varied] + 1).tolist()) << (len(self) - len(self.varied))

    def chances_of(self, link: int) -> Floats:
        """[condition, the link's closure]"""
        return self.chance[:, self.first_closure[link] : self.first_closure[link + 1]]

    def as_outcomes(self, states: Flags | Ints) -> Outcomes:
        """The array in the smallest type that holds every state."""
        return states.astype(np.min_scalar_type(self.closure_count.max(initial=1)))

    def outcomes(self, condition: Ints, uniform: Floats) -> Outcomes:
        """What numbers `uniform[draw, link]` from [0, 1) stand for in `condition[draw]`. Low numbers close a link."""
        closed = uniform < (self.conditional if len(self.condition_weight) == 1 else self.conditional[condition])
        outcomes = self.as_outcomes(closed)
        for link in self.varied:
            draws = np.flatnonzero(closed[:, link])
            outcomes[draws, link] = self.closure_at(link, condition[draws], uniform[draws, link])
        return outcomes

    def closure_at(self, link: int, condition: Ints, uniform: Floats) -> Ints:
        """[draw]: which of the link's closures, from 1, is meant by numbers low enough to close it."""
        return 1 + (uniform[:, None] >= np.cumsum(self.chances_of(link), axis=1)[condition, :-1]).sum(axis=1)

    def every_outcome(self, rows: slice = slice(None)) -> tuple[Outcomes, Floats]:
        """The list of all outcomes with their probabilities, or these rows of it, less those that cannot happen."""
        radix = self.closure_count + 1
        states = np.arange(*rows.indices(self.outcome_count))[:, None] // (np.cumprod(radix) // radix) % radix
        closure = self.first_closure[:-1] + states - 1
        weight = np.zeros(len(states))
        for share, chance, closed in zip(self.condition_weight, self.chance, self.conditional, strict=True):
            weight += share * np.where(states > 0, chance[closure], 1 - closed).prod(axis=1)
        return self.as_outcomes(states[weight > 0]), weight[weight > 0]


def merged(outcomes: Outcomes, weight: Floats) -> tuple[Outcomes, Floats, Ints]:
    """The distinct outcomes, the total weight of each, and where each given outcome went."""
    lengths = np.ascontiguousarray(outcomes[:, outcomes.max(axis=0, initial=0) > 1]).view(np.uint8)
    keys = np.ascontiguousarray(np.hstack([np.packbits(np.pad(outcomes > 0, ((0, 0), (0, 1))), axis=1), lengths]))
    _, first, position = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return outcomes[first], np.bincount(position, weight).astype(float), position
