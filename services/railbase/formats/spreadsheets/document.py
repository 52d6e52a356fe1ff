"""From tables to the instance document, remembering where each value stood."""

from typing import Any

from railbase.errors import Fault, InvalidInput, pointer
from railbase.formats.spreadsheets import vocabulary as words
from railbase.formats.spreadsheets.grid import Cell, Unreadable
from railbase.formats.spreadsheets.layout import Layout
from railbase.formats.spreadsheets.numbers import date_orders, is_percentage, read_date, read_flag, read_number
from railbase.formats.spreadsheets.tables import Table
from railbase.formats.spreadsheets.text import read_id, read_name
from railbase.instance.schema import TABLES
from railbase.parsing import Suggester, quote, read_json
from railbase.parsing.faults import MAX_FAULTS

_GROUPS = dict.fromkeys(("currency", "quantity", "time"), "units")
_GROUPS |= dict.fromkeys(("alternatives", "max_unit_cost"), "routing")
_WITHOUT_LIMIT = ("capacity", "build_budget", "max_unit_cost")
_DASHES = ("-", "–", "—", "/", "n/a", "none", "无")


class Transcript:
    """`document` is what the sheets say. Where a cell cannot be read it has null, and `faults` says why."""

    def __init__(self, layout: Layout) -> None:
        self.document: dict[str, Any] = {}
        self.faults: list[Fault] = []
        self.places: dict[str, object] = {}
        """By JSON pointer: the cell, row or sheet that the value came from."""
        self._layout = layout
        self._suggester = Suggester()
        self._date_orders: set[str] = set()
        self._series: dict[tuple[int, str], dict[str | None, Cell]] = {}
        self._read_settings()
        for kind, table in layout.tables.items():
            if kind in TABLES and table.columns:
                self._read_table(table)
        if self.document.get("sites") and self.document.get("stages"):
            for kind in words.SERIES:
                if kind in layout.tables:
                    self._collect_series(layout.tables[kind])
            for index, site in enumerate(self.document["sites"]):
                for series in words.SERIES:
                    self._read_series(index, site, series)

    def _refuse(self, at: str, place: object, code: str, message: str, suggestion: str | None = None) -> None:
        if len(self.faults) <= MAX_FAULTS:
            self.faults.append(Fault(pointer=at, code=code, message=f"{place}: {message}", suggestion=suggestion))

    def _read(self, field: str, cell: Cell, at: str) -> Any:
        self.places[at] = cell
        try:
            if cell.value is None and field == "capacity":
                raise Unreadable('The cell is empty. Give the capacity, or write "unlimited".', "missing")
            return None if cell.value is None else self._converted(field, cell)
        except Unreadable as error:
            self._refuse(at, cell, error.code, str(error))
            return None

    def _converted(self, field: str, cell: Cell) -> Any:
        value, ids = cell.value, self._layout.ids
        if field in words.NUMBERS:
            return self._number(field, cell)
        if field in words.REFERENCES:
            return ids[words.REFERENCES[field]].one(value)
        if field in words.LISTS:
            known = ids[words.LISTS[field]]
            return (
                []
                if str(value).strip().casefold() in _DASHES and not known.find(read_id(value))
                else known.several(value)
            )
        if field in words.FLAGS:
            return read_flag(value)
        if field == "starts_on":
            return read_date(value, self._date_orders)
        return read_id(value) if field == "id" else read_name(value)

    def _number(self, field: str, cell: Cell) -> float | None:
        if field in _WITHOUT_LIMIT and words.plain(str(cell.value)) in words.UNLIMITED:
            return None
        hundredths = "%" in words.plain(cell.heading) and (field in words.SHARES or field == "deviation")
        if field not in words.SHARES and (hundredths or is_percentage(cell.value)):
            raise Unreadable("Must be an amount, not a percentage.")
        small = field in words.SMALL_NUMBERS
        number = read_number(cell.value, self._layout.marks[cell.sheet], small=small, hundredths=hundredths)
        return int(number) if field == "alternatives" and number.is_integer() else number

    def _read_settings(self) -> None:
        metadata = [cell for setting, cell in self._layout.settings if setting == "metadata" and cell.value is not None]
        for setting, cell in self._layout.settings:
            steps = [_GROUPS[setting], setting] if setting in _GROUPS else [setting]
            if setting != "metadata" and (value := self._read(setting, cell, pointer(*steps))) is not None:
                (self.document.setdefault(steps[0], {}) if setting in _GROUPS else self.document)[setting] = value
        # Metadata too long for one cell goes on in the next rows.
        if text := "".join(self._read("metadata", cell, "/metadata") or "" for cell in metadata):
            try:
                self.document["metadata"] = read_json(text.encode(errors="surrogatepass"))
            except InvalidInput as error:
                self.document["metadata"] = text
                if text.startswith(("{", "[")):
                    self._refuse("/metadata", metadata[0], "invalid_json", str(error))

    def _read_table(self, table: Table) -> None:
        entries = self.document[table.kind] = []
        self.places[pointer(table.kind)] = table.sheet
        if column := table.column("starts_on"):
            self._date_orders = date_orders(table.values(column.number))
        if column := table.column("probability"):
            self.places[pointer(table.kind)] = table.cell(table.header, column)
        self._check_percent_headings(table)
        for index, row in enumerate(table.rows):
            entry: dict[str, Any] = {}
            self.places[pointer(table.kind, index)] = f"{table.sheet}, row {row}"
            for column in table.columns:
                cell, name = table.cell(row, column), column.field
                at = pointer(table.kind, index, *{"from": ("ends", 0), "to": ("ends", 1)}.get(name, (name,)))
                if name in words.SERIES:
                    self._note_series(index, name, column.stage, cell)
                elif (value := self._read(name, cell, at)) is not None or name == "capacity":
                    entry[name] = entry.get(name, []) + value if name in words.LISTS else value
            if "from" in entry or "to" in entry:
                entry["ends"] = [entry.pop("from", None), entry.pop("to", None)]
            entries.append(entry)

    def _check_percent_headings(self, table: Table) -> None:
        for column in table.columns:
            if column.field in words.SHARES and "%" in words.plain(column.heading):
                bare = [value for value in table.values(column.number) if not is_percentage(value)]
                try:
                    largest = max((read_number(value, None, small=True) for value in bare), default=0)
                except Unreadable:
                    continue  # Reported when its row is read.
                if 0 < largest < 1:
                    message = f'The heading says %, but every number is below 1. Write "{largest:g}%", or drop the %.'
                    self._refuse(pointer(table.kind), table.cell(table.header, column), "ambiguous", message)

    def _note_series(self, site: int, series: str, stage: str | None, cell: Cell) -> None:
        """A stage of None is every stage."""
        cells = self._series.setdefault((site, series), {})
        if cell.value is not None:
            rivals = cells.values() if stage is None else [cells[key] for key in (stage, None) if key in cells]
            if rival := next((other for other in rivals if other.value is not None), None):
                self._refuse(pointer("sites", site, series), cell, "ambiguous", f"Given already. {rival} has it.")
        if stage not in cells or cells[stage].value is None:
            cells[stage] = cell

    def _collect_series(self, table: Table) -> None:
        """A sheet with a row for each site, or for each site and stage."""
        site_at = {site.get("id"): index for index, site in enumerate(self.document["sites"])}
        for row in table.rows if table.columns else ():
            site = self._key(table, row, "site")
            stage = self._key(table, row, "stage") if table.column("stage") else None
            if site is not None and (stage is not None or not table.column("stage")):
                for column in table.columns:
                    if column.field in words.SERIES:
                        self._note_series(site_at[site], column.field, column.stage or stage, table.cell(row, column))

    def _key(self, table: Table, row: int, field: str) -> str | None:
        cell = table.cell(row, next(column for column in table.columns if column.field == field))
        known = self._layout.ids[words.REFERENCES[field]]
        try:
            if cell.value is None:
                raise Unreadable(f"The cell is empty. Name the {field}.", "missing")
            if (name := known.one(cell.value)) in known.ids:
                return name
        except Unreadable as error:
            self._refuse("/sites", cell, error.code, str(error))
        else:
            fault = self._suggester.unknown_id("/sites", field, name, known.ids)
            self._refuse(fault.pointer, cell, fault.code, fault.message, fault.suggestion)
        return None

    def _read_series(self, index: int, site: dict[str, Any], series: str) -> None:
        cells, at = self._series.get((index, series), {}), pointer("sites", index, series)
        given = [stage for stage, cell in cells.items() if cell.value is not None]
        if None in given:
            site[series] = self._read(series, cells[None], at)
        elif given:
            site[series] = []
            for position, stage in enumerate(stage.get("id") for stage in self.document["stages"]):
                if stage in given:
                    site[series].append(self._read(series, cells[stage], f"{at}/{position}"))
                    continue
                site[series].append(0.0)
                # An empty deviation is none. Demand left out is more likely forgotten, and so is a whole column.
                if stage and (series == "demand" or stage not in cells):
                    place = cells.get(stage) or f"{cells[given[0]].sheet}, row {cells[given[0]].row}"
                    message = (
                        f"Site {quote(site.get('id'))} has no {series} for stage {quote(stage)}. Write 0 for none."
                    )
                    self._refuse(f"{at}/{position}", place, "missing", message)
        elif series == "demand" and (series not in self._layout.tables or self._layout.tables[series].columns):
            row = self.places[pointer("sites", index)]
            message = f'Site {quote(site.get("id"))} has no demand, here or on a sheet "demand". Write 0 for none.'
            self._refuse(at, next(reversed(cells.values()), row), "missing", message)
