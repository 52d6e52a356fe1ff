"""Writing xlsx workbooks, in which text is never a formula."""

import io
import math
from collections.abc import Iterable
from datetime import date
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.text import FORMULA_START

_HEADER_FONT = Font(bold=True, color="FFFFFF")
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_LINE = 100  # Characters in a line of the widest column.
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # Points.
_HEADER_FILL = PatternFill("solid", fgColor="1F4E79")


def write_xlsx(sheets: Iterable[OutputSheet]) -> bytes:
    """A workbook whose author is "Railbase", by which its guide and results are known when it is read."""
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Railbase"
    for written in sheets:
        sheet = workbook.create_sheet(written.name)
        sheet.freeze_panes = "A2"
        for column, values in enumerate(zip(written.header, *written.rows[:100], strict=True), 1):
            sheet.column_dimensions[get_column_letter(column)].width = min(max(10, *map(_width, values)), 110) + 3
        header = [_cell(sheet, heading) for heading in written.header]
        for cell in header:
            cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
        sheet.append(header)
        formats = [written.number_formats.get(column) for column in range(len(header))]
        for index, row in enumerate(written.rows):
            if written.row_formats is None:
                cells = [_cell(sheet, *pair) for pair in zip(row, formats, strict=True)]
            else:
                cells = [_cell(sheet, value, written.row_formats.get(index)) for value in row]
                for cell in cells:
                    cell.alignment = _WRAPPED
                # LibreOffice does not fit a row to its wrapped text.
                if (lines := math.ceil(max(_width(value, None) for value in row) / _LINE)) > 1:
                    sheet.row_dimensions[index + 2].height = min(_TALLEST_ROW, _LINE_HEIGHT * lines)
            sheet.append(cells)
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _cell(sheet: object, value: object, number_format: str | None = None) -> Cell:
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


def _width(value: object, longest: int | None = 110) -> int:
    """In characters, of which a Chinese one counts for two."""
    text = f"{value:,.2f}" if isinstance(value, float) else str(value or "")
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text[:longest])
