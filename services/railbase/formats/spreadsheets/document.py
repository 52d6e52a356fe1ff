"""From tables to the instance document, remembering where each value stood."""

from collections.abc import Iterator

from railbase.errors import InvalidInput, pointer
from railbase.formats.spreadsheets.cells import CellReaders, Read, is_share
from railbase.formats.spreadsheets.contents import Contents
from railbase.formats.spreadsheets.fields import CONTINUING, KEYED, NOUNS, REFERENCES, SERIES, STEPS, TRIPS
from railbase.formats.spreadsheets.findings import sentences
from railbase.formats.spreadsheets.grid import Cell, Unreadable
from railbase.formats.spreadsheets.headers import Column
from railbase.formats.spreadsheets.headings import heading_of, sheet_name_of
from railbase.formats.spreadsheets.series import Given, Series
from railbase.formats.spreadsheets.spelling import plain
from railbase.formats.spreadsheets.synonyms import CROSSES, NOTHING, UNLIMITED
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import refuse_for_lack
from railbase.formats.spreadsheets.vocabulary import qualifiers
from railbase.i18n import _
from railbase.parsing import Suggester, quote, read_json

Entry = dict[str, object]

_NO_TRIP = {*NOTHING, *UNLIMITED, *CROSSES, "x"}
# The tables that the document keeps inside something else.
_NESTED = {"road_classes": ("road_map", "classes"), "seasons": ("history", "seasons"), "sizes": ("bases",)}


