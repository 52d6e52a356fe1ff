"""What a list of runs shows, what was read from a file, a project's sizes and closed bases, and a webhook's pause."""

import json
import unicodedata
from collections.abc import Iterator

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_TEXTS = {
    "jobs": ("label", "based_on", "changes", "instance_name", "currency", "search_text", "figures", "language"),
    "instances": ("notes", "overview", "language"),
}
_BATCH = 20  # rows held at once: one may be tens of megabytes


def upgrade() -> None:
    for table, columns in _TEXTS.items():
        for column in columns:
            op.add_column(table, sa.Column(column, sa.Text))
    op.add_column("jobs", sa.Column("listed_paths_only", sa.Boolean, nullable=False, server_default=sa.false()))
    for table in ("projects", "project_plans"):
        op.add_column(table, sa.Column("built_sizes", sa.Text, nullable=False, server_default="{}"))
        op.add_column(table, sa.Column("closed", sa.Text, nullable=False, server_default="[]"))
    op.add_column("webhooks", sa.Column("paused_until", sa.DateTime(timezone=True)))
    op.create_index("ix_jobs_based_on", "jobs", ["based_on"])
    _name_instances()
    _copy_figures()
    # Work that began on listed paths must end on them: its bounds and its sibling solves hold for nothing else.
    op.execute(
        "UPDATE jobs SET listed_paths_only = TRUE WHERE finished_at IS NULL AND (started_at IS NOT NULL"
        " OR parent_id IN (SELECT id FROM jobs WHERE started_at IS NOT NULL))"
    )


def _rows(query: str) -> Iterator[sa.Row]:
    """The rows of a query that ends in a condition, a few at a time."""
    batch, after = sa.text(f"{query} AND id > :after ORDER BY id LIMIT {_BATCH}"), ""
    while rows := op.get_bind().execute(batch, {"after": after}).all():
        yield from rows
        after = rows[-1].id


def _name_instances() -> None:
    update = sa.text(
        "UPDATE jobs SET instance_name = :name, currency = :currency, search_text = :text WHERE instance_id = :id"
    )
    for row in _rows("SELECT id, document FROM instances WHERE id IN (SELECT instance_id FROM jobs)"):
        document = json.loads(row.document)
        name, currency = document.get("name"), document.get("units", {}).get("currency")
        text = unicodedata.normalize("NFKC", name or "").casefold()
        op.get_bind().execute(update, {"id": row.id, "name": name, "currency": currency, "text": text})


def _copy_figures() -> None:
    update = sa.text("UPDATE jobs SET figures = :figures WHERE id = :id")
    for row in _rows("SELECT id, result FROM jobs WHERE result IS NOT NULL"):
        result = json.loads(row.result)
        endings = [plan.get("termination") for plan in result.get("plans", [result])]
        figures = {
            "objective": result.get("objective", result.get("mean_cost")),
            "fill_rate": result.get("fill_rate"),
            "termination": next((end for end in ("cancelled", "time_limit", "optimal") if end in endings), None),
        }
        op.get_bind().execute(update, {"id": row.id, "figures": json.dumps(figures)})
