"""Finding the table in a sheet: its header, what each column holds, and its rows."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from railbase.errors import Fault
from railbase.instance.sheets.grid import Cell, Sheet, Unreadable
from railbase.instance.sheets.numbers import looks_numeric
from railbase.instance.sheets.text import FOOTNOTE, TOTAL, Known, read_id
from railbase.instance.sheets.vocabulary import (
    COLUMNS,
    FIELDS,
    LISTS,
    NO,
    REQUIRED,
    SERIES,
    YES,
    field_headed,
    fold,
    is_note,
    plain,
    without_unit,
)
from railbase.parsing import Suggester, quote

# How many rows of titles and remarks may stand above a header.
_TOP = 30
_ID_HEADINGS = {fold(name) for name in COLUMNS["id"]}
_SERIES_WORDS = [(fold(name), series) for series in reversed(SERIES) for name in COLUMNS[series]]


class Column(NamedTuple):
    number: int
    heading: str
    field: str
    stage: str | None = None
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


def header_row(kind: str, sheet: Sheet) -> tuple[int, set[str]]:
    """The row near the top with the most known headings, and their fields."""

    def fields(row: int) -> set[str]:
        return {name for value in sheet.rows[row].values() if (name := field_headed(kind, value))}

    def has_id(row: int) -> bool:
        # A title such as 集散中心 could head the id column too.
        return any(fold(value) in _ID_HEADINGS for value in sheet.rows[row].values() if isinstance(value, str))

    row = max(islice(sheet.rows, _TOP), key=lambda row: (len(fields(row)), has_id(row)))
    return row, fields(row)


def find_table(kind: str, sheet: Sheet, stages: Known) -> Table:
    """The table of a sheet that is not empty. It has no columns if it cannot be read; its faults then say why."""
    table = Table(kind, sheet)
    table.header, known = header_row(kind, sheet)
    if not known:
        wanted = ", ".join(COLUMNS[name][0] for name in REQUIRED[kind])
        table.refuse(f"{sheet}, row {table.header}", "missing", f"There is no header. It needs the columns {wanted}.")
        return table
    groups = _stage_groups(table)
    table.rows = [row for row in sheet.rows if row > table.header and not _is_aside(sheet, row, table.header)]
    headings = sheet.rows[table.header]
    for number in sorted({*headings, *(number for row in table.rows for number in sheet.rows[row])}):
        heading = str(headings.get(number, "")).strip()
        if column := _column(kind, number, headings.get(number), groups.get(number), stages):
            table.columns.append(column)
        elif not is_note(heading):
            table.strangers.append(Cell(sheet, table.header, number, heading))
    _settle_columns(table)
    table.rows = [row for row in table.rows if any(column.number in sheet.rows[row] for column in table.columns)]
    return table


def _stage_groups(table: Table) -> dict[int, str]:
    """A header of two rows, with "demand" and "deviation" merged above their stages, becomes its lower row."""
    rows, upper = table.sheet.rows, table.sheet.rows[table.header]
    lower = rows.get(table.header + 1, {})
    keys = [number for number, value in upper.items() if field_headed(table.kind, value) in ("id", "site")]
    if not keys or not lower or any(lower.get(number, upper[number]) != upper[number] for number in keys):
        return {}
    groups, series = {}, None
    for number in sorted({*upper, *lower}):
        series = field_headed(table.kind, upper[number]) if number in upper else series
        if series in SERIES and lower.get(number, upper.get(number)) != upper.get(number):
            groups[number] = series
    if not groups or all(number in upper for number in groups):
        return {}
    table.header += 1
    rows[table.header] = upper | lower
    return groups


def _is_aside(sheet: Sheet, row: int, header: int) -> bool:
    """A total, a footnote, or the header again at the top of a printed page."""
    cells = sheet.rows[row]
    first = str(cells[min(cells)]).strip()
    repeated = len(cells) > 1 and cells == sheet.rows[header]
    return bool(repeated or TOTAL.fullmatch(first) or (len(cells) == 1 and FOOTNOTE.match(first)))


def _column(kind: str, number: int, value: Any, group: str | None, stages: Known) -> Column | None:
    heading = "" if value is None else str(value).strip()
    if not group and (name := field_headed(kind, value)):
        return Column(number, heading, name)
    if value is not None and (kind == "sites" or kind in SERIES):
        with contextlib.suppress(Unreadable):
            for series, stage in _stage_headings(read_id(value), stages):
                return Column(number, heading, series or group or ("demand" if kind == "sites" else kind), stage)
    return None


def _stage_headings(heading: str, stages: Known) -> Iterator[tuple[str | None, str]]:
    """The series, if it is named, and the stage of a heading such as "T1", "Demand T1" or "stage 1 deviation"."""
    if stage := stages.find(heading):
        yield None, stage
    for text in (fold(heading), fold(without_unit(heading))):
        splits: list[tuple[str | None, str]] = [(None, text)]
        splits += [(series, text.replace(word, "", 1)) for word, series in _SERIES_WORDS if word in text]
        for series, rest in splits:
            for name in (rest, *(rest.replace(word, "", 1) for word in COLUMNS["stage"] if word in rest)):
                if stage := stages.by_letters(name):
                    yield series, stage


def _settle_columns(table: Table) -> None:
    present = [column for column in table.columns if column.field == "id"]
    # Beside "id", a column headed "base" on the sheet of bases holds names.
    if len(present) == 2 and "name" in FIELDS[table.kind] and not table.column("name"):
        named = [column for column in present if fold(column.heading) not in _ID_HEADINGS]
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


def check_strangers(table: Table, ids: Known, stages: Known, suggester: Suggester) -> None:
    """Free text is taken for notes. A column of numbers, ids or yes and no may be meant to count, so it is refused."""
    names = [name for field in FIELDS[table.kind] for name in COLUMNS[field][:2]]
    names += list(stages.ids) if table.kind == "sites" or table.kind in SERIES else []
    for cell in table.strangers:
        values = table.values(cell.column)
        texts = [str(value).strip() for value in values]
        if not cell.heading and texts in ([str(n + start) for n in range(len(table.rows))] for start in (0, 1)):
            continue  # Row numbers.
        meant = suggester.closest(f"{table.kind} column", cell.heading, names) if cell.heading else None
        counts = sum(
            looks_numeric(value) or plain(text) in (*YES, *NO) or any(map(ids.find, ids.several(text)))
            for value, text in zip(values, texts, strict=True)
            if not isinstance(value, str) or not value.startswith("[")
        )
        if not cell.heading and counts:
            row = next(row for row in table.rows if cell.column in table.sheet.rows[row])
            hint = " Is a number with a comma in it not in quotation marks?" if table.sheet.delimiter == "," else ""
            table.refuse(cell._replace(row=row), "unknown_key", f"This column has no heading.{hint}")
        elif values and (meant or 2 * counts > len(values)):
            advice = f"Did you mean {quote(meant)}?" if meant else f"The columns here are {_listed(table.kind)}."
            message = f'Unknown column. {advice} To have it ignored, start its heading with "#".'
            table.refuse(cell, "unknown_key", message, meant)


def _listed(kind: str) -> str:
    stages = ", and one for each stage" if kind == "sites" or kind in SERIES else ""
    return ", ".join(COLUMNS[name][0] for name in FIELDS[kind]) + stages
