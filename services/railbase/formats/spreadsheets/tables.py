"""Finding the table in a sheet: its columns and its rows."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railbase.errors import Fault
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.headers import ID_HEADINGS, header_row, meaning_of, stage_groups
from railbase.formats.spreadsheets.numbers import looks_typed
from railbase.formats.spreadsheets.text import FOOTNOTE, TOTAL, Known
from railbase.formats.spreadsheets.vocabulary import (
    COLUMNS,
    FIELDS,
    LISTS,
    LONGEST_HEADING,
    NO,
    REQUIRED,
    SERIES,
    YES,
    field_headed,
    fold,
    is_note,
    plain,
)
from railbase.parsing import Suggester, quote

SPLIT_NUMBER = "A number with a comma in it needs quotation marks."
_KEYS = ("id", "hub", "base", "site")


class Column(NamedTuple):
    number: int
    heading: str
    field: str
    stage: str | None
    """For a column that holds one stage's demand or deviation."""


@dataclass
class Table:
    kind: str
    sheet: Sheet
    header: int = 0
    columns: list[Column] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    strangers: list[Cell] = field(default_factory=list)
    """The headings of the columns that are not understood."""
    faults: list[Fault] = field(default_factory=list)

    def cell(self, row: int, column: Column) -> Cell:
        return Cell(self.sheet, row, column.number, column.heading)

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.field == name and column.stage is None), None)

    def values(self, number: int) -> list[Any]:
        return [self.sheet.rows[row][number] for row in self.rows if number in self.sheet.rows[row]]

    def refuse(self, place: object, code: str, message: str, suggestion: str | None = None) -> None:
        at = "" if self.kind == "settings" else "/sites" if self.kind in SERIES else f"/{self.kind}"
        self.faults.append(Fault(pointer=at, code=code, message=f"{place}: {message}", suggestion=suggestion))


def find_table(kind: str, sheet: Sheet, stages: Known) -> Table:
    """The table of a sheet that is not empty. It has no columns if it cannot be read; its faults then say why."""
    table = Table(kind, sheet)
    table.header, known = header_row(kind, sheet, stages)
    if not known:
        wanted = ", ".join(COLUMNS[name][0] for name in REQUIRED[kind])
        table.refuse(f"{sheet}, row {table.header}", "missing", f"There is no header. It needs the columns {wanted}.")
        return table
    headings = sheet.rows[table.header]
    if groups := stage_groups(kind, headings, sheet.rows.get(table.header + 1, {})):
        table.header += 1
        headings = headings | sheet.rows[table.header]
    table.rows = [row for row in sheet.rows if row > table.header and not _is_aside(sheet, row, table.header)]
    if table.rows and _holds_units(kind, headings, sheet.rows[table.rows[0]]):
        del table.rows[0]
    for number in sorted({*headings, *(number for row in table.rows for number in sheet.rows[row])}):
        heading = str(headings.get(number, "")).strip()[:LONGEST_HEADING]
        if meaning := meaning_of(kind, headings.get(number), stages, groups.get(number)):
            table.columns.append(Column(number, heading, *meaning))
        elif not is_note(heading):
            table.strangers.append(Cell(sheet, table.header, number, heading))
    _settle_columns(table)
    if sheet.delimiter == ",":
        _check_split_numbers(table)
    table.rows = [row for row in table.rows if any(column.number in sheet.rows[row] for column in table.columns)]
    return table


def _holds_units(kind: str, headings: dict[int, Any], cells: dict[int, Any]) -> bool:
    """A row below the header with no id and no number, such as "t/month" under capacity."""
    keys = [cells.get(number, "") for number, value in headings.items() if field_headed(kind, value) in _KEYS]
    return not any(str(key).strip() for key in keys) and not any(map(looks_typed, cells.values()))


def _is_aside(sheet: Sheet, row: int, header: int) -> bool:
    """A total, a footnote, or the header again at the top of a printed page."""
    cells = sheet.rows[row]
    first = str(cells[min(cells)]).strip()
    repeated = len(cells) > 1 and cells == sheet.rows[header]
    return bool(repeated or TOTAL.fullmatch(first) or (len(cells) == 1 and FOOTNOTE.match(first)))


def _settle_columns(table: Table) -> None:
    present = [column for column in table.columns if column.field == "id"]
    # Beside "id", a column headed "base" on the sheet of bases holds names.
    if len(present) == 2 and "name" in FIELDS[table.kind] and not table.column("name"):
        named = [column for column in present if fold(column.heading) not in ID_HEADINGS]
        if len(named) == 1:
            table.columns[table.columns.index(named[0])] = named[0]._replace(field="name")
    seen = set()
    for column in table.columns:
        if (column.field, column.stage) in seen and column.field not in LISTS:
            table.refuse(table.cell(table.header, column), "repeated_key", "An earlier column holds this too.")
        seen.add((column.field, column.stage))
    for name in REQUIRED[table.kind]:
        if not table.column(name):
            place = f"{table.sheet}, row {table.header}"
            table.refuse(place, "missing", f"There is no column {quote(COLUMNS[name][0])} ({COLUMNS[name][1]}).")
    if table.faults:
        table.columns = []


def _check_split_numbers(table: Table) -> None:
    """An unquoted 1,200 pushes the rest of its row to the right, perhaps only into an empty cell."""
    rows, widths = table.sheet.rows, table.sheet.widths
    usual = max(widths[table.header], min((widths[row] for row in table.rows), default=0))
    for row in table.rows:
        digits = {number for number, value in rows[row].items() if value.isdigit()}
        if widths[row] > usual >= max(rows[row]) and any(number + 1 in digits for number in digits):
            table.refuse(f"{table.sheet}, row {row}", "ambiguous", f"More cells than the header has. {SPLIT_NUMBER}")


def check_strangers(table: Table, ids: Known, stages: Known, suggester: Suggester) -> None:
    """Free text is taken for notes. A column of numbers, dates, ids or yes and no may be meant to count: refuse it."""

    def counts(value: Any) -> bool:
        text = str(value).strip()
        named = not text.startswith("[") and ids.several(text)
        return looks_typed(value) or plain(text) in (*YES, *NO) or bool(named and all(map(ids.find, named)))

    by_stage = table.kind == "sites" or table.kind in SERIES
    names = [name for field in FIELDS[table.kind] for name in COLUMNS[field][:2]] + list(stages.ids if by_stage else ())
    for cell in table.strangers:
        values = table.values(cell.column)
        if cell.heading and 2 * sum(map(counts, values)) > len(values):
            meant = suggester.closest(f"{table.kind} column", cell.heading, names)
            listed = ", ".join(COLUMNS[name][0] for name in FIELDS[table.kind]) + ", and each stage" * by_stage
            advice = f"Did you mean {quote(meant)}?" if meant else f"The columns here are {listed}."
            message = f'Unknown column. {advice} To have it ignored, start its heading with "#".'
            table.refuse(cell, "unknown_key", message, meant)
        elif not cell.heading and any(map(counts, values)) and not _are_row_numbers(table, cell.column, values):
            row = next(row for row in table.rows if cell.column in table.sheet.rows[row])
            hint = f" {SPLIT_NUMBER}" if table.sheet.delimiter == "," else ""
            table.refuse(cell._replace(row=row), "unknown_key", f"This column has no heading.{hint}")


def _are_row_numbers(table: Table, column: int, values: list[Any]) -> bool:
    counted = ([str(number + start) for number in range(len(values))] for start in (0, 1))
    return column < min(table.sheet.rows[table.header]) and [str(value).strip() for value in values] in counted
