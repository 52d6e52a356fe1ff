"""Webhooks, as `client.webhooks`."""

from collections.abc import Iterator, Sequence

from railbase.client.connection import Connection, given, route
from railbase.client.documents.webhooks import Delivery, DeliveryStatus, EventType, NewWebhook, Webhook


class Webhooks:
    def __init__(self, connection: Connection) -> None:
        self._http = connection

    def create(
        self,
        url: str,
        events: Sequence[EventType] | None = None,
        *,
        description: str | None = None,
        enabled: bool = True,
        idempotency_key: str | None = None,
    ) -> NewWebhook:
        """Have these events, by default all, posted to `url`. Keep the `secret`: it is shown only here."""
        body = given(url=url, events=events, description=description, enabled=enabled)
        return self._http.post(NewWebhook, "/webhooks", body, idempotency_key)

    def get(self, webhook: Webhook | str) -> Webhook:
        return self._http.get(Webhook, route("webhooks", webhook))

    def list(self) -> Iterator[Webhook]:
        """Newest first."""
        return self._http.each(Webhook, "/webhooks")

    def update(
        self,
        webhook: Webhook | str,
        *,
        url: str | None = None,
        events: Sequence[EventType] | None = None,
        description: str | None = None,
        enabled: bool | None = None,
    ) -> Webhook:
        """Change the fields that are given."""
        body = given(url=url, events=events, description=description, enabled=enabled)
        return self._http.read(Webhook, self._http.send("PATCH", route("webhooks", webhook), body))

    def delete(self, webhook: Webhook | str) -> None:
        self._http.send("DELETE", route("webhooks", webhook))

    def deliveries(self, webhook: Webhook | str, *, status: DeliveryStatus | None = None) -> Iterator[Delivery]:
        """Each event with every attempt to send it, newest first."""
        return self._http.each(Delivery, route("webhooks", webhook, "deliveries"), status=status)

    def retry(self, delivery: Delivery) -> Delivery:
        """Try a pending or failed delivery again now."""
        return self._http.post(Delivery, route("webhooks", delivery.webhook_id, "deliveries", delivery, "retry"))
