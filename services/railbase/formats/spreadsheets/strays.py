"""Columns and sheets that are not understood. What looks like data is refused, and the rest is named."""

from collections.abc import Iterable, Mapping

from railbase.formats.spreadsheets.contents import Contents, joined
from railbase.formats.spreadsheets.fields import FIELDS, KEYED, NUMBERS, PLACES, REFERENCES, SERIES, SIDE_SHEETS
from railbase.formats.spreadsheets.findings import Findings, did_you_mean, sentences
from railbase.formats.spreadsheets.grid import Broken, Cell, Content, Sheet
from railbase.formats.spreadsheets.headers import Scope
from railbase.formats.spreadsheets.headings import heading_of, is_slip, nearest_heading, sheet_name_of
from railbase.formats.spreadsheets.numbers import STATUS_WORDS, looks_numeric, looks_typed
from railbase.formats.spreadsheets.remarks import ALSO_TEXT
from railbase.formats.spreadsheets.rows import Mentions
from railbase.formats.spreadsheets.spelling import plain
from railbase.formats.spreadsheets.synonyms import (
    CLOSED,
    COLUMNS,
    CROSSES,
    DESCRIPTIVE,
    HANDLING_COSTS,
    NO,
    NOTHING,
    OPEN,
    RELIABILITY,
    SHEETS,
    YES,
)
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import SPLIT_NUMBER, find_table
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.trips import find_trips, has_trips
from railbase.formats.spreadsheets.vocabulary import SheetName, field_headed, is_among, is_note, stem
from railbase.i18n import N_, _
from railbase.parsing import Suggester, quote

_MARKS = {*YES, *NO, "x", *CROSSES, *STATUS_WORDS, *CLOSED, *OPEN} - {*NOTHING}
# Enough of a column or a sheet to tell what it holds.
_SAMPLE = 200
_LISTED_ROWS = 20
# Up to this length, a heading that is one letter from a known one is as likely another word.
_SHORT_HEADING = 5
_HIDDEN = N_('This is hidden, and is used. To leave it out, delete it or start it with "#".')


def name_strays(contents: Contents) -> None:
    """Refuses or names each column and sheet that no table has, and names what is hidden and used."""
    findings, tables, every_id = contents.findings, contents.all_tables(), joined(list(contents.ids.values()))
    has_stages = all(table.readable for table in contents.tables["stages"])
    for table in tables:
        # Another table on the same rows has read columns that this one does not know.
        shared = [other for other in tables if other.sheet is table.sheet and other.rows[:1] == table.rows[:1]]
        read = {column.number for other in shared for column in other.columns}
        table.strangers = [cell for cell in table.strangers if cell.column not in read and table is shared[0]]
        # Without the stages, a column headed by one would seem a fault of its own.
        if table.columns and (table.kind != "sites" or has_stages):
            _name_columns(table, every_id, findings, contents.suggester)
        _name_hidden_cells(table, findings)
    for cell, _column in contents.settings:
        if cell.sheet.hidden or cell.row in cell.sheet.hidden_rows:
            findings.warn(cell, "hidden", _(_HIDDEN))
    for sheet, name in contents.unread.items():
        _name_sheet(contents, sheet, name)


