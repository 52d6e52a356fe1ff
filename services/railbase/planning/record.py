"""The best plan and bounds of a solve so far, and the reports made of them."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from railbase.clock import Clock
from railbase.errors import SolverFailure
from railbase.network import Floats, Ints
from railbase.planning.problem import Problem
from railbase.result import Bounds, Checkpoint, Progress

ROUNDING = 1e-9  # bounds this close, relatively, differ by floating-point error alone
_SOLVER_TOLERANCE = 1e-5


class Record:
    """Keeps the lower bound from falling, and the upper from rising or parting from its plan."""

    def __init__(
        self,
        problem: Problem,
        gap: float,
        clock: Clock,
        on_progress: Callable[[Progress], None] | None,
        start: Checkpoint,
    ) -> None:
        self._network, self._clock, self._on_progress = problem.network, clock, on_progress
        self.gap = max(gap, ROUNDING)
        self.iteration = start.iteration
        self.timings: defaultdict[str, float] = defaultdict(float)
        self.lower, self.upper = -math.inf, math.inf
        self.opening_stage = problem.latest
        self.rise = np.zeros(problem.network.demand.shape)  # [stage, site], the plan's worst demand found
        self.hint: Ints | None = None
        if start.plan is not None and problem.allows(hint := problem.network.opening_stages(start.plan)):
            self.hint = hint
            if start.upper_bound is not None:
                self.opening_stage, self.upper = hint, start.upper_bound
        if start.lower_bound is not None:
            self.lower = start.lower_bound

    @property
    def closed(self) -> bool:
        return self.upper < math.inf and self.upper - self.lower <= self.gap * self.upper

    def raise_floor(self, bound: float) -> None:
        self._check_order(bound, self.upper)
        self.lower = max(self.lower, min(max(bound, 0.0), self.upper))
        self._snap()

    def offer(self, opening_stage: Ints, rise: Floats, ceiling: float) -> None:
        """Take a plan whose worst case is proven to cost at most `ceiling`, if that is the lowest so far."""
        self._check_order(self.lower, ceiling)
        if ceiling < self.upper or np.array_equal(opening_stage, self.opening_stage):
            self.opening_stage, self.rise = opening_stage, rise
            self.upper = max(self.lower, min(self.upper, ceiling))
            self._snap()

    def bounds(self) -> Bounds:
        lower, upper = (float(bound) if math.isfinite(bound) else None for bound in (self.lower, self.upper))
        gap = None if lower is None or upper is None else (upper - lower) / upper if upper else 0.0
        return Bounds(lower_bound=lower, upper_bound=upper, gap=gap)

    def end_iteration(self, phase: str) -> None:
        self.iteration += 1
        if self._on_progress:
            plan = self._network.plan(self.opening_stage) if self.upper < math.inf else None
            seconds = self._clock.elapsed
            self._on_progress(
                Progress(phase=phase, iteration=self.iteration, seconds=seconds, plan=plan, **dict(self.bounds()))
            )

    @contextmanager
    def timing(self, work: str) -> Iterator[None]:
        """Charge the time to `work`, less what is charged to others inside."""
        started, charged = time.perf_counter(), sum(self.timings.values())
        try:
            yield
        finally:
            inside = sum(self.timings.values()) - charged
            self.timings[work] += time.perf_counter() - started - inside

    def _snap(self) -> None:
        if self.upper < math.inf and self.upper - self.lower <= ROUNDING * self.upper:
            self.lower = self.upper

    @staticmethod
    def _check_order(lower: float, upper: float) -> None:
        if lower > upper * (1 + _SOLVER_TOLERANCE) and upper > 0:
            raise SolverFailure(
                f"The solver's lower bound {lower:.9g} is above a plan's cost {upper:.9g}, so it cannot be trusted. "
                "The instance's numbers may span too many orders of magnitude."
            )
