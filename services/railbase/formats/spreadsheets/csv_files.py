"""Reading CSV files in the dialects that spreadsheets save, and writing them so that Excel opens them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from railbase.errors import Fault, InvalidInput
from railbase.formats.spreadsheets.encodings import chinese_characters, file_text
from railbase.formats.spreadsheets.grid import LAST_COLUMN, Allowance, Sheet, refusal
from railbase.formats.spreadsheets.text import FORMULA_START
from railbase.formats.spreadsheets.vocabulary import FIELDS, OUTPUT_SHEETS, field_headed, table_named
from railbase.parsing import quote, refuse

SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"


def is_csv(name: str) -> bool:
    """Not the hidden, lock and resource files that systems leave beside it."""
    return name.lower().endswith(SUFFIXES) and not any(
        part.startswith((".", "~$", "__MACOSX")) for part in name.split("/") if part != "."
    )


def read_csvs(files: dict[str, bytes], allowance: Allowance) -> list[Sheet]:
    files = {name: body for name, body in files.items() if is_csv(name) and table_named(name) not in OUTPUT_SHEETS}
    if not files:
        raise refusal("There is no CSV file here. An instance is a JSON file, an xlsx workbook or a set of CSV files.")
    for body in files.values():
        allowance.spend(max(body.count(mark.encode()) for mark in _DELIMITERS) + max(map(body.count, (b"\n", b"\r"))))
    chinese = chinese_characters(files.values())
    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for name, body in files.items():
        try:
            sheets.append(_sheet(name, file_text(name, body, chinese), allowance))
        except InvalidInput as error:
            # A stray text file, such as a readme, need not be a table.
            faults += error.faults if table_named(name) else []
    refuse(faults)
    return sheets


def _rows(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _delimiter(name: str, text: str) -> str:
    """The one that splits the top of the file into the most known headings."""
    tables = [table] if (table := table_named(name)) else list(FIELDS)

    def headings(delimiter: str) -> int:
        top = islice(_rows(text[:20_000], delimiter), 50)
        return max((sum(bool(field_headed(table, cell)) for cell in row) for row in top for table in tables), default=0)

    return max(_DELIMITERS, key=lambda delimiter: (headings(delimiter), text.count(delimiter, 0, 20_000) > 0))


def _sheet(name: str, text: str, allowance: Allowance) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?(\r\n?|\n)', text):
        text = text[declared.end() :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(name, text)
    rows: dict[int, dict[int, Any]] = {}
    widths: dict[int, int] = {}
    number, table = 0, table_named(name)
    try:
        # An empty line after the last shows whether a quotation mark was left open: it would be swallowed.
        for number, row in enumerate(_rows(text + "\n\n", delimiter), 1):
            if cells := {column: _unguarded(cell) for column, cell in enumerate(row[:LAST_COLUMN], 1) if cell.strip()}:
                rows[number], widths[number] = cells, len(row)
                allowance.check_rows(table, len(rows))
    except csv.Error:
        number, row = number + 1, ["too long"]
    if row:
        raise refusal(f"File {quote(name)}, row {number}: A quotation mark is never closed, or a cell is far too long.")
    if not rows:
        raise refusal(f"File {quote(name)} is empty. Export it again, or leave it out.")
    return Sheet(name, rows, delimiter, widths)


def _unguarded(cell: str) -> str:
    """Undoes the two ways of keeping a spreadsheet from interpreting text: '=text and ="007"."""
    if cell.startswith("'") and FORMULA_START.match(cell):
        return cell[1:]
    return wrapped[1] if (wrapped := re.fullmatch(r'="([^"]+)"', cell)) else cell


def write_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with a mark, without which Excel misreads Chinese. Text that could start a formula gets an apostrophe."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(list(_guarded(row)) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def _guarded(row: Sequence[Any]) -> Iterator[Any]:
    for value in row:
        if isinstance(value, float):
            yield repr(float(value)).removesuffix(".0")
        else:
            yield "'" + value if isinstance(value, str) and FORMULA_START.match(value) else value
