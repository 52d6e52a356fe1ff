"""Reading xlsx workbooks.

openpyxl finds the sheets and reads their cells. Its `load_workbook` is not used: it pads a sparse sheet to a full one,
gives no sign of a formula never calculated, and refuses a file over styles that it does not know.
"""

import io
import re
import warnings
import zipfile

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import ARC_CORE, ARC_STYLE, SHARED_STRINGS

from railbase.errors import InvalidInput
from railbase.formats.spreadsheets.archive import pack
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import (
    LAST_COLUMN,
    Allowance,
    Cell,
    Row,
    Sheet,
    refusal,
    weight,
)
from railbase.formats.spreadsheets.vocabulary import is_comment, is_output, output_named, table_named
from railbase.formats.spreadsheets.xlsx_cells import (
    NS,
    CellParser,
    Styles,
    elements,
    is_on,
    never_calculated,
    read_styles,
    string_text,
)
from railbase.i18n import _

_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_STRING = re.compile(rb"<(?:\w+:)?si[ >]")
_CONTENT = re.compile(rb"<(?:\w+:)?[vt](?: [^<>]*)?>[^<]")
_CALCULATE_ON_LOAD = re.compile(rb"fullCalcOnLoad=.(?:1|true)")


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
        strings = [string_text(item) for item in elements(xml, "si")]
    styles = read_styles(files[ARC_STYLE]) if ARC_STYLE in files else Styles()
    parsers = {sheet: CellParser(strings, styles, reader.wb.epoch) for sheet in wanted}
    for sheet, xml in wanted.items():
        _fill(sheet, xml, parsers[sheet], allowance)
    _doubt_zeros(parsers, stale=bool(_CALCULATE_ON_LOAD.search(files[reader.parser.workbook_part_name])))
    return list(wanted)


def _doubt_zeros(parsers: dict[Sheet, CellParser], *, stale: bool) -> None:
    """Programs that cannot calculate save 0 for each formula, and mark the workbook as `stale`."""
    calculated = any(parser.calculated for parser in parsers.values())
    for sheet, parser in parsers.items():
        for row, column in parser.zeros:
            if stale and not calculated and column in sheet.rows.get(row, ()):
                sheet.rows[row][column] = never_calculated()
            elif stale or not calculated:
                sheet.doubtful.add((row, column))


def _fill(sheet: Sheet, xml: bytes, parser: CellParser, allowance: Allowance) -> None:
    rows: dict[int, Row] = {}
    for element in elements(xml, "col", "row", "mergeCell"):
        if element.tag == f"{NS}mergeCell":
            _spread(rows, sheet.copies, element.attrib["ref"], allowance)
        elif element.tag == f"{NS}col":
            if is_on(element.get("hidden")):
                first, last = max(int(element.attrib["min"]), 1), min(int(element.attrib["max"]), LAST_COLUMN)
                allowance.spend(max(last - first, 0) // 100)
                sheet.hidden_columns.update(range(first, last + 1))
        else:
            number, cells = parser.parse_row(element)
            if is_on(element.get("hidden")):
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
                    if cell["style_id"] in parser.styles.labels and isinstance(value, int | float):
                        sheet.labels[column] = parser.styles.labels[cell["style_id"]]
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
