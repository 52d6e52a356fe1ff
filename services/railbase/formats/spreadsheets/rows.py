"""Which rows below a header are entries, and which are comments, totals or footnotes."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from railbase.formats.spreadsheets.fields import NUMBERS, REFERENCES, TRIPS
from railbase.formats.spreadsheets.findings import not_used
from railbase.formats.spreadsheets.grid import Cell, Content, Row, Sheet, Unreadable
from railbase.formats.spreadsheets.numbers import looks_numeric, read_number
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.text import FOOTNOTE, TOTAL
from railbase.formats.spreadsheets.vocabulary import is_comment
from railbase.i18n import _
from railbase.parsing import quote

_SEPARATORS = re.compile(r"\s*[;；|\n,，、]\s*")
# Tables whose figures it makes sense to add up.
_SUMMED = ("stages", "bases", "sites", "scenarios", "conditions", "roads", *TRIPS)
# Those of them whose only total is 1: that one share is the sum of the others says nothing.
_SHARING = ("scenarios", "conditions")
_MAY_BE_A_NAME = re.compile("all|overall|全部", re.IGNORECASE)


class Mentions:
    """Where each text stands. A row that another sheet refers to is an entry, whatever it is called."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._sheets = sheets

    @cached_property
    def _places(self) -> dict[str, set[tuple[int, bool]]]:
        places: dict[str, set[tuple[int, bool]]] = {}
        for sheet in self._sheets:
            last = max(sheet.rows, default=0)
            for number, row in sheet.rows.items():
                texts = [value for value in row.values() if isinstance(value, str) and not looks_numeric(value)]
                if number != last or len(set(texts)) > 1:  # The label of a last row may be a total's too.
                    place = sheet.position, len(set(texts)) > 1 and len(texts) < len(row)
                    for text in texts:
                        for part in (text.strip(), *_SEPARATORS.split(text)):
                            places.setdefault(part, set()).add(place)
        return places

    def elsewhere(self, text: str, sheet: Sheet, *, in_entry: bool = False) -> bool:
        """`in_entry` counts only rows of several names and a figure, such as a path's, and no headers."""
        found = self._places.get(text, ())
        return any(position != sheet.position and (entry or not in_entry) for position, entry in found)


def keep_entries(table: Table, mentions: Mentions) -> None:
    """Leaves only entries in `table.rows`, and names each other row that is no comment."""
    sheet = table.sheet
    entries: list[int] = []
    all_marked = all(is_comment(_first(sheet.rows[row])) for row in table.rows)
    for row in table.rows:
        cells = sheet.own(row) or sheet.rows[row]
        first, place = str(_first(cells)).strip(), Cell(sheet, row)
        if len(cells) > 1 and sheet.rows[row] == sheet.rows[table.header]:
            continue  # The header again, at the top of a printed page.
        if is_comment(first) and _is_commented_out(table, row, mentions, all_marked):
            continue
        is_footnote = len(cells) == 1 and (FOOTNOTE.match(first) or _is_banner(table, row))
        if is_footnote or not any(column.number in sheet.rows[row] for column in table.columns):
            warn_of_row(table, row)
        elif _is_total(table, row, entries, mentions):
            message = _("{text} is read as a row of totals, and left out.")
            table.findings.warn(place, "totals_row", message.format(text=quote(first)))
        else:
            entries.append(row)
    table.rows = entries


def warn_of_row(table: Table, row: int) -> None:
    """Names a row that is not used."""
    table.findings.warn(Cell(table.sheet, row), "unused_row", not_used(table.sheet.own(row).values()))


def _first(cells: Row) -> Content:
    return cells[min(cells)]


def _is_banner(table: Table, row: int) -> bool:
    """One text merged across the table, as the title of a section is."""
    cells = table.sheet.rows[row]
    is_merged = len(cells) > 1 and len(set(cells.values())) == 1
    return is_merged and any(column.field in NUMBERS and column.number in cells for column in table.columns)


