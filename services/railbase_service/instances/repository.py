"""Making, storing and finding the rows of instances."""

from collections.abc import Mapping

from sqlalchemy.orm import Session

from railbase.client.documents.instances import InstanceSummary
from railbase.i18n import current_language
from railbase.instance import Instance, instance_warnings, stored_instance
from railbase.instance.limits import InstanceLimits
from railbase.instance.overview import InstanceOverview
from railbase.instance.summary import summarise
from railbase_service.instances.examples import EXAMPLES
from railbase_service.instances.tables import InstanceRow
from railbase_service.store.columns import new_id
from railbase_service.store.database import now
from railbase_service.store.queries import find
from railbase_service.store.wording import in_current_language


def new_instance(
    workspace: str, instance: Instance, *, parent_id: str | None = None, inline: bool = False
) -> InstanceRow:
    """The row for a checked instance. Make it before the transaction in which `save_instance` stores it."""
    currency = instance.units and instance.units.currency
    return InstanceRow(
        workspace=workspace,
        parent_id=parent_id,
        inline=inline,
        summary={"name": instance.name, "currency": currency, "counts": instance.counts()},
        language=current_language(),
        warnings=list(instance_warnings(instance)),
        notes=list(instance.notes),
        overview=None if inline else summarise(instance),
        document=instance.document(),
    )


def uploaded_instance(
    workspace: str, files: Mapping[str, bytes], road_map: bytes | None, limits: InstanceLimits, max_depth: int
) -> InstanceRow:
    """The row for the instance in these files, by their names. Raises InvalidInput with every fault."""
    from railbase.formats.reading import read_files  # an API that is sent only jobs never loads the readers

    return new_instance(workspace, read_files(files, limits, max_depth, road_map=road_map))


def save_instance(session: Session, row: InstanceRow) -> InstanceRow:
    """Store a new row, or a copy of an example. For a row that was stored already, make sure that it still is."""
    if row.id is not None and row.id not in EXAMPLES:
        return find(session, InstanceRow, row.workspace, row.id)
    row.id, row.created_at = new_id("ins"), now(session)
    session.add(row)
    session.flush()
    return row


def find_instance(session: Session, workspace: str, id: str) -> InstanceRow:
    """The instance with this id. Pass it through `save_instance` before another row refers to it."""
    if id not in EXAMPLES:
        return find(session, InstanceRow, workspace, id)
    row = new_instance(workspace, EXAMPLES[id](), inline=True)
    row.id, row.created_at = id, now(session)
    return row


def whole_instance(session: Session, workspace: str, id: str) -> InstanceRow:
    """As `find_instance`, with the document loaded for use after the session."""
    row = find_instance(session, workspace, id)
    if id not in EXAMPLES:
        session.refresh(row, ["document"])
    return row


def instance_of(row: InstanceRow) -> Instance:
    """The instance, whatever the limits have become since it was accepted."""
    return stored_instance(row.document).with_notes(in_current_language(row.notes or [], row.language))


def currency_of(row: InstanceRow) -> str | None:
    """The instance's unit of money, if it names one."""
    # Rows of schema 0002 have it only in the document.
    return row.summary["currency"] if "currency" in row.summary else row.document.get("units", {}).get("currency")


def instance_summary(row: InstanceRow) -> InstanceSummary:
    """It reads no document, so it says what was read only if that is stored in the current language."""
    return InstanceSummary(
        id=row.id,
        name=row.summary["name"],
        created_at=row.created_at,
        parent_id=row.parent_id,
        counts=row.summary["counts"],
        warnings=in_current_language(row.warnings, row.language),
        summary=row.overview if row.language == current_language() else None,
    )


def overview_of(row: InstanceRow) -> InstanceOverview:
    """What was read, worked out from the document in the current language."""
    return summarise(instance_of(row))
