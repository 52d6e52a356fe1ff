"""From a cell to the value of its field."""

import contextlib
import json
import re
from collections.abc import Callable, Iterator

from railbase.formats.spreadsheets import fields
from railbase.formats.spreadsheets.contents import Contents
from railbase.formats.spreadsheets.conversion import Conversion, Figures
from railbase.formats.spreadsheets.findings import did_you_mean, sentences
from railbase.formats.spreadsheets.grid import Cell, Content, Unreadable
from railbase.formats.spreadsheets.headers import Column
from railbase.formats.spreadsheets.numbers import (
    STATUS_WORDS,
    date_orders,
    decimal_marks,
    flag_words,
    is_percentage,
    looks_numeric,
    read_date,
    read_flag,
    read_moment,
    read_number,
)
from railbase.formats.spreadsheets.spelling import plain
from railbase.formats.spreadsheets.synonyms import CLOSED, MONTHS, NOTHING, OPEN, UNLIMITED
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.text import read_id, read_name
from railbase.formats.spreadsheets.units import measures
from railbase.i18n import _
from railbase.parsing import Suggester, quote

_WITHOUT_LIMIT = ("capacity", "build_budget", "max_unit_cost")
_BY_KEY = {field: f"{noun}s" for noun, names in fields.KEYED.values() for field in names if field != "closed_roads"}
_LINE = re.compile(r"(?:srid=4326;)?\s*(?:multi)?linestring[ z]*(?:empty|\(\(?([^()]*)\)\)?)")

Read = Callable[[Content], object]


class CellReaders:
    """Reads each column as all the columns together show that it is meant: its unit, decimal mark and kind of dates."""

    def __init__(self, contents: Contents) -> None:
        self._ids = contents.ids
        self._suggester = Suggester()
        figures = list(_figures(contents))
        self._marks = _decimal_marks(figures)
        labels = {column.field: str(cell.value or "") for cell, column in contents.settings}
        staged, mixed = len(self._ids["stages"].ids) > 0, len(self._ids["materials"].ids) > 1
        self._conversion = Conversion(figures, labels, contents.findings, staged=staged, mixed=mixed)
        self._setting_dates = date_orders(cell.value for cell, one in contents.settings if one.field in fields.DATES)

    def of_setting(self, cell: Cell, column: Column) -> Read:
        return self._reader(column, cell.sheet.position, [], self._setting_dates)

    def of_column(self, table: Table, column: Column) -> Read:
        dated = (one for one in table.columns if one.field in (*fields.DATES, *fields.MOMENTS))
        is_date = column.field in (*fields.DATES, *fields.MOMENTS)
        orders = date_orders(value for one in dated for value in table.values(one.number)) if is_date else set()
        marked = column.field in fields.FLAGS or (column.field == "closed_roads" and column.key)
        values = table.values(column.number) if marked else []
        return self._reader(column, table.sheet.position, values, orders)

    def _reader(self, column: Column, sheet: int, marks: list[Content], orders: set[str]) -> Read:
        field = column.field
        if field in fields.NUMBERS:
            return self._numbers(column, self._marks.get(sheet))
        if field in fields.REFERENCES:
            return lambda value: self._reference(fields.REFERENCES[field], value)
        if field == "closed_roads" and column.key:
            return _closed_reader(column, marks)
        if field in fields.LISTS:
            known = self._ids[fields.LISTS[field]]
            return lambda value: [] if _is_nothing(value) and not known.named(value) else known.several(value)
        if field in fields.FLAGS:
            words = flag_words(marks) | (STATUS_WORDS if field in ("existing", "status") else {})
            return lambda value: read_flag(value, words)
        if field in fields.DATES:
            return lambda value: read_date(value, orders)
        if field in fields.MOMENTS:
            return lambda value: None if _is_nothing(value) else read_moment(value, orders)
        readers: dict[str, Read] = {"id": read_id, "geometry": _line, "months": _months, "columns": _texts_by_key}
        return readers.get(field, read_name)

    def _reference(self, kind: str, value: Content) -> str:
        """An unknown id is left to the instance's checks, unless it is close to a name, which they do not know of."""
        known = self._ids[kind]
        if name := known.named(value):
            return name
        text = read_id(value)
        near_id = known.names and self._suggester.closest(kind, text, known.ids)
        if known.names and not near_id and (near := self._suggester.closest(f"{kind} name", text, known.names)):
            message = sentences(_("Nothing has the id or name {text}.").format(text=quote(text)), did_you_mean(near))
            raise Unreadable(message, "unknown_id", near)
        return text

    def _numbers(self, column: Column, mark: str | None) -> Read:
        field, factor = column.field, self._conversion.factor(column)
        in_shares = field in fields.SHARES or (field == "deviation" and is_share(column))
        small = field in fields.SMALL_NUMBERS

        def one(value: object) -> float | None:
            if isinstance(value, str) and field in _WITHOUT_LIMIT and plain(value) in UNLIMITED:
                return None
            if not in_shares and is_percentage(value):
                hint = _('For shares of the demand, add "(%)" to the heading.') if field == "deviation" else None
                raise Unreadable(sentences(_("Must be an amount, not a percentage."), hint))
            number = read_number(value, mark, small=small, factor=factor)
            return int(number) if field == "alternatives" and number.is_integer() else number

        def read(value: Content) -> object:
            if not isinstance(value, str) or looks_numeric(value):
                return one(value)
            if field == "closure_duration":
                return [one(part) for part in _parts(value)]
            if field in _BY_KEY and column.key is None and (pairs := _pairs(value)) is not None:
                return {self._ids[_BY_KEY[field]].one(key): one(amount) for key, amount in pairs.items()}
            return one(value)

        return read


