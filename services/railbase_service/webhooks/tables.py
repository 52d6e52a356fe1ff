"""The tables of webhooks."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from railbase.client.documents.webhooks import DeliveryAttempt
from railbase_service.store.columns import Json, Typed
from railbase_service.store.tables import OwnedRow


class WebhookRow(OwnedRow):
    __tablename__ = "webhooks"
    __table_args__ = (Index(None, "workspace", "id"),)

    url: Mapped[str]
    events: Mapped[list[str]] = mapped_column(Json)
    description: Mapped[str | None]
    enabled: Mapped[bool]
    paused_until: Mapped[datetime | None]
    secret: Mapped[str]  # signing needs it as it is, so it cannot be kept as a digest


class DeliveryRow(OwnedRow):
    """One event for one webhook: the outbox while it is pending, and the log afterwards."""

    __tablename__ = "webhook_deliveries"
    __table_args__ = (Index(None, "webhook_id", "id"),)

    webhook_id: Mapped[str] = mapped_column(ForeignKey("webhooks.id", ondelete="CASCADE"))
    status: Mapped[str]
    # Null unless pending. An attempt pushes it past its own time limit, which keeps other workers off.
    next_attempt_at: Mapped[datetime | None] = mapped_column(index=True)
    attempts: Mapped[list[DeliveryAttempt]] = mapped_column(Typed(list[DeliveryAttempt]))
    body: Mapped[str]
