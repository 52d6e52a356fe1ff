"""Sheets and cells, whatever file they came from."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter

from railbase.errors import Fault, InvalidInput, pointer
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import TABLES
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


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: dict[int, dict[int, Any]]
    """Values by row and column number, both from 1, without the empty ones."""
    delimiter: str | None = None
    """For a CSV file."""
    widths: dict[int, int] = field(default_factory=dict)
    """For a CSV file: each row's number of cells, the empty ones included."""

    def __str__(self) -> str:
        return f"{'File' if self.delimiter else 'Sheet'} {quote(self.name)}"


class Cell(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    heading: str = ""

    @property
    def value(self) -> Any:
        return self.sheet.rows[self.row].get(self.column)

    def __str__(self) -> str:
        heading = f" ({quote(self.heading)})" if self.heading else ""
        return f"{self.sheet}, row {self.row}, column {get_column_letter(self.column)}{heading}"


@dataclass(frozen=True)
class OutputSheet:
    """A sheet to write. Every row is as long as the header, and users' text in it is escaped already."""

    name: str
    header: list[str]
    rows: list[list[Any]]
    number_formats: dict[int, str] = field(default_factory=dict)
    """By column, from 0."""


class Unreadable(Exception):
    """A cell's content is not what its column needs."""

    def __init__(self, message: str, code: str = "wrong_type") -> None:
        super().__init__(message)
        self.code = code


def refusal(message: str, code: str = "invalid_file") -> InvalidInput:
    return InvalidInput([Fault(pointer="", code=code, message=message)])


def weight(value: Any) -> int:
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
            raise refusal(f"The sheets hold more than the limit of {self.limits.values:,} cells.", "limit_exceeded")

    def check_rows(self, table: str | None, rows: int) -> None:
        """`rows` are those with anything in them. The exact count of entries is checked once they are read."""
        if table in TABLES and rows > (most := getattr(self.limits, table)) + _OTHER_ROWS:
            message = f"The sheet of {table} has more rows than the limit of {most:,} {table}."
            raise InvalidInput([Fault(pointer=pointer(table), code="limit_exceeded", message=message)])


Page = OutputSheet
