"""Reading xlsx workbooks.

openpyxl finds the sheets and reads their cells. Its `load_workbook` is not used: it pads a sparse sheet to a full one,
gives no sign of a formula never calculated, and refuses a file over styles that it does not know.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from defusedxml.ElementTree import iterparse as guarded_iterparse
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS, SHEET_MAIN_NS

from railbase.errors import InvalidInput
from railbase.formats.spreadsheets.archive import pack
from railbase.formats.spreadsheets.grid import LAST_COLUMN, Allowance, Broken, Percent, Sheet, refusal, weight
from railbase.formats.spreadsheets.vocabulary import OUTPUT_SHEETS, table_named
from railbase.parsing import quote

_NS = f"{{{SHEET_MAIN_NS}}}"
_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_STRING = re.compile(rb"<(?:\w+:)?si[ >]")
_CONTENT = re.compile(rb"<(?:\w+:)?[vt](?: [^<>]*)?>[^<]")
# In a number format, a quoted or escaped percent sign is only a label.
_LITERAL = re.compile(r'"[^"]*"|\\.')
# Built into East Asian editions of Excel, such as 2030年3月1日, and so not spelt out in their files.
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")


def read_xlsx(files: dict[str, bytes], allowance: Allowance) -> list[Sheet]:
    """The sheets of an unpacked workbook, but for those that hold a result."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return _sheets(files, allowance)
    except InvalidInput:
        raise
    except Exception as error:  # A damaged part can fail in openpyxl with an error of any type.
        raise refusal("The workbook is damaged. Open it and save it again as xlsx.") from error


def _sheets(files: dict[str, bytes], allowance: Allowance) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(pack(files, zipfile.ZIP_STORED)), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    wanted = [
        (sheet.name, files[part.target])
        for sheet, part in reader.parser.find_sheets()
        if part.Type.endswith("/worksheet") and table_named(sheet.name) not in OUTPUT_SHEETS
    ]
    # Counting tags is far quicker than parsing them.
    for name, xml in wanted:
        allowance.spend(len(_CELL.findall(xml)))
        allowance.check_rows(table_named(name), sum(1 for row in xml.split(b"row>") if _CONTENT.search(row)))
    strings = []
    if part := reader.package.find(SHARED_STRINGS):
        xml = files[part.PartName[1:]]
        Allowance(allowance.limits).spend(len(_STRING.findall(xml)))
        strings = [_text(item) for item in _elements(xml, "si")]
    formats = _number_formats(files[ARC_STYLE]) if ARC_STYLE in files else []
    return [Sheet(name, _rows(xml, _Parser(strings, formats, reader.wb.epoch), allowance)) for name, xml in wanted]


def _elements(xml: bytes, *tags: str) -> Iterator[Element]:
    """Entities can only be declared before the root, so past it the quicker parser is safe."""
    next(guarded_iterparse(io.BytesIO(xml), ("start",), forbid_dtd=True))
    wanted = {_NS + tag for tag in tags}
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag in wanted:
            yield element
            element.clear()


def _text(item: Element) -> str:
    """Plain or in formatted runs, without the phonetic guide."""
    return unescape("".join(run.findtext(f"{_NS}t", "") for run in (item, *item.findall(f"{_NS}r"))))


def _number_formats(xml: bytes) -> list[str]:
    """By style."""
    codes, styles = BUILTIN_FORMATS | _EAST_ASIAN_DATES, []
    for group in _elements(xml, "numFmts", "cellXfs"):
        codes |= {int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in group.findall(f"{_NS}numFmt")}
        styles += [int(style.get("numFmtId", 0)) for style in group.findall(f"{_NS}xf")]
    return [codes.get(number, "General") for number in styles]


class _Parser(WorkSheetParser):
    def __init__(self, strings: list[str], formats: list[str], epoch: Any) -> None:
        dates = {code for code in set(formats) if is_date_format(code)}
        percents = {code for code in set(formats) if "%" in _LITERAL.sub("", code)}
        date_styles = {style for style, code in enumerate(formats) if code in dates}
        self._percent_styles = {style for style, code in enumerate(formats) if code in percents}
        super().__init__(None, strings, data_only=True, epoch=epoch, date_formats=date_styles)

    def parse_cell(self, element: Element) -> dict[str, Any]:
        if (inline := element.find(f"{_NS}is")) is not None:
            element.set("t", "str")
            return super().parse_cell(element) | {"value": _text(inline)}
        cell = super().parse_cell(element)
        if cell["data_type"] == "e":
            cell["value"] = Broken(f"The cell shows the error {quote(cell['value'])}.")
        elif cell["data_type"] == "n" and cell["value"] is None:
            if element.find(f"{_NS}f") is not None:
                cell["value"] = Broken("The formula has no saved result. Open the workbook and save it again.")
        elif cell["data_type"] == "n" and cell["style_id"] in self._percent_styles:
            cell["value"] = Percent(cell["value"])
        return cell


def _rows(xml: bytes, parser: _Parser, allowance: Allowance) -> dict[int, dict[int, Any]]:
    rows: dict[int, dict[int, Any]] = {}
    for element in _elements(xml, "row", "mergeCell"):
        if element.tag == f"{_NS}mergeCell":
            _spread(rows, element.attrib["ref"], allowance)
            continue
        for cell in parser.parse_row(element)[1]:
            value = cell["value"]
            allowance.spend(weight(value))
            if value is not None and cell["column"] <= LAST_COLUMN and (not isinstance(value, str) or value.strip()):
                rows.setdefault(cell["row"], {})[cell["column"]] = value
    return dict(sorted(rows.items()))


def _spread(rows: dict[int, dict[int, Any]], merged: str, allowance: Allowance) -> None:
    """A value merged down a column stands for each of its rows, as a site's id does beside its stages."""
    column, top, last_column, bottom = range_boundaries(merged)
    value = rows.get(top, {}).get(column)
    if value is not None and column == last_column and bottom > top:
        allowance.spend((bottom - top) * (1 + weight(value)))
        for row in range(top + 1, bottom + 1):
            if row in rows:
                rows[row][column] = value
