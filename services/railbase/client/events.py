"""Following a job's server-sent events."""

import time
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress

import httpx

from railbase.client.connection import FIRST_PAUSE, OUTAGE_SECONDS, Connection, may_pass
from railbase.client.documents.jobs import JobEvent, JobSummary, LiveProgress
from railbase.client.errors import ApiError, Unreachable
from railbase.result import TracePoint

_DATA_TYPES: dict[str, type[TracePoint | LiveProgress | JobSummary]] = {
    "trace": TracePoint,
    "progress": LiveProgress,
    "end": JobSummary,
}


def follow(connection: Connection, path: str, after: int | None) -> Iterator[JobEvent]:
    """Each event after the one with the id `after`, up to `end`. A broken stream is taken up where it stopped."""
    answered = time.monotonic()
    while True:
        try:
            reply = connection.open_stream(path, {} if after is None else {"Last-Event-ID": str(after)})
        except (Unreachable, ApiError) as error:
            if not may_pass(error) or time.monotonic() > answered + OUTAGE_SECONDS:
                raise
        else:
            with closing(reply), suppress(httpx.RequestError):
                if reply.status_code == httpx.codes.NO_CONTENT:
                    return
                for event in _events(reply.iter_bytes()):
                    after = event.id
                    yield event
                    if event.name == "end":
                        return
            answered = time.monotonic()
        time.sleep(FIRST_PAUSE)


def _events(chunks: Iterable[bytes]) -> Iterator[JobEvent]:
    # Not `iter_lines`, which also breaks a line at characters that a label may hold, such as U+2028.
    unread = b""
    for chunk in chunks:
        *blocks, unread = (unread + chunk).split(b"\n\n")
        for block in blocks:
            fields = dict(line.partition(": ")[::2] for line in block.decode().split("\n"))
            if (name := fields.get("event")) in _DATA_TYPES:
                yield JobEvent(int(fields["id"]), name, _DATA_TYPES[name].model_validate_json(fields["data"]))
