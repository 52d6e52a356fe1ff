from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Header, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from railbase_api.calls import Call
from railbase_api.parameters import JobId
from railbase_service.jobs.events import JobEvents, events_after
from railbase_service.jobs.repository import find_job
from railbase_service.store.database import UNAVAILABLE
from railbase_service.store.errors import NotFound

router = APIRouter(prefix="/jobs", tags=["Jobs"])

_TYPE = "text/event-stream"
_HEADERS = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}  # the second keeps nginx from holding events back
_QUIET_SECONDS = 15  # proxies close a connection that says nothing
_EVENT = {
    "type": "object",
    "properties": {
        "id": {"type": "string"},
        "event": {"enum": ["trace", "progress", "end"]},
        "data": {"type": "string", "contentMediaType": "application/json"},
    },
}
_REPLIES: dict[int | str, dict] = {
    200: {"description": "The stream of events.", "content": {_TYPE: {"schema": _EVENT}}},
    204: {"description": "The job has ended, and `Last-Event-ID` was its last event."},
}

LastEventId = Annotated[
    str, Header(alias="Last-Event-ID", pattern=r"^[0-9]{0,24}$", description="Resume after the event with this id.")
]


@router.get("/{id}/events", response_class=Response, responses=_REPLIES)
async def get_job_events(call: Call, id: JobId, last_event_id: LastEventId = "") -> Response:
    """Server-sent events: each point of the `trace`, the job's `progress` as it changes, and then its `end`."""

    def read(id: str, after: int) -> JobEvents:
        with call.read() as session:
            return events_after(session, find_job(session, call.workspace, id), after)

    async def stream(found: JobEvents) -> AsyncIterator[str]:
        yield "retry: 1000\n\n"
        # The status is sent, so trouble can only close the stream. The client reconnects, and is told then.
        with suppress(NotFound, *UNAVAILABLE):
            while True:
                lines = [f"id: {one.id}\nevent: {one.name}\ndata: {one.data}\n\n" for one in found.events]
                yield "".join(lines) or ": waiting\n\n"
                if found.finished or call.watcher.closing:
                    return
                await call.watcher.changed(found.job_id, found.version, _QUIET_SECONDS)
                found = await run_in_threadpool(read, found.job_id, found.last_id)

    found = await run_in_threadpool(read, id, int(last_event_id or 0))
    if found.finished and not found.events:
        return Response(status_code=204)
    return StreamingResponse(stream(found), media_type=_TYPE, headers=_HEADERS)
