"""Reading xlsx workbooks.

openpyxl finds the sheets and reads their cells. Its `load_workbook` is not used: it pads a sparse sheet to a full one,
gives no sign of a formula never calculated, and refuses a file over styles that it does not know.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from defusedxml.ElementTree import iterparse as guarded_iterparse
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import ARC_CORE, ARC_STYLE, SHARED_STRINGS, SHEET_MAIN_NS

from railbase.errors import InvalidInput
from railbase.formats.spreadsheets.archive import pack
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import (
    LAST_COLUMN,
    Allowance,
    Broken,
    Cell,
    Percent,
    Row,
    Sheet,
    refusal,
    weight,
)
from railbase.formats.spreadsheets.numbers import read_number
from railbase.formats.spreadsheets.vocabulary import is_comment, is_output, output_named, table_named
from railbase.i18n import _
from railbase.parsing import quote

_NS = f"{{{SHEET_MAIN_NS}}}"
_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_STRING = re.compile(rb"<(?:\w+:)?si[ >]")
_CONTENT = re.compile(rb"<(?:\w+:)?[vt](?: [^<>]*)?>[^<]")
_CALCULATE_ON_LOAD = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# In a number format, a quoted or escaped percent sign does not multiply the number that it shows.
_LITERAL = re.compile(r'"[^"]*"|\\.')
# Built into East Asian editions of Excel, such as 2030年3月1日, and so not spelt out in their files.
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")


@dataclass
class _Styles:
    """The cell styles, by number, that change what a value means."""

    dates: set[int] = field(default_factory=set)
    percents: set[int] = field(default_factory=set)
    signs: dict[int, str] = field(default_factory=dict)
    """The % or ‰ that stands behind a number as a mere label."""
    struck: set[int] = field(default_factory=set)


def read_xlsx(files: dict[str, bytes], allowance: Allowance, findings: Findings) -> list[Sheet]:
    """The sheets of an unpacked workbook, but for those that hold a result or start with #."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return _sheets(files, allowance, findings)
    except InvalidInput:
        raise
    except Exception as error:  # A damaged part can fail in openpyxl with an error of any type.
        raise refusal(_("The workbook is damaged. Open it and save it again as xlsx.")) from error


def _sheets(files: dict[str, bytes], allowance: Allowance, findings: Findings) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(pack(files, zipfile.ZIP_STORED)), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    listed = [(sheet, part) for sheet, part in reader.parser.find_sheets() if part.Type.endswith("/worksheet")]
    is_ours = b">Railbase<" in files.get(ARC_CORE, b"")
    is_result = is_ours and any(output_named(sheet.name) == "summary" for sheet, _part in listed)
    wanted: dict[Sheet, bytes] = {}
    for position, (entry, part) in enumerate(listed):
        sheet, xml = Sheet(entry.name, {}, position, hidden=entry.state != "visible"), files[part.target]
        output = output_named(sheet.name)
        if is_comment(sheet.name) or (output and is_result) or (output == "guide" and is_ours):
            continue
        if is_output(sheet.name):
            if _CONTENT.search(xml):
                findings.warn(Cell(sheet), "unused_sheet", _("It is not used."))
            continue
        # Counting tags is far quicker than parsing them.
        allowance.spend(len(_CELL.findall(xml)))
        allowance.check_rows(table_named(sheet.name), sum(1 for row in xml.split(b"row>") if _CONTENT.search(row)))
        wanted[sheet] = xml
    strings = []
    if part := reader.package.find(SHARED_STRINGS):
        xml = files[part.PartName[1:]]
        Allowance(allowance.limits).spend(len(_STRING.findall(xml)))
        strings = [_text(item) for item in _elements(xml, "si")]
    styles = _styles(files[ARC_STYLE]) if ARC_STYLE in files else _Styles()
    parsers = {sheet: CellParser(strings, styles, reader.wb.epoch) for sheet in wanted}
    for sheet, xml in wanted.items():
        _fill(sheet, xml, parsers[sheet], allowance)
    _doubt_zeros(parsers, stale=bool(_CALCULATE_ON_LOAD.search(files[reader.parser.workbook_part_name])))
    return list(wanted)


def _elements(xml: bytes, *tags: str) -> Iterator[Element]:
    """Entities can only be declared before the root, so past it the quicker parser is safe."""
    next(guarded_iterparse(io.BytesIO(xml), ("start",), forbid_dtd=True))
    wanted = {_NS + tag for tag in tags}
    for _event, element in iterparse(io.BytesIO(xml)):
        if element.tag in wanted:
            yield element
            element.clear()


def _text(item: Element) -> str:
    """Plain or in formatted runs, without the phonetic guide. Raised digits stay raised: they are no part of a number."""

    def text(run: Element) -> str:
        raised = run.find(f"{_NS}rPr/{_NS}vertAlign[@val='superscript']") is not None
        return run.findtext(f"{_NS}t", "").translate(_RAISED_DIGITS if raised else {})

    return unescape(item.findtext(f"{_NS}t", "") + "".join(map(text, item.findall(f"{_NS}r"))))


def _is_on(value: str | None) -> bool:
    return value in ("1", "true")