def _is_commented_out(table: Table, row: int, mentions: Mentions, all_marked: bool) -> bool:
    """Not so a row whose id merely starts with #, or whose first cell shows an error."""
    cells = table.sheet.own(row) or table.sheet.rows[row]
    number, text = min(cells), str(_first(cells)).strip()
    if len(cells) == 1 and FOOTNOTE.match(text):
        return True
    if re.fullmatch(r"[#＃]\d.*|#[A-Z/0]+[!?]|#N/A", text, re.DOTALL):
        return False
    column = next((column for column in table.columns if column.number == number), None)
    if column is None:
        return len(cells) == 1 or number not in table.sheet.rows[table.header] or text in ("#", "＃")
    if column.field == "id" and table.defines:
        return not (mentions.elsewhere(text, table.sheet, in_entry=True) or (all_marked and len(table.rows) > 1))
    return not _refers(table, column.field, text)


def _refers(table: Table, field: str, value: Content | None) -> bool:
    known = table.scope.ids.get(table.kind if field == "id" else REFERENCES.get(field, ""))
    return bool(known and known.named(value))


def _is_total(table: Table, row: int, above: list[int], mentions: Mentions) -> bool:
    """By its name, or as the last row by its sums."""
    cells = table.sheet.rows[row]
    keys = [(column.field, cells.get(column.number)) for column in table.keys]
    known = [_refers(table, field, value) for field, value in keys]
    if keys and all(known):
        return False
    labels = [value for (_field, value), refers in zip(keys, known, strict=True) if value is not None and not refers]
    label = str(labels[0] if labels else _first(cells)).strip()
    is_id = bool(labels) and table.defines and table.kind not in (*TRIPS, "sizes", "closures")
    is_last = row == table.rows[-1] and len(above) > 1 and table.kind in _SUMMED
    if not TOTAL.fullmatch(label):
        return is_last and not any(known) and _is_sum(table, row, above, label if labels else None, mentions)
    if not is_id:
        return True
    if len(table.rows) == 1 or mentions.elsewhere(label, table.sheet, in_entry=True):
        return False
    if _MAY_BE_A_NAME.match(label):
        return is_last and _matching_sums(table, row, above) > 0 and table.kind not in _SHARING
    return _has_only_figures(table, row)


def _is_sum(table: Table, row: int, above: list[int], label: str | None, mentions: Mentions) -> bool:
    """Stages of 10, 10 and 20 months are three, unless the last is also called unlike the others."""
    sums = _matching_sums(table, row, above)
    if not sums or label is None:
        return sums > 0
    patterns = {_pattern(table.sheet.rows[other].get(table.keys[0].number)) for other in above}
    mentioned = mentions.elsewhere(label, table.sheet)
    # A column of totals mentions its stage too.
    if (
        _pattern(label) in patterns
        or table.kind == "roads"
        or (mentioned and (table.kind != "stages" or len(patterns) > 1))
    ):
        return False
    if table.kind in _SHARING:
        figures = map(_figure, table.sheet.rows[row].values())
        return any(math.isclose(figure or 0, whole, rel_tol=0.02) for figure in figures for whole in (1, 100))
    if mentioned or (sums == 1 and len(patterns) > 1):
        message = _(
            "{text} is the sum of the rows above it, and is read as one more entry. Delete it if it is a total."
        )
        table.findings.warn(Cell(table.sheet, row), "totals_row", message.format(text=quote(label)))
        return False
    return True


def _has_only_figures(table: Table, row: int) -> bool:
    """A place on the map or a road with ends is no total, even if it is called "Total depot"."""
    located = ("lat", "lon", "junction", "from", "to")
    cells, own = table.sheet.rows[row], table.sheet.own(row)
    filled = any(column.field in located and column.number in own for column in table.columns)
    return not filled or len(str(cells.get(table.keys[0].number, "")).split()) == 1


def _pattern(name: Content | None) -> str:
    return re.sub(r"\d+|[一二三四五六七八九十]+|\b(?:[A-Z]|[IVX]+)$", "0", str(name).strip())


def _figure(value: Content | None) -> float | None:
    try:
        return read_number(value, ".")
    except Unreadable:
        return None


def _matching_sums(table: Table, row: int, above: list[int]) -> int:
    """How many of the row's figures, other than 0, are the sums of those above. 0 if any figure is not."""

    def matches() -> Iterator[bool]:
        for column in table.columns:
            if column.field in NUMBERS and (own := _figure(table.sheet.rows[row].get(column.number))):
                total = math.fsum(_figure(table.sheet.rows[other].get(column.number)) or 0 for other in above)
                yield math.isclose(own, total, rel_tol=1e-3)

    found = list(matches())
    return len(found) if all(found) else 0