def _name_columns(table: Table, every_id: Known, findings: Findings, suggester: Suggester) -> None:
    """Free text is taken for notes. A column of numbers, dates, ids or yes and no may be meant to count."""

    def counts(value: Content) -> bool:
        if isinstance(value, Broken):
            return True
        text = str(value).strip()
        named = [] if text.startswith("[") else every_id.several(text)
        return (
            looks_typed(value) or plain(text) in _MARKS or (bool(named) and all(every_id.find(str(n)) for n in named))
        )

    at = f"/{table.kind}"
    for index, cell in enumerate(table.strangers):
        values = [value for value in table.values(cell.column) if plain(str(value)) not in NOTHING]
        typed = sum(map(counts, values[:_SAMPLE]))
        if not cell.heading:
            first = next((row for row in table.rows if cell.column in table.sheet.rows[row]), None)
            message = _("This column has no heading.")
            if first and typed and not _are_row_numbers(table, cell.column, values):
                hint = _(SPLIT_NUMBER) if table.sheet.delimiter == "," else None
                findings.refuse(cell._replace(row=first), "unknown_key", sentences(message, hint), at=at)
            elif first:
                text = _("It is not used: {text}.").format(text=quote(table.sheet.rows[first][cell.column]))
                findings.warn(cell._replace(row=first), "unused_column", sentences(message, text))
            continue
        meant = _meant(table, cell.heading, suggester) if index < _SAMPLE else None
        ignore = _('To have it ignored, start its heading with "#".')
        slip = is_slip(cell.heading, meant)
        may_be_text = len(cell.heading) <= _SHORT_HEADING or field_headed(table.kind, meant) in ALSO_TEXT
        mostly_typed = 2 * typed > min(len(values), _SAMPLE)
        is_data = mostly_typed or (typed and meant) or (values and slip and not may_be_text)
        if is_data and not _is_harmless(table, cell.heading):
            advice = did_you_mean(meant) or _advice(table, cell.heading)
            findings.refuse(cell, "unknown_key", sentences(_("Unknown column."), advice, ignore), meant, at)
        else:
            message = sentences(_("This column is not used."), did_you_mean(meant), ignore)
            findings.warn(cell, "unused_column", message, meant)


def _across(table: Table) -> Iterable[str]:
    """The ids that can head its columns."""
    ids = table.scope.ids
    if table.across:
        return ids[REFERENCES[table.across]].ids
    stages = ids["stages"].ids if table.kind == "sites" else ()
    return [*stages, *(ids[f"{KEYED[table.kind][0]}s"].ids if table.kind in KEYED else ())]


def _meant(table: Table, heading: str, suggester: Suggester) -> str | None:
    if (
        is_note(heading)
        or is_among(heading, DESCRIPTIVE + HANDLING_COSTS + RELIABILITY)
        or field_headed(table.kind, heading)
    ):
        return None
    free = [field for field in FIELDS[table.kind] if not table.column(field) and not table.across]
    return nearest_heading(suggester, heading, free, _across(table))


def _is_harmless(table: Table, heading: str) -> bool:
    """A log of closures comes with many columns of its keeper's own."""
    names = is_among(heading, COLUMNS["name"] + COLUMNS["id"]) or field_headed(table.kind, heading) in ("id", "name")
    ends = field_headed(table.kind, heading) in ("from", "to", "material")
    return table.kind == "closures" or is_note(heading) or is_among(heading, DESCRIPTIVE) or names or ends


def _advice(table: Table, heading: str) -> str:
    if table.kind == "bases" and is_among(heading, HANDLING_COSTS):
        return _("This is a cost for each unit handled. Add it to the unit costs of the base's paths.")
    if is_among(heading, RELIABILITY):
        return _('Give 1 minus this figure, under "{name}".').format(name=heading_of("failure_probability"))
    names = ", ".join(map(heading_of, FIELDS[table.kind]))
    if table.across:
        return _("The columns of a matrix are headed by ids.")
    if table.kind != "sites":
        return _("The columns here are {names}.").format(names=names)
    return _('The columns here are {names}, and each stage that the sheet "{stages}" lists.').format(
        names=names, stages=sheet_name_of("stages")
    )


def _are_row_numbers(table: Table, column: int, values: list[Content]) -> bool:
    counted = ([str(number + start) for number in range(len(values))] for start in (0, 1))
    return column < min(table.sheet.rows[table.header]) and [str(value).strip() for value in values] in counted


def _name_hidden_cells(table: Table, findings: Findings) -> None:
    """They count as any other, which whoever hid them or struck them through may not expect."""
    sheet = table.sheet
    if sheet.hidden:
        findings.warn(Cell(sheet), "hidden", _("This sheet is hidden, and is used."))
    hidden = [row for row in table.rows if row in sheet.hidden_rows]
    struck = [
        row for row in table.rows if sheet.struck and any((row, one.number) in sheet.struck for one in table.columns)
    ]
    for rows, message in (
        (hidden, _(_HIDDEN)),
        (struck, _('This is struck through, and is used. To leave it out, delete it or start it with "#".')),
    ):
        if rows:
            listed = ", ".join(map(str, rows[1:_LISTED_ROWS])) + "…" * (len(rows) > _LISTED_ROWS)
            more = _("So are {count} more: {rows}.").format(count=len(rows) - 1, rows=listed) if rows[1:] else None
            findings.warn(Cell(sheet, rows[0]), "hidden", sentences(message, more))
    for column in table.columns:
        if column.number in sheet.hidden_columns and table.values(column.number):
            findings.warn(table.cell(table.header, column), "hidden", _(_HIDDEN))


