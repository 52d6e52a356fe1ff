"""The best plan and bounds of a solve so far, and the reports made of them."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from railbase.clock import Clock
from railbase.errors import SolverFailure
from railbase.network import Floats, Plan
from railbase.planning.rules import Rules
from railbase.result import Bounds, Checkpoint, Decisions, Progress

ROUNDING = 1e-9  # bounds this close, relatively, differ by floating-point error alone
_SOLVER_TOLERANCE = 1e-5


class Incumbent:
    """Keeps the lower bound from falling, and the upper from rising or parting from its plan."""

    def __init__(
        self,
        rules: Rules,
        gap: float,
        clock: Clock,
        on_progress: Callable[[Progress], None] | None = None,
        start: Checkpoint | None = None,
    ) -> None:
        network, start = rules.network, start or Checkpoint()
        self._clock, self._on_progress = clock, on_progress
        self.gap = max(gap, ROUNDING)
        self.iteration = start.iteration
        self.timings: defaultdict[str, float] = defaultdict(float)
        self.lower, self.upper = -math.inf, math.inf
        self.plan = Plan.without_stock(network, rules.least_plan)
        self.rise = np.zeros((network.stage_count, len(network.site_ids)))  # the plan's worst demand found
        self.has_rise = False
        self.hint = _allowed(rules, start)
        if self.hint is not None and start.upper_bound is not None:
            self.plan, self.upper = self.hint, start.upper_bound
        if start.lower_bound is not None:
            self.lower = start.lower_bound

    @property
    def closed(self) -> bool:
        return self.upper < math.inf and self.upper - self.lower <= self.gap * self.upper

    def raise_floor(self, bound: float) -> None:
        self._check_order(bound, self.upper)
        self.lower = max(self.lower, min(max(bound, 0.0), self.upper))
        self._snap()

    def offer(self, plan: Plan, rise: Floats, ceiling: float) -> None:
        """Take a plan whose worst case is proven to cost at most `ceiling`, if that is the lowest so far."""
        self._check_order(self.lower, ceiling)
        same = np.array_equal(plan.size, self.plan.size) and np.array_equal(plan.stock, self.plan.stock)
        if ceiling < self.upper or same:
            self.plan, self.rise, self.has_rise = plan, rise, True
            self.upper = max(self.lower, min(self.upper, ceiling))
            self._snap()

    def bounds(self) -> Bounds:
        lower, upper = (float(bound) if math.isfinite(bound) else None for bound in (self.lower, self.upper))
        gap = None if lower is None or upper is None else (upper - lower) / upper if upper else 0.0
        return Bounds(lower_bound=lower, upper_bound=upper, gap=gap)

    def end_iteration(self, phase: str) -> None:
        self.iteration += 1
        if self._on_progress:
            plan = self.plan if self.upper < math.inf else None
            self._on_progress(progress(phase, self.iteration, self._clock.elapsed, plan, self.bounds()))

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


def progress(phase: str, iteration: int, seconds: float, plan: Plan | None, bounds: Bounds) -> Progress:
    """A report of a solve's state, `seconds` after it began."""
    report = Progress(phase=phase, iteration=iteration, seconds=seconds, **dict(bounds))
    if plan is not None:
        decisions = plan.decisions()
        report.plan = decisions.plan
        report.decisions = decisions if decisions.growth or decisions.closing or decisions.stock else None
    return report


def _allowed(rules: Rules, start: Checkpoint) -> Plan | None:
    """The checkpoint's plan, unless the rules forbid it. A hint may name bases and sizes that are gone."""
    if start.plan is None and start.decisions is None:
        return None
    network, given = rules.network, start.decisions or Decisions(plan=start.plan or {})
    known = {base: stage for base, stage in given.plan.items() if base in network.base_ids}
    try:
        plan = Plan.of(network, given.model_copy(update={"plan": known}))
    except (KeyError, ValueError):
        return None
    return plan if rules.allows(plan.size) else None
