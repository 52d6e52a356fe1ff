"""From tables to the instance document."""

from collections.abc import Iterator

from railbase.errors import InvalidInput, pointer
from railbase.formats.spreadsheets.cells import CellReaders, is_share
from railbase.formats.spreadsheets.contents import Contents
from railbase.formats.spreadsheets.fields import KEYED, NOUNS, REFERENCES, SERIES, STEPS, TRIPS
from railbase.formats.spreadsheets.findings import sentences
from railbase.formats.spreadsheets.grid import Cell, Unreadable
from railbase.formats.spreadsheets.headers import Column
from railbase.formats.spreadsheets.headings import heading_of, sheet_name_of
from railbase.formats.spreadsheets.series import Given, Series
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import refuse_for_lack
from railbase.formats.spreadsheets.transcript import Entry, Transcript, listed, within
from railbase.formats.spreadsheets.trip_entries import copy_trips
from railbase.formats.spreadsheets.vocabulary import qualifiers
from railbase.i18n import _
from railbase.parsing import quote, read_json

# The tables that the document keeps inside something else.
_NESTED = {"road_classes": "/road_map/classes", "seasons": "/history/seasons", "sizes": "/sizes"}


def transcribe(contents: Contents) -> Transcript:
    """The document that the tables and settings make, as yet unchecked."""
    transcript, readers = Transcript(contents.findings), CellReaders(contents)
    _copy_settings(transcript, contents, readers)
    entries = _Entries(transcript, contents, readers)
    for kind, tables in contents.tables.items():
        if all(table.readable for table in tables if table.defines):
            for table in (table for table in tables if table.readable):
                column = table.column("probability")
                place = table.cell(table.header, column) if column else Cell(table.sheet)
                transcript.places.setdefault(_NESTED.get(kind, pointer(kind)), place)
                if kind in TRIPS:
                    copy_trips(transcript, table, readers)
                else:
                    entries.copy(table)
        elif kind not in _NESTED:
            transcript.give_up(kind)
    entries.complete_bases()
    entries.complete_sites()
    return transcript


def _copy_settings(transcript: Transcript, contents: Contents, readers: CellReaders) -> None:
    metadata: list[Cell] = []
    text = ""
    for cell, column in contents.settings:
        read = readers.of_setting(cell, column)
        if column.field == "metadata":  # What is too long for one cell goes on in the next rows.
            metadata.append(cell)
            text += str(transcript.read(cell, read, "/metadata") or "")
        else:
            steps = STEPS.get(("settings", column.field), (column.field,))
            transcript.put(transcript.document, "", column.field, steps, cell, read)
    if text:
        try:
            transcript.document["metadata"] = read_json(text.encode(errors="surrogatepass"))
        except InvalidInput as error:
            transcript.document["metadata"] = text
            if text.startswith(("{", "[")):
                transcript.refuse(metadata[0], "invalid_json", str(error), "/metadata")


