"""Which sheet holds which table: by its name where that is clear, and otherwise by what is in it."""

from railbase.formats.spreadsheets.contents import Contents
from railbase.formats.spreadsheets.fields import KEYED, NUMBERS, PLACES, REQUIRED, SERIES, SIDE_SHEETS, TRIPS
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.headers import Scope
from railbase.formats.spreadsheets.headings import heading_of
from railbase.formats.spreadsheets.matrices import find_matrix
from railbase.formats.spreadsheets.mixed_sheets import places_by_id, places_by_type
from railbase.formats.spreadsheets.numbers import looks_numeric
from railbase.formats.spreadsheets.settings import find_settings
from railbase.formats.spreadsheets.strays import name_strays
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.tables import find_table, require, resort_to
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.trips import find_trips, has_trips, is_rival, sort_trips
from railbase.formats.spreadsheets.vocabulary import SheetName
from railbase.i18n import _

# Each is read after those whose ids can head its columns.
_ORDER = (
    *("stages", "materials", "bases", "hubs", "sites", "junctions", "roads"),
    *("road_classes", "sizes", "conditions", "scenarios", "closures", "seasons"),
)
_COSTS = ("paths", "legs", "costs")
# A sheet of one of these roles must be that table. One called "materials" or "prices" may be the planner's own,
_CERTAIN = ("stages", "hubs", "bases", "sites", "junctions", "roads", "paths", "scenarios", *SERIES)
# and so may one with a rarer synonym, such as "suppliers" or "links".
_USUAL_NAMES = 5


def find_contents(sheets: list[Sheet], findings: Findings) -> Contents:
    """The tables and settings of a file. Each sheet, column and row is in one of them, or among the `findings`."""
    contents = Contents(sheets, findings)
    _take_settings(contents)
    _take_mixed_sheet(contents)
    for kind in _ORDER:
        _take_by_name(contents, kind)
        if kind in ("bases", "sites") and not contents.tables[kind]:
            _take_by_content(contents, kind)
        for role in (role for role, (owner, _field) in SIDE_SHEETS.items() if owner == kind):
            _take_side_sheets(contents, role)
    _settle_materials(contents)
    for sheet in contents.claiming("coordinates"):
        for table in places_by_id(sheet, contents.ids, contents.mentions):
            contents.take(table, sheet)
    _take_trips(contents)
    _resort_to_vague_headings(contents)
    for table in contents.all_tables():
        if table.kind not in TRIPS:
            require(table, REQUIRED[table.kind] if table.defines else ("id",))
        findings.add(table.findings)
    name_strays(contents)
    return contents


def _resort_to_vague_headings(contents: Contents) -> None:
    for kind, field in (("bases", "capacity"), ("bases", "build_cost"), ("sites", "demand")):
        if (tables := contents.tables[kind]) and not any(table.has(field) for table in tables):
            table = tables[0]
            if field == "capacity" and (storage := table.column("storage")):
                table.relabel(storage, field)
            if resort_to(table, field, numbers_only=True) and (column := table.column(field)):
                message = _('It is read as "{table}".').format(table=heading_of(field))
                contents.findings.warn(table.cell(table.header, column), "column_taken", message)


def _take_settings(contents: Contents) -> None:
    for sheet in contents.claiming("settings"):
        findings = Findings()
        settings = find_settings(sheet, findings, contents.suggester)
        has_figures = any(setting.column.field in NUMBERS for setting in settings)
        if not contents.settings and (has_figures or contents.unread[sheet].exact):
            contents.settings = settings
            contents.findings.add(findings)
            del contents.unread[sheet]


def _take_mixed_sheet(contents: Contents) -> None:
    """One list of places, with a column that says which are bases and which are sites."""
    for sheet in () if contents.claiming("bases") else contents.claiming(None, "junctions", "coordinates", "sites"):
        tables = places_by_type(sheet, contents.ids, contents.mentions)
        for table in tables:
            contents.take(table, sheet, as_named=True)
        if tables:
            return


def _find(contents: Contents, kind: str, sheet: Sheet, subject: str | None = None) -> Table:
    """The sheet as that table, with its entries across if they are not down."""
    scope, defines = Scope(kind, contents.ids, subject), subject is None or not contents.tables[kind]
    table = find_table(scope, sheet, contents.mentions, defines=defines)
    if _fits(table) or not (subject or len(REQUIRED[kind]) > 1):
        return table
    turned = find_table(scope, sheet.transpose(), contents.mentions, defines=defines)
    return turned if _fits(turned) else table


def _fits(table: Table) -> bool:
    """Whether it has the columns without which it is not that table, and adds figures to entries that there are."""
    if subject := table.scope.subject:
        is_about_known = table.defines or any(table.scope.ids[table.kind].named(name) for _row, name in table.ids())
        return table.has("id") and table.has(subject) and (is_about_known or not table.rows)
    return all(map(table.has, REQUIRED[table.kind]))


def _has_figures(table: Table) -> bool:
    columns = [column for column in table.columns if column.field not in ("id", "name")]
    needs_none = table.kind in ("closures", "seasons", "hubs", "sites", "materials") and not table.strangers
    return needs_none or any(looks_numeric(value) for column in columns for value in table.values(column.number))


def _take_by_name(contents: Contents, kind: str) -> None:
    for sheet in contents.claiming(kind):
        name, table = contents.unread[sheet], _find(contents, kind, sheet)
        is_certain = name.exact and kind in _CERTAIN and name.rank <= _USUAL_NAMES
        if kind == "roads" and not table.has("id") and not is_certain:
            contents.unread[sheet] = name._replace(role="costs")  # Links without ids are trips.
        elif contents.tables[kind]:
            if name.continues and _fits(table):
                contents.take(table, sheet)
        elif is_certain or (_fits(table) and (name.exact or _has_figures(table))):
            contents.take(table, sheet)


