"""The request rate of each workspace, as one API process sees it."""

import math
import time

from railbase_api.problems import Rejected


class RateLimit:
    """A token bucket that holds a minute's allowance. Only the event loop uses it, so it needs no lock."""

    def __init__(self, per_minute: int) -> None:
        self._per_minute = per_minute
        self._buckets: dict[str, tuple[float, float]] = {}

    def spend(self, workspace: str) -> None:
        moment, per_second = time.monotonic(), self._per_minute / 60
        tokens, then = self._buckets.get(workspace, (self._per_minute, moment))
        tokens = min(self._per_minute, tokens + (moment - then) * per_second)
        if tokens < 1:
            message = f"This workspace is past {self._per_minute} requests a minute (RAILBASE_REQUESTS_PER_MINUTE)."
            raise Rejected(429, "rate_limited", message, {"Retry-After": str(math.ceil((1 - tokens) / per_second))})
        self._buckets[workspace] = tokens - 1, moment
