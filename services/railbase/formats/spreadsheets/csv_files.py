"""Reading CSV files in the dialects that spreadsheets save, and writing them so that Excel opens them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, takewhile

from railbase.errors import Fault, InvalidInput
from railbase.formats.spreadsheets.encodings import chinese_characters, file_text
from railbase.formats.spreadsheets.fields import FIELDS, SIDE_SHEETS
from railbase.formats.spreadsheets.findings import Findings, sentences
from railbase.formats.spreadsheets.grid import LAST_COLUMN, Allowance, Cell, Row, Sheet, refusal
from railbase.formats.spreadsheets.text import FORMULA_START
from railbase.formats.spreadsheets.vocabulary import field_headed, is_comment, is_output, stem, table_named
from railbase.i18n import _
from railbase.parsing import quote, refuse

SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"


def _is_system_file(name: str) -> bool:
    """The hidden, lock and resource files that systems leave beside the user's."""
    parts = (part for part in name.split("/") if part != ".")
    return any(part.startswith((".", "~$", "__MACOSX")) or part in ("Thumbs.db", "desktop.ini") for part in parts)


def is_csv(name: str) -> bool:
    """By its name."""
    return name.lower().endswith(SUFFIXES) and not _is_system_file(name)


def read_csvs(files: Mapping[str, bytes], allowance: Allowance, findings: Findings) -> list[Sheet]:
    """A sheet for each CSV file. Other files are named among the `findings`."""
    names = [name for name in files if not _is_system_file(name) and not is_comment(name.rpartition("/")[2])]
    wanted = {name: files[name] for name in names if is_csv(name) and not is_output(name)}
    if not wanted:
        raise refusal(
            _("There is no CSV file here. An instance is a JSON file, an xlsx workbook or a set of CSV files.")
        )
    for body in wanted.values():
        allowance.spend(max(body.count(mark.encode()) for mark in _DELIMITERS) + max(map(body.count, (b"\n", b"\r"))))
    chinese, titles = chinese_characters(wanted.values()), _titles(list(wanted))
    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for position, name in enumerate(names):
        unused = Sheet(name, {}, position, ",", title=titles.get(name, ""))
        if name not in wanted:
            findings.warn(Cell(unused), "unused_sheet", _("It is not used."))
            continue
        try:
            sheets.append(_sheet(unused, file_text(name, wanted[name], chinese), allowance))
        except InvalidInput as error:
            # A stray text file, such as a readme, need not be a table.
            if table_named(titles[name]) or (name.lower().endswith(".csv") and wanted[name].strip()):
                faults += error.faults
            else:
                findings.warn(Cell(unused), "unused_sheet", sentences(_("It is not used."), str(error)))
    refuse(faults)
    return sheets


def _titles(names: list[str]) -> dict[str, str]:
    """Each file's name without the words that all of them start or end with, as in "site plan - bases (1).csv"."""
    words = [re.findall(r"[^\W_]+|[\W_]+", stem(name)) for name in names]
    start = _shared(words)
    end = _shared([some[start:][::-1] for some in words])
    short = ["".join(some[start : len(some) - end]) for some in words]
    helps = sum(bool(table_named(one)) for one in short) >= max(2, sum(bool(table_named(name)) for name in names))
    return dict(zip(names, short if helps else names, strict=True))


def _shared(names: list[list[str]]) -> int:
    """How many words all of them start with."""
    return sum(1 for _words in takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False)))


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _delimiter(role: str | None, text: str) -> str:
    """The one that splits the top of the file into the most known headings, or failing that into the most even rows."""
    table = SIDE_SHEETS.get(role or "", (role,))[0]
    tables = [table] if table in FIELDS else list(FIELDS)

    def rank(delimiter: str) -> tuple[int, int]:
        top = [row for row in islice(_rows(text[:20_000], delimiter), 50) if row]
        known = (sum(bool(field_headed(table, cell)) for cell in row) for row in top for table in tables)
        widths = [len(row) for row in top if len(row) > 1]
        return max(known, default=0), max(map(widths.count, widths), default=0)

    return max(_DELIMITERS, key=rank)


def _sheet(empty: Sheet, text: str, allowance: Allowance) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?(\r\n?|\n)', text):
        text = text[declared.end() :]
    number, table = 0, table_named(empty.title)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(table, text)
    rows: dict[int, Row] = {}
    widths: dict[int, int] = {}
    try:
        # An empty line after the last shows whether a quotation mark was left open: it would be swallowed.
        for number, row in enumerate(_rows(text + "\n\n", delimiter), 1):
            cells: Row = {column: _unguarded(cell) for column, cell in enumerate(row[:LAST_COLUMN], 1) if cell.strip()}
            if cells:
                rows[number], widths[number] = cells, len(row)
                allowance.check_rows(table, len(rows))
    except csv.Error:
        number, row = number + 1, ["too long"]
    if row:
        message = _("A quotation mark is never closed, or a cell is far too long.")
        raise refusal(_("{place}: {message}").format(place=Cell(empty, number), message=message))
    if not rows:
        raise refusal(_("File {name} is empty. Export it again, or leave it out.").format(name=quote(empty.name)))
    return Sheet(empty.name, rows, empty.position, delimiter, widths, title=empty.title)


def _unguarded(cell: str) -> str:
    """Undoes the two ways of keeping a spreadsheet from interpreting text: '=text and ="007"."""
    if cell.startswith("'") and FORMULA_START.match(cell):
        return cell[1:]
    return wrapped[1] if (wrapped := re.fullmatch(r'="([^"]+)"', cell)) else cell


def write_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a mark, without which Excel misreads Chinese. Text that could start a formula gets an apostrophe."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(list(_guarded(row)) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def _guarded(row: Sequence[object]) -> Iterator[object]:
    for value in row:
        if isinstance(value, float):
            yield repr(float(value)).removesuffix(".0")
        else:
            yield "'" + value if isinstance(value, str) and FORMULA_START.match(value) else value
