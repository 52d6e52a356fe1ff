"""Registering and changing webhooks. Each function needs a `Database.write(workspace)` transaction."""

import base64
import secrets

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from railbase.errors import Fault, InvalidInput
from railbase_service.settings import Settings
from railbase_service.settings.hosts import objection
from railbase_service.store.columns import new_id
from railbase_service.store.database import now
from railbase_service.webhooks.schemas import WebhookRequest, WebhookUpdate
from railbase_service.webhooks.tables import WebhookRow


def register(session: Session, settings: Settings, workspace: str, wanted: WebhookRequest) -> WebhookRow:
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
    for name, value in wanted.model_dump(exclude_unset=True).items():
        if value is not None or name == "description":
            setattr(webhook, name, value)
    _require_allowed(webhook, settings)


def _require_allowed(webhook: WebhookRow, settings: Settings) -> None:
    if webhook.enabled and (refusal := objection(webhook.url, settings.webhook_hosts)):
        raise InvalidInput([Fault(pointer="/url", code="host_not_allowed", message=refusal)])
