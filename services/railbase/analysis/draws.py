"""The disruptions that a plan is priced on, handed out in batches so that memory does not grow with their number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from railbase.instance.schema import Scenario
from railbase.network import Flags, Floats, Ints, Network
from railbase.network.scenario_set import ScenarioSet
from railbase.result.estimates import Sampling
from railbase.scenarios.failures import Failures, merged
from railbase.scenarios.mixture import Mixture

_BATCH_CELLS = 400_000
_ALWAYS_LISTED = 4096
_FRESH = 1  # keeps these random numbers apart from those that chose a solve's scenarios with the same seed


@dataclass(frozen=True, eq=False)
class Batch:
    scenarios: ScenarioSet  # the distinct outcomes, which are priced once each
    scenario: Ints  # [draw], its outcome among them
    weight: Floats  # [draw], on one scale across batches
    stratum: Ints  # [draw]

    @property
    def mass(self) -> float:
        return float(self.weight.sum())


@dataclass(frozen=True, eq=False)
class Draws:
    """The same draws on every pass."""

    network: Network
    sampling: Sampling
    source: Failures | ScenarioSet

    @classmethod
    def listed(cls, network: Network, scenarios: Sequence[Scenario], seed: int) -> "Draws":
        table = ScenarioSet.of(network, scenarios) if scenarios else ScenarioSet.calm(network)
        return cls(network, Sampling(method="listed" if scenarios else "exact", draws=len(table), seed=seed), table)

    @classmethod
    def sampled(cls, network: Network, count: int, seed: int) -> "Draws":
        return cls(network, Sampling(method="sampled", draws=count, seed=seed), Failures.of(network))

    @classmethod
    def exact_or_sampled(cls, network: Network, bases: Flags, most_listed: int, count: int, seed: int) -> "Draws":
        """Every way in which the links through `bases` can fail if there are few enough, or else `count` draws."""
        failures = Failures.of(network, bases)
        if not failures.fit_in(most_listed):
            return cls.sampled(network, count, seed)
        return cls(network, Sampling(method="exact", draws=2 ** len(failures), seed=seed), failures)

    @classmethod
    def for_plan(cls, network: Network, opening_stage: Ints, wanted: int | None, usual: int, seed: int) -> "Draws":
        """With no count `wanted`, exact where the plan's own links allow. With one, the same draws for every plan."""
        if wanted is None:
            return cls.exact_or_sampled(network, opening_stage < network.stage_count, usual, usual, seed)
        return cls.common(network, wanted, seed)

    @classmethod
    def common(cls, network: Network, count: int, seed: int) -> "Draws":
        """Draws that serve every plan alike."""
        every_base = np.ones(len(network.base_ids), dtype=bool)
        return cls.exact_or_sampled(network, every_base, max(count, _ALWAYS_LISTED), count, seed)

    def whole(self, bases: Flags) -> Batch:
        return next(self.batches(bases, self.sampling.draws))

    def batches(self, bases: Flags, size: int | None = None) -> Iterator[Batch]:
        """The draws as they concern a plan that opens only `bases`: outcomes that differ elsewhere are merged."""
        network, source, count = self.network, self.source, self.sampling.draws
        size = size or draws_in(network, _BATCH_CELLS)
        spans = [slice(first, min(count, first + size)) for first in range(0, count, size)]
        if isinstance(source, ScenarioSet):
            for rows in spans:
                if (weight := source.probability[rows]).any():
                    part = ScenarioSet(weight / weight.sum(), source.closed_roads[rows], source.closed_paths[rows])
                    yield Batch(part, np.arange(len(part)), weight, np.zeros(len(part), dtype=np.int64))
            return
        matters = np.isin(source.links, Failures.of(network, bases).links)
        for closed, weight, stratum in self._outcomes(source, spans):
            if weight.any():
                distinct, total, position = merged(closed & matters, weight)
                yield Batch(source.scenarios(distinct, total), position, weight, stratum)

    def _outcomes(self, failures: Failures, spans: list[slice]) -> Iterator[tuple[Flags, Floats, Ints]]:
        if self.sampling.method == "exact":
            for rows in spans:
                closed, weight = failures.every_outcome(rows)
                yield closed, weight, np.zeros(len(weight), dtype=np.int64)
            return
        random = np.random.default_rng([self.sampling.seed, _FRESH])
        mixture = Mixture.of(failures.probability, self.sampling.draws, random)
        for rows in spans:
            uniform = random.random((rows.stop - rows.start, len(failures)))
            yield *mixture.outcomes(rows, uniform), mixture.stratum[rows]


def draws_in(network: Network, cells: int) -> int:
    """How many draws fit in arrays of this many entries."""
    return max(8, cells // max(len(network.path_ids), len(network.road_ids), len(network.site_ids)))


def affordable_draws(network: Network, cells: float, fewest: int, most: int) -> int:
    """How many draws make this much work, counted in draws times stages times paths."""
    return int(np.clip(cells / (network.stage_count * max(1, len(network.path_ids))), fewest, most))
