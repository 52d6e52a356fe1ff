"""Which sheet holds which table, and how its numbers are written."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from railbase.errors import Fault
from railbase.formats.spreadsheets.grid import Cell, Sheet, Unreadable
from railbase.formats.spreadsheets.headers import header_row
from railbase.formats.spreadsheets.numbers import decimal_marks, looks_numeric
from railbase.formats.spreadsheets.tables import SPLIT_NUMBER, Table, check_strangers, find_table
from railbase.formats.spreadsheets.text import Known, read_id
from railbase.formats.spreadsheets.vocabulary import (
    COLUMNS,
    FIELDS,
    NUMBERS,
    REQUIRED,
    SERIES,
    SHEETS,
    field_headed,
    fold,
    is_note,
    table_named,
)
from railbase.parsing import Suggester, quote


@dataclass
class Layout:
    tables: dict[str, Table] = field(default_factory=dict)
    settings: list[tuple[str, Cell]] = field(default_factory=list)
    """Each setting's field, and the cell of its value."""
    ids: dict[str, Known] = field(default_factory=dict)
    """By table; "places" has the ids that a road can end at."""
    marks: dict[Sheet, str | None] = field(default_factory=dict)
    """Each sheet's decimal mark, where it is beyond doubt."""
    faults: list[Fault] = field(default_factory=list)

    def refuse(self, place: object, code: str, message: str, suggestion: str | None = None) -> None:
        self.faults.append(Fault(pointer="", code=code, message=f"{place}: {message}", suggestion=suggestion))


def lay_out(sheets: list[Sheet]) -> Layout:
    layout, suggester = Layout(), Suggester()
    named = _by_table(layout, [sheet for sheet in sheets if sheet.rows], suggester)
    if "settings" in named:
        _find_settings(layout, named["settings"], suggester)
    for kind in SHEETS:  # Stages come first: other tables have a column for each.
        if kind in named and kind != "settings":
            layout.tables[kind] = find_table(kind, named[kind], layout.ids.get("stages", Known(())))
        layout.ids[kind] = Known(list(_ids(layout.tables.get(kind))))
    layout.ids["places"] = Known([n for kind in ("junctions", "hubs", "bases", "sites") for n in layout.ids[kind].ids])
    every_id = Known([name for known in layout.ids.values() for name in known.ids])
    for table in layout.tables.values():
        # Without the stages, a column headed by one would seem a fault of its own.
        if layout.ids["stages"].ids or table.kind not in ("sites", *SERIES):
            check_strangers(table, every_id, layout.ids["stages"], suggester)
        layout.faults += table.faults
    _find_decimal_marks(layout)
    return layout


def _by_table(layout: Layout, sheets: list[Sheet], suggester: Suggester) -> dict[str, Sheet]:
    named: dict[str, Sheet] = {}
    for sheet in sheets:
        if (kind := table_named(sheet.name)) and named.setdefault(kind, sheet) is not sheet:
            layout.refuse(sheet, "ambiguous", f"This and {quote(named[kind].name)} both hold {kind}. Keep one.")
    absent = [kind for kind in SHEETS if kind not in named]
    for sheet in sheets:
        stem = sheet.name.rsplit("/", 1)[-1].rsplit(".", 1)[0] if sheet.delimiter else sheet.name
        if table_named(sheet.name) or is_note(stem):
            continue
        # Other sheets are the planner's own, unless one looks like a table that is otherwise missing.
        meant = suggester.closest("sheet", stem, [name for kind in absent for name in SHEETS[kind][:2]])
        kinds = [table_named(meant) or ""] if meant else absent
        for kind in kinds:
            found = header_row(kind, sheet)[1]
            if found >= set(REQUIRED[kind]) and (meant or found - {"id", "name", "lat", "lon", "site"}):
                message = f'Unknown name. If it holds the {kind}, call it "{kind}"; if not, start its name with "#".'
                layout.refuse(sheet, "unknown_key", message, meant or kind)
                break
    return named


def _setting_cells(sheet: Sheet) -> list[tuple[Cell, Cell]]:
    """Each name with its value: side by side, or the names in one row and the values below."""
    for row, cells in islice(sheet.rows.items(), 30):
        words = {fold(str(value)): column for column, value in cells.items()}
        key, value = (next((words[w] for w in map(fold, COLUMNS[f]) if w in words), 0) for f in ("setting", "value"))
        if key and value:
            return [(Cell(sheet, below, key), Cell(sheet, below, value)) for below in sheet.rows if below > row]
    header, across = header_row("settings", sheet)
    rest = [row for row in sheet.rows if row > header]
    if len(rest) == 1 and "shortage_penalty" in across and not any(map(looks_numeric, sheet.rows[header].values())):
        return [(Cell(sheet, header, column), Cell(sheet, rest[0], column)) for column in sheet.rows[header]]
    keys = [n for cells in sheet.rows.values() for n, value in cells.items() if field_headed("settings", value)]
    key = min(keys, default=1)
    return [(Cell(sheet, row, key), Cell(sheet, row, key + 1)) for row in sheet.rows]


def _find_settings(layout: Layout, sheet: Sheet, suggester: Suggester) -> None:
    names = [name for setting in FIELDS["settings"] for name in COLUMNS[setting][:2]]
    seen = set()
    for key, cell in _setting_cells(sheet):
        heading, setting = str(key.value or "").strip(), field_headed("settings", key.value)
        if setting in seen and setting != "metadata":
            layout.refuse(key, "repeated_key", f"{quote(heading)} is set twice.")
        elif setting:
            seen.add(setting)
            layout.settings.append((setting, cell._replace(heading=heading)))
            beside = cell._replace(column=cell.column + 1)
            if sheet.delimiter == "," and setting in NUMBERS and cell.row == key.row and looks_numeric(beside.value):
                layout.refuse(beside, "ambiguous", f"A second number. {SPLIT_NUMBER}")
        elif cell.value is not None and heading and not is_note(heading):
            meant = suggester.closest("setting", heading, names)
            if meant or looks_numeric(cell.value):
                advice = f"Did you mean {quote(meant)}?" if meant else f"The settings are {', '.join(names[::2])}."
                message = f'Unknown setting {quote(heading)}. {advice} To have it ignored, start it with "#".'
                layout.refuse(key, "unknown_key", message, meant)


def _ids(table: Table | None) -> Iterator[str]:
    if table and (column := table.column("id")):
        for value in table.values(column.number):
            try:
                yield read_id(value)
            except Unreadable:
                continue  # Reported when its row is read.


def _find_decimal_marks(layout: Layout) -> None:
    """A sheet's own numbers decide; failing that, those of the sheets saved like it; failing that, its delimiter."""
    numbers = {
        table.sheet: [value for one in table.columns if one.field in NUMBERS for value in table.values(one.number)]
        for table in layout.tables.values()
    }
    for setting, cell in layout.settings:
        numbers.setdefault(cell.sheet, []).extend([cell.value] if setting in NUMBERS else [])
    shown = {sheet: decimal_marks(values) for sheet, values in numbers.items()}
    for sheet, own in shown.items():
        marks = own or {mark for other in shown if other.delimiter == sheet.delimiter for mark in shown[other]}
        layout.marks[sheet] = next(iter(marks)) if len(marks) == 1 else None
        if not marks and sheet.delimiter == "," and not any("," in str(value) for value in numbers[sheet]):
            layout.marks[sheet] = "."
