from typing import Annotated

from fastapi import APIRouter, Path, Response

from railbase.client.documents.replies import Page
from railbase.client.documents.webhooks import Delivery, DeliveryStatus, NewWebhook, Webhook
from railbase.parsing import parse
from railbase_api.calls import Call
from railbase_api.latest import find_or_latest
from railbase_api.parameters import PAGE_SIZE, Cursor, Limit
from railbase_api.spec import json_body
from railbase_service.jobs.repository import LATEST
from railbase_service.store.queries import find, page, remove
from railbase_service.webhooks import service
from railbase_service.webhooks.repository import delivery_document, find_delivery, webhook_document
from railbase_service.webhooks.schemas import WebhookRequest, WebhookUpdate
from railbase_service.webhooks.tables import DeliveryRow, WebhookRow

router = APIRouter(prefix="/webhooks", tags=["Webhooks"])

ExactId = Annotated[str, Path(description="A webhook's id.")]
WebhookId = Annotated[
    str,
    Path(description=f"A webhook's id, or `{LATEST}` for the newest.", openapi_examples={LATEST: {"value": LATEST}}),
]

_WEBHOOKS = {"To enable once its host is allowed": {"url": "https://erp.example.com/railbase", "enabled": False}}
_UPDATES = {"Only new plans": {"events": ["project.plan_changed"]}}


@router.post("", status_code=201, response_model=NewWebhook, openapi_extra=json_body(WebhookRequest, _WEBHOOKS))
def create_webhook(call: Call) -> Response:
    """Have the workspace's events posted to an address, signed by the Standard Webhooks scheme. Keep the `secret`."""
    wanted = parse(WebhookRequest, call.json())
    with call.write() as session:
        row = service.register(session, call.settings, call.workspace, wanted)
        return call.reply(NewWebhook.model_validate(row, from_attributes=True), 201, f"/webhooks/{row.id}")


@router.get("")
def list_webhooks(call: Call, cursor: Cursor = None, limit: Limit = PAGE_SIZE) -> Page[Webhook]:
    with call.read() as session:
        rows, next_cursor = page(session, WebhookRow, call.workspace, cursor, limit)
    return Page[Webhook](items=[webhook_document(row) for row in rows], next_cursor=next_cursor)


@router.get("/{id}")
def get_webhook(call: Call, id: WebhookId) -> Webhook:
    with call.read() as session:
        return webhook_document(find_or_latest(session, WebhookRow, call.workspace, id))


@router.patch("/{id}", openapi_extra=json_body(WebhookUpdate, _UPDATES))
def update_webhook(call: Call, id: ExactId) -> Webhook:
    """Deliveries that are still pending go to the new address."""
    with call.write() as session:
        row = find(session, WebhookRow, call.workspace, id)
        service.update(call.settings, row, parse(WebhookUpdate, call.json()))
        return webhook_document(row)


@router.delete("/{id}", status_code=204)
def delete_webhook(call: Call, id: ExactId) -> None:
    """Delete a webhook with its log and its pending deliveries."""
    with call.write() as session:
        remove(session, find(session, WebhookRow, call.workspace, id))


@router.get("/{id}/deliveries")
def list_deliveries(
    call: Call, id: WebhookId, status: DeliveryStatus | None = None, cursor: Cursor = None, limit: Limit = PAGE_SIZE
) -> Page[Delivery]:
    """The delivery log: each event with every attempt to send it."""
    wanted = [] if status is None else [DeliveryRow.status == status]
    with call.read() as session:
        own = DeliveryRow.webhook_id == find_or_latest(session, WebhookRow, call.workspace, id).id
        rows, next_cursor = page(session, DeliveryRow, call.workspace, cursor, limit, own, *wanted)
    return Page[Delivery](items=[delivery_document(row) for row in rows], next_cursor=next_cursor)


@router.post("/{id}/deliveries/{delivery_id}/retry", status_code=202, response_model=Delivery)
def retry_delivery(call: Call, id: ExactId, delivery_id: str) -> Response:
    """Try a pending or failed delivery again now."""
    with call.write() as session:
        webhook = find(session, WebhookRow, call.workspace, id)
        row = find_delivery(session, webhook, delivery_id)
        service.retry(session, webhook, row)
        return call.reply(delivery_document(row), 202)
