"""Finding the table in a sheet: its columns and its rows."""

import re
from itertools import islice

from railbase.formats.spreadsheets.fields import (
    CONTINUING,
    FIELDS,
    KEYED,
    NUMBERS,
    PLACES,
    REFERENCES,
    REQUIRED,
    SERIES,
)
from railbase.formats.spreadsheets.findings import sentences
from railbase.formats.spreadsheets.grid import Cell, Content, Row, Sheet
from railbase.formats.spreadsheets.headers import ID_HEADINGS, TOP, Column, Header, Scope, find_header, units_above
from railbase.formats.spreadsheets.headings import heading_of
from railbase.formats.spreadsheets.numbers import looks_numeric, looks_typed
from railbase.formats.spreadsheets.remarks import ALSO_TEXT, are_remarks, is_remark
from railbase.formats.spreadsheets.rows import Mentions, keep_entries, warn_of_row
from railbase.formats.spreadsheets.spelling import fold
from railbase.formats.spreadsheets.synonyms import COLUMNS, LAST_RESORTS
from railbase.formats.spreadsheets.table import Table
from railbase.formats.spreadsheets.text import Known
from railbase.formats.spreadsheets.units import declared_unit, is_unit, measures, split_brackets
from railbase.formats.spreadsheets.vocabulary import field_headed, is_among, is_comment
from railbase.i18n import N_, _
from railbase.parsing import Suggester, quote

SPLIT_NUMBER = N_("A number with a comma in it needs quotation marks.")
# Headings of other fields that stand over free text as often.
_EVERYDAY = ["available from", "built", "requirement"]
_IN_DEGREES = re.compile(r"\[|[\w=; ]*linestring[ z]*(?:empty|\(+ *-?\d{1,3}\D)", re.IGNORECASE)


def find_table(scope: Scope, sheet: Sheet, mentions: Mentions, *, defines: bool = True) -> Table:
    """The table of a sheet that is not empty. Whether it has the columns that it needs is for `require` to say."""
    table = table_under(find_header(scope, sheet), scope, sheet, defines=defines)
    _settle_columns(table)
    keep_entries(table, mentions)
    return table


def table_under(header: Header, scope: Scope, sheet: Sheet, *, defines: bool = True) -> Table:
    """With every row below the header but one of units, and each column's unit wherever it is stated."""
    table = Table(scope, sheet, header.last, defines=defines)
    table.rows = [row for row in sheet.rows if row > header.last]
    units, below = units_above(sheet, header.first), {}
    for row in islice(sheet.rows, TOP):
        if row < header.first:
            _name_title(table, row)
    if table.rows and _holds_units(header, sheet.rows[table.rows[0]]):
        below = {number: str(value) for number, value in sheet.rows[table.rows[0]].items()}
        used = [is_unit(text) and number in header.columns for number, text in below.items() if not _is_label(text)]
        if is_comment(next(iter(below.values()))):
            below = {}
        elif not all(used) or not used:
            warn_of_row(table, table.rows[0])
        del table.rows[0]
    filled = {number for row in table.rows for number in sheet.rows[row] if (row, number) not in sheet.copies}
    for number in sorted({*header.headings, *filled}):
        heading = header.headings.get(number, "")
        if (
            number not in filled
            and (header.last, number) in sheet.copies
            and heading == header.headings.get(number - 1)
        ):
            continue  # A column merged with the one before it from top to bottom.
        if column := header.columns.get(number):
            table.columns.append(
                column.with_unit(
                    below.get(number, ""), sheet.labels.get(number, ""), units.get(number, ""), units.get(0, "")
                )
            )
        elif not is_comment(heading):
            table.strangers.append(Cell(sheet, header.last, number, heading))
    return table


def _name_title(table: Table, row: int) -> None:
    cells = list((table.sheet.own(row) or table.sheet.rows[row]).values())
    units = ", ".join(filter(None, map(declared_unit, cells)))
    if is_comment(cells[0]):
        return
    if units:
        message = _("Of {text}, only the unit is used: {unit}.").format(
            text=quote(" ".join(map(str, cells))), unit=units
        )
        table.findings.warn(Cell(table.sheet, row), "unused_row", message)
    else:
        warn_of_row(table, row)


