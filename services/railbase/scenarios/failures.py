"""The roads and paths that may fail, each on its own."""

from dataclasses import dataclass

import numpy as np

from railbase.network import Flags, Floats, Ints, Network
from railbase.network.scenario_set import ScenarioSet


@dataclass(frozen=True, eq=False)
class Failures:
    """A link is a road or a path. An outcome is a row of flags, one for each link that may or may not fail."""

    network: Network
    links: Ints  # [link], its position among the roads followed by the paths
    probability: Floats  # [link], strictly between 0 and 1
    certain: Flags  # [road or path], always closed

    def __len__(self) -> int:
        return len(self.links)

    @classmethod
    def of(cls, network: Network, bases: Flags | None = None) -> "Failures":
        """Every link that may fail or, given `bases`, only those on a path through one of them."""
        probability = np.concatenate([network.road_failure, network.path_failure])
        uncertain = (probability > 0) & (probability < 1)
        if bases is not None:
            paths = bases[network.path_base]
            uncertain &= np.concatenate([network.path_roads.T @ paths, paths])
        return cls(network, np.flatnonzero(uncertain), probability[uncertain], probability == 1)

    def scenarios(self, closed: Flags, weight: Floats) -> ScenarioSet:
        """These outcomes as scenarios, their weights rescaled to add up to 1."""
        table = np.tile(self.certain, (len(closed), 1))
        table[:, self.links] = closed
        roads = len(self.network.road_ids)
        return ScenarioSet(weight / weight.sum(), table[:, :roads].copy(), table[:, roads:].copy())

    def fit_in(self, count: int) -> bool:
        """Whether a list of this length can hold every outcome."""
        return 2 ** len(self) <= count

    def every_outcome(self, rows: slice = slice(None)) -> tuple[Flags, Floats]:
        """The list of all outcomes with their probabilities, or these rows of it."""
        closed = (np.arange(*rows.indices(2 ** len(self)))[:, None] >> np.arange(len(self))) & 1 == 1
        weight = np.where(closed, self.probability, 1 - self.probability).prod(axis=1)
        return closed[weight > 0], weight[weight > 0]


def can_fail(network: Network) -> bool:
    return bool(network.road_failure.any() or network.path_failure.any())


def merged(closed: Flags, weight: Floats) -> tuple[Flags, Floats, Ints]:
    """The distinct outcomes, the total weight of each, and where each given outcome went."""
    packed = np.ascontiguousarray(np.packbits(np.pad(closed, ((0, 0), (0, 1))), axis=1))
    _, first, position = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return closed[first], np.bincount(position, weight).astype(float), position
