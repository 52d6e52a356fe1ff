"""The tables of jobs, their traces and totals, and the workers that run them."""

from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, ForeignKey, Index, false, text
from sqlalchemy.orm import Mapped, mapped_column

from railbase.analysis.results import RunChanges
from railbase.client.documents.jobs import JobFigures
from railbase_service.store import JsonObject
from railbase_service.store.columns import Json, Typed
from railbase_service.store.tables import OwnedRow, Row


def _only(condition: str) -> dict[str, Any]:
    return {"postgresql_where": text(condition), "sqlite_where": text(condition)}


class JobRow(OwnedRow):
    __tablename__ = "jobs"
    __table_args__ = (
        Index(None, "workspace", "id"),
        Index(None, "workspace", "status", "id"),
        Index(None, "instance_id"),
        Index(None, "parent_id", **_only("parent_id IS NOT NULL")),
        Index(None, "based_on"),
        Index(None, "finished_at"),
        Index("ix_jobs_ready", "workspace", "id", "ready_since", **_only("ready_since IS NOT NULL")),
        Index("ix_jobs_leased", "lease_expires_at", **_only("lease_expires_at IS NOT NULL")),
    )

    kind: Mapped[str]
    status: Mapped[str]
    instance_id: Mapped[str] = mapped_column(ForeignKey("instances.id"))
    parent_id: Mapped[str | None] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"))
    part: Mapped[str | None]  # its name among its parent's children
    version: Mapped[int] = mapped_column(default=0)  # rises with every change that a client can see
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    cancel_requested_at: Mapped[datetime | None]

    # An unfinished job is ready for a worker, or leased to one, or else waits for its children.
    ready_since: Mapped[datetime | None]
    lease_expires_at: Mapped[datetime | None]
    worker_id: Mapped[str | None]
    attempt: Mapped[int] = mapped_column(default=0)
    crashes: Mapped[int] = mapped_column(default=0)
    lost_leases: Mapped[int] = mapped_column(default=0)

    # What a list shows and searches, so that it reads neither instances nor results.
    label: Mapped[str | None]
    instance_name: Mapped[str | None]
    currency: Mapped[str | None]
    search_text: Mapped[str | None]
    based_on: Mapped[str | None]  # no foreign key: a job goes on naming its origin after that is deleted
    changes: Mapped[RunChanges | None] = mapped_column(Typed(RunChanges))
    figures: Mapped[JobFigures | None] = mapped_column(Typed(JobFigures))

    language: Mapped[str | None]
    listed_paths_only: Mapped[bool] = mapped_column(server_default=false())  # begun under schema 0002: no rerouting
    options: Mapped[JsonObject] = mapped_column(Json)
    progress: Mapped[JsonObject | None] = mapped_column(Json)
    error: Mapped[JsonObject | None] = mapped_column(Json)
    start: Mapped[JsonObject | None] = mapped_column(Json, deferred=True)
    result: Mapped[JsonObject | None] = mapped_column(Json, deferred=True)


class TraceRow(Row):
    __tablename__ = "trace_points"

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    iteration: Mapped[int] = mapped_column(primary_key=True)
    lower_bound: Mapped[float | None]
    upper_bound: Mapped[float | None]
    gap: Mapped[float | None]
    seconds: Mapped[float]


class JobTotalRow(Row):
    """How many jobs have ever ended. Metrics read this, so deleting a job does not turn a counter back."""

    __tablename__ = "job_totals"

    workspace: Mapped[str] = mapped_column(ForeignKey("workspaces.name"), primary_key=True)
    kind: Mapped[str] = mapped_column(primary_key=True)
    status: Mapped[str] = mapped_column(primary_key=True)
    up_to_seconds: Mapped[float] = mapped_column(primary_key=True)
    jobs: Mapped[int] = mapped_column(BigInteger)
    seconds: Mapped[float]


class WorkerRow(Row):
    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(primary_key=True)
    slots: Mapped[int]
    alive_until: Mapped[datetime]