def _is_label(text: Content) -> bool:
    """What stands in the first cell of a row of units."""
    return (not any(map(str.isalnum, str(text))) and not is_unit(str(text))) or is_among(text, COLUMNS["unit"])


def _holds_units(header: Header, cells: Row) -> bool:
    """A row below the header with no id and no number, such as "t/month" under capacity."""
    fields = ("id", "hub", "base", "site", "road", "from", "to")
    keys = [cells[number] for number, column in header.columns.items() if column.field in fields and number in cells]
    if any(looks_typed(value) and not is_unit(str(value)) for value in cells.values()):
        return False
    figures = [
        cells[number] for number, column in header.columns.items() if column.field in NUMBERS and number in cells
    ]
    in_units = bool(figures) and all(isinstance(value, str) and is_unit(value) for value in figures)
    labelled = all(_is_label(key) or key in header.headings.values() for key in keys)
    return (in_units and labelled and not any(map(looks_numeric, figures))) or not (
        keys or any(map(looks_typed, cells.values()))
    )


def _settle_columns(table: Table) -> None:
    for column in list(table.columns):
        if _is_free_text(table, column):
            table.disown(column)
    present = [column for column in table.columns if column.field == "id"]
    # Beside "id", a column headed "base" on the sheet of bases holds names.
    if len(present) == 2 and "name" in FIELDS[table.kind] and not table.column("name"):
        named = [column for column in present if fold(column.heading) not in ID_HEADINGS]
        bare = [column for column in named if is_among(column.heading, COLUMNS[table.kind.removesuffix("s")])]
        if len(bare) == 1:
            table.relabel(bare[0], "name")
    if "id" in REQUIRED[table.kind] and not present:
        _find_ids(table)
    if table.kind == "closures":
        resort_to(table, "road")
    _use_column_of_units(table)
    subject, units = table.scope.subject, [cell for cell in table.strangers if is_unit(cell.heading)]
    if subject and not table.has(subject) and len(units) == 1:
        table.adopt(units[0], subject, units[0].heading)
    if not table.defines and (name := table.column("name")):
        table.disown(name)


def _use_column_of_units(table: Table) -> None:
    """One unit in every row holds for the table. Rows in tonnes beside rows in kilotonnes are refused."""
    for cell in [cell for cell in table.strangers if is_among(cell.heading, COLUMNS["unit"])]:
        texts = list(dict.fromkeys(str(value).strip() for value in table.values(cell.column)))
        if not texts or not all(map(is_unit, texts)):
            continue
        stated = {one[:3] for text in texts for one in measures(text, "").values()}
        if len({one[:2] for one in stated}) < len(stated):
            message = _("The rows are in different units: {units}. Give them all in one.")
            table.findings.refuse(cell, "units_differ", message.format(units=", ".join(map(quote, texts[:4]))))
            table.strangers.remove(cell)
        elif len(texts) == 1:
            table.columns = [column.with_unit(*texts) for column in table.columns]
            table.strangers.remove(cell)


def _is_free_text(table: Table, column: Column) -> bool:
    field, values = column.field, table.values(column.number)
    if field in ("materials", "material") and not table.scope.ids["materials"].ids:
        # Without a sheet of materials, it takes a site with rows for two of them to show that they count.
        keys = [key.number for key in table.columns if key.field in ("id", "stage")]
        subjects = {tuple(map(table.sheet.rows[row].get, keys)) for row in table.rows}
        return field == "materials" or len(set(values)) < 2 or len(subjects) == len(table.rows)
    if field == "material" and table.kind == "sites":
        return not table.has(*KEYED["sites"][1])
    if field == "geometry":
        return bool(values) and not any(_IN_DEGREES.match(str(value)) for value in values)
    if field == "stage" and table.defines and not table.scope.subject:
        return not table.has(*SERIES)
    if field == "length" and table.kind == "roads" and (table.has("unit_cost") or not table.has("from")):
        return any(is_remark(field, value) for value in values)  # These lengths need not price anything.
    twins = [other for other in table.columns if other.meaning == column.meaning and other is not column]
    if field in REFERENCES and (twins or is_among(column.heading, _EVERYDAY)):
        known = table.scope.ids.get(REFERENCES[field], Known(()))
        has_rival = not twins or any(table.mostly_among(other.number, known) for other in twins)
        has_ids = any(ids.named(value) for ids in table.scope.ids.values() for value in values)
        return has_rival and bool(values) and not has_ids
    is_beside_subject = not table.defines and table.scope.subject not in (None, field) and column.stage is None
    may_be_text = field in ALSO_TEXT or twins or is_beside_subject or is_among(column.heading, _EVERYDAY)
    return bool(may_be_text) and are_remarks(field, values)


