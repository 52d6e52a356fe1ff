"""Sheets of transport costs, as lists or matrices, and whether they hold whole paths or legs."""

from collections.abc import Mapping
from itertools import islice

from railbase.formats.spreadsheets.fields import REQUIRED
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.headers import TOP, Column, Scope
from railbase.formats.spreadsheets.matrices import find_matrix
from railbase.formats.spreadsheets.rows import Mentions
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import find_table, require, resort_to
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.vocabulary import SheetName

_ENDS = ("hub", "base", "site")


def find_trips(sheet: Sheet, name: SheetName, ids: Mapping[str, Known], mentions: Mentions) -> list[Table]:
    """The sheet's trips, then any tables at the edges of its matrix. `has_trips` says whether it holds any."""
    field = "length" if name.role == "distances" else "unit_cost"
    tables = [find_table(Scope("paths", ids), sheet, mentions)]
    _settle_list(tables[0], field)
    if not has_trips(tables[0]):
        tables = find_matrix(sheet, ids, mentions, field) or tables
    if not tables[0].has("hub") and len(ids["hubs"].ids) > 1:
        tables[0].hub = _named_hub(tables[0], name)
    return tables


def has_trips(table: Table) -> bool:
    """Whether it has costs or distances, and the places at both their ends."""
    ends = {column.field for column in table.keys} | ({table.across} if table.across else set())
    return table.has("unit_cost", "length") and ({"from", "to"} <= ends or ("base" in ends and len(ends) > 1))


def _settle_list(table: Table, field: str) -> None:
    """Headings such as "plant", "site" and "origin" mean different things to different people: the ids decide."""
    ids = table.scope.ids
    if not table.has("base"):
        resort_to(table, "from")
        resort_to(table, "to")
        start, end = table.column("from"), table.column("to")
        others = [column for column in table.keys if column.field in ("hub", "site") and not (start or end)]
        if base := next((column for column in others if table.mostly_among(column.number, ids["bases"])), None):
            table.relabel(base, "base")
        elif start and not end and table.has("site"):
            table.relabel(start, "base")
    if table.has("base"):
        for name, end_field in (("from", "hub"), ("to", "site")):
            if column := table.column(name):
                if not table.has(end_field) and table.mostly_among(column.number, ids[f"{end_field}s"]):
                    table.relabel(column, end_field)
                else:
                    table.disown(column)
    if not table.has("length") and resort_to(table, "unit_cost", numbers_only=True) and field == "length":
        table.relabel(next(column for column in table.columns if column.field == "unit_cost"), "length")
    if table.has("unit_cost") and (distance := table.column("length")):
        table.disown(distance)


def _named_hub(table: Table, name: SheetName) -> str | None:
    """The hub in a sheet's name such as "paths H1", in a title, or in the corner of a matrix."""
    hubs, sheet = table.scope.ids["hubs"], table.sheet
    above = [
        Cell(sheet, row, number) for row in islice(sheet.rows, TOP) if row < table.header for number in sheet.own(row)
    ]
    corners = [Cell(sheet, table.header, column.number) for column in table.keys if table.across]
    for text in (name.rest, *(str(cell.value) for cell in (*corners, *above))):
        found = {hubs.by_letters(part) or hubs.names.get(part) for part in (text, *text.split()[:20])} - {None}
        if len(found) == 1:
            return found.pop()
    return None


def sort_trips(tables: list[tuple[Table, SheetName]]) -> None:
    """Makes legs of the tables that hold them. Costs from base to site are paths, unless others lead to the bases."""
    for table, name in tables:
        start, end = table.column("from"), table.column("to")
        if start and end and name.role != "legs" and _only(table, start, "bases") and _only(table, end, "sites"):
            table.relabel(start, "base")
            table.relabel(end, "site")
    partial = [table for table, name in tables if has_trips(table) and (name.role == "legs" or not _has(table, "site"))]
    for table, name in tables:
        whole = _has(table, "site") and (_has(table, "hub") or table.hub or table.has("id"))
        if (partial or name.role == "legs") and not (whole and name.role != "legs"):
            _make_legs(table)
        needed = [field for field in REQUIRED[table.kind] if field != "unit_cost" or not table.has("length")]
        require(table, tuple(needed))


def _has(table: Table, field: str) -> bool:
    return table.across == field or table.has(field)


def _only(table: Table, column: Column, kind: str) -> bool:
    return all(map(table.scope.ids[kind].named, table.values(column.number)))


def _make_legs(table: Table) -> None:
    ends = [field for field in _ENDS if _has(table, field)]
    if len(ends) == 3:
        return
    table.scope, table.hub = table.scope._replace(kind="legs"), None
    for field, end in zip(ends, ("from", "to"), strict=False):
        if table.across == field:
            table.across = end
        elif column := table.column(field):
            table.relabel(column, end)
    for column in list(table.columns):
        if column.field in ("id", "failure_probability"):
            table.disown(column)


def is_rival(table: Table, name: SheetName, other: Table, other_name: SheetName) -> bool:
    """Whether two sheets price the same trips, or one of them is only vaguely named and adds no other kind of trip."""
    if not table.trips.isdisjoint(other.trips):
        return True
    belongs = name.continues or table.hub or "legs" in (name.role, other_name.role)
    return bool(other.rows) and not belongs and _reaches_sites(table) == _reaches_sites(other)


def _reaches_sites(table: Table) -> bool:
    end = table.column("to")
    return table.mostly_among(end.number, table.scope.ids["sites"]) if end else _has(table, "site")
