"""A job's life as a series of events. They are derived from its row and its trace, so any API process can resume them.

An event's id is the trace points settled so far times `_SPAN`, plus a count that rises with the job's version.
"""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from railbase.client.documents.jobs import JobEvent, LiveProgress
from railbase_service.jobs.repository import job_summary, job_trace
from railbase_service.jobs.tables import JobRow

_SPAN = 10**9


@dataclass(frozen=True)
class EventBatch:
    job_id: str
    version: int
    finished: bool
    last_id: int
    events: list[JobEvent]


def events_after(session: Session, job: JobRow, after: int) -> EventBatch:
    """The job's events so far that follow the one with the id `after`."""
    summary, trace = job_summary(job), job_trace(session, job.id)
    # The newest point may still move while its iteration runs. Until then `progress` carries its bounds.
    settled = trace if summary.finished else trace[:-1]
    events = [JobEvent(count * _SPAN, "trace", point) for count, point in enumerate(settled, 1)]
    state = len(settled) * _SPAN + job.version + 1
    progress = LiveProgress(**dict(summary.progress), status=summary.status)
    events.append(JobEvent(state, "progress", progress))
    if summary.finished:
        events.append(JobEvent(state + 1, "end", summary))
    last_id = events[-1].id
    if after > last_id:
        after = 0  # not an id of this job, so the client has seen none of it
    return EventBatch(job.id, job.version, summary.finished, last_id, [event for event in events if event.id > after])
