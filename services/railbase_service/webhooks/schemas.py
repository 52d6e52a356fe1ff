"""What clients send to register and change a webhook."""

from typing import Annotated, get_args

from pydantic import AfterValidator, Field

from railbase.client.documents.webhooks import EventType
from railbase.parsing.fields import Document, Text
from railbase_service.settings.hosts import checked_url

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
