"""The life of a delivery: due, attempted, retried with back-off, and at last delivered or failed."""

import logging
import threading
import time
from datetime import timedelta

from sqlalchemy.orm import Session

from railbase.client.documents.webhooks import DeliveryAttempt
from railbase_service.settings import Settings
from railbase_service.store.database import UNAVAILABLE, Database, now
from railbase_service.webhooks.repository import lock_due_delivery, webhooks_with_work
from railbase_service.webhooks.sending import Answer, Message, send
from railbase_service.webhooks.tables import DeliveryRow, WebhookRow

log = logging.getLogger(__name__)

LONGEST_PAUSE_SECONDS = 6 * 3600
_RECORDING_SECONDS = 5  # after an attempt's time limit, before its worker is taken for dead
_THREADS = 32
_TURN_SECONDS = 5


def pause_after(failures: int, first_pause: float) -> timedelta:
    """The back-off after so many failed attempts: `first_pause` seconds, tripled with each further one."""
    return timedelta(seconds=min(first_pause * 3 ** min(failures - 1, 100), LONGEST_PAUSE_SECONDS))


def deliver_next(database: Database, settings: Settings, webhook_id: str) -> bool:
    """Make one attempt at the webhook's oldest due delivery. False if none is due."""
    with database.write() as session:
        moment = now(session)
        if (delivery := lock_due_delivery(session, webhook_id, moment)) is None:
            return False
        webhook = session.get_one(WebhookRow, webhook_id)
        attempt = DeliveryAttempt(started_at=moment)
        delivery.attempts = [*delivery.attempts, attempt]
        delivery.next_attempt_at = moment + timedelta(seconds=settings.webhook_timeout_seconds + _RECORDING_SECONDS)
    began = time.monotonic()
    answer = send(Message(delivery.id, delivery.body, webhook.url, webhook.secret), settings)
    attempt.status_code, attempt.error = answer.status, answer.error
    attempt.seconds = round(time.monotonic() - began, 3)
    if answer.gone or answer.overloaded:
        with database.write(webhook.workspace) as session:
            answer = _heed(session, settings, webhook, answer)
    with database.write() as session:
        _record(session, settings, delivery, attempt, answer)
    facts = {"workspace": delivery.workspace, "webhook_id": webhook_id, "delivery_id": delivery.id}
    log.log(logging.WARNING if answer.error else logging.INFO, "Webhook: %s", answer.error or "delivered", extra=facts)
    return True


def _heed(session: Session, settings: Settings, called: WebhookRow, answer: Answer) -> Answer:
    """Stop or pause all of the webhook's deliveries. What an address says no longer counts once it is replaced."""
    webhook = session.get(WebhookRow, called.id)
    if webhook is None or webhook.url != called.url:
        return Answer(None, answer.error)
    if answer.gone:
        webhook.enabled = False
    else:
        pause = pause_after(1, settings.webhook_retry_seconds) if answer.retry_after is None else answer.retry_after
        webhook.paused_until = now(session) + pause
    return answer


def _record(session: Session, settings: Settings, sent: DeliveryRow, attempt: DeliveryAttempt, answer: Answer) -> None:
    delivery, number = session.get(DeliveryRow, sent.id, with_for_update=True), len(sent.attempts)
    if delivery is None:
        return  # its webhook was deleted meanwhile
    attempts = delivery.attempts
    delivery.attempts = [*attempts[: number - 1], attempt, *attempts[number:]]
    if answer.error is None:
        delivery.status, delivery.next_attempt_at = "delivered", None
    elif delivery.status != "pending" or number < len(attempts):
        return  # this worker froze, and another has taken over
    elif answer.gone or number >= settings.webhook_max_attempts:
        delivery.status, delivery.next_attempt_at = "failed", None
    else:
        pause = max(pause_after(number, settings.webhook_retry_seconds), answer.retry_after or timedelta())
        delivery.next_attempt_at = now(session) + pause


class Dispatcher:
    """Empties the outbox on threads of its own, so that it waits for no solve, no broker and no scheduler.

    Each webhook has one thread at a time, so a receiver that hangs delays only its own deliveries.
    """

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._busy: set[str] = set()
        self._last_turn: dict[str, float] = {}

    def dispatch(self) -> None:
        """Start on the webhooks that have something due. Call it every so often, from one thread."""
        with self._database.read() as session:
            due = webhooks_with_work(session)
        self._last_turn = {webhook_id: self._last_turn.get(webhook_id, 0.0) for webhook_id in due}
        for webhook_id in sorted(due, key=self._last_turn.__getitem__):
            if webhook_id not in self._busy and len(self._busy) < _THREADS:
                self._busy.add(webhook_id)
                self._last_turn[webhook_id] = time.monotonic()
                threading.Thread(target=self._take_turn, args=(webhook_id,), name="webhook", daemon=True).start()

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
