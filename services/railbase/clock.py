"""When to stop: a deadline and a stop signal, passed to everything that takes time."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from railbase.errors import Cancelled

StopSignal = Callable[[], bool]


class Interrupted(Cancelled):
    """A clock ran out in the middle of a step that has no partial result."""

    def __init__(self, message: str = "Stopped before the figures were complete.") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Clock:
    """Runs out `limit` seconds after `started`, or as soon as `stop` returns true. Any thread may read it."""

    limit: float = math.inf
    stop: StopSignal | None = None
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.elapsed)

    @property
    def cancelled(self) -> bool:
        return self.stop is not None and self.stop()

    @property
    def expired(self) -> bool:
        return self.elapsed >= self.limit or self.cancelled

    def reserving(self, seconds: float) -> "Clock":
        """A clock that runs out this much sooner."""
        return replace(self, limit=self.limit - seconds)

    def within(self, seconds: float) -> "Clock":
        """A clock that runs out this long from now, or with this one if that is sooner."""
        return replace(self, limit=min(self.limit, self.elapsed + seconds))
