"""Weighted disruption scenarios as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railbase.instance.schema import Scenario
from railbase.network import Flags, Floats, Network, positions


@dataclass(frozen=True, eq=False)
class ScenarioSet:
    probability: Floats  # [scenario], adding up to 1
    closed_roads: Flags  # [scenario, road]
    closed_paths: Flags  # [scenario, path], closed in their own right, apart from their roads

    def __len__(self) -> int:
        return len(self.probability)

    @classmethod
    def of(cls, network: Network, scenarios: Sequence[Scenario]) -> "ScenarioSet":
        """The arrays of listed scenarios, their probabilities rescaled to add up to exactly 1."""
        road_at, path_at = positions(network.road_ids), positions(network.path_ids)
        closed_roads = np.zeros((len(scenarios), len(road_at)), dtype=bool)
        closed_paths = np.zeros((len(scenarios), len(path_at)), dtype=bool)
        for index, scenario in enumerate(scenarios):
            closed_roads[index, [road_at[road] for road in scenario.closed_roads]] = True
            closed_paths[index, [path_at[path] for path in scenario.closed_paths]] = True
        probability = np.array([scenario.probability for scenario in scenarios], dtype=float)
        return cls(probability / probability.sum(), closed_roads, closed_paths)

    @classmethod
    def calm(cls, network: Network) -> "ScenarioSet":
        """The one scenario in which nothing closes."""
        return cls.of(network, [Scenario(id="calm", probability=1.0)])

    def blocked(self, network: Network) -> Flags:
        """[scenario, path]: closed, in its own right or by one of its roads."""
        return self.closed_paths | (network.path_roads @ self.closed_roads.T).T

    def listed(self, network: Network) -> list[Scenario]:
        """The scenarios as documents, named S1, S2 and so on."""
        return [
            Scenario(
                id=f"S{index + 1}",
                probability=min(1.0, float(self.probability[index])),
                closed_roads=[network.road_ids[road] for road in np.flatnonzero(self.closed_roads[index])],
                closed_paths=[network.path_ids[path] for path in np.flatnonzero(self.closed_paths[index])],
            )
            for index in range(len(self))
        ]
