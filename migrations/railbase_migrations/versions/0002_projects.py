"""Projects with their plans, and webhooks with their deliveries."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

MOMENT = sa.DateTime(timezone=True)


def _owned_table(name: str, *parts: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Text, nullable=False),
        _reference(name, "workspace", "workspaces.name"),
        sa.Column("created_at", MOMENT, nullable=False),
        *parts,
        sa.PrimaryKeyConstraint("id", name=f"pk_{name}"),
    )


def _reference(table: str, column: str, target: str, ondelete: str | None = None) -> sa.Column:
    key = sa.ForeignKey(target, name=f"fk_{table}_{column}", ondelete=ondelete)
    return sa.Column(column, sa.Text, key, nullable=False)


def _index(table: str, *columns: str, unique: bool = False) -> None:
    op.create_index("_".join(["ix", table, *columns]), table, list(columns), unique=unique)


def upgrade() -> None:
    _owned_table(
        "projects",
        sa.Column("name", sa.Text),
        _reference("projects", "instance_id", "instances.id"),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("stage", sa.Text, nullable=False),
        sa.Column("next_stage", sa.Text),
        sa.Column("built", sa.Text, nullable=False),
        sa.Column("assumed", sa.Text, nullable=False),
        sa.Column("unconfirmed_stages", sa.Text, nullable=False),
        sa.Column("newest_plan", sa.Integer, nullable=False),
        sa.Column("current_plan", sa.Integer),
        sa.Column("schedule", sa.Text),
        sa.Column("next_solve_at", MOMENT),
        sa.Column("next_advance_at", MOMENT),
        sa.Column("last_fired_at", MOMENT),
    )
    _index("projects", "workspace", "id")
    _index("projects", "instance_id")
    _index("projects", "next_solve_at")
    _index("projects", "next_advance_at")

    _owned_table(
        "project_plans",
        _reference("project_plans", "project_id", "projects.id", "CASCADE"),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("finished_at", MOMENT),
        _reference("project_plans", "job_id", "jobs.id"),
        _reference("project_plans", "instance_id", "instances.id"),
        sa.Column("stage", sa.Text, nullable=False),
        sa.Column("built", sa.Text, nullable=False),
        sa.Column("warnings", sa.Text, nullable=False),
        sa.Column("basis", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text),
        sa.UniqueConstraint("job_id", name="uq_project_plans_job_id"),
    )
    _index("project_plans", "project_id", "number", unique=True)
    _index("project_plans", "instance_id")

    _owned_table(
        "webhooks",
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("events", sa.Text, nullable=False),
        sa.Column("description", sa.Text),
        sa.Column("enabled", sa.Boolean, nullable=False),
        sa.Column("secret", sa.Text, nullable=False),
    )
    _index("webhooks", "workspace", "id")

    _owned_table(
        "webhook_deliveries",
        _reference("webhook_deliveries", "webhook_id", "webhooks.id", "CASCADE"),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("next_attempt_at", MOMENT),
        sa.Column("attempts", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    _index("webhook_deliveries", "webhook_id", "id")
    _index("webhook_deliveries", "next_attempt_at")
