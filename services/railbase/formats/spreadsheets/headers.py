"""Which rows of a sheet are its header, and what each heading means."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import NamedTuple

from railbase.formats.spreadsheets.fields import KEYED, SERIES
from railbase.formats.spreadsheets.grid import Content, Sheet
from railbase.formats.spreadsheets.numbers import looks_typed
from railbase.formats.spreadsheets.spelling import LONGEST_HEADING, fold
from railbase.formats.spreadsheets.synonyms import COLUMNS
from railbase.formats.spreadsheets.text import Known, read_id
from railbase.formats.spreadsheets.units import declared_unit, names_and_units
from railbase.formats.spreadsheets.vocabulary import field_and_unit, is_among, is_comment

ID_HEADINGS = {fold(name) for name in COLUMNS["id"]}
# How many rows of titles and remarks may stand above a header.
TOP = 30
# How many of a row's cells show whether it is the header.
_WIDE = 100


class Scope(NamedTuple):
    """What a sheet is read as."""

    kind: str
    """The table."""
    ids: Mapping[str, Known]
    """By table, the ids found so far."""
    subject: str | None = None
    """The one field of the table that the sheet is named for."""


class Column(NamedTuple):
    number: int
    heading: str
    field: str
    unit: str = ""
    stage: str | None = None
    """For a column that holds one stage's demand or deviation."""
    key: str | None = None
    """For a column that holds the figures of one material or road, or in a matrix the costs to one place."""

    @property
    def meaning(self) -> tuple[str, str | None, str | None]:
        return self.field, self.stage, self.key

    def with_unit(self, *texts: str) -> "Column":
        """With what other places than its heading say of its unit, a line for each."""
        return self._replace(unit="\n".join([self.unit, *(text.replace("\n", " ") for text in texts if text)]))


class Header(NamedTuple):
    first: int
    last: int
    """The same row, unless the header has two."""
    headings: dict[int, str]
    columns: dict[int, Column]
    """Those whose headings are understood."""


def find_header(scope: Scope, sheet: Sheet) -> Header:
    """The first row near the top, or pair of rows, with the most known headings."""

    def rank(header: Header) -> tuple[int, int, bool]:
        columns, cells = header.columns.values(), sheet.own(header.first).values()
        # A title such as 集散中心 could head the id column too.
        is_title = len(cells) == 1 and fold(str(*cells)) not in ID_HEADINGS
        named = {column.field for column in columns if column.stage is None and column.key is None}
        return len(named), len({column.meaning for column in columns}), not is_title

    corner = sheet.corner(_WIDE)
    best = _one_row(scope, sheet, max(islice(sheet.rows, TOP), key=lambda row: rank(_one_row(scope, corner, row))))
    for upper in (best.first, best.first - 1):
        pair = _two_rows(scope, sheet, upper) if upper in sheet.rows and upper + 1 in sheet.rows else None
        if pair and rank(pair)[1] > rank(best)[1]:
            return pair
    return best


def heading_text(value: Content | None) -> str:
    """A cell as messages quote it."""
    return "" if value is None else str(value).strip()[:LONGEST_HEADING]


def _one_row(scope: Scope, sheet: Sheet, row: int) -> Header:
    cells = sheet.rows[row]
    columns = {number: column for number, value in cells.items() if (column := _column(scope, number, value))}
    return Header(row, row, {number: heading_text(value) for number, value in cells.items()}, columns)


def _two_rows(scope: Scope, sheet: Sheet, row: int) -> Header | None:
    """With "demand" and "deviation" spread above their stages, or the stages above those."""
    upper, lower = _one_row(scope, sheet, row), _one_row(scope, sheet, row + 1)
    header, group = Header(row, row + 1, {}, {}), ""
    for number in sorted({*upper.headings, *lower.headings}):
        above, below = upper.headings.get(number), lower.headings.get(number)
        group, own = above or group, upper.columns.get(number)
        if below is None or below == above:
            header.headings[number], column = group, own
        elif own and own.field == "id":
            return None  # The lower row is an entry.
        else:
            value = sheet.rows[row + 1][number]
            both = f"{group} {read_id(value) if isinstance(value, int | float) else below}"
            column = _column(scope, number, both) or lower.columns.get(number)
            if not column and looks_typed(value):
                return None
            header.headings[number], column = below, column or own
        if column:
            header.columns[number] = column._replace(heading=header.headings[number])
    return header


def _column(scope: Scope, number: int, value: Content) -> Column | None:
    heading = heading_text(value)
    found = field_and_unit(scope.kind, value, scope.subject)
    # On the sheet of demand, a stage's id outranks a vague heading such as "quantity".
    is_vague = found and found[0] == scope.subject and not is_among(value, COLUMNS[found[0]])
    if found and not (is_vague and heading in scope.ids["stages"].ids):
        return Column(number, heading, *found)
    if scope.kind not in KEYED or not isinstance(value, str | int | float):
        return None
    noun, fields = KEYED[scope.kind]
    stages, keys = scope.ids["stages"] if scope.kind == "sites" else Known(()), scope.ids[f"{noun}s"]
    usual, text = scope.subject if scope.subject in fields else fields[0], read_id(value)
    assert usual is not None
    if usual in SERIES and (stage := stages.find(text)):
        return Column(number, heading, usual, stage=stage)
    if key := keys.find(text):
        return Column(number, heading, usual, key=key)
    if is_comment(text) or len(text) > LONGEST_HEADING or not (stages.ids or keys.ids):
        return None
    for name, unit in names_and_units(text):
        ways = [(usual, name), *((field, name.replace(word, "", 1)) for word, field in _words(fields) if word in name)]
        for field, rest in ways:
            for stage, key in _stages_and_keys(rest, stages, keys):
                if stage is None or field in SERIES:
                    return Column(number, heading, field, unit, stage, key)
    return None


@cache
def _words(fields: tuple[str, ...]) -> list[tuple[str, str]]:
    """Longest first, so that "demand deviation" is not taken for demand."""
    return sorted(((fold(name), field) for field in fields for name in COLUMNS[field]), key=lambda w: -len(w[0]))


def _stages_and_keys(text: str, stages: Known, keys: Known) -> Iterator[tuple[str | None, str | None]]:
    """What is left of a heading such as "stage 1 deviation", "price of steel" or "Demand T1 cement"."""
    shorter = (text.replace(word, "", 1) for word in (*COLUMNS["stage"], "of") if word in text)
    for name in (text, *shorter):
        if stage := stages.by_letters(name):
            yield stage, None
        if key := keys.by_letters(name):
            yield None, key
        for cut in range(1, len(name)) if stages.ids and keys.ids else ():
            for one, other in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
                if (stage := stages.by_letters(one)) and (key := keys.by_letters(other)):
                    yield stage, key


def units_above(sheet: Sheet, header: int) -> dict[int, str]:
    """The units that titles state: by column for a heading above a group of columns, and under 0 for all."""
    units = {}
    for row in (row for row in islice(sheet.rows, TOP) if row < header):
        own, first = sheet.own(row), min(sheet.rows[header])
        for number, value in sheet.rows[row].items():
            if not is_comment(value) and (unit := declared_unit(value)):
                for_all = len(own) == 1 and (min(own) <= first or ":" in str(value).replace("：", ":"))
                units[0 if for_all else number] = unit
    return units
