"""Costs as a matrix: bases by sites or hubs by bases, either way round, perhaps with capacity and demand around it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from railbase.formats.spreadsheets.fields import NUMBERS, REFERENCES
from railbase.formats.spreadsheets.grid import Cell, Content, Sheet
from railbase.formats.spreadsheets.headers import TOP, Column, Header, Scope, heading_text
from railbase.formats.spreadsheets.numbers import looks_numeric
from railbase.formats.spreadsheets.rows import Mentions, keep_entries
from railbase.formats.spreadsheets.spelling import fold, spaced
from railbase.formats.spreadsheets.synonyms import COLUMNS
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import table_under
from railbase.formats.spreadsheets.text import TOTAL, Known, read_id
from railbase.formats.spreadsheets.units import declared_unit, split_brackets
from railbase.formats.spreadsheets.vocabulary import field_and_unit, is_comment
from railbase.i18n import _

_AXES = (("base", "site"), ("site", "base"), ("hub", "base"), ("base", "hub"))


class _Axes(NamedTuple):
    """One way to read a sheet as a matrix."""

    down: str
    across: str
    row: int
    """That of the ids that go across."""
    column: int
    """That of the ids that go down."""
    fit: tuple[int, int]
    """The labels that are such ids less those that are not, and minus the ids that it leaves out."""


def find_matrix(sheet: Sheet, ids: Mapping[str, Known], mentions: Mentions, field: str = "unit_cost") -> list[Table]:
    """The matrix of `field`, then the tables at its edges. Empty if the sheet holds no matrix."""
    ids = {**ids, **_own_ids(sheet, ids)}
    ways = [axes for down, across in _AXES if (axes := _fit(sheet, ids, down, across))]
    # One matrix for both legs, or between all places, only where that explains more of its labels.
    square = _fit(sheet, ids, "from", "to")
    if square and all(square.fit[0] > axes.fit[0] for axes in ways):
        ways = [square]
    if not ways:
        return []
    best = max(axes.fit for axes in ways)
    rivals = [axes for axes in ways if axes.fit == best]
    hinted = [axes for axes in rivals if _is_hinted(sheet, axes)]
    axes = (hinted or rivals)[0]
    tables = _tables(sheet, ids, mentions, axes, field)
    if len(hinted or rivals) > 1 and not _is_symmetric(sheet, axes):
        message = _(
            "The ids do not show whether the rows or the columns are the bases. "
            'Write "base" or "site" in this corner, for what the rows are.'
        )
        tables[0].findings.refuse(Cell(sheet, axes.row, axes.column), "ambiguous", message, at="/paths")
    return tables


def _edge(noun: str, label: Content | None) -> tuple[str, str] | None:
    """The field and unit of a row or column such as "capacity" beside the bases."""
    found = field_and_unit(REFERENCES[noun], label) if noun not in ("from", "to") else None
    return found if found and found[0] in NUMBERS else None


def _is_label(value: Content) -> bool:
    """Whether it should be an id, standing where it does."""
    text = str(value).strip()
    return not (TOTAL.fullmatch(text) or is_comment(text) or _edge("base", value) or _edge("site", value))


def _own_ids(sheet: Sheet, ids: Mapping[str, Known]) -> dict[str, Known]:
    """Where no sheet lists the bases or the sites, a matrix with their figures at its edge does."""
    row = next((row for row in islice(sheet.rows, TOP) if len(sheet.own(row)) > 1), None)
    body = [cells for number, cells in sheet.rows.items() if row and number > row and len(cells) > 1]
    if (ids["bases"].ids and ids["sites"].ids) or row is None or not body:
        return {}
    first = min(body[0])
    top = [value for number, value in sheet.rows[row].items() if number > first]
    side = [cells[first] for cells in body if first in cells]
    found = {}
    for labels, edges in ((side, top), (top, side)):
        for noun in ("base", "site"):
            if not ids[f"{noun}s"].ids and any(_edge(noun, label) for label in edges):
                names = (value for value in labels if isinstance(value, str | int | float) and _is_label(value))
                found[f"{noun}s"] = Known(map(read_id, names))
    return found


def _fit(sheet: Sheet, ids: Mapping[str, Known], down: str, across: str) -> _Axes | None:
    rows, columns = ids[REFERENCES[down]], ids[REFERENCES[across]]
    if not rows.ids or not columns.ids:
        return None
    row = max(islice(sheet.rows, TOP), key=lambda row: len(set(map(columns.headed, sheet.rows[row].values())) - {None}))
    heads = {number: name for number, value in sheet.rows[row].items() if (name := columns.headed(value))}
    below = [cells for number, cells in sheet.rows.items() if number > row and len(cells) > 1]
    # With numbers for ids, a row of figures below the true header can look like one.
    if any(len(sheet.own(above)) >= max(2, len(sheet.rows[row])) for above in islice(sheet.rows, TOP) if above < row):
        return None
    if not heads or not any(looks_numeric(cells.get(number)) for cells in below for number in heads):
        return None
    sides = {
        number: [cells[number] for cells in below if number in cells and _is_label(cells[number])]
        for number in sorted({number for cells in below for number in cells if number not in heads})
    }
    column = max(sides, key=lambda number: sum(bool(rows.named(value)) for value in sides[number]), default=0)
    names = list(map(rows.named, sides.get(column, ())))
    first = min(heads)
    others = [value for n, value in sheet.rows[row].items() if n > first and n != column and n not in heads]
    hits, misses = len(heads) + sum(map(bool, names)), names.count(None) + sum(map(_is_label, others))
    left_out = len(rows.ids) + len(columns.ids) - len({*names} - {None}) - len({*heads.values()})
    return _Axes(down, across, row, column, (hits - misses, -left_out)) if any(names) and hits >= misses else None


def _is_hinted(sheet: Sheet, axes: _Axes) -> bool:
    """Whether the corner names the rows first, as "warehouse \\ customer" and "from / to" do, or an edge shows them."""
    corner = fold(spaced(heading_text(sheet.rows[axes.row].get(axes.column))))
    starts = axes.down == "hub" or axes.across == "site"
    names = (*COLUMNS[axes.down], *(COLUMNS["from"] if starts else COLUMNS["to"]))
    edged = any(_edge(axes.down, value) and not _edge(axes.across, value) for value in sheet.rows[axes.row].values())
    return edged or corner.startswith(tuple(map(fold, names)))


def _is_symmetric(sheet: Sheet, axes: _Axes) -> bool:
    heads = {number: heading_text(value) for number, value in sheet.rows[axes.row].items() if number != axes.column}
    costs = {
        (heading_text(cells.get(axes.column)), name): cells.get(number)
        for row, cells in sheet.rows.items()
        if row > axes.row
        for number, name in heads.items()
    }
    return {axes.down, axes.across} == {"base", "site"} and all(costs.get(pair[::-1]) == costs[pair] for pair in costs)


def _tables(sheet: Sheet, ids: Mapping[str, Known], mentions: Mentions, axes: _Axes, field: str) -> list[Table]:
    headings = {number: heading_text(value) for number, value in sheet.rows[axes.row].items()}
    corner = headings.get(axes.column, "")
    unit = declared_unit(corner) or split_brackets(corner)[1]
    columns = {axes.column: Column(axes.column, corner, axes.down)}
    for number, value in sheet.rows[axes.row].items():
        if number != axes.column and (key := ids[REFERENCES[axes.across]].headed(value)):
            columns[number] = Column(number, headings[number], field, unit, key=key)
        elif number != axes.column and (found := field_and_unit("paths", value)) and found[0] in ("hub", "roads"):
            columns[number] = Column(number, headings[number], found[0])
    matrix = table_under(Header(axes.row, axes.row, headings, columns), Scope("paths", ids), sheet)
    matrix.across = axes.across
    feet = [row for row in matrix.rows if _edge(axes.across, sheet.rows[row].get(axes.column))]
    feet = [row for row in feet if not ids[REFERENCES[axes.down]].named(sheet.rows[row][axes.column])]
    matrix.rows = [row for row in matrix.rows if row not in feet]
    keep_entries(matrix, mentions)
    ends = [cell.column for cell in matrix.strangers if _edge(axes.down, cell.heading)]
    matrix.strangers = [cell for cell in matrix.strangers if cell.column not in ends]
    keyed = [column.number for column in matrix.columns if column.key]
    tables = [matrix]
    if ends:
        tables.append(_edge_table(sheet, Scope(f"{axes.down}s", ids), axes.row, axes.column, ends, matrix.rows))
    if feet:
        turned = replace(sheet.transpose(), hidden_rows=set(), hidden_columns=set())
        tables.append(_edge_table(turned, Scope(f"{axes.across}s", ids), axes.column, axes.row, feet, keyed))
    return tables


def _edge_table(sheet: Sheet, scope: Scope, header: int, key: int, numbers: list[int], rows: list[int]) -> Table:
    columns = [Column(key, "", "id")]
    for number in numbers:
        label = sheet.rows[header][number]
        columns.append(Column(number, heading_text(label), *(_edge(scope.kind.removesuffix("s"), label) or ("", ""))))
    return Table(scope, sheet, header, columns, list(rows), defines=False)
