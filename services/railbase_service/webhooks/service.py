"""Registering and changing webhooks, and recording the events for them.

A function that takes a session needs a `Database.write(workspace)` transaction.
"""

import base64
import secrets
import time
from collections.abc import Mapping
from datetime import timedelta

from pydantic import JsonValue
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from railbase.client.documents.webhooks import Event, EventType
from railbase.errors import Fault, InvalidInput
from railbase_service.settings import Settings
from railbase_service.settings.hosts import objection
from railbase_service.store.columns import new_id
from railbase_service.store.database import Database, now
from railbase_service.store.errors import Conflict
from railbase_service.webhooks.schemas import WebhookRequest, WebhookUpdate
from railbase_service.webhooks.tables import DeliveryRow, WebhookRow

MAX_EVENT_BYTES = 64 * 1024

_BATCH = 500


def register(session: Session, settings: Settings, workspace: str, wanted: WebhookRequest) -> WebhookRow:
    """A new webhook with a new secret."""
    registered = session.execute(select(func.count()).where(WebhookRow.workspace == workspace)).scalar_one()
    if registered >= settings.max_webhooks:
        message = f"This workspace has {registered} webhooks, the most it may (RAILBASE_MAX_WEBHOOKS). Delete one."
        raise InvalidInput([Fault(pointer="", code="limit_exceeded", message=message)])
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    webhook = WebhookRow(id=new_id("whk"), workspace=workspace, created_at=now(session), secret=secret, **dict(wanted))
    _require_allowed(webhook, settings)
    session.add(webhook)
    return webhook


def update(settings: Settings, webhook: WebhookRow, wanted: WebhookUpdate) -> None:
    """Change the fields that were sent. A new address does not inherit the pause that the old one asked for."""
    if wanted.url not in (None, webhook.url):
        webhook.paused_until = None
    for name, value in wanted.model_dump(exclude_unset=True).items():
        if value is not None or name == "description":
            setattr(webhook, name, value)
    _require_allowed(webhook, settings)


def _require_allowed(webhook: WebhookRow, settings: Settings) -> None:
    if webhook.enabled and (refusal := objection(webhook.url, settings.webhook_hosts)):
        raise InvalidInput([Fault(pointer="/url", code="host_not_allowed", message=refusal)])


def announce(
    session: Session, workspace: str, type: EventType, ids: Mapping[str, JsonValue], details: Mapping[str, object]
) -> None:
    """Queue an event for each webhook that wants it. One that would be too large carries only its `ids`."""
    enabled = session.scalars(select(WebhookRow).where(WebhookRow.workspace == workspace, WebhookRow.enabled))
    webhooks = [webhook for webhook in enabled if type in webhook.events]
    if not webhooks:
        return
    moment = now(session)
    event = Event.model_validate({"type": type, "timestamp": moment, "data": {**ids, **details}})
    if len(event.model_dump_json().encode()) > MAX_EVENT_BYTES:
        event.data = {**ids, "truncated": True}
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


def retry(session: Session, webhook: WebhookRow, delivery: DeliveryRow) -> None:
    """Try now, without waiting out a back-off or pause. A delivery that has used up its attempts gets one more."""
    session.refresh(delivery, with_for_update=True)  # workers record attempts without the workspace's lock
    if delivery.status == "delivered":
        raise Conflict(f"The delivery {delivery.id} has arrived already.", "already_delivered")
    delivery.status, delivery.next_attempt_at = "pending", now(session)
    webhook.paused_until = None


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
