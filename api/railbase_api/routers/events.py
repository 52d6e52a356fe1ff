"""A job's live progress, as server-sent events."""

from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.sse import EventSourceResponse, ServerSentEvent

from railbase_api.calls import Call, Caller, EarlyReply
from railbase_api.downloads import EVENTS
from railbase_api.parameters import JobId
from railbase_service.jobs.events import EventBatch, events_after
from railbase_service.jobs.repository import find_job
from railbase_service.store.database import UNAVAILABLE
from railbase_service.store.errors import NotFound

router = APIRouter(prefix="/jobs", tags=["Jobs"])

_RECONNECT_MILLISECONDS = 1000
_LONGEST_SILENCE_SECONDS = 15
_EVENT = {
    "type": "object",
    "properties": {
        "id": {"type": "string"},
        "event": {"enum": ["trace", "progress", "end"]},
        "data": {"type": "string", "contentMediaType": "application/json"},
    },
}
# OpenAPI 3.1 does not say which a stream's schema is of: client generators take the whole text, validators each event.
_STREAM = {"anyOf": [{"type": "string"}, _EVENT]}
_REPLIES: dict[int | str, dict] = {
    200: {"description": "The stream of events.", "content": {EVENTS: {"schema": _STREAM}}},
    204: {"description": "The job has ended, and `Last-Event-ID` was its last event."},
}

LastEventId = Annotated[
    str, Header(alias="Last-Event-ID", pattern=r"^[0-9]{0,24}$", description="Resume after the event with this id.")
]


def _read(call: Caller, id: str, after: int) -> EventBatch:
    with call.read() as session:
        return events_after(session, find_job(session, call.workspace, id), after)


def _first_batch(call: Call, id: JobId, last_event_id: LastEventId = "") -> EventBatch:
    """Read before the stream begins, while the reply can still have another status."""
    batch = _read(call, id, int(last_event_id or 0))
    if batch.finished and not batch.events:
        raise EarlyReply(Response(status_code=204))
    return batch


@router.get("/{id}/events", response_class=EventSourceResponse, responses=_REPLIES)
async def get_job_events(
    call: Call, batch: Annotated[EventBatch, Depends(_first_batch)]
) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events: each point of the `trace`, the job's `progress` as it changes, and then its `end`."""
    yield ServerSentEvent(retry=_RECONNECT_MILLISECONDS)
    # The status is sent, so trouble can only close the stream. The client reconnects, and is told then.
    with suppress(NotFound, *UNAVAILABLE):
        while True:
            for event in batch.events:
                yield ServerSentEvent(id=str(event.id), event=event.name, data=event.data)
            if batch.finished or call.watcher.closing:
                return
            await call.watcher.changed(batch.job_id, batch.version, _LONGEST_SILENCE_SECONDS)
            batch = await run_in_threadpool(_read, call, batch.job_id, batch.last_id)
