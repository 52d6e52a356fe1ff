"""Reading and writing xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from datetime import date
from typing import Any
from unicodedata import east_asian_width

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from railbase.errors import InvalidInput
from railbase.instance.sheets.archive import pack
from railbase.instance.sheets.grid import LAST_COLUMN, Broken, CellAllowance, Page, Percent, Sheet, refusal, weight
from railbase.instance.sheets.text import FORMULA_START
from railbase.instance.sheets.vocabulary import OUTPUT_SHEETS, table_named
from railbase.parsing import quote

_CELL_TAG = re.compile(rb"<(?:\w+:)?c[ >]")
# In a number format, a quoted or escaped percent sign is only a label.
_LITERAL = re.compile(r'"[^"]*"|\\.')
_HEADER_FONT = Font(bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="1F4E79")


class _Parser(WorkSheetParser):
    """openpyxl's public readers pad a sparse sheet to a full one, and give no sign of a formula never calculated."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if cell["data_type"] == "e":
            cell["value"] = Broken(f"The cell shows the error {quote(cell['value'])}.")
        elif cell["value"] is None and cell["data_type"] == "n" and element.find(FORMULA_TAG) is not None:
            cell["value"] = Broken("The formula has no saved result. Open the workbook and save it again.")
        return cell


def read_xlsx(files: dict[str, bytes], allowance: CellAllowance) -> list[Sheet]:
    """The sheets of an unpacked workbook, but for those that hold a result."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            packed = io.BytesIO(pack(files, zipfile.ZIP_STORED))
            workbook = load_workbook(packed, read_only=True, data_only=True, keep_links=False)
            wanted = [sheet for sheet in workbook.worksheets if table_named(sheet.title) not in OUTPUT_SHEETS]
            for sheet in wanted:
                allowance.spend(len(_CELL_TAG.findall(files[sheet._worksheet_path])))
            return [_sheet(sheet, files[sheet._worksheet_path], allowance) for sheet in wanted]
    except InvalidInput:
        raise
    except Exception as error:  # A damaged part can fail in openpyxl with an error of any type.
        raise refusal("The workbook is damaged. Open it and save it again as xlsx.") from error


def _sheet(worksheet: Any, xml: bytes, allowance: CellAllowance) -> Sheet:
    book = worksheet.parent
    parser = _Parser(
        io.BytesIO(xml), worksheet._shared_strings, data_only=True, epoch=book.epoch, date_formats=book._date_formats
    )
    rows: dict[int, dict[int, Any]] = {}
    for _, cells in parser.parse():
        for cell in cells:
            value = cell["value"]
            allowance.spend(weight(value))
            if cell["style_id"] and cell["data_type"] == "n" and isinstance(value, int | float):
                value = _as_shown(value, ReadOnlyCell(worksheet, **cell).number_format)
            if value is not None and cell["column"] <= LAST_COLUMN and (not isinstance(value, str) or value.strip()):
                rows.setdefault(cell["row"], {})[cell["column"]] = value
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        # A value merged down a column stands for each of its rows, as a site's id does beside its stages.
        value = rows.get(merged.min_row, {}).get(merged.min_col)
        if value is not None and merged.min_col == merged.max_col:
            allowance.spend((merged.max_row - merged.min_row) * (1 + weight(value)))
            for row in range(merged.min_row + 1, merged.max_row + 1):
                if row in rows:
                    rows[row][merged.min_col] = value
    return Sheet(worksheet.title, dict(sorted(rows.items())))


def _as_shown(number: float, number_format: str) -> float:
    return Percent(number) if "%" in _LITERAL.sub("", number_format) else number


def write_xlsx(pages: Iterable[Page]) -> bytes:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Railbase"
    for page in pages:
        sheet = workbook.create_sheet(page.name)
        sheet.freeze_panes = "A2"
        for column, values in enumerate(zip(page.header, *page.rows[:100], strict=True), 1):
            sheet.column_dimensions[get_column_letter(column)].width = min(max(10, *map(_width, values)), 110) + 3
        header = [_cell(sheet, heading) for heading in page.header]
        for cell in header:
            cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
        sheet.append(header)
        formats = [page.number_formats.get(column) for column in range(len(header))]
        for row in page.rows:
            sheet.append([_cell(sheet, *pair) for pair in zip(row, formats, strict=True)])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _cell(sheet: Any, value: Any, number_format: str | None = None) -> Any:
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"
        if FORMULA_START.match(value):
            cell.quotePrefix = True  # It stays text when someone edits the cell, too.
    elif isinstance(value, date):
        cell.number_format = "yyyy-mm-dd"
    elif isinstance(value, float):
        # openpyxl writes 16 digits, and a double needs 17 to come back the same.
        cell.value, cell.data_type = repr(float(value)).removesuffix(".0"), "n"
        if number_format:
            cell.number_format = number_format
    return cell


def _width(value: Any) -> int:
    text = f"{value:,.2f}" if isinstance(value, float) else str(value or "")
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text[:110])
