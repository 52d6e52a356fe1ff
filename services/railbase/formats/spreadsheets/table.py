"""A table as it stands in a sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from railbase.formats.spreadsheets.fields import TRIPS
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import Cell, Content, Sheet, Unreadable
from railbase.formats.spreadsheets.headers import Column, Scope
from railbase.formats.spreadsheets.text import Known, read_id

_KEYS = {**dict.fromkeys(TRIPS, ("hub", "base", "site", "from", "to")), "closures": ("road",)}


@dataclass(eq=False)
class Table:
    """The part of one table of the instance that one sheet holds."""

    scope: Scope
    sheet: Sheet
    header: int = 0
    """The row of the header, or the lower of its two."""
    columns: list[Column] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    strangers: list[Cell] = field(default_factory=list)
    """The headings of the columns that are not understood."""
    defines: bool = True
    """Its rows are new entries. Otherwise they add figures to the entries whose ids they give."""
    across: str | None = None
    """For a matrix of costs: the field, such as "site", that its columns stand for."""
    hub: str | None = None
    """For the paths of one hub that a title or the sheet's name gives."""
    findings: Findings = field(default_factory=Findings)

    @property
    def kind(self) -> str:
        return self.scope.kind

    @property
    def readable(self) -> bool:
        return not self.findings.faults

    @property
    def keys(self) -> list[Column]:
        """The columns that say what a row is about."""
        fields = _KEYS.get(self.kind, ("id", "base"))
        return [column for column in self.columns if column.field in fields]

    @cached_property
    def trips(self) -> set[frozenset[tuple[str | None, str]]]:
        """For a table of costs: the places that each of them joins, with what each is to it."""
        across = [[(self.across, column.key)] for column in self.columns if column.key] or [[]]
        hub, keys = [("hub", self.hub)] if self.hub else [], self.keys
        ends = ([(one.field, str(self.sheet.rows[row].get(one.number))) for one in keys] for row in self.rows)
        return {frozenset((*names, *key, *hub)) for names in ends for key in across}

    def cell(self, row: int, column: Column) -> Cell:
        return Cell(self.sheet, row, column.number, column.heading)

    def column(self, name: str) -> Column | None:
        """The column of this field that is not for one stage or material only."""
        return next((column for column in self.columns if column.meaning == (name, None, None)), None)

    def has(self, *fields: str) -> bool:
        return any(column.field in fields for column in self.columns)

    def values(self, number: int) -> list[Content]:
        return [self.sheet.rows[row][number] for row in self.rows if number in self.sheet.rows[row]]

    def mostly_among(self, number: int, known: Known) -> bool:
        """Whether most cells of a column refer to these ids."""
        values = self.values(number)
        return 2 * sum(bool(known.named(value)) for value in values) > len(values)

    def ids(self, name: str = "id") -> Iterator[tuple[int, str]]:
        """Each row with its id in the column of this field."""
        if column := self.column(name):
            for row in self.rows:
                try:
                    if (value := self.sheet.rows[row].get(column.number)) is not None:
                        yield row, read_id(value)
                except Unreadable:
                    continue  # Reported when its row is read.

    def relabel(self, column: Column, name: str) -> None:
        self.columns[self.columns.index(column)] = column._replace(field=name)

    def disown(self, column: Column) -> None:
        """Its heading is known, but here it means something else."""
        self.columns.remove(column)
        self.strangers.append(self.cell(self.header, column))

    def adopt(self, stranger: Cell, name: str, unit: str = "") -> None:
        self.strangers.remove(stranger)
        self.columns.append(Column(stranger.column, stranger.heading, name, unit))
        self.columns.sort(key=lambda column: column.number)
