"""Which sheet holds which table."""

from collections import Counter

from railbase.formats.spreadsheets.fields import FIELDS, KEYED, NUMBERS, PLACES, REQUIRED, SERIES, SIDE_SHEETS, TRIPS
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.headers import Scope
from railbase.formats.spreadsheets.headings import sheet_name_of
from railbase.formats.spreadsheets.mixed_sheets import places_by_id, places_by_type
from railbase.formats.spreadsheets.numbers import looks_numeric
from railbase.formats.spreadsheets.rows import Mentions
from railbase.formats.spreadsheets.settings import Setting, find_settings
from railbase.formats.spreadsheets.strays import looks_like, name_hidden_cells, name_stray_columns, name_stray_sheet
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import find_table, require, resort_to
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.trips import find_trips, has_trips, is_rival, sort_trips
from railbase.formats.spreadsheets.vocabulary import SheetName, is_comment, output_named, read_sheet_name, stem
from railbase.i18n import _
from railbase.parsing import Suggester, quote

# Each is read after those whose ids can head its columns.
_ORDER = (
    *("stages", "materials", "bases", "hubs", "sites", "junctions", "roads"),
    *("road_classes", "sizes", "conditions", "scenarios", "closures", "seasons"),
)
_TRIP_ROLES = ("paths", "legs", "costs", "distances")
# A sheet of one of these names must be that table. One called "materials" or "prices" may be the planner's own.
_CERTAIN = ("stages", "hubs", "bases", "sites", "junctions", "roads", "paths", "scenarios", *SERIES)


