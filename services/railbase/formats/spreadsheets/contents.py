"""The tables of a file, and the sheets that are yet to be read."""

from collections import Counter
from collections.abc import Iterable

from railbase.formats.spreadsheets.fields import FIELDS, PLACES
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.headings import sheet_name_of
from railbase.formats.spreadsheets.rows import Mentions
from railbase.formats.spreadsheets.settings import Setting
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.vocabulary import is_comment, read_sheet_name, stem
from railbase.i18n import _
from railbase.parsing import Suggester


class Contents:
    """Each sheet starts out `unread`, and leaves that as its tables are taken."""

    def __init__(self, sheets: list[Sheet], findings: Findings) -> None:
        self.tables: dict[str, list[Table]] = {kind: [] for kind in FIELDS if kind != "settings"}
        """The parts of each table, those that define its entries first."""
        self.settings: list[Setting] = []
        self.ids = {kind: Known(()) for kind in (*FIELDS, "places")}
        """By table; "places" has the ids that a road can end at."""
        self.unread = {
            sheet: read_sheet_name(sheet.title or sheet.name)
            for sheet in sheets
            if sheet.rows and not is_comment(stem(sheet.name))
        }
        self.findings, self.suggester, self.mentions = findings, Suggester(), Mentions(sheets)

    def all_tables(self) -> list[Table]:
        return [table for parts in self.tables.values() for table in parts]

    def claiming(self, *roles: str | None) -> list[Sheet]:
        """The unread sheets that are named for these roles, the likeliest first."""
        names = {sheet: name for sheet, name in self.unread.items() if name.role in roles}
        current = (sheet for sheet, name in names.items() if name.exact or not name.superseded)
        return sorted(current, key=lambda sheet: (not names[sheet].exact, bool(names[sheet].rest), names[sheet].rank))

    def take(self, table: Table, sheet: Sheet, *, as_named: bool | None = None) -> None:
        """Adds a table of `sheet`. Unless it is read `as_named`, a warning says what it was read as."""
        self.add(table)
        name = self.unread.pop(sheet, None)
        if name and not (name.exact and not name.continues if as_named is None else as_named):
            role = name.role if table.scope.subject and name.role else table.kind
            message = _('It is read as "{table}".').format(table=sheet_name_of(role))
            self.findings.warn(Cell(sheet), "sheet_taken", message)

    def add(self, table: Table) -> None:
        self.tables[table.kind].append(table)
        if table.defines:
            self.ids[table.kind] = _known(one for one in self.tables[table.kind] if one.defines)
            if table.kind in PLACES:
                self.ids["places"] = joined([self.ids[kind] for kind in PLACES])

    def counts(self) -> dict[str, int]:
        """The number of entries in each table, before they are read."""

        def entries(table: Table) -> int:
            if table.across:
                return sum(len(table.values(column.number)) for column in table.columns if column.key)
            return len(table.rows) if table.defines else 0

        counts = {kind: sum(map(entries, tables)) for kind, tables in self.tables.items()}
        return counts | {"sites": len(self.ids["sites"].ids)}  # A site may have a row for each stage.


def _known(tables: Iterable[Table]) -> Known:
    ids: list[str] = []
    names: set[tuple[str, str]] = set()
    for table in tables:
        by_row = dict(table.ids())
        ids += by_row.values()
        names |= {(name, by_row[row]) for row, name in table.ids("name") if row in by_row}
    return Known(ids, _unique(sorted(names)))


def joined(tables: list[Known]) -> Known:
    """The ids of several tables as one."""
    names = [pair for known in tables for pair in known.names.items()]
    return Known((one for known in tables for one in known.ids), _unique(names))


def _unique(names: list[tuple[str, str]]) -> dict[str, str]:
    repeats = Counter(name for name, _id in names)
    return {name: one for name, one in names if repeats[name] == 1}
