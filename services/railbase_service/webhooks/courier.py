"""Empties the outbox on threads of its own, so that it waits for no solve, no broker and no scheduler."""

import logging
import threading
import time

from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database
from railbase_service.webhooks.deliveries import deliver_next, webhooks_with_work

log = logging.getLogger(__name__)

_THREADS = 32
_TURN_SECONDS = 5


class Courier:
    """Each webhook has one thread at a time, so a receiver that hangs delays only its own deliveries."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._busy: set[str] = set()
        self._last_turn: dict[str, float] = {}

    def dispatch(self) -> None:
        """Start on the webhooks that have something due. Call it every so often, from one thread."""
        due = webhooks_with_work(self._database)
        self._last_turn = {webhook_id: self._last_turn.get(webhook_id, 0.0) for webhook_id in due}
        for webhook_id in sorted(due, key=self._last_turn.__getitem__):
            if webhook_id not in self._busy and len(self._busy) < _THREADS:
                self._busy.add(webhook_id)
                self._last_turn[webhook_id] = time.monotonic()
                threading.Thread(target=self._take_turn, args=(webhook_id,), name="courier", daemon=True).start()

    def _take_turn(self, webhook_id: str) -> None:
        until = time.monotonic() + _TURN_SECONDS
        try:
            while time.monotonic() < until and deliver_next(self._database, self._settings, webhook_id):
                pass
        except UNAVAILABLE:
            pass  # the delivery falls due again by itself; the sweep logs the outage
        except Exception:
            log.exception("A delivery failed", extra={"webhook_id": webhook_id})
        finally:
            self._busy.discard(webhook_id)