def _take_by_content(contents: Contents, kind: str) -> None:
    """Without a sheet named for the bases or the sites, the only one that has their figures holds them."""
    fields = ("build_cost", "capacity") if kind == "bases" else ("demand",)
    sheets = contents.claiming(None, "coordinates", *PLACES)
    sheets = [sheet for sheet in sheets if not _is_tableau(contents, sheet)]
    # Each place may be a site and a candidate base at once.
    sheets += [table.sheet for table in contents.tables["bases"] if table.defines and not table.scope.subject]
    found = [
        table for sheet in sheets if _fits(table := _find(contents, kind, sheet)) and any(map(table.column, fields))
    ]
    found = [table for table in found if table.has(fields[0])] or found
    if len(found) == 1:
        contents.take(found[0], found[0].sheet, as_named=False)


def _is_tableau(contents: Contents, sheet: Sheet) -> bool:
    """A matrix of costs with capacity or demand at its edge, which is read with the trips."""
    return len(find_matrix(sheet, contents.ids, contents.mentions)) > 1


def _take_side_sheets(contents: Contents, role: str) -> None:
    kind, subject = SIDE_SHEETS[role]
    for sheet in contents.claiming(role):
        name, table = contents.unread[sheet], _find(contents, kind, sheet, subject)
        qualified = _qualify(table, name)
        is_first = not any(other.scope.subject == subject for other in contents.tables[kind])
        fits = _fits(table) and (kind in ("bases", "sites") or not table.defines)
        if (fits and (is_first or qualified or name.continues)) or (is_first and name.exact and role in _CERTAIN):
            contents.take(table, sheet, as_named=qualified or None)


def _qualify(table: Table, name: SheetName) -> bool:
    """Gives the figures on a sheet such as "demand steel", "demand T1" or "deviation (%)" what its name adds."""
    ids = table.scope.ids
    keys = ids[f"{KEYED[table.kind][0]}s"] if table.kind in KEYED else Known(())
    key = keys.by_letters(name.rest) or keys.names.get(name.rest)
    by_stage = table.kind == "sites" and not table.has("stage") and not any(one.stage for one in table.columns)
    stage = ids["stages"].by_letters(name.rest) if by_stage else None
    for index, column in enumerate(table.columns):
        if column.field == table.scope.subject:
            column = column if key or stage else column.with_unit(name.rest)
            table.columns[index] = column._replace(key=column.key or key, stage=column.stage or stage)
    return bool(key or stage)


def _settle_materials(contents: Contents) -> None:
    """Demand names the materials where no sheet does. A mere list of several, which demand ignores, is no table."""
    listing, sites = contents.tables["materials"], contents.tables["sites"]
    if not listing:
        contents.ids["materials"] = Known(name for table in sites for _row, name in table.ids("material"))
        return
    demand = [(table, column) for table in sites for column in table.columns if column.field == "demand"]
    is_plain = all(
        not column.key and not table.has("material") and all(map(looks_numeric, table.values(column.number)))
        for table, column in demand
    )
    only_names = all(column.field in ("id", "name") for table in listing for column in table.columns)
    if is_plain and only_names and len(contents.ids["materials"].ids) > 1:
        contents.unread |= {table.sheet: SheetName(None) for table in listing}
        contents.tables["materials"], contents.ids["materials"] = [], Known(())


def _take_trips(contents: Contents) -> None:
    """From the sheets named for costs; failing those from distances, from any sheet, or from beside the places."""
    taken: list[tuple[Table, SheetName]] = []
    for sheet in contents.claiming(*_COSTS):
        name = contents.unread[sheet]
        if not _add_trips(contents, sheet, name, taken) and name.role == "costs":
            table = _find(contents, "bases", sheet, "build_cost")
            if _fits(table):
                contents.take(table, sheet)
    routed = any(any(table.ids("from")) for table in contents.tables["roads"])
    others = {name.role for name in contents.unread.values()} - {*_COSTS, "distances"}
    places = [table.sheet for kind in ("bases", "sites") for table in contents.tables[kind][:1]]
    for sheets in () if routed else (contents.claiming("distances"), contents.claiming(*others), places):
        for sheet in () if any(table.rows for table, _name in taken) else sheets:
            _add_trips(contents, sheet, contents.unread.get(sheet, SheetName(None)), taken)
    for sheet in () if routed or any(table.rows for table, _name in taken) else contents.claiming(*_COSTS, "distances"):
        if contents.unread[sheet].exact and all(sheet is not table.sheet for table, _name in taken):
            message = _(
                "No trips were found here. Give a list with the columns base, site and cost, or a matrix "
                "with the ids of the bases and the sites along its edges."
            )
            contents.findings.refuse(Cell(sheet), "missing", message, at="/paths")
            del contents.unread[sheet]
    sort_trips(taken)
    for table, name in taken:
        is_named = name.role in (*_COSTS, "distances") and (bool(table.hub) or (name.exact and not name.continues))
        contents.take(table, table.sheet, as_named=is_named)


def _add_trips(contents: Contents, sheet: Sheet, name: SheetName, taken: list[tuple[Table, SheetName]]) -> bool:
    table, *edges = find_trips(sheet, name, contents.ids, contents.mentions)
    is_certain = name.exact and name.role == "paths" and not taken
    if not is_certain and (not has_trips(table) or any(is_rival(table, name, *other) for other in taken)):
        return False
    table.columns = [column.with_unit(name.rest) for column in table.columns]
    taken.append((table, name))
    # The edges of a matrix beside the places are those places' own columns.
    for edge in edges if sheet in contents.unread else ():
        edge.defines = not contents.tables[edge.kind]
        contents.add(edge)
    return True