class Contents:
    """The tables and settings of a file. Each sheet, column and row is in one of them, or among the `findings`."""

    def __init__(self, sheets: list[Sheet], findings: Findings) -> None:
        self.tables: dict[str, list[Table]] = {kind: [] for kind in FIELDS if kind != "settings"}
        """The parts of each table, those that define its entries first."""
        self.settings: list[Setting] = []
        self.ids = {kind: Known(()) for kind in (*FIELDS, "places")}
        """By table; "places" has the ids that a road can end at."""
        self.findings = findings
        self._suggester, self._mentions = Suggester(), Mentions(sheets)
        self._unread = {
            sheet: read_sheet_name(sheet.title or sheet.name)
            for sheet in sheets
            if sheet.rows and not is_comment(stem(sheet.name))
        }
        self._read_settings()
        for kind in _ORDER:
            self._read_table(kind)
        self._read_coordinates()
        self._read_trips()
        self._name_what_is_left()

    def counts(self) -> dict[str, int]:
        """The number of entries in each table, before they are read."""

        def entries(table: Table) -> int:
            if table.across:
                return sum(len(table.values(column.number)) for column in table.columns if column.key)
            return len(table.rows) if table.defines else 0

        counts = {kind: sum(map(entries, tables)) for kind, tables in self.tables.items()}
        return counts | {"sites": len(self.ids["sites"].ids)}  # A site may have a row for each stage.

    def _claiming(self, *roles: str) -> list[Sheet]:
        """The unread sheets that are named for these roles, the likeliest first."""
        names = {sheet: name for sheet, name in self._unread.items() if name.role in roles}
        current = (sheet for sheet, name in names.items() if name.exact or not name.superseded)
        return sorted(current, key=lambda sheet: (not names[sheet].exact, bool(names[sheet].rest), names[sheet].rank))

    def _read_settings(self) -> None:
        for sheet in self._claiming("settings"):
            findings = Findings()
            settings = find_settings(sheet, findings, self._suggester)
            has_figures = any(setting.column.field in NUMBERS for setting in settings)
            if not self.settings and (has_figures or self._unread[sheet].exact):
                self.settings = settings
                self.findings.add(findings)
                del self._unread[sheet]
                for cell in (cell for cell, _column in settings if cell.row in sheet.hidden_rows or sheet.hidden):
                    message = _('This is hidden, and is used. To leave it out, delete it or start it with "#".')
                    self.findings.warn(cell, "hidden", message)

    def _find(self, kind: str, sheet: Sheet, subject: str | None = None) -> Table:
        defines = subject is None or not self.tables[kind]
        table = find_table(Scope(kind, self.ids, subject), sheet, self._mentions, defines=defines)
        if subject and not (_fits(table) and self._is_about_known(table)):
            turned = find_table(table.scope, sheet.transpose(), self._mentions, defines=defines)
            table = turned if _fits(turned) and self._is_about_known(turned) else table
        return table

    def _is_about_known(self, table: Table) -> bool:
        return table.defines or any(self.ids[table.kind].named(name) for _row, name in table.ids())

    def _take(self, table: Table, sheet: Sheet | None = None) -> None:
        """Adds a table, and says what a sheet was read as if its name left that open."""
        self.tables[table.kind].append(table)
        name = self._unread.pop(sheet, None) if sheet else None
        if sheet and name and (not name.exact or name.continues):
            role = name.role if table.scope.subject and name.role else table.kind
            message = _('It is read as "{table}".').format(table=sheet_name_of(role))
            self.findings.warn(Cell(sheet), "sheet_taken", message)
        if table.defines:
            self._update_ids(table.kind)

    def _update_ids(self, kind: str) -> None:
        ids, names = [], []
        for table in (table for table in self.tables[kind] if table.defines):
            by_row = dict(table.ids())
            ids += by_row.values()
            names += {(name, by_row[row]) for row, name in table.ids("name") if row in by_row}
        repeats = Counter(name for name, _id in names)
        self.ids[kind] = Known(ids, {name: one for name, one in names if repeats[name] == 1})
        if kind in PLACES:
            self.ids["places"] = _joined([self.ids[kind] for kind in PLACES])

    def _read_table(self, kind: str) -> None:
        if kind == "bases":
            self._read_mixed_sheet()
        for sheet in self._claiming(kind):
            name, table = self._unread[sheet], self._find(kind, sheet)
            if kind == "roads" and not table.has("id") and name.rank > 5:
                self._unread[sheet] = name._replace(role="costs")  # "links" with no ids are trips.
            elif self.tables[kind]:
                if name.continues and _fits(table):
                    self._take(table, sheet)
            elif (_fits(table) if name.exact else _fits(table) and _has_figures(table)) or (
                name.exact and kind in _CERTAIN and name.rank < 6
            ):
                self._take(table, sheet)
        if kind in ("bases", "sites") and not self.tables[kind]:
            self._read_by_content(kind)
        for role, (owner, subject) in SIDE_SHEETS.items():
            if owner == kind:
                self._read_side_sheets(role, kind, subject)
        if kind == "sites" and not self.tables["materials"]:
            self.ids["materials"] = Known(name for table in self.tables[kind] for _row, name in table.ids("material"))

    def _read_mixed_sheet(self) -> None:
        """One list of places, with a column that says which are bases and which are sites."""
        for sheet, name in list(self._unread.items()) if not self._claiming("bases") else ():
            if name.role in (None, "junctions", "coordinates", "sites") and not name.superseded:
                tables = places_by_type(sheet, self.ids, self._mentions)
                for table in tables:
                    self._take(table)
                if tables:
                    del self._unread[sheet]
                    return

    def _read_by_content(self, kind: str) -> None:
        """Without a sheet named for the bases or the sites, the only one that has their figures holds them."""
        fields = ("build_cost", "capacity") if kind == "bases" else ("demand",)
        roles = (None, "coordinates", *PLACES)
        sheets = [sheet for sheet, name in self._unread.items() if name.role in roles and not name.superseded]
        # Each place may be a site and a candidate base at once.
        sheets += [table.sheet for table in self.tables["bases"] if table.defines and not table.scope.subject]
        found = [
            table for sheet in sheets if _fits(table := self._find(kind, sheet)) and any(map(table.column, fields))
        ]
        found = [table for table in found if table.has(fields[0])] or found
        if len(found) == 1:
            if found[0].sheet in self._unread:
                self._unread[found[0].sheet] = SheetName(kind)
            self._take(found[0], found[0].sheet)

    def _read_side_sheets(self, role: str, kind: str, subject: str) -> None:
        for sheet in self._claiming(role):
            name, table = self._unread[sheet], self._find(kind, sheet, subject)
            qualified = self._qualify(table, name)
            is_first = not any(other.scope.subject == subject for other in self.tables[kind])
            fits = _fits(table) and self._is_about_known(table) and (kind in ("bases", "sites") or not table.defines)
            if (fits and (is_first or qualified or name.continues)) or (
                is_first
                and name.exact
                and role in _CERTAIN
                and not find_trips(sheet, name, self.ids, self._mentions)[1:]
            ):
                if qualified:
                    self._unread[sheet] = name._replace(exact=True, rest="")
                self._take(table, sheet)

    def _qualify(self, table: Table, name: SheetName) -> bool:
        """Gives the figures on a sheet such as "demand steel", "demand T1" or "deviation (%)" what its name adds."""
        keys = self.ids[f"{KEYED[table.kind][0]}s"] if table.kind in KEYED else Known(())
        key = keys.by_letters(name.rest) or keys.names.get(name.rest)
        by_stage = table.kind == "sites" and not table.has("stage") and not any(one.stage for one in table.columns)
        stage = self.ids["stages"].by_letters(name.rest) if by_stage else None
        for index, column in enumerate(table.columns):
            if column.field == table.scope.subject:
                unit = column.unit if key or stage else f"{column.unit} \n{name.rest}"
                table.columns[index] = column._replace(key=column.key or key, stage=column.stage or stage, unit=unit)
        return bool(key or stage)

    def _read_coordinates(self) -> None:
        for sheet in self._claiming("coordinates"):
            for table in places_by_id(sheet, self.ids, self._mentions):
                self._unread.pop(sheet, None)
                self._take(table)

    def _read_trips(self) -> None:
        taken: list[tuple[Table, SheetName]] = []
        routed = any(any(table.ids("from")) for table in self.tables["roads"])
        unnamed = [
            sheet for sheet, name in self._unread.items() if name.role not in _TRIP_ROLES and not name.superseded
        ]
        for sheet in (*self._claiming("paths", "legs", "costs"), *self._claiming("distances"), *unnamed):
            name, priced = self._unread[sheet], routed or any(table.rows for table, _name in taken)
            if priced and name.role not in ("paths", "legs", "costs"):
                continue
            table, *edges = find_trips(sheet, name, self.ids, self._mentions)
            certain = name.exact and name.role == "paths" and not taken
            if certain or (has_trips(table) and not any(is_rival(table, name, *other) for other in taken)):
                if table.hub or (name.role == "legs" and not name.continues):
                    self._unread[sheet] = name._replace(exact=True, rest="")
                elif name.role not in _TRIP_ROLES:
                    self._unread[sheet] = SheetName(None)
                table.columns = [column._replace(unit=f"{column.unit} \n{name.rest}") for column in table.columns]
                taken.append((table, name))
                for edge in edges:
                    edge.defines = not self.tables[edge.kind]
                    self._take(edge)
            elif name.role == "costs" and _fits(table := self._find("bases", sheet, "build_cost")):
                self._take(table, sheet)
        sort_trips(taken)
        for table, _name in taken:
            self._take(table, table.sheet)

    def _name_what_is_left(self) -> None:
        for kind, field in (("bases", "capacity"), ("bases", "build_cost"), ("sites", "demand")):
            if self.tables[kind] and not any(table.has(field) for table in self.tables[kind]):
                resort_to(self.tables[kind][0], field, numbers_only=True)
        every_id = _joined(list(self.ids.values()))
        tables = [table for parts in self.tables.values() for table in parts]
        for table in tables:
            if table.kind not in TRIPS:
                require(table, REQUIRED[table.kind] if table.defines else ("id",))
            self.findings.add(table.findings)
            # Another table on the same rows has read the columns that this one does not know.
            shared = [other for other in tables if other.sheet is table.sheet and other.rows[:1] == table.rows[:1]]
            read = {column.number for other in shared for column in other.columns}
            table.strangers = [cell for cell in table.strangers if cell.column not in read and table is shared[0]]
            if table.columns and (table.kind != "sites" or all(part.readable for part in self.tables["stages"])):
                name_stray_columns(table, every_id, self.findings, self._suggester)
            name_hidden_cells(table, self.findings)
        for sheet, name in self._unread.items():
            self._name_sheet(sheet, name)

    def _name_sheet(self, sheet: Sheet, name: SheetName) -> None:
        harmless = name.superseded or name.role == "distances" or output_named(sheet.name)
        role = None if harmless else looks_like(sheet, name, self.ids, self._mentions)
        kind, subject = SIDE_SHEETS.get(name.role or "", (name.role, None))
        rivals = [table.sheet for table in self.tables.get(kind or "", ()) if table.scope.subject == subject]
        rivals += [setting.cell.sheet for setting in self.settings if kind == "settings"]
        if name.role and name.exact and rivals and (role or (name.rank < 2 and not harmless)):
            message = _('This and {other} both hold {table}. Keep one, or start the name of one with "#".')
            other, table = quote(rivals[0].name), sheet_name_of(name.role)
            self.findings.refuse(Cell(sheet), "ambiguous", message.format(other=other, table=table))
        else:
            name_stray_sheet(sheet, role, self.findings, self._suggester)


def _joined(tables: list[Known]) -> Known:
    names = Counter(name for known in tables for name in known.names)
    unique = {name: one for known in tables for name, one in known.names.items() if names[name] == 1}
    return Known((one for known in tables for one in known.ids), unique)


def _fits(table: Table) -> bool:
    """Whether it has the columns without which it is not that table."""
    if table.scope.subject:
        return table.has("id") and table.has(table.scope.subject)
    return all(map(table.has, REQUIRED[table.kind]))


def _has_figures(table: Table) -> bool:
    columns = [column for column in table.columns if column.field not in ("id", "name")]
    return any(map(looks_numeric, (value for column in columns for value in table.values(column.number)))) or (
        table.kind in ("closures", "seasons", "hubs", "sites", "materials") and not table.strangers
    )
