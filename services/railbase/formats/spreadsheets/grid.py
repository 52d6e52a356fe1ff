"""Sheets and cells, whatever file they came from."""

from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from itertools import islice
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.parsing import quote

LAST_COLUMN = 16_384
# Room for the rows of a sheet that are no entries: titles, headers, totals and notes.
_OTHER_ROWS = 1000


class Percent(float):
    """A number that its cell shows as a percentage: 0.05 for 5%."""


@dataclass(frozen=True)
class Broken:
    """The content of a cell that holds no usable value."""

    reason: str


Content = str | int | float | date | time | timedelta | Broken
Row = dict[int, Content]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet of a workbook, or one CSV file."""

    name: str
    rows: dict[int, Row]
    """Values by row and column number, both from 1, without the empty ones."""
    position: int = 0
    """Among the sheets of its file. Messages come in this order."""
    delimiter: str | None = None
    """For a CSV file."""
    widths: dict[int, int] = field(default_factory=dict)
    """For a CSV file: each row's number of cells, the empty ones included."""
    copies: set[tuple[int, int]] = field(default_factory=set)
    """The cells that have their value from the first cell of a merged range."""
    labels: dict[int, str] = field(default_factory=dict)
    """By column: a unit that the number format writes behind its figures."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    """The cells whose text is struck through."""
    doubtful: set[tuple[int, int]] = field(default_factory=set)
    """Formulas whose saved result of 0 may never have been calculated."""
    title: str = ""
    """For a CSV file: its name without what the names of all the files have in common."""
    transposed: bool = False
    """Its rows are the columns of the file."""

    def own(self, row: int) -> Row:
        """The cells of a row, each merged range counted once."""
        return {column: value for column, value in self.rows[row].items() if (row, column) not in self.copies}

    def corner(self, size: int) -> "Sheet":
        """Its first rows and their first cells, which are enough to tell what it holds."""
        top = islice(self.rows.items(), size)
        return replace(self, rows={row: dict(islice(cells.items(), size)) for row, cells in top})

    def transpose(self) -> "Sheet":
        """The same cells with rows and columns exchanged. Messages still give their places in the file."""
        rows: dict[int, Row] = {}
        for row, cells in self.rows.items():
            for column, value in cells.items():
                rows.setdefault(column, {})[row] = value
        return replace(
            self,
            rows=dict(sorted(rows.items())),
            widths={},
            labels={},
            copies={cell[::-1] for cell in self.copies},
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            struck={cell[::-1] for cell in self.struck},
            doubtful={cell[::-1] for cell in self.doubtful},
            transposed=not self.transposed,
        )

    def __str__(self) -> str:
        return (_("File {name}") if self.delimiter else _("Sheet {name}")).format(name=quote(self.name))


class Cell(NamedTuple):
    """A place in a sheet. Without a column it is the whole row, and without a row too, the whole sheet."""

    sheet: Sheet
    row: int = 0
    column: int = 0
    heading: str = ""

    @property
    def value(self) -> Content | None:
        return self.sheet.rows[self.row].get(self.column)

    @property
    def order(self) -> tuple[int, int, int]:
        """The sheet, row and column as the file has them."""
        row, column = (self.column, self.row) if self.sheet.transposed else (self.row, self.column)
        return self.sheet.position, row, column

    @property
    def address(self) -> str:
        """As a formula would cite it, such as bases!B2."""
        row, column = self.order[1:]
        within = f"{get_column_letter(column) if column else ''}{row or ''}"
        return self.sheet.name + (f"!{within}" if row and column else f"!{within}:{within}" if within else "")

    def __str__(self) -> str:
        row, column = self.order[1:]
        place = str(self.sheet)
        if row:
            place = _("{place}, row {row}").format(place=place, row=row)
        if column:
            place = _("{place}, column {column}").format(place=place, column=get_column_letter(column))
        return f"{place} ({quote(self.heading)})" if self.heading else place


@dataclass(frozen=True)
class OutputSheet:
    """A sheet to write. Every row is as long as the header, and users' text in it is escaped already."""

    name: str
    header: list[str]
    rows: list[list[object]]
    number_formats: dict[int, str] = field(default_factory=dict)
    """By column, from 0."""
    row_formats: dict[int, str] | None = None
    """For a sheet of labels and values: number formats by row, from 0. Its cells are wrapped and set left."""


class Unreadable(Exception):
    """A cell's content is not what its column needs."""

    def __init__(self, message: str, code: str = "wrong_type", suggestion: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.suggestion = suggestion


def refusal(message: str, code: str = "invalid_file") -> InvalidInput:
    """The error for a fault of the whole file."""
    return InvalidInput([Fault(pointer="", code=code, message=message)])


def weight(value: object) -> int:
    """What a value counts for beyond its cell. A workbook stores a long text once, however many cells show it."""
    return len(value) // 100 if isinstance(value, str) else 0


class Allowance:
    """Holds all the sheets of one file to the limits, before the work of reading them is done."""

    def __init__(self, limits: InstanceLimits) -> None:
        self.limits = limits
        self._cells = 0

    def spend(self, cells: int) -> None:
        self._cells += cells
        if self._cells > self.limits.values:
            message = _("The sheets hold more than the limit of {limit:,} cells.")
            raise refusal(message.format(limit=self.limits.values), "limit_exceeded")

    def check_rows(self, table: str | None, rows: int) -> None:
        """`rows` are those with anything in them. The exact count of entries is checked once they are read."""
        if table and rows > (most := getattr(self.limits, table, self.limits.values)) + _OTHER_ROWS:
            message = _("The sheet of {table} has more rows than the limit of {limit:,} {table}.")
            fault = Fault(
                pointer=pointer(table), code="limit_exceeded", message=message.format(table=table, limit=most)
            )
            raise InvalidInput([fault])