class Transcript:
    """`document` is what the sheets say. A cell that cannot be read is left out of it, and is among the findings."""

    def __init__(self, contents: Contents) -> None:
        self.document: Entry = {}
        self.places: dict[str, Cell] = {}
        """By JSON pointer: the cell, row or sheet that the value came from."""
        self.unread: set[str] = set()
        """The pointers of what has a fault here already, so that nothing more need be said of it."""
        self._contents, self._findings = contents, contents.findings
        self._readers, self._suggester = CellReaders(contents), Suggester()
        self._series = Series(contents.findings, list(contents.ids["stages"].ids), self.places, self.unread)
        self._entries: dict[str, dict[str, tuple[Entry, str]]] = {kind: {} for kind in contents.tables}
        """By table and id: the entry and its pointer."""
        self._read_settings()
        for kind, tables in contents.tables.items():
            if not all(table.readable for table in tables if table.defines):
                self._give_up(kind)
                continue
            for table in (table for table in tables if table.readable):
                self._read_table(table)
        self._complete_bases()
        self._complete_sites()

    def _give_up(self, kind: str) -> None:
        """Not a list, so that no reference to a table that could not be read counts as a fault of its own."""
        self.unread.add(pointer(*_NESTED.get(kind, (kind,))) if kind != "sizes" else "/sizes")
        if kind not in _NESTED:
            self.document[kind] = False

    def _read(self, cell: Cell, read: Read, at: str) -> object:
        self.places[at] = cell
        if (value := cell.value) is None:
            return None
        if (cell.row, cell.column) in cell.sheet.doubtful:
            message = _("This formula's result of 0 may never have been calculated. Recalculate, and save again.")
            self._findings.warn(cell, "formula_not_calculated", message)
        try:
            return read(value)
        except Unreadable as error:
            self._refuse(cell, error.code, str(error), at, error.suggestion)
            return None

    def _refuse(self, cell: Cell, code: str, message: str, at: str, suggestion: str | None = None) -> None:
        self.unread.add(at)
        self._findings.refuse(cell, code, message, suggestion, at)

    def _read_settings(self) -> None:
        metadata: list[tuple[Cell, str]] = []
        for cell, column in self._contents.settings:
            *groups, name = map(str, STEPS.get(("settings", column.field), (column.field,)))
            value = self._read(cell, self._readers.of_setting(cell, column), pointer(*groups, name))
            if value is not None and name == "metadata":
                metadata.append((cell, str(value)))  # What is too long for one cell goes on in the next rows.
            elif value is not None:
                target = _within(self.document, *groups)
                target[name] = _listed(target[name]) + _listed(value) if name in target else value
        if text := "".join(part for _cell, part in metadata):
            try:
                self.document["metadata"] = read_json(text.encode(errors="surrogatepass"))
            except InvalidInput as error:
                self.document["metadata"] = text
                if text.startswith(("{", "[")):
                    self._refuse(metadata[0][0], "invalid_json", str(error), "/metadata")

    def _read_table(self, table: Table) -> None:
        readers = {column: self._readers.of_column(table, column) for column in table.columns}
        if table.defines:
            column = table.column("probability")
            place = table.cell(table.header, column) if column else Cell(table.sheet)
            self.places.setdefault(pointer(*_NESTED.get(table.kind, (table.kind,))), place)
        if table.kind in TRIPS:
            self.document.setdefault(table.kind, [])
            self._read_trips(table, readers)
            return
        qualifying = [column for column in table.columns if column.field in qualifiers(table.kind)]
        owner = table.column("base") if table.kind == "sizes" else None
        figures = [column for column in table.columns if column not in (*qualifying, owner)]
        for row in table.rows:
            keys = {column.field: self._key(table, row, column) for column in qualifying}
            if None in keys.values() or (found := self._entry(table, row, bool(qualifying))) is None:
                continue
            stage, key = keys.pop("stage", None), next(iter(keys.values()), None)
            for column in figures:
                if column.field != "id" or "id" not in found[0]:
                    self._put(*found, table, row, column, readers[column], column.stage or stage, column.key or key)
            if table.kind == "seasons" and isinstance(name := found[0].get("id"), str):
                self._add_season(name, *found)

    def _entry(self, table: Table, row: int, repeats: bool) -> tuple[Entry, str] | None:
        """The entry that a row makes or adds to, with its pointer. With `repeats` one entry has several rows."""
        kind, column = table.kind, table.column("id")
        known = self._entries[kind]
        if column and not table.defines:
            return known.get(self._key(table, row, column) or "")
        name = self._contents.ids[kind].named(table.cell(row, column).value) if column else None
        if repeats and name in known:
            return known[name]
        if kind == "sizes":
            owner = self._entries["bases"].get(self._key(table, row, table.column("base") or table.keys[0]) or "")
            found = owner and self._append(owner[0], owner[1], "sizes", Cell(table.sheet, row))
        elif kind == "seasons":
            found = {}, f"/seasons/{row}"
        elif kind == "road_classes":
            found = self._append(_within(self.document, "road_map"), "/road_map", "classes", Cell(table.sheet, row))
        else:
            found = self._append(self.document, "", kind, Cell(table.sheet, row))
        if found and name:
            known.setdefault(name, found)
        return found

    def _append(self, owner: Entry, at: str, key: str, place: Cell) -> tuple[Entry, str]:
        entries = owner.setdefault(key, [])
        assert isinstance(entries, list)
        at = f"{at}/{key}/{len(entries)}"
        self.places[at] = place
        entries.append({})
        return entries[-1], at

    def _add_season(self, name: str, entry: Entry, at: str) -> None:
        seasons, target = _within(self.document, "history", "seasons"), pointer("history", "seasons", name)
        self.places[target] = self.places[f"{at}/months"]
        self.unread |= {target} if f"{at}/months" in self.unread else set()
        seasons[name] = _listed(seasons.get(name, [])) + _listed(entry.get("months", []))

    def _key(self, table: Table, row: int, column: Column) -> str | None:
        """The known id in a column that says what the row's figures are for."""
        kind = table.kind if column.field == "id" else REFERENCES[column.field]
        cell, known, at = table.cell(row, column), self._contents.ids[kind], f"/{table.kind}"
        if pointer(kind) in self.unread:
            return None
        try:
            if cell.value is None:
                raise Unreadable(_("The cell is empty."), "missing")
            # The roads of a map are not known yet.
            if (name := known.one(cell.value)) in known.ids or (column.field == "road" and not known.ids):
                return name
        except Unreadable as error:
            self._findings.refuse(cell, error.code, str(error), at=at)
        else:
            fault = self._suggester.unknown_id(at, NOUNS[kind], name, known.ids)
            self._findings.refuse(cell, fault.code, fault.message, fault.suggestion, at)
        return None

    def _put(
        self,
        entry: Entry,
        at: str,
        table: Table,
        row: int,
        column: Column,
        read: Read,
        stage: str | None = None,
        key: str | None = None,
    ) -> None:
        """Reads one cell into its entry. `key` is the material or road that the row or column is for."""
        cell, field = table.cell(row, column), column.field
        name, *end = STEPS.get((table.kind, field), (field,))
        name, by_key = str(name), table.kind in KEYED and field in KEYED[table.kind][1] and field != "closed_roads"
        key = key if by_key else None
        at += pointer(name, *end, *filter(None, [key]))
        if field in SERIES:
            step = "" if stage is None else f"/{self._series.position(stage)}"
            self._series.note(
                entry, at, field, key, stage, Given(cell, self._read(cell, read, at + step), is_share(column))
            )
            return
        earlier = self.places.get(at)
        if earlier and cell.value is None:
            return
        value = self._read(cell, read, at)
        target, name = (entry, name) if key is None or value is None else (_within(entry, name), key)
        if field == "capacity" and cell.value is None:
            self._refuse(cell, "missing", _('The cell is empty. Give the capacity, or write "unlimited".'), at)
        elif value is None and field != "capacity":
            return
        if end:
            ends = _listed(target.setdefault(name, [None, None]))
            ends[int(end[0])] = value
        elif field in CONTINUING and name in target:
            target[name] = _listed(target[name]) + _listed(value)
        elif target.setdefault(name, value) != value:
            self._refuse(cell, "ambiguous", _("Given already. {other} has it.").format(other=earlier), at)

    def _read_trips(self, table: Table, readers: dict[Column, Read]) -> None:
        shared = [column for column in table.columns if column.key is None]
        rate = self.document.get("freight_rate")
        if table.has("length") and not isinstance(rate, int | float):
            message = _(
                'These are distances. To make costs of them, add "{rate}", money per unit and km, to the settings.'
            )
            text = message.format(rate=heading_of("freight_rate"))
            self._findings.refuse(Cell(table.sheet, table.header), "missing", text, at="/freight_rate")
            self._give_up(table.kind)
        for row, cost in self._trips(table) if self.document.get(table.kind) is not False else ():
            entry, at = self._append(
                self.document, "", table.kind, table.cell(row, cost) if cost else Cell(table.sheet, row)
            )
            for column in (*shared, *filter(None, [cost])):
                self._put(entry, at, table, row, column, readers[column])
            if cost and table.across:
                entry[table.across] = cost.key
            if table.hub:
                entry["hub"] = table.hub
            if table.has("length"):
                self.places[f"{at}/unit_cost"] = self.places[f"{at}/length"]
                self.unread |= {f"{at}/unit_cost"} if f"{at}/length" in self.unread else set()
                if isinstance(length := entry.pop("length", None), int | float) and isinstance(rate, int | float):
                    entry["unit_cost"] = float(f"{length * rate:.14g}")

    def _trips(self, table: Table) -> Iterator[tuple[int, Column | None]]:
        """Each row of a list, or each row and column of a matrix that has a cost."""
        keyed, empty = [column for column in table.columns if column.key], []
        for row in table.rows:
            if not keyed:
                yield row, None
            for column in keyed:
                value = table.sheet.rows[row].get(column.number)
                if value is None:
                    empty.append(table.cell(row, column))
                elif not (isinstance(value, str) and plain(value) in _NO_TRIP):
                    yield row, column
        if empty:
            message = _('The empty cells of this matrix ({count}) are read as no way at all. Write "-" to say so.')
            self._findings.warn(empty[0], "no_way", message.format(count=len(empty)))

    def _complete_bases(self) -> None:
        for kind in ("bases", "sizes"):
            tables = self._contents.tables[kind]
            if not tables or not all(table.readable for table in tables):
                continue
            entries = [entry for entry, _at in self._entries["bases"].values()]
            if kind == "sizes":
                entries = [
                    size for base in entries for size in _listed(base.get("sizes", [])) if isinstance(size, dict)
                ]
            self._fill(tables, entries, "operating_cost", 0.0, _("It is taken to be 0."))
            self._fill(tables, entries, "capacity", None, _("It is taken to be unlimited."))
            if not any(table.has("build_cost") for table in tables):
                refuse_for_lack(tables[0], "build_cost")
                self._findings.faults += tables[0].findings.faults
                self.unread |= {f"{at}/build_cost" for _entry, at in self._entries["bases"].values()}

    def _fill(self, tables: list[Table], entries: list[Entry], field: str, value: object, advice: str) -> None:
        if not any(table.has(field) for table in tables):
            message = _("There is no column {name}.").format(name=quote(heading_of(field)))
            self._findings.warn(Cell(tables[0].sheet, tables[0].header), "column_assumed", sentences(message, advice))
            for entry in entries:
                entry[field] = value

    def _complete_sites(self) -> None:
        ids, tables = self._contents.ids, self._contents.tables
        if ids["materials"].ids and not tables["materials"]:
            self.document["materials"] = [{"id": name} for name in ids["materials"].ids]
        sites = list(self._entries["sites"].values())
        self._series.finish()
        for site, at in sites:
            if (
                "demand" not in site
                and all(table.readable for table in tables["sites"])
                and "/stages" not in self.unread
            ):
                message = _('Site {id} has no demand, here or on a sheet "{demand}". Write 0 for none.')
                text = message.format(id=quote(site.get("id")), demand=sheet_name_of("demand"))
                self._refuse(self.places.get(f"{at}/demand", self.places[at]), "missing", text, f"{at}/demand")
        # With a penalty at every site, or for every material, the general one would never apply.
        for entries in (sites, list(self._entries["materials"].values())):
            penalties = [one for entry, _at in entries if isinstance(one := entry.get("shortage_penalty"), float)]
            if entries and len(penalties) == len(entries):
                self.document.setdefault("shortage_penalty", max(penalties))


def _within(entry: Entry, *keys: str) -> Entry:
    """The object under these keys, which is made if it is not there."""
    for key in keys:
        inner = entry.get(key)
        if not isinstance(inner, dict):
            inner = entry[key] = {}
        entry = inner
    return entry


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]