class _Entries:
    """The entries that have ids, to which several sheets may add."""

    def __init__(self, transcript: Transcript, contents: Contents, readers: CellReaders) -> None:
        self._transcript, self._contents, self._readers = transcript, contents, readers
        self._series = Series(transcript, list(contents.ids["stages"].ids))
        self._made: dict[str, list[tuple[Entry, str]]] = {kind: [] for kind in contents.tables}
        """By table: each entry with its pointer."""
        self._by_id: dict[tuple[str, str | None], tuple[Entry, str]] = {}

    def copy(self, table: Table) -> None:
        qualifying = [column for column in table.columns if column.field in qualifiers(table.kind)]
        apart = [*qualifying, table.column("base") if table.kind == "sizes" else None]
        readers = {column: self._readers.of_column(table, column) for column in table.columns if column not in apart}
        by_key = KEYED.get(table.kind, ("", ()))[1]
        for row in table.rows:
            keys = {column.field: self._key(table, row, column) for column in qualifying}
            if None in keys.values() or (found := self._entry(table, row, bool(qualifying))) is None:
                continue
            (entry, at), stage = found, keys.pop("stage", None)
            for column, read in readers.items():
                field, cell = column.field, table.cell(row, column)
                key = (column.key or next(iter(keys.values()), None)) if field in by_key else None
                steps = STEPS.get((table.kind, field), (field,)) + ((key,) if key and field != "closed_roads" else ())
                if field in SERIES:
                    own, base = column.stage or stage, at + pointer(*steps)
                    value = self._transcript.read(cell, read, base + self._series.step(own))
                    self._series.note(entry, base, field, key, own, Given(cell, value, is_share(column)))
                elif field != "id" or "id" not in entry:
                    self._transcript.put(entry, at, field, steps, cell, read)
            if table.kind == "seasons":
                self._add_season(entry, at)

    def _entry(self, table: Table, row: int, repeats: bool) -> tuple[Entry, str] | None:
        """The entry that a row makes or adds to, with its pointer. With `repeats` one entry has several rows."""
        kind, column, place = table.kind, table.column("id"), Cell(table.sheet, row)
        if column and not table.defines:
            return self._by_id.get((kind, self._key(table, row, column)))
        name = self._contents.ids[kind].named(table.cell(row, column).value) if column else None
        if repeats and (kind, name) in self._by_id:
            return self._by_id[kind, name]
        document, append = self._transcript.document, self._transcript.append
        if base := table.column("base"):
            owner = self._by_id.get(("bases", self._key(table, row, base)))
            if owner is None:
                return None
            found = append(*owner, "sizes", place)
        elif kind == "road_classes":
            found = append(within(document, "road_map"), "/road_map", "classes", place)
        else:
            found = ({}, f"/seasons/{row}") if kind == "seasons" else append(document, "", kind, place)
        self._made[kind].append(found)
        if name:
            self._by_id.setdefault((kind, name), found)
        return found

    def _add_season(self, entry: Entry, at: str) -> None:
        transcript, name = self._transcript, str(entry.get("id", ""))
        seasons, target = within(transcript.document, "history", "seasons"), pointer("history", "seasons", name)
        transcript.places[target] = transcript.places[f"{at}/months" if name else f"{at}/id"]
        if f"{at}/months" in transcript.unread:
            transcript.unread.add(target)
        seasons[name] = listed(seasons.get(name, [])) + listed(entry.get("months", []))

    def _key(self, table: Table, row: int, column: Column) -> str | None:
        """The known id in a column that says what the row's figures are for."""
        kind = table.kind if column.field == "id" else REFERENCES[column.field]
        cell, known, findings = table.cell(row, column), self._contents.ids[kind], self._contents.findings
        if pointer(kind) in self._transcript.unread:
            return None
        try:
            if cell.value is None:
                raise Unreadable(_("The cell is empty."), "missing")
            # The roads of a map are not known yet.
            if (name := known.one(cell.value)) in known.ids or (column.field == "road" and not known.ids):
                return name
        except Unreadable as error:
            findings.refuse(cell, error.code, str(error), at=pointer(table.kind))
        else:
            fault = self._contents.suggester.unknown_id(pointer(table.kind), NOUNS[kind], name, known.ids)
            findings.refuse(cell, fault.code, fault.message, fault.suggestion, fault.pointer)
        return None

    def _lacking(self, field: str) -> Iterator[tuple[Table, list[tuple[Entry, str]]]]:
        """The bases and the sizes, if no sheet has a column of `field` for them."""
        for kind in ("bases", "sizes"):
            tables = self._contents.tables[kind]
            if tables and all(table.readable and not table.has(field) for table in tables):
                yield tables[0], self._made[kind]

    def complete_bases(self) -> None:
        findings = self._contents.findings
        for field, value, advice in (
            ("operating_cost", 0.0, _("It is taken to be 0.")),
            ("capacity", None, _("It is taken to be unlimited.")),
        ):
            for table, entries in self._lacking(field):
                message = sentences(_("There is no column {name}.").format(name=quote(heading_of(field))), advice)
                findings.warn(Cell(table.sheet, table.header), "column_assumed", message)
                for entry, _at in entries:
                    entry[field] = value
        for table, entries in self._lacking("build_cost"):
            refuse_for_lack(table, "build_cost")
            findings.faults += table.findings.faults
            self._transcript.unread |= {f"{at}/build_cost" for _entry, at in entries}

    def complete_sites(self) -> None:
        transcript, materials, tables = self._transcript, self._contents.ids["materials"], self._contents.tables
        if materials.ids and not tables["materials"]:
            transcript.document["materials"] = [{"id": name} for name in materials.ids]
        self._series.finish()
        all_read = all(table.readable for table in tables["sites"]) and "/stages" not in transcript.unread
        for site, at in (pair for pair in self._made["sites"] if "demand" not in pair[0]):
            transcript.unread.add(f"{at}/demand")
            if all_read:
                message = _('Site {id} has no demand, here or on a sheet "{demand}". Write 0 for none.')
                text = message.format(id=quote(site.get("id")), demand=sheet_name_of("demand"))
                place = transcript.places.get(f"{at}/demand", transcript.places[at])
                transcript.refuse(place, "missing", text, f"{at}/demand")
        # With a penalty at every site, or for every material, the general one would never apply.
        for entries in (self._made["sites"], self._made["materials"]):
            penalties = [one for entry, _at in entries if isinstance(one := entry.get("shortage_penalty"), float)]
            if entries and len(penalties) == len(entries):
                transcript.document.setdefault("shortage_penalty", max(penalties))
