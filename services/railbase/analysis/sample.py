"""Statistics of a figure over weighted draws."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railbase.network import Floats, Ints
from railbase.result.estimates import Interval

CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Sample:
    """The methods take the figure's `values[draw]`."""

    weight: Floats  # [draw], adding up to 1
    stratum: Ints | None  # [draw]; None where the draws are the whole distribution

    @classmethod
    def of(cls, weights: Sequence[Floats], strata: Sequence[Ints], *, random: bool) -> "Sample":
        weight = np.concatenate(weights)
        return cls(weight / weight.sum(), np.concatenate(strata) if random else None)

    def mean(self, values: Floats) -> float:
        # Measured from one of them, equal values have exactly their own mean and no spread.
        return float(values[0] + self.weight @ (values - values[0]))

    def deviation(self, values: Floats) -> float:
        return float(np.sqrt(self.weight @ (values - self.mean(values)) ** 2))

    def interval(self, values: Floats) -> Interval:
        """Student's interval for the mean, from the variance within each stratum."""
        mean = self.mean(values)
        if self.stratum is None:
            return mean, mean
        residual = self.weight * (values - mean)
        size = np.bincount(self.stratum)[self.stratum]
        # A draw alone in its stratum is measured from zero, which errs on the wide side.
        centre = np.where(size > 1, np.bincount(self.stratum, residual)[self.stratum] / size, 0.0)
        variance = (residual - centre) ** 2 @ (size / np.maximum(1, size - 1))
        freedom = max(1, len(values) - len(np.unique(self.stratum)))
        half = float(student_quantile(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variance))
        return mean - half, mean + half

    def tail(self, values: Floats, level: float) -> tuple[float, float]:
        """The least value that is not exceeded with probability `level`, and the mean of the tail beyond `level`."""
        order = np.argsort(values, kind="stable")
        reached = np.searchsorted(np.cumsum(self.weight[order]), level - 1e-10)
        quantile = float(values[order[reached]])
        return quantile, quantile + float(self.weight @ np.maximum(values - quantile, 0)) / (1 - level)


def student_quantile(freedom: int, level: float) -> float:
    """Of Student's t distribution with these degrees of freedom."""
    from scipy.special import stdtrit  # an idle worker need not hold it

    return float(stdtrit(freedom, level))


def ratio(part: float, whole: float) -> float:
    """`part / whole`, or 0 where there is no whole."""
    return float(part / whole) if whole else 0.0