def _looks_like(sheet: Sheet, name: SheetName, ids: Mapping[str, Known], mentions: Mentions) -> str | None:
    """The role of a sheet that has the figures of some table, whatever it is called."""
    trips = find_trips(sheet, name, ids, mentions)[0]
    if has_trips(trips) and trips.rows:
        return "roads" if trips.has("id") and trips.has("from") else "paths"
    found: dict[str, int] = {}
    for kind in (kind for kind in FIELDS if kind not in ("settings", "paths", "legs", "sizes")):
        table = find_table(Scope(kind, ids), sheet, mentions)
        figures = [
            column
            for column in table.columns
            if column.field not in ("id", "name", "road", "lat", "lon")
            and any(map(looks_typed, table.values(column.number)))
        ]
        listed = [name for _row, name in table.ids()]
        known = 2 * sum(bool(ids[kind].named(name)) for name in listed) > len(listed)
        own = [
            column
            for column in figures
            if column.field in (*SERIES, "capacity", "build_cost", "duration", "probability")
        ]
        headed = any(field_headed(kind, column.heading) == "id" for column in table.columns)
        if (table.has("id") and ((own and headed) or (known and (figures or table.has("status", "existing"))))) or (
            kind == "closures" and len(table.columns) == 3 and figures
        ):
            found[kind] = len(table.columns) + 3 * known
    if any(field_headed("settings", key) in NUMBERS and looks_numeric(value) for key, value in _leading_pairs(sheet)):
        found.setdefault("settings", 1)
    return max(found, key=lambda kind: found[kind], default=None)


def _leading_pairs(sheet: Sheet) -> list[tuple[Content, ...]]:
    return [pair for cells in sheet.rows.values() if len(pair := tuple(cells.values())[:2]) == 2]


def _name_sheet(contents: Contents, sheet: Sheet, name: SheetName) -> None:
    harmless = name.superseded or name.role == "distances"
    role = None if harmless else _looks_like(sheet.corner(_SAMPLE), name, contents.ids, contents.mentions)
    kind, subject = SIDE_SHEETS.get(name.role or "", (name.role, None))
    rivals = [table.sheet for table in contents.tables.get(kind or "", ()) if table.scope.subject == subject]
    rivals += [setting.cell.sheet for setting in contents.settings if kind == "settings"]
    if name.role and name.exact and rivals and (role or (name.rank < 2 and not harmless)):
        message = _('This and {other} both hold {table}. Keep one, or start the name of one with "#".')
        other, table = quote(rivals[0].name), sheet_name_of(name.role)
        contents.findings.refuse(Cell(sheet), "ambiguous", message.format(other=other, table=table))
    else:
        _name_unknown_sheet(sheet, role, contents.findings, contents.suggester)


def _name_unknown_sheet(sheet: Sheet, role: str | None, findings: Findings, suggester: Suggester) -> None:
    """`role` is that of the table whose figures it has, if any."""
    names = [name for names in SHEETS.values() for name in names[:2]]
    meant = suggester.closest("sheet", stem(sheet.name), names)
    meant = None if meant == stem(sheet.name) else meant
    if role:
        message = _(
            'Unknown name, on what looks like data. If it belongs to the {table}, call it "{table}" or move it there; '
            'if not, start its name with "#".'
        ).format(table=sheet_name_of(role))
        meant = meant if meant in SHEETS[role] or role in (*PLACES, "roads") else None
        findings.refuse(
            Cell(sheet), "unknown_key", sentences(message, did_you_mean(meant)), meant or sheet_name_of(role)
        )
    else:
        ignore = _('To have it ignored without a warning, start its name with "#".')
        findings.warn(Cell(sheet), "unused_sheet", sentences(_("It is not used."), did_you_mean(meant), ignore), meant)