def _styles(xml: bytes) -> _Styles:
    codes, fonts, used = BUILTIN_FORMATS | _EAST_ASIAN_DATES, [], []
    for group in _elements(xml, "numFmts", "fonts", "cellXfs"):
        codes |= {int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in group.findall(f"{_NS}numFmt")}
        fonts += [font.find(f"{_NS}strike") for font in group.findall(f"{_NS}font")]
        used += [(int(style.get("numFmtId", 0)), int(style.get("fontId", 0))) for style in group.findall(f"{_NS}xf")]
    struck = {font for font, strike in enumerate(fonts) if strike is not None and _is_on(strike.get("val", "1"))}
    dates = {number for number, code in codes.items() if is_date_format(code)}
    percents = {number for number, code in codes.items() if "%" in _LITERAL.sub("", code)}
    signs = {number: sign for number, code in codes.items() for sign in "%‰" if sign in code}
    return _Styles(
        dates={style for style, (number, _font) in enumerate(used) if number in dates},
        percents={style for style, (number, _font) in enumerate(used) if number in percents},
        signs={style: signs[number] for style, (number, _font) in enumerate(used) if number in signs},
        struck={style for style, (_number, font) in enumerate(used) if font in struck},
    )


class CellParser(WorkSheetParser):
    """openpyxl's private parser of rows, with errors, formulas and percentages kept apart from plain values."""

    def __init__(self, strings: list[str], styles: _Styles, epoch: datetime) -> None:
        super().__init__(None, strings, data_only=True, epoch=epoch, date_formats=styles.dates)
        self.styles = styles
        self.zeros: list[tuple[int, int]] = []
        """The cells of the formulas whose saved result is 0."""
        self.calculated = False
        """Whether any formula has another result."""

    def parse_cell(self, element: Element) -> dict[str, Any]:
        if (inline := element.find(f"{_NS}is")) is not None:
            element.set("t", "str")
            return {**super().parse_cell(element), "value": _text(inline)}
        cell: dict[str, Any] = super().parse_cell(element)
        value, kind, style = cell["value"], cell["data_type"], cell["style_id"]
        if element.find(f"{_NS}f") is not None:
            if kind == "n" and value is None:
                return cell | {"value": _never_calculated()}
            if kind != "b" and (value == 0 or (kind == "d" and element.findtext(f"{_NS}v") == "0")):
                self.zeros.append((cell["row"], cell["column"]))
            else:
                self.calculated |= value is not None
        if kind == "e":
            cell["value"] = Broken(_("The cell shows the error {text}.").format(text=quote(value)))
        elif kind == "n" and value is not None and style in self.styles.signs:
            cell["value"] = (
                Percent(value) if style in self.styles.percents else _labelled(value, self.styles.signs[style])
            )
        return cell


def _labelled(number: float, sign: str) -> Percent:
    return Percent(read_number(f"{number!r}{sign}", "."))


def _never_calculated() -> Broken:
    return Broken(_("The formula has no saved result: it was never calculated. Open the workbook and save it again."))


def _doubt_zeros(parsers: dict[Sheet, CellParser], *, stale: bool) -> None:
    """Programs that cannot calculate save 0 for each formula, and mark the workbook as `stale`."""
    calculated = any(parser.calculated for parser in parsers.values())
    for sheet, parser in parsers.items():
        for row, column in parser.zeros:
            if stale and not calculated and column in sheet.rows.get(row, ()):
                sheet.rows[row][column] = _never_calculated()
            elif stale or not calculated:
                sheet.doubtful.add((row, column))


def _fill(sheet: Sheet, xml: bytes, parser: CellParser, allowance: Allowance) -> None:
    rows: dict[int, Row] = {}
    for element in _elements(xml, "col", "row", "mergeCell"):
        if element.tag == f"{_NS}mergeCell":
            _spread(rows, sheet.copies, element.attrib["ref"], allowance)
        elif element.tag == f"{_NS}col":
            if _is_on(element.get("hidden")):
                first, last = max(int(element.attrib["min"]), 1), min(int(element.attrib["max"]), LAST_COLUMN)
                allowance.spend(max(last - first, 0) // 100)
                sheet.hidden_columns.update(range(first, last + 1))
        else:
            number, cells = parser.parse_row(element)
            if _is_on(element.get("hidden")):
                sheet.hidden_rows.add(number)
            for cell in cells:
                value, row, column = cell["value"], cell["row"], cell["column"]
                allowance.spend(weight(value))
                if (
                    value is not None
                    and row > 0
                    and column <= LAST_COLUMN
                    and (not isinstance(value, str) or value.strip())
                ):
                    rows.setdefault(row, {})[column] = value
                    if cell["style_id"] in parser.styles.struck:
                        sheet.struck.add((row, column))
    sheet.rows.update((row, dict(sorted(cells.items()))) for row, cells in sorted(rows.items()))


def _spread(rows: dict[int, Row], copies: set[tuple[int, int]], merged: str, allowance: Allowance) -> None:
    """A merged value holds for its whole range, in each row that has anything in it."""
    left, top, right, bottom = range_boundaries(merged)
    if (value := rows.get(top, {}).get(left)) is None:
        return
    allowance.spend(max(bottom - top, 0))
    for row in (row for row in range(top, bottom + 1) if row in rows):
        columns = range(left + (row == top), min(right, LAST_COLUMN) + 1)
        allowance.spend(len(columns) * (1 + weight(value)))
        rows[row] |= dict.fromkeys(columns, value)
        copies.update((row, column) for column in columns)
