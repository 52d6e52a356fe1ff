"""Stored instances. They never change."""

from collections.abc import Mapping

from sqlalchemy.orm import Session

from railbase.client.documents.instances import InstanceSummary
from railbase.instance import Instance, example, instance_warnings, stored_instance
from railbase.instance.limits import InstanceLimits
from railbase_service.instances.tables import InstanceRow
from railbase_service.store.columns import new_id
from railbase_service.store.database import now
from railbase_service.store.queries import find

EXAMPLE = "example"
"""The id under which every workspace finds the bundled example."""


def new_instance(
    workspace: str, instance: Instance, *, parent_id: str | None = None, inline: bool = False
) -> InstanceRow:
    """The row for a checked instance. Make it before the transaction in which `save_instance` stores it."""
    return InstanceRow(
        workspace=workspace,
        parent_id=parent_id,
        inline=inline,
        summary={
            "name": instance.name,
            "currency": instance.units and instance.units.currency,
            "counts": instance.counts(),
        },
        warnings=list(instance_warnings(instance)),
        notes=list(instance.notes),
        document=instance.document(),
    )


def uploaded_instance(
    workspace: str, files: Mapping[str, bytes], road_map: bytes | None, limits: InstanceLimits, max_depth: int
) -> InstanceRow:
    """The row for the instance in these files, by their names. Raises InvalidInput with every fault."""
    from railbase.formats.reading import read_files  # an API that is sent only jobs never loads the readers

    return new_instance(workspace, read_files(files, limits, max_depth, road_map=road_map))


def save_instance(session: Session, row: InstanceRow) -> InstanceRow:
    """Store a new row, or a copy of the example. For a row that was stored already, make sure that it still is."""
    if row.id not in (None, EXAMPLE):
        return find(session, InstanceRow, row.workspace, row.id)
    row.id, row.created_at = new_id("ins"), now(session)
    session.add(row)
    session.flush()
    return row


def find_instance(session: Session, workspace: str, id: str) -> InstanceRow:
    """The instance with this id. Pass it through `save_instance` before another row refers to it."""
    if id != EXAMPLE:
        return find(session, InstanceRow, workspace, id)
    row = new_instance(workspace, example(), inline=True)
    row.id, row.created_at = EXAMPLE, now(session)
    return row


def instance_of(row: InstanceRow) -> Instance:
    return stored_instance(row.document).with_notes(row.notes or ())


def currency_of(row: InstanceRow) -> str | None:
    # Rows of schema 0002 have it only in the document.
    return row.summary["currency"] if "currency" in row.summary else row.document.get("units", {}).get("currency")


def instance_summary(row: InstanceRow) -> InstanceSummary:
    return InstanceSummary(
        id=row.id,
        created_at=row.created_at,
        parent_id=row.parent_id,
        warnings=row.warnings,
        name=row.summary["name"],
        counts=row.summary["counts"],
    )
