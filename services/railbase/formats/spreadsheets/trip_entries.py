"""The paths or legs of the document, from a list or a matrix of costs or distances."""

from collections.abc import Iterator

from railbase.formats.spreadsheets.cells import CellReaders
from railbase.formats.spreadsheets.fields import REFERENCES
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import Cell
from railbase.formats.spreadsheets.headers import Column
from railbase.formats.spreadsheets.headings import heading_of
from railbase.formats.spreadsheets.spelling import plain
from railbase.formats.spreadsheets.synonyms import CROSSES, NOTHING, UNLIMITED
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.transcript import Transcript
from railbase.i18n import _

_NO_WAY = {*NOTHING, *UNLIMITED, *CROSSES, "x"}


def copy_trips(transcript: Transcript, table: Table, readers: CellReaders) -> None:
    """A distance, in km, becomes a cost at the document's freight rate."""
    document, rate = transcript.document, transcript.document.get("freight_rate")
    if table.has("length") and not isinstance(rate, float):
        message = _('These are distances. To make costs of them, add "{rate}", money per unit and km, to the settings.')
        place = Cell(table.sheet, table.header)
        transcript.refuse(place, "missing", message.format(rate=heading_of("freight_rate")), "/freight_rate")
        transcript.give_up(table.kind)
    if document.setdefault(table.kind, []) is False:
        return
    rate = rate if table.has("length") else None
    reads = {column: readers.of_column(table, column) for column in table.columns}
    shared = [column for column in table.columns if column.key is None]
    for row, cost in _matrix_cells(table, transcript.findings) if table.across else ((row, None) for row in table.rows):
        entry, at = transcript.append(
            document, "", table.kind, table.cell(row, cost) if cost else Cell(table.sheet, row)
        )
        for column in (*shared, cost) if cost else shared:
            name = "unit_cost" if column.field == "length" else column.field
            transcript.put(entry, at, name, (name,), table.cell(row, column), reads[column])
        if cost and table.across:
            entry[table.across] = cost.key
        if table.hub:
            entry["hub"] = table.hub
        if isinstance(rate, float) and isinstance(length := entry.get("unit_cost"), float):
            entry["unit_cost"] = float(f"{length * rate:.14g}")


def _matrix_cells(table: Table, findings: Findings) -> Iterator[tuple[int, Column]]:
    """The row and column of each cost."""
    keyed, starts = [column for column in table.columns if column.key], table.column("from")
    # Paths are numbered as they come, which must not depend on the order of the columns.
    rank = {name: index for index, name in enumerate(table.scope.ids[REFERENCES[table.across or "to"]].ids)}
    keyed.sort(key=lambda column: rank.get(column.key or "", 0))
    empty: list[Cell] = []
    idle: list[Cell] = []
    for row in table.rows:
        start = table.scope.ids["places"].named(table.cell(row, starts).value) if starts else None
        for column in keyed:
            cell = table.cell(row, column)
            if isinstance(cell.value, str) and plain(cell.value) in _NO_WAY:
                continue
            if start and table.across == "to" and not _is_leg(table, start, column.key):
                idle += [cell] if cell.value not in (None, 0, "0") else []
            elif cell.value is None:
                empty.append(cell)
            else:
                yield row, column
    if empty:
        message = _('The empty cells of this matrix ({count}) are read as no way at all. Write "-" to say so.')
        findings.warn(empty[0], "no_way", message.format(count=len(empty)))
    if idle:
        message = _("Cells that lead neither from a hub to a base nor from a base to a site ({count}) are not used.")
        findings.warn(idle[0], "unused_cell", message.format(count=len(idle)))


def _is_leg(table: Table, start: str, end: str | None) -> bool:
    hubs, bases, sites = (table.scope.ids[kind].ids for kind in ("hubs", "bases", "sites"))
    return (start in hubs and end in bases) or (start in bases and end in sites)
