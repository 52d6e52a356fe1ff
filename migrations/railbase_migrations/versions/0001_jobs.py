"""Workspaces, keys, instances and jobs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

MOMENT = sa.DateTime(timezone=True)


def _required(kind: Any, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind) for name in names]


def _table(name: str, key: list[str], *parts: Any, **references: tuple[str, str | None]) -> sa.Table:
    foreign_keys = [
        sa.ForeignKeyConstraint([column], [target], name=f"fk_{name}_{column}", ondelete=ondelete)
        for column, (target, ondelete) in references.items()
    ]
    return op.create_table(name, *parts, sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"), *foreign_keys)


def _index(table: str, *columns: str, name: str | None = None, only_with: str | None = None) -> None:
    where = sa.text(f"{only_with} IS NOT NULL") if only_with else None
    name = name or "_".join(["ix", table, *columns])
    op.create_index(name, table, list(columns), postgresql_where=where, sqlite_where=where)


def upgrade() -> None:
    owner = ("workspaces.name", None)

    workspaces = _table("workspaces", ["name"], *_required(sa.Text, "name"), *_optional(MOMENT, "last_served_at"))
    op.bulk_insert(workspaces, [{"name": "default"}])

    _table(
        "api_keys",
        ["id"],
        *_required(sa.Text, "id", "workspace"),
        *_required(MOMENT, "created_at"),
        *_optional(sa.Text, "name"),
        *_required(sa.Text, "digest"),
        *_required(sa.Boolean, "read_only"),
        *_optional(MOMENT, "revoked_at"),
        sa.UniqueConstraint("digest", name="uq_api_keys_digest"),
        workspace=owner,
    )

    _table(
        "instances",
        ["id"],
        *_required(sa.Text, "id", "workspace"),
        *_required(MOMENT, "created_at"),
        *_optional(sa.Text, "parent_id"),
        *_required(sa.Boolean, "inline"),
        *_required(sa.Text, "summary", "warnings", "document"),
        workspace=owner,
    )
    _index("instances", "workspace", "id")

    _table(
        "jobs",
        ["id"],
        *_required(sa.Text, "id", "workspace"),
        *_required(MOMENT, "created_at"),
        *_required(sa.Text, "kind", "status", "instance_id"),
        *_optional(sa.Text, "parent_id", "part"),
        *_required(sa.Integer, "version"),
        *_optional(MOMENT, "started_at", "finished_at", "cancel_requested_at", "ready_since", "lease_expires_at"),
        *_optional(sa.Text, "worker_id"),
        *_required(sa.Integer, "attempt", "crashes", "lost_leases"),
        *_required(sa.Text, "options"),
        *_optional(sa.Text, "progress", "error", "start", "result"),
        workspace=owner,
        instance_id=("instances.id", None),
        parent_id=("jobs.id", "CASCADE"),
    )
    _index("jobs", "workspace", "id")
    _index("jobs", "workspace", "status", "id")
    _index("jobs", "instance_id")
    _index("jobs", "parent_id", only_with="parent_id")
    _index("jobs", "finished_at")
    _index("jobs", "workspace", "id", "ready_since", name="ix_jobs_ready", only_with="ready_since")
    _index("jobs", "lease_expires_at", name="ix_jobs_leased", only_with="lease_expires_at")

    _table(
        "trace_points",
        ["job_id", "iteration"],
        *_required(sa.Text, "job_id"),
        *_required(sa.Integer, "iteration"),
        *_optional(sa.Double, "lower_bound", "upper_bound", "gap"),
        *_required(sa.Double, "seconds"),
        job_id=("jobs.id", "CASCADE"),
    )

    _table(
        "job_totals",
        ["workspace", "kind", "status", "up_to_seconds"],
        *_required(sa.Text, "workspace", "kind", "status"),
        *_required(sa.Double, "up_to_seconds"),
        *_required(sa.BigInteger, "jobs"),
        *_required(sa.Double, "seconds"),
        workspace=owner,
    )

    _table(
        "workers",
        ["id"],
        *_required(sa.Text, "id"),
        *_required(sa.Integer, "slots"),
        *_required(MOMENT, "alive_until"),
    )

    _table(
        "replies",
        ["workspace", "idempotency_key"],
        *_required(sa.Text, "workspace", "idempotency_key"),
        *_required(MOMENT, "created_at"),
        *_required(sa.Text, "fingerprint"),
        *_required(sa.Integer, "status"),
        *_optional(sa.Text, "location"),
        *_required(sa.LargeBinary, "body"),
        workspace=owner,
    )
    _index("replies", "created_at")
