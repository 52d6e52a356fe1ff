"""Recording events."""

from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from railbase.client.documents.webhooks import Event
from railbase_service.store.columns import new_id
from railbase_service.store.database import now
from railbase_service.webhooks.tables import DeliveryRow, WebhookRow

MAX_EVENT_BYTES = 64 * 1024


def announce(session: Session, workspace: str, type: str, ids: dict[str, Any], details: dict[str, Any]) -> None:
    """Queue an event for each webhook that wants it. One that would be too large carries only its `ids`."""
    enabled = session.scalars(select(WebhookRow).where(WebhookRow.workspace == workspace, WebhookRow.enabled))
    webhooks = [webhook for webhook in enabled if type in webhook.events]
    if not webhooks:
        return
    moment = now(session)
    event = Event.model_validate({"type": type, "timestamp": moment, "data": ids | details})
    if len(event.model_dump_json().encode()) > MAX_EVENT_BYTES:
        event.data = ids | {"truncated": True}
    body = event.model_dump_json()
    session.add_all(
        DeliveryRow(
            id=new_id("msg"),
            workspace=workspace,
            created_at=moment,
            webhook_id=webhook.id,
            status="pending",
            next_attempt_at=moment,
            attempts=[],
            body=body,
        )
        for webhook in webhooks
    )
