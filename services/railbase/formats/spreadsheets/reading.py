"""Checked instances from workbooks, and from zips and folders of CSV files."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from railbase.errors import Fault, InvalidInput, pointer
from railbase.formats.spreadsheets.archive import check_unpacked_size, unpack
from railbase.formats.spreadsheets.csv_files import is_csv, read_csvs
from railbase.formats.spreadsheets.document import Transcript
from railbase.formats.spreadsheets.grid import Allowance, Cell, Sheet, refusal
from railbase.formats.spreadsheets.layout import Layout, lay_out
from railbase.formats.spreadsheets.vocabulary import SHEETS
from railbase.formats.spreadsheets.xlsx_reading import read_xlsx
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import refuse

_STRICT_XLSX = b"purl.oclc.org/ooxml/spreadsheetml"

Finish = Callable[[dict[str, object]], Instance]
"""Makes the checked instance of the document that the sheets hold, such as by adding a road map to it first."""


def read_zipped(body: bytes, limits: InstanceLimits, finish: Finish | None = None) -> Instance:
    files = unpack(body, limits.unpacked_bytes)
    if "mimetype" in files or "xl/workbook.bin" in files or _STRICT_XLSX in files.get("xl/workbook.xml", b""):
        raise refusal('ods, xlsb and Strict Open XML files are not read. Save it as xlsx ("Excel Workbook").')
    read = read_xlsx if "[Content_Types].xml" in files else read_csvs
    return _instance(read(files, Allowance(limits)), limits, finish)


def read_folder(folder: Path, limits: InstanceLimits, finish: Finish | None = None) -> Instance:
    paths = sorted(path for path in folder.iterdir() if is_csv(path.name) and path.is_file())
    check_unpacked_size(sum(path.stat().st_size for path in paths), len(paths), limits.unpacked_bytes)
    files = {path.name: path.read_bytes() for path in paths}
    return _instance(read_csvs(files, Allowance(limits)), limits, finish)


def read_csv_files(files: Mapping[str, bytes], limits: InstanceLimits, finish: Finish | None = None) -> Instance:
    check_unpacked_size(sum(map(len, files.values())), len(files), limits.unpacked_bytes)
    return _instance(read_csvs(dict(files), Allowance(limits)), limits, finish)


def _instance(sheets: list[Sheet], limits: InstanceLimits, finish: Finish | None) -> Instance:
    # A few cells far apart make a table as slow to read as a full one.
    spans = (len(sheet.rows) * len({column for row in sheet.rows.values() for column in row}) for sheet in sheets)
    Allowance(limits).spend(sum(spans))
    layout = lay_out(sheets)
    refuse(limits.faults({kind: len(table.rows) for kind, table in layout.tables.items()}))
    transcript = Transcript(layout)
    # Not a list, so that no reference to a table that could not be read counts as a fault of its own.
    unread = {kind: False for kind, table in layout.tables.items() if not table.columns}
    faults = layout.faults + transcript.faults
    try:
        document = transcript.document | unread
        instance = finish(document) if finish else parse_instance(document, limits)
    except InvalidInput as error:
        faults += _placed(error.faults, layout, transcript)
    refuse(faults)
    return instance


def _placed(faults: list[Fault], layout: Layout, transcript: Transcript) -> Iterator[Fault]:
    """The document's faults with their sheet, row and column, but for those that follow from one already found."""
    told = {fault.pointer for fault in transcript.faults}
    told |= {pointer(kind) for kind, table in layout.tables.items() if not table.columns}
    for fault in faults:
        at, message = fault.pointer, fault.message
        if at in told or (fault.code == "missing" and at.endswith("/demand")):
            continue
        while at and at not in transcript.places:
            at = at.rpartition("/")[0]
        place = transcript.places.get(at)
        if isinstance(place, Cell) and place.value is None:
            message = "The cell is empty." if fault.code == "wrong_type" else f"The cell is empty. {message}"
        if place:
            message = f"{place}: {message}"
        elif fault.code == "missing":
            message = _missing(fault.pointer[1:])
        yield fault.model_copy(update={"message": message})


def _missing(key: str) -> str:
    if key not in SHEETS:
        return (
            'There is no "shortage_penalty" (缺货惩罚). It goes on a sheet called "settings" (设置), beside its value.'
        )
    derived = ', nor roads with "from", "to" and "unit_cost" to derive them from' if key == "paths" else ""
    return f'There is no sheet or CSV file of "{key}" ({SHEETS[key][1]}){derived}.'
