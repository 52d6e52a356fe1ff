"""Webhooks and their deliveries, as clients send and see them."""

from datetime import datetime
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, Field

from railbase.parsing.fields import Document, Text
from railbase_service.webhooks.hosts import checked_url

EventType = Literal["job.succeeded", "job.failed", "job.cancelled", "project.advanced", "project.plan_changed"]
DeliveryStatus = Literal["pending", "delivered", "failed"]

_Url = Annotated[str, Field(max_length=2000), AfterValidator(checked_url)]
_Events = Annotated[list[EventType], Field(min_length=1), AfterValidator(lambda events: list(dict.fromkeys(events)))]


class WebhookRequest(Document):
    url: _Url = Field(description="Where to post. The operator must have allowed its host before it is enabled.")
    events: _Events = Field(default=list(get_args(EventType)))
    description: Text | None = None
    enabled: bool = Field(default=True, strict=True, description="While false, events are neither recorded nor sent.")


class WebhookUpdate(Document):
    """The fields to change."""

    url: _Url | None = None
    events: _Events | None = None
    description: Text | None = None
    enabled: bool | None = Field(default=None, strict=True)


class Webhook(BaseModel):
    id: str
    created_at: datetime
    url: str
    events: list[EventType]
    description: str | None
    enabled: bool


class NewWebhook(Webhook):
    secret: str = Field(description="Verifies the signatures. It is shown only here.")


class Event(BaseModel):
    """The body that is posted."""

    type: EventType
    timestamp: datetime
    data: dict[str, Any]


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
