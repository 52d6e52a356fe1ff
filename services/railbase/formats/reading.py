"""Instances from bytes and from files."""

import re
from os import PathLike
from pathlib import Path

from railbase.errors import Fault, InvalidInput
from railbase.formats.orlib import is_orlib
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import MAX_DEPTH, read_json

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FIRST_LINE_OF_A_TABLE = re.compile(rb"[^{\[\n]{1,200}?[,;\t]")


def read_instance(body: bytes, limits: InstanceLimits | None = None, max_depth: int = MAX_DEPTH) -> Instance:
    """The checked instance in JSON, an xlsx workbook or a zip of CSV files, told apart by their content.

    Raises InvalidInput with every fault.
    """
    limits = limits or InstanceLimits()
    if body.startswith(_ZIP):
        from railbase.formats.spreadsheets.reading import read_zipped  # Loads openpyxl, which JSON does without.

        return read_zipped(body, limits)
    if body.startswith(_OLD_OFFICE):
        raise _refusal("This is an xls file, or a workbook with a password. Save it as xlsx, without a password.")
    try:
        data = read_json(body, max_depth, limits.values)
    except InvalidInput:
        if is_orlib(body):
            message = "This is not JSON. If it is an OR-Library file, `railbase convert` makes an instance of it."
            raise _refusal(message, "invalid_json") from None
        if body[:200].strip() and b"{" not in body[:200] and _FIRST_LINE_OF_A_TABLE.match(body):
            message = "This is not JSON. If it is one CSV file: an instance takes one for each table, in a zip."
            raise _refusal(message, "invalid_json") from None
        raise
    return parse_instance(data, limits)


def load_instance(path: str | PathLike[str], limits: InstanceLimits | None = None) -> Instance:
    """The checked instance in a file that `read_instance` reads, or in a folder of CSV files."""
    try:
        if Path(path).is_dir():
            from railbase.formats.spreadsheets.reading import read_folder

            return read_folder(Path(path), limits or InstanceLimits())
        body = Path(path).read_bytes()
    except OSError as error:
        raise _refusal(f"Cannot read {error.filename or path}: {error.strerror}.") from None
    return read_instance(body, limits)


def _refusal(message: str, code: str = "invalid_file") -> InvalidInput:
    return InvalidInput([Fault(pointer="", code=code, message=message)])
