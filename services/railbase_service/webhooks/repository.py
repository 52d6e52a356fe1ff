"""Finding webhooks and deliveries, and reading them back as documents."""

from datetime import datetime

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from railbase.client.documents.webhooks import Delivery, Event, Webhook
from railbase.parsing import quote
from railbase_service.store.database import now
from railbase_service.store.errors import NotFound
from railbase_service.store.queries import find
from railbase_service.webhooks.tables import DeliveryRow, WebhookRow


def find_delivery(session: Session, webhook: WebhookRow, id: str) -> DeliveryRow:
    """This webhook's delivery with the id."""
    delivery = find(session, DeliveryRow, webhook.workspace, id)
    if delivery.webhook_id != webhook.id:
        raise NotFound(f"This webhook has no delivery {quote(id)}.", "delivery_not_found")
    return delivery


def _due(moment: datetime) -> tuple[ColumnElement[bool], ...]:
    return (
        DeliveryRow.next_attempt_at <= moment,
        DeliveryRow.webhook_id == WebhookRow.id,
        WebhookRow.enabled.is_(True),
        WebhookRow.paused_until.is_(None) | (WebhookRow.paused_until <= moment),
    )


def webhooks_with_work(session: Session) -> list[str]:
    """The ids of those with a delivery due, the longest overdue first."""
    waiting = select(DeliveryRow.webhook_id).where(*_due(now(session))).group_by(DeliveryRow.webhook_id)
    return list(session.scalars(waiting.order_by(func.min(DeliveryRow.next_attempt_at))))


def lock_due_delivery(session: Session, webhook_id: str, moment: datetime) -> DeliveryRow | None:
    """The webhook's oldest due delivery that no other worker is taking."""
    due = select(DeliveryRow).where(WebhookRow.id == webhook_id, *_due(moment)).order_by(DeliveryRow.id)
    return session.scalar(due.limit(1).with_for_update(of=DeliveryRow, skip_locked=True))


def webhook_document(webhook: WebhookRow) -> Webhook:
    """A webhook as clients see it, without its secret."""
    return Webhook.model_validate(webhook, from_attributes=True)


def delivery_document(delivery: DeliveryRow) -> Delivery:
    """A delivery as clients see it, with its event and attempts."""
    own = {name: getattr(delivery, name) for name in Delivery.model_fields if name != "event"}
    return Delivery(**own, event=Event.model_validate_json(delivery.body))
