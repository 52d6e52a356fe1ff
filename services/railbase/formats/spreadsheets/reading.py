"""Checked instances from workbooks, and from zips and folders of CSV files."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from pathlib import Path

from railbase.errors import Fault, InvalidInput
from railbase.formats.spreadsheets.archive import check_unpacked_size, unpack
from railbase.formats.spreadsheets.citations import Citations
from railbase.formats.spreadsheets.csv_files import is_csv, read_csvs
from railbase.formats.spreadsheets.document import transcribe
from railbase.formats.spreadsheets.findings import Finding, Findings, in_sheet_order, sentences
from railbase.formats.spreadsheets.grid import Allowance, Cell, Sheet, refusal
from railbase.formats.spreadsheets.headers import TOP
from railbase.formats.spreadsheets.headings import heading_of, sheet_name_of
from railbase.formats.spreadsheets.numbers import looks_numeric
from railbase.formats.spreadsheets.roles import find_contents
from railbase.formats.spreadsheets.transcript import Transcript
from railbase.formats.spreadsheets.xlsx_reading import read_xlsx
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import refuse
from railbase.parsing.faults import MAX_FAULTS

_STRICT_XLSX = b"purl.oclc.org/ooxml/spreadsheetml"
_MOST_HEADINGS = 50_000

Finish = Callable[[dict[str, object]], Instance]
"""Makes the checked instance of the document that the sheets hold, such as by adding a road map to it first."""


def read_zipped(body: bytes, limits: InstanceLimits, finish: Finish | None = None) -> Instance:
    """The instance in an xlsx workbook or a zip of CSV files. Its notes name whatever was not used.

    Raises InvalidInput with every fault, in sheet order.
    """
    files = unpack(body, limits.unpacked_bytes)
    if "mimetype" in files or "xl/workbook.bin" in files or _STRICT_XLSX in files.get("xl/workbook.xml", b""):
        raise refusal(_('ods, xlsb and Strict Open XML files are not read. Save it as xlsx ("Excel Workbook").'))
    if "[Content_Types].xml" not in files:
        return read_csv_files(files, limits, finish)
    findings = Findings()
    return _instance(read_xlsx(files, Allowance(limits), findings), findings, limits, finish)


def read_folder(folder: Path, limits: InstanceLimits, finish: Finish | None = None) -> Instance:
    """As `read_zipped`, for the CSV files directly in a folder."""
    paths = sorted(path for path in folder.iterdir() if path.is_file())
    tables = [path for path in paths if is_csv(path.name)]
    check_unpacked_size(sum(path.stat().st_size for path in tables), len(tables), limits.unpacked_bytes)
    others = dict.fromkeys((path.name for path in paths[:100] if not is_csv(path.name)), b"")
    return read_csv_files({path.name: path.read_bytes() for path in tables} | others, limits, finish)


def read_csv_files(files: Mapping[str, bytes], limits: InstanceLimits, finish: Finish | None = None) -> Instance:
    """As `read_zipped`, for the content of each file by its name."""
    check_unpacked_size(sum(map(len, files.values())), len(files), limits.unpacked_bytes)
    findings = Findings()
    return _instance(read_csvs(files, Allowance(limits), findings), findings, limits, finish)


def _instance(sheets: list[Sheet], findings: Findings, limits: InstanceLimits, finish: Finish | None) -> Instance:
    # A few cells far apart make a table as slow to read as a full one.
    spans = (len(sheet.rows) * len({column for row in sheet.rows.values() for column in row}) for sheet in sheets)
    Allowance(limits).spend(sum(spans))
    # Any word near the top of a sheet could be a heading, and is tried against every table's.
    tops = (value for sheet in sheets for row in islice(sheet.rows.values(), TOP) for value in row.values())
    words = {value for value in tops if isinstance(value, str) and not looks_numeric(value)}
    if len(words) > _MOST_HEADINGS:
        message = _("The first rows of the sheets hold more than the limit of {limit:,} different texts.")
        raise refusal(message.format(limit=_MOST_HEADINGS), "limit_exceeded")
    contents = find_contents(sheets, findings)
    refuse(limits.faults(contents.counts()))
    transcript = transcribe(contents)
    try:
        instance = finish(transcript.document) if finish else parse_instance(transcript.document, limits)
    except InvalidInput as error:
        findings.faults += _placed(error.faults, transcript)
    refuse(in_sheet_order(findings.faults))
    notes = in_sheet_order(findings.warnings)
    if len(notes) > MAX_FAULTS:
        message = _("Only the first {count} warnings about the sheets are listed.").format(count=MAX_FAULTS)
        notes[MAX_FAULTS:] = [Fault(pointer="", code="too_many_faults", message=message)]
    return instance.with_notes([*notes, *instance.notes]).with_citing(Citations(transcript, instance))


def _placed(faults: list[Fault], transcript: Transcript) -> Iterator[Finding]:
    """The document's faults with their sheet, row and column, but for those that follow from one already found."""
    told = {found.at for found in transcript.findings.faults if found.code == "missing"}
    for fault in faults:
        at, message = fault.pointer, fault.message
        if at in transcript.unread or (fault.code == "missing" and at in told):
            continue
        while at and at not in transcript.places:
            at = at.rpartition("/")[0]
        place = transcript.places.get(at)
        if place and place.column and place.value is None:
            message = sentences(_("The cell is empty."), None if fault.code == "wrong_type" else message)
        elif not place and fault.code == "missing":
            message = _missing(fault)
        yield Finding(place or _nearest(fault, transcript), fault.code, message, fault.suggestion, fault.pointer)


def _nearest(fault: Fault, transcript: Transcript) -> Cell | None:
    """For a fault of a group of settings, such as the history: the first of them that is given."""
    group = "/" + fault.pointer.split("/")[1] + "/" if fault.pointer else None
    return next((cell for at, cell in transcript.places.items() if group and at.startswith(group)), None)


def _no_sheet(table: str) -> str:
    return _('There is no sheet or CSV file of "{table}".').format(table=sheet_name_of(table))


def _missing(fault: Fault) -> str:
    key = fault.pointer[1:]
    if key in ("bases", "sites"):
        return _no_sheet(key)
    if key == "hubs":
        return sentences(_no_sheet(key), fault.message)
    if key == "paths":
        advice = _(
            'Give transport costs as a list or a matrix, or roads with their ends, or coordinates and a "{rate}" '
            "in the settings."
        )
        return sentences(_no_sheet(key), advice.format(rate=heading_of("freight_rate")))
    if key == "shortage_penalty":
        where = _('There is no "{name}". It goes on a sheet called "{settings}", beside its value.')
        return sentences(where.format(name=heading_of(key), settings=sheet_name_of("settings")), fault.message)
    return fault.message