def is_share(column: Column) -> bool:
    """Whether its heading says percent, per mille or the like."""
    return "share" in measures(column.unit, column.field)


def _figures(contents: Contents) -> Iterator[Figures]:
    for table in (table for parts in contents.tables.values() for table in parts if table.readable):
        # The columns of one field and unit, such as those of a matrix, are spoken of once.
        groups: dict[tuple[str, str], Figures] = {}
        for column in (column for column in table.columns if column.field in fields.NUMBERS):
            first = Figures(table.cell(table.header, column), column, [])
            groups.setdefault((column.field, column.unit), first).values.extend(table.values(column.number))
        yield from groups.values()
    for cell, column in contents.settings:
        if column.field in fields.NUMBERS and cell.value is not None:
            yield Figures(cell, column, [cell.value])


def _decimal_marks(columns: list[Figures]) -> dict[int, str | None]:
    """By sheet. Its own numbers decide; failing that, those of the sheets saved like it; or else its delimiter."""
    shown: dict[int, set[str]] = {}
    delimiters, with_commas = {}, set()
    for place, column, values in columns:
        position, delimiter = place.sheet.position, place.sheet.delimiter
        marks = decimal_marks(values)
        # Coordinates are pasted from maps with a point, whatever the planner's own decimal mark.
        if column.field in ("lat", "lon") and delimiter != ",":
            marks.discard(".")
        shown.setdefault(position, set()).update(marks)
        delimiters[position] = delimiter
        if any(isinstance(value, str) and "," in value and looks_numeric(value) for value in values):
            with_commas.add(position)
    found = {}
    for position, own in shown.items():
        marks = own or {mark for other in shown if delimiters[other] == delimiters[position] for mark in shown[other]}
        by_delimiter = not marks and delimiters[position] == "," and position not in with_commas
        found[position] = "." if by_delimiter else next(iter(marks)) if len(marks) == 1 else None
    return found


def _is_nothing(value: Content) -> bool:
    return str(value).strip().casefold() in NOTHING


def _closed_reader(column: Column, marks: list[Content]) -> Read:
    """For a column that is headed by a road. A bare 1 or yes could mean that it is open as well as closed."""
    words = dict.fromkeys(CLOSED, True) | dict.fromkeys(OPEN, False) | dict.fromkeys(("x", "×", "✗", "✘"), True)
    says_closed = any(word in plain(column.heading) for word in CLOSED) and plain(column.heading) != plain(
        column.key or ""
    )
    words |= flag_words(marks) if says_closed else {}

    def read(value: Content) -> object:
        if (closed := words.get(plain(str(value)))) is None and not _is_nothing(value):
            raise Unreadable(_('Must be "open" or "closed", not {text}.').format(text=quote(value)), "ambiguous")
        return [column.key] if closed else []

    return read


def _json(text: str) -> object:
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(text)
    return None


def _parts(text: str) -> list[object]:
    """The items of "2; 5; 9" or of a JSON list."""
    if isinstance(items := _json(text), list):
        return items
    return [part for part in re.split(r"[;；、|\n]|[,，]\s|，", text) if part.strip()]


def _pairs(text: str) -> dict[str, object] | None:
    """The keys and values of "steel: 500; cement: 80" or of a JSON object."""
    if isinstance(items := _json(text), dict):
        return items
    parts = [re.split("[:：=]", part) for part in re.split(r"[;；\n]|[,，]\s|，", text) if part.strip()]
    pairs: dict[str, object] = {part[0].strip(): part[1].strip() for part in parts if len(part) == 2}
    return pairs if parts and len(pairs) == len(parts) else None


def _texts_by_key(value: Content) -> object:
    pairs = _pairs(read_name(value))
    if pairs is None:
        raise Unreadable(_('Must be pairs such as "id: OSM_ID; name: NAME", not {text}.').format(text=quote(value)))
    return pairs


def _line(value: Content) -> object:
    """Well-known text, as QGIS exports it, or a JSON list."""
    text = read_name(value)
    if isinstance(points := _json(text), list):
        return points
    if line := _LINE.fullmatch(text.casefold()):
        with contextlib.suppress(ValueError):
            return [[float(number) for number in point.split()[:2]] for point in (line[1] or "").split(",") if point]
    message = _('Must be a line such as "LINESTRING (100.9 31.2, 100.5 31.4)", longitude first, not {text}.')
    raise Unreadable(message.format(text=quote(value)))


def _months(value: Content) -> object:
    """Numbers, names or ranges, such as "6; 7; 8", "Jun-Aug" or "11月至2月"."""

    def number(word: str) -> int:
        named = [index for index, name in enumerate(MONTHS, 1) if len(word) > 2 and name.startswith(word)]
        if not named and not (word.isdecimal() and len(word) < 3 and 1 <= int(word) <= 12):
            raise Unreadable(_('Must be months such as "6; 7; 8" or "Nov-Feb", not {text}.').format(text=quote(value)))
        return named[0] if named else int(word)

    months = []
    text = re.sub(r"\s*(?:[-–—~至到]|\bto\b)\s*", "-", plain(read_id(value)).replace("月", ""))
    for part in re.findall(r"[^\s;,、|\[\]]+", text):
        first, last = number(part.partition("-")[0]), number(part.rpartition("-")[2])
        months += [(first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1)]
    return months
