"""Sheets that list hubs, bases and sites together."""

from collections.abc import Mapping
from itertools import islice

from railbase.formats.spreadsheets.fields import PLACES
from railbase.formats.spreadsheets.grid import Content, Sheet
from railbase.formats.spreadsheets.headers import TOP, Scope
from railbase.formats.spreadsheets.rows import Mentions, warn_of_row
from railbase.formats.spreadsheets.synonyms import COLUMNS
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import find_table
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.vocabulary import is_among, table_named
from railbase.i18n import _
from railbase.parsing import quote


def places_by_type(sheet: Sheet, ids: Mapping[str, Known], mentions: Mentions) -> list[Table]:
    """A table for each kind of place, where a column "type" says "warehouse", "customer" and so on."""
    top = (sheet.rows[row] for row in islice(sheet.rows, TOP))
    number = next((n for cells in top for n, value in cells.items() if is_among(value, COLUMNS["type"])), None)
    if number is None:
        return []
    kinds = {row: _kind(cells.get(number)) for row, cells in sheet.rows.items()}
    if not {"bases", "sites"} <= set(kinds.values()):
        return []
    tables = [find_table(Scope(kind, ids), sheet, mentions) for kind in PLACES if kind in kinds.values()]
    read = {number, *(column.number for table in tables for column in table.columns)}
    for table in tables:
        for row in (row for row in table.rows if kinds[row] is None):
            message = _("The type {text} is none of hub, base, site and junction.")
            text = quote(sheet.rows[row].get(number, ""))
            table.findings.refuse(
                table.cell(row, table.columns[0])._replace(column=number, heading=""),
                "invalid_choice",
                message.format(text=text),
            )
        table.rows = [row for row in table.rows if kinds[row] == table.kind]
        # A column of another kind of place matters only where it is filled in for this one.
        table.strangers = [
            cell
            for cell in table.strangers
            if cell.column not in read or (cell.column != number and set(table.values(cell.column)) - {0, "0", "0.0"})
        ]
    return tables


def _kind(value: Content | None) -> str | None:
    role = table_named(value) if isinstance(value, str) else None
    return {"demand": "sites"}.get(role or "", role if role in PLACES else None)


def places_by_id(sheet: Sheet, ids: Mapping[str, Known], mentions: Mentions) -> list[Table]:
    """The coordinates that one sheet gives to places of any kind."""
    tables = []
    for kind in (kind for kind in PLACES if ids[kind].ids):
        table = find_table(Scope(kind, ids), sheet, mentions, defines=False)
        if table.has("id") and table.has("lat"):
            for row, name in table.ids():
                if not ids["places"].named(name):
                    warn_of_row(table, row)
            table.rows = [row for row, name in table.ids() if ids[kind].named(name)]
            tables += [table] if table.rows else []
    return tables
