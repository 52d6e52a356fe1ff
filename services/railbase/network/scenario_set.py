"""Weighted disruption scenarios as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railbase.instance.schema import Scenario
from railbase.network.arrays import Network
from railbase.network.axes import Flags, Floats, Ints, positions


@dataclass(frozen=True, eq=False)
class ScenarioSet:
    probability: Floats  # [scenario], adding up to 1
    closed_roads: Flags  # [scenario, road]
    closed_paths: Flags  # [scenario, path], closed in their own right, apart from their roads
    durations: Floats | None = None  # [scenario, timed road]; where it is 0 or None, a closure has its longest length

    def __len__(self) -> int:
        return len(self.probability)

    @classmethod
    def of(cls, network: Network, scenarios: Sequence[Scenario]) -> "ScenarioSet":
        """The arrays of listed scenarios, their probabilities rescaled to add up to exactly 1."""
        road_at, path_at = positions(network.road_ids), positions(network.path_ids)
        timed = [network.road_ids[road] for road in network.timed_roads]
        closed_roads = np.zeros((len(scenarios), len(road_at)), dtype=bool)
        closed_paths = np.zeros((len(scenarios), len(path_at)), dtype=bool)
        durations = np.zeros((len(scenarios), len(timed)))
        for index, scenario in enumerate(scenarios):
            closed_roads[index, [road_at[road] for road in scenario.closed_roads]] = True
            closed_paths[index, [path_at[path] for path in scenario.closed_paths]] = True
            if scenario.durations:
                durations[index] = [scenario.durations.get(road, 0.0) for road in timed]
        probability = np.array([scenario.probability for scenario in scenarios], dtype=float)
        return cls(probability / probability.sum(), closed_roads, closed_paths, durations)

    @classmethod
    def calm(cls, network: Network) -> "ScenarioSet":
        """The one scenario in which nothing closes."""
        return cls.of(network, [Scenario(id="calm", probability=1.0)])

    def part(self, rows: slice | Ints | Flags) -> "ScenarioSet":
        """These scenarios alone, their probabilities rescaled. Some of them must have one."""
        weight, durations = self.probability[rows], None if self.durations is None else self.durations[rows]
        return ScenarioSet(weight / weight.sum(), self.closed_roads[rows], self.closed_paths[rows], durations)

    def blocked(self, network: Network, roads: Flags | None = None) -> Flags:
        """[scenario, path]: closed, in its own right or by one of its roads, or by one of just these `roads`."""
        closed = self.closed_roads if roads is None else self.closed_roads & roads
        return self.closed_paths | (network.path_roads @ closed.T).T

    def closure_lengths(self, network: Network) -> Floats:
        """[scenario, timed road]: time units for which it is closed; 0 if it is open, infinite if nobody knows."""
        longest = np.array([max(network.risks.lengths[road], default=np.inf) for road in network.timed_roads])
        length = longest if self.durations is None else np.where(self.durations > 0, self.durations, longest)
        return np.where(self.closed_roads[:, network.timed_roads], length, 0.0)

    def listed(self, network: Network) -> list[Scenario]:
        """The scenarios as documents, named S1, S2 and so on."""
        timed = [network.road_ids[road] for road in network.timed_roads]
        return [
            Scenario(
                id=f"S{index + 1}",
                probability=min(1.0, float(self.probability[index])),
                closed_roads=[network.road_ids[road] for road in np.flatnonzero(self.closed_roads[index])],
                closed_paths=[network.path_ids[path] for path in np.flatnonzero(self.closed_paths[index])],
                durations={timed[at]: float(lengths[at]) for at in np.flatnonzero((lengths > 0) & (lengths < np.inf))},
            )
            for index, lengths in enumerate(self.closure_lengths(network))
        ]
