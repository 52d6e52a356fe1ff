"""The tables of projects. Their foreign keys keep a project's jobs and instances from being deleted or pruned."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from railbase.errors import Fault
from railbase_service.projects.previous_plan import ComparisonBasis
from railbase_service.store import JsonObject
from railbase_service.store.columns import Json, Typed
from railbase_service.store.tables import OwnedRow


class ProjectRow(OwnedRow):
    __tablename__ = "projects"
    __table_args__ = (Index(None, "workspace", "id"),)

    name: Mapped[str | None]
    instance_id: Mapped[str] = mapped_column(ForeignKey("instances.id"), index=True)
    options: Mapped[JsonObject] = mapped_column(Json)
    stage: Mapped[str]
    next_stage: Mapped[str | None]
    built: Mapped[dict[str, str | None]] = mapped_column(Json)
    built_sizes: Mapped[dict[str, str]] = mapped_column(Json, server_default="{}")
    closed: Mapped[list[str]] = mapped_column(Json, server_default="[]")
    assumed: Mapped[list[str]] = mapped_column(Json)
    unconfirmed_stages: Mapped[list[str]] = mapped_column(Json)

    newest_plan: Mapped[int]  # the only one that may be pending
    current_plan: Mapped[int | None]

    schedule: Mapped[JsonObject | None] = mapped_column(Json)
    next_solve_at: Mapped[datetime | None] = mapped_column(index=True)
    next_advance_at: Mapped[datetime | None] = mapped_column(index=True)
    last_fired_at: Mapped[datetime | None]


class PlanRow(OwnedRow):
    __tablename__ = "project_plans"
    __table_args__ = (Index(None, "project_id", "number", unique=True),)

    project_id: Mapped[str] = mapped_column(ForeignKey("projects.id", ondelete="CASCADE"))
    number: Mapped[int]
    reason: Mapped[str]
    status: Mapped[str]
    finished_at: Mapped[datetime | None]
    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id"), unique=True)
    instance_id: Mapped[str] = mapped_column(ForeignKey("instances.id"), index=True)
    stage: Mapped[str]
    built: Mapped[dict[str, str | None]] = mapped_column(Json)
    built_sizes: Mapped[dict[str, str]] = mapped_column(Json, server_default="{}")
    closed: Mapped[list[str]] = mapped_column(Json, server_default="[]")
    warnings: Mapped[list[Fault]] = mapped_column(Typed(list[Fault]))
    basis: Mapped[ComparisonBasis] = mapped_column(Typed(ComparisonBasis))
    outcome: Mapped[JsonObject | None] = mapped_column(Json)  # `PlanFigures`, and its `changes`
