"""The disruptions that a plan is priced on, handed out in batches so that memory does not grow with their number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from railbase.analysis.results import DrawBasis
from railbase.instance.schema import Scenario
from railbase.network import Flags, Floats, Ints, Network, Plan, ScenarioSet
from railbase.scenarios.distribution import Outcomes, merged
from railbase.scenarios.failures import Failures, concerning
from railbase.scenarios.importance import Design
from railbase.scenarios.work import draws_in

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
    basis: DrawBasis
    source: Failures | ScenarioSet
    focus: Flags | None = None  # [link]: the rare links to draw more often; by default all that are exposed
    stream: int = _FRESH

    @classmethod
    def listed(cls, network: Network, scenarios: Sequence[Scenario], seed: int) -> "Draws":
        """These scenarios or, if there are none, the one in which nothing closes."""
        if not scenarios:
            return cls(network, DrawBasis(method="exact", draws=1, seed=seed, source="none"), ScenarioSet.calm(network))
        return cls.of_set(network, ScenarioSet.of(network, scenarios), seed)

    @classmethod
    def of_set(cls, network: Network, table: ScenarioSet, seed: int = 0) -> "Draws":
        return cls(network, DrawBasis(method="listed", draws=len(table), seed=seed, source="listed_scenarios"), table)

    @classmethod
    def sampled(cls, failures: Failures, count: int, seed: int) -> "Draws":
        """`count` random draws, or two for each condition if that is more."""
        count = max(count, 2 * len(failures.distribution.condition_weight))
        basis = DrawBasis(method="sampled", draws=count, seed=seed, source="failure_probabilities")
        return cls(failures.network, basis, failures)

    @classmethod
    def exact_or_sampled(cls, network: Network, bases: Flags, most_listed: int, count: int, seed: int) -> "Draws":
        """Every way in which the links that concern `bases` can fail if there are few enough, or else `count` draws."""
        failures = Failures.of(network, bases)
        if (ways := failures.distribution.outcome_count) > most_listed:
            return cls.sampled(failures if network.graph else Failures.of(network), count, seed)
        return cls(network, DrawBasis(method="exact", draws=ways, seed=seed, source="failure_probabilities"), failures)

    @classmethod
    def for_plan(cls, plan: Plan, wanted: int | None, usual: int, seed: int) -> "Draws":
        """With no count `wanted`, exact where the plan's own links allow. With one, the same draws for every plan."""
        if wanted is None:
            return cls.exact_or_sampled(plan.network, plan.bases, usual, usual, seed)
        return cls.common(plan.network, wanted, seed)

    @classmethod
    def common(cls, network: Network, count: int, seed: int) -> "Draws":
        """Draws that serve every plan alike."""
        every_base = np.ones(len(network.base_ids), dtype=bool)
        return cls.exact_or_sampled(network, every_base, max(count, _ALWAYS_LISTED), count, seed)

    @property
    def random(self) -> bool:
        return self.basis.method == "sampled"

    def at_most(self, count: int) -> "Draws":
        """These draws or, if they are more than `count` and come from probabilities, a sample of that size."""
        if isinstance(self.source, ScenarioSet) or self.basis.draws <= count:
            return self
        return Draws.sampled(self.source if self.random else Failures.of(self.network), count, self.basis.seed)

    def afresh(self, count: int, focus: Flags) -> "Draws":
        """A sample that is independent of this one, with another `focus`."""
        return replace(self, basis=self.basis.model_copy(update={"draws": count}), focus=focus, stream=self.stream + 2)

    def whole(self, bases: Flags) -> Batch:
        return next(self.batches(bases, self.basis.draws))

    def batches(self, bases: Flags, size: int | None = None) -> Iterator[Batch]:
        """The draws as they concern a plan that opens only `bases`: outcomes that differ elsewhere are merged."""
        source, count, size = self.source, self.basis.draws, size or draws_in(self.network, _BATCH_CELLS)
        spans = [slice(first, min(count, first + size)) for first in range(0, count, size)]
        if isinstance(source, ScenarioSet):
            for rows in spans:
                if (weight := source.probability[rows]).any():
                    yield Batch(source.part(rows), np.arange(len(weight)), weight, np.zeros(len(weight), np.int64))
            return
        matters = concerning(self.network, bases)[source.links]
        for outcomes, weight, stratum in self._outcomes(source, spans):
            if weight.any():
                distinct, total, position = merged(outcomes * matters, weight)
                yield Batch(source.scenarios(distinct, total), position, weight, stratum)

    def _outcomes(self, failures: Failures, spans: list[slice]) -> Iterator[tuple[Outcomes, Floats, Ints]]:
        if not self.random:
            for rows in spans:
                outcomes, weight = failures.distribution.every_outcome(rows)
                yield outcomes, weight, np.zeros(len(weight), dtype=np.int64)
            return
        random = np.random.default_rng([self.basis.seed, self.stream])
        focus = failures.exposed if self.focus is None else self.focus
        design = Design.of(failures.distribution, focus, self.basis.draws, random)
        for rows in spans:
            uniform = random.random((rows.stop - rows.start, len(failures)))
            outcomes = failures.distribution.outcomes(design.condition[rows], uniform)
            yield outcomes, design.force(rows, outcomes), design.stratum[rows]
