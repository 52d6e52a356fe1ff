"""The life of a delivery: due, attempted, retried with back-off, and at last delivered or failed."""

import logging
import time
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from railbase.client.documents.webhooks import Delivery, DeliveryAttempt, Event
from railbase_service.settings import Settings
from railbase_service.store.database import Database, now
from railbase_service.store.errors import Conflict
from railbase_service.webhooks.sending import Message, send
from railbase_service.webhooks.tables import DeliveryRow, WebhookRow

log = logging.getLogger(__name__)

LONGEST_PAUSE_SECONDS = 6 * 3600
_RECORDING_SECONDS = 5  # after an attempt's time limit, before its worker is taken for dead
_BATCH = 500


def pause_after(failures: int, first_pause: float) -> timedelta:
    return timedelta(seconds=min(first_pause * 3 ** min(failures - 1, 100), LONGEST_PAUSE_SECONDS))


def _due(moment: datetime) -> tuple[ColumnElement[bool], ...]:
    return DeliveryRow.next_attempt_at <= moment, DeliveryRow.webhook_id == WebhookRow.id, WebhookRow.enabled.is_(True)


def webhooks_with_work(database: Database) -> list[str]:
    with database.read() as session:
        waiting = select(DeliveryRow.webhook_id).where(*_due(now(session))).group_by(DeliveryRow.webhook_id)
        return list(session.scalars(waiting.order_by(func.min(DeliveryRow.next_attempt_at))))


def deliver_next(database: Database, settings: Settings, webhook_id: str) -> bool:
    """Make one attempt at the webhook's oldest due delivery. False if none is due."""
    with database.write() as session:
        moment = now(session)
        oldest = select(DeliveryRow, WebhookRow).where(WebhookRow.id == webhook_id, *_due(moment))
        found = session.execute(
            oldest.order_by(DeliveryRow.id).limit(1).with_for_update(of=DeliveryRow, skip_locked=True)
        ).first()
        if found is None:
            return False
        delivery, webhook = found
        attempt = DeliveryAttempt(started_at=moment)
        delivery.attempts = [*delivery.attempts, attempt.model_dump(mode="json")]
        delivery.next_attempt_at = moment + timedelta(seconds=settings.webhook_timeout_seconds + _RECORDING_SECONDS)
    began = time.monotonic()
    attempt.status_code, attempt.error = send(
        Message(delivery.id, delivery.body, webhook.url, webhook.secret), settings
    )
    attempt.seconds = round(time.monotonic() - began, 3)
    with database.write() as session:
        _record(session, settings, delivery.id, len(delivery.attempts), attempt)
    facts = {"workspace": delivery.workspace, "webhook_id": webhook_id, "delivery_id": delivery.id}
    log.log(
        logging.WARNING if attempt.error else logging.INFO, "Webhook: %s", attempt.error or "delivered", extra=facts
    )
    return True


def _record(session: Session, settings: Settings, id: str, number: int, attempt: DeliveryAttempt) -> None:
    delivery = session.get(DeliveryRow, id, with_for_update=True)
    if delivery is None:
        return  # its webhook was deleted meanwhile
    attempts = delivery.attempts
    delivery.attempts = [*attempts[: number - 1], attempt.model_dump(mode="json"), *attempts[number:]]
    if attempt.error is None:
        delivery.status, delivery.next_attempt_at = "delivered", None
    elif delivery.status != "pending" or number < len(attempts):
        return  # this worker froze, and another has taken over
    elif number >= settings.webhook_max_attempts:
        delivery.status, delivery.next_attempt_at = "failed", None
    else:
        delivery.next_attempt_at = now(session) + pause_after(number, settings.webhook_retry_seconds)


def retry(session: Session, delivery: DeliveryRow) -> None:
    """Try now, without waiting out the back-off. A delivery that has used up its attempts gets one more."""
    session.refresh(delivery, with_for_update=True)  # workers record attempts without the workspace's lock
    if delivery.status == "delivered":
        raise Conflict(f"The delivery {delivery.id} has arrived already.", "already_delivered")
    delivery.status, delivery.next_attempt_at = "pending", now(session)


def prune_deliveries(database: Database, settings: Settings) -> None:
    """The log is kept as long as jobs are."""
    while settings.retention_days is not None:
        with database.write() as session:
            cutoff = now(session) - timedelta(days=settings.retention_days)
            old = select(DeliveryRow.id).where(DeliveryRow.status != "pending", DeliveryRow.created_at < cutoff)
            ids = session.scalars(old.limit(_BATCH).with_for_update(skip_locked=True)).all()
            if not ids:
                return
            session.execute(delete(DeliveryRow).where(DeliveryRow.id.in_(ids)))
        time.sleep(0.1)  # lets SQLite's other writers in


def delivery_document(delivery: DeliveryRow) -> Delivery:
    own = {name: getattr(delivery, name) for name in Delivery.model_fields if name != "event"}
    return Delivery(**own, event=Event.model_validate_json(delivery.body))
