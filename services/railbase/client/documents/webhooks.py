"""Webhooks and their deliveries as clients see them."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field, JsonValue

EventType = Literal["job.succeeded", "job.failed", "job.cancelled", "project.advanced", "project.plan_changed"]
DeliveryStatus = Literal["pending", "delivered", "failed"]


class Webhook(BaseModel):
    id: str
    created_at: datetime
    url: str
    events: list[EventType]
    description: str | None
    enabled: bool = Field(description="A receiver that answers 410 sets this to false.")
    paused_until: datetime | None = Field(
        default=None, description="Nothing is sent before this time, because the receiver asked for a pause."
    )


class NewWebhook(Webhook):
    secret: str = Field(description="Verifies the signatures. It is shown only here.")


class Event(BaseModel):
    """The body that is posted."""

    type: EventType
    timestamp: datetime
    data: dict[str, JsonValue]


class DeliveryAttempt(BaseModel):
    started_at: datetime
    seconds: float | None = Field(default=None, description="Null while it runs, or if its worker stopped first.")
    status_code: int | None = None
    error: str | None = None


class Delivery(BaseModel):
    id: str = Field(description="Sent as `webhook-id`, the same in every attempt.")
    webhook_id: str
    created_at: datetime
    status: DeliveryStatus
    next_attempt_at: datetime | None
    event: Event
    attempts: list[DeliveryAttempt] = Field(description="Oldest first.")
