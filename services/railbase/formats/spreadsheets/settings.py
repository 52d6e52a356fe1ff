"""The sheet of settings: each name beside or above its value."""

from itertools import islice
from typing import NamedTuple

from railbase.formats.spreadsheets.fields import FIELDS, NUMBERS
from railbase.formats.spreadsheets.findings import Findings, did_you_mean, not_used, sentences
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.headers import TOP, Column, heading_text
from railbase.formats.spreadsheets.headings import heading_of, is_slip, nearest_heading
from railbase.formats.spreadsheets.numbers import looks_numeric
from railbase.formats.spreadsheets.remarks import ALSO_TEXT, is_remark
from railbase.formats.spreadsheets.spelling import fold
from railbase.formats.spreadsheets.synonyms import COLUMNS
from railbase.formats.spreadsheets.tables import SPLIT_NUMBER
from railbase.formats.spreadsheets.units import is_unit
from railbase.formats.spreadsheets.vocabulary import field_and_unit, field_headed, is_among, is_comment
from railbase.i18n import _
from railbase.parsing import Suggester, quote

# Options of a solve, which an instance cannot hold. The first rule plans out.
_RULES = {
    "exclude": ["exclude", "excluded", "exclude bases", "excluded bases", "forbid", "forbidden", "排除", "排除基地"],
    "open": ["open", "force open", "must open", "forced", "必建", "必建基地"],
    "built": ["built", "already built", "已建基地"],
    "from_stage": ["from stage", "start stage", "起始阶段"],
}
_OPTIONS = {
    **_RULES,
    **{name: [name] for name in ("model", "theta", "gamma", "algorithm", "solver", "gap", "time_limit", "runners_up")},
}
_MOST_LISTED = 8


class Setting(NamedTuple):
    cell: Cell
    """That of its value, headed by its name."""
    column: Column


def find_settings(sheet: Sheet, findings: Findings, suggester: Suggester) -> list[Setting]:
    """The known settings. Every other cell is refused or named."""
    pairs, used = _pairs(sheet)
    settings: list[Setting] = []
    seen = set()
    for key, cell in pairs:
        heading, found = heading_text(key.value), field_and_unit("settings", key.value)
        if is_comment(heading):
            used |= {(key.row, number) for number in sheet.rows[key.row]} if key.row == cell.row else set()
        elif found and found[0] in seen and found[0] not in ("metadata", "closure_duration"):
            findings.refuse(key, "repeated_key", _("{name} is set twice.").format(name=quote(heading)))
        elif found and found[0] in ALSO_TEXT and cell.value is not None and is_remark(found[0], cell.value):
            findings.warn(cell._replace(heading=heading), "unused_setting", not_used([cell.value]))
        elif found:
            seen.add(found[0])
            column = Column(cell.column, heading, *found).with_unit(*_units_beside(key, cell, found[0], used, findings))
            settings.append(Setting(cell._replace(heading=heading), column))
        elif heading:
            _name_unknown(key, cell, findings, suggester)
        else:
            continue
        used |= {(key.row, key.column), (cell.row, cell.column)}
    for row in sheet.rows:
        left = {column: value for column, value in sheet.own(row).items() if (row, column) not in used}
        if left and not is_comment(left[min(left)]):
            findings.warn(Cell(sheet, row, min(left)), "unused_cell", not_used(left.values()))
    return settings


def _pairs(sheet: Sheet) -> tuple[list[tuple[Cell, Cell]], set[tuple[int, int]]]:
    """Each name with its value, side by side or the names in one row and the values below, and the header's cells."""
    for row in islice(sheet.rows, TOP):
        words = {fold(heading_text(value)): column for column, value in reversed(sheet.rows[row].items())}
        key, value = (next((words[w] for w in map(fold, COLUMNS[f]) if w in words), 0) for f in ("setting", "value"))
        if key and value:
            used = {(row, key), (row, value)}
            for column, heading in sheet.rows[row].items():
                if is_comment(heading):
                    used |= {(below, column) for below in sheet.rows}
                elif is_among(heading, COLUMNS["unit"]):
                    used.add((row, column))
            pairs = [(Cell(sheet, other, key), Cell(sheet, other, value)) for other in sheet.rows if other != row]
            return [pair for pair in pairs if pair[0].row > row or _is_number_setting(*pair)], used
    known = {row: [n for n, value in sheet.own(row).items() if field_headed("settings", value)] for row in sheet.rows}
    *_above, header, last = [0, 0, *sheet.rows]
    if header and not any(map(looks_numeric, sheet.rows[header].values())):
        across = [(Cell(sheet, header, column), Cell(sheet, last, column)) for column in sheet.own(header)]
        if any(_is_number_setting(*pair) for pair in across):
            return across, set()
    key = min((column for columns in known.values() for column in columns), default=1)
    pairs = []
    for row in sheet.rows:
        beside = key + 1
        while (row, beside) in sheet.copies and sheet.rows[row][beside] == sheet.rows[row].get(key):
            beside += 1
        pairs.append((Cell(sheet, row, key), Cell(sheet, row, beside)))
    return pairs, set()


def _is_number_setting(key: Cell, cell: Cell) -> bool:
    return (
        field_headed("settings", key.value) in NUMBERS
        and cell.value is not None
        and not field_headed("settings", cell.value)
    )


def _units_beside(key: Cell, cell: Cell, field: str, used: set[tuple[int, int]], findings: Findings) -> list[str]:
    if field not in NUMBERS or cell.row != key.row:
        return []
    beside = cell._replace(column=cell.column + 1)
    if cell.sheet.delimiter == "," and looks_numeric(beside.value) and (beside.row, beside.column) not in used:
        findings.refuse(beside, "ambiguous", sentences(_("A second number."), _(SPLIT_NUMBER)))
    units = {
        column: value
        for column, value in cell.sheet.own(cell.row).items()
        if column not in (key.column, cell.column)
        and isinstance(value, str)
        and not looks_numeric(value)
        and is_unit(value)
    }
    used |= {(cell.row, column) for column in units}
    return list(units.values())


def _name_unknown(key: Cell, cell: Cell, findings: Findings, suggester: Suggester) -> None:
    heading, given = heading_text(key.value), cell.value is not None
    option = next((option for option, names in _OPTIONS.items() if is_among(heading, names)), None)
    meant = None if option else nearest_heading(suggester, heading, FIELDS["settings"])
    if option:
        advice = _(
            "{name} is an option of a run, and no part of the instance. "
            'Give it when you solve: as {flag} to the command, or as "{option}" in the options of a request.'
        ).format(name=quote(heading), flag="--" + option.replace("_", "-"), option=option)
    else:
        names = ", ".join(map(heading_of, FIELDS["settings"][:_MOST_LISTED]))
        advice = sentences(
            _("Unknown setting {name}.").format(name=quote(heading)),
            did_you_mean(meant) or _("The settings include {names}.").format(names=names),
        )
    message = sentences(advice, _('To have it ignored, start it with "#".'))
    if given and (is_slip(heading, meant) or option in _RULES or looks_numeric(cell.value)):
        findings.refuse(key, "unknown_key", message, meant)
    else:
        findings.warn(key, "unused_setting", message, meant)
