"""Finding, listing and deleting the rows of one workspace."""

import re
from collections.abc import Sequence
from typing import TypeVar

from sqlalchemy import ColumnElement, exists, select
from sqlalchemy.orm import Session

from railbase.i18n import N_, _
from railbase_service.store.errors import Conflict, NotFound
from railbase_service.store.tables import OwnedRow, Row

Owned = TypeVar("Owned", bound=OwnedRow)

ID_PATTERN = r"^[A-Za-z0-9_-]{1,64}$"

# The things that a planner's link can name. Only programs ask for the others.
_NOT_FOUND = {
    "instance": N_("No instance has the id {id}."),
    "job": N_("No job has the id {id}."),
    "project": N_("No project has the id {id}."),
}


def _noun(table: type[Row]) -> str:
    return table.__name__.removesuffix("Row").lower()


def find(session: Session, table: type[Owned], workspace: str, id: str) -> Owned:
    """The row with this id. Another workspace's row is not found, just as one that does not exist."""
    row = session.get(table, id) if re.fullmatch(ID_PATTERN, id) else None
    if row is None or row.workspace != workspace:
        noun = _noun(table)
        message = _(_NOT_FOUND[noun]) if noun in _NOT_FOUND else f"No {noun} has the id {{id}}."
        raise NotFound(message.format(id=repr(id[:80])), f"{noun}_not_found")
    return row


def page(
    session: Session, table: type[Owned], workspace: str, cursor: str | None, limit: int, *where: ColumnElement[bool]
) -> tuple[Sequence[Owned], str | None]:
    """Rows from the newest back, and the cursor of the next page if there is one."""
    query = select(table).where(table.workspace == workspace, *where).order_by(table.id.desc()).limit(limit + 1)
    rows = session.scalars(query if cursor is None else query.where(table.id < cursor)).all()
    return rows[:limit], rows[limit - 1].id if len(rows) > limit else None


def _protectors(table: type[OwnedRow]) -> list[tuple[str, ColumnElement[bool]]]:
    return [
        (other.name, exists().where(key.parent == table.id))
        for other in Row.metadata.tables.values()
        for key in other.foreign_keys
        if key.column.table is table.__table__ and key.ondelete is None
    ]


def unreferenced(table: type[OwnedRow]) -> list[ColumnElement[bool]]:
    """Conditions that hold for the rows that nothing else needs."""
    return [~refers for _name, refers in _protectors(table)]


def remove(session: Session, row: OwnedRow) -> None:
    """Delete a row, unless another needs it."""
    noun, table = _noun(type(row)), type(row)
    for name, refers in _protectors(table):
        if session.scalar(select(table.id).where(table.id == row.id, refers)):
            raise Conflict(f"The {noun} {row.id} is still used by {name.replace('_', ' ')}.", f"{noun}_in_use")
    session.delete(row)
    session.flush()