def _find_ids(table: Table) -> None:
    """Where no column is headed as the ids: the one that holds known ids, or else one of names."""
    known = table.scope.ids[table.kind]
    for cell in table.strangers if known.ids else ():
        if table.mostly_among(cell.column, known):
            return table.adopt(cell, "id")
    # The corner of a sheet that is read across names what goes down.
    for column in table.columns[:1] if table.sheet.transposed else ():
        if table.mostly_among(column.number, known):
            return table.relabel(column, "id")
    for cell in table.strangers if table.kind in PLACES else ():
        if any(field_headed(kind, cell.heading) == "id" for kind in PLACES):
            return table.adopt(cell, "id")
    if table.columns and not resort_to(table, "id"):
        first = min(table.strangers, key=lambda cell: cell.column, default=None)
        if name := table.column("name"):
            table.relabel(name, "id")
        # As pandas writes its index, or with the unit in the corner.
        elif (
            first
            and first.column < table.columns[0].number
            and (fold(first.heading) in ("", "unnamed0") or is_unit(first.heading))
        ):
            table.adopt(first, "id")
    return None


def resort_to(table: Table, field: str, *, numbers_only: bool = False) -> bool:
    """Gives a field that has no column the one with a vaguer heading, such as "quantity" for demand."""
    if table.has(field):
        return True
    for name in LAST_RESORTS[field]:
        for cell in (cell for cell in table.strangers if is_among(cell.heading, [name])):
            values = table.values(cell.column)
            unique = field != "id" or not table.defines or len(set(values)) == len(values)
            if unique and (not numbers_only or any(map(looks_numeric, values))):
                table.adopt(cell, field, split_brackets(cell.heading)[1])
                return True
    return False


def require(table: Table, fields: tuple[str, ...]) -> None:
    """Refuses a table without these columns, with one of them twice, or with a number split over two."""
    at, place = f"/{table.kind}", Cell(table.sheet, table.header)
    if not table.columns:
        message = _("There is no header. It needs the columns {names}.")
        table.findings.refuse(place, "missing", message.format(names=", ".join(map(heading_of, fields))), at=at)
        return
    seen: dict[object, Column] = {}
    for column in table.columns:
        if (earlier := seen.setdefault(column.meaning, column)) is not column and column.field not in CONTINUING:
            message = _("An earlier column holds this too: {name}.").format(name=quote(earlier.heading))
            table.findings.refuse(table.cell(table.header, column), "repeated_key", message, at=at)
    for field in fields:
        if not table.has(field) and field != table.across:
            refuse_for_lack(table, field)
    if table.sheet.widths and table.sheet.delimiter == "," and table.readable:
        _check_split_numbers(table)


def refuse_for_lack(table: Table, field: str) -> None:
    """A column that is nearly called so gets the fault, so that one slip is one message."""
    name, at = heading_of(field), f"/{table.kind}"
    message = _("There is no column {name}.").format(name=quote(name))
    meant = Suggester().closest(field, name, [cell.heading for cell in table.strangers if cell.heading])
    if near := next((cell for cell in table.strangers if cell.heading == meant), None):
        table.strangers.remove(near)
        table.findings.refuse(near, "missing", sentences(message, _("Is it this one? Then call it so.")), name, at)
    else:
        table.findings.refuse(Cell(table.sheet, table.header), "missing", message, at=at)


def _check_split_numbers(table: Table) -> None:
    """An unquoted 1,200 pushes the rest of its row to the right, perhaps only into an empty cell."""
    rows, widths = table.sheet.rows, table.sheet.widths
    usual = max(widths[table.header], min((widths[row] for row in table.rows), default=0))
    for row in table.rows:
        digits = {number for number, value in rows[row].items() if str(value).isdigit()}
        if widths[row] > usual >= max(rows[row]) and any(number + 1 in digits for number in digits):
            message = sentences(_("More cells than the header has."), _(SPLIT_NUMBER))
            table.findings.refuse(Cell(table.sheet, row), "ambiguous", message, at=f"/{table.kind}")
