"""Instances from bytes and from files, each with a road map if one is given."""

import re
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

from railbase.errors import Fault, InvalidInput
from railbase.formats.benchmark_sets import is_benchmark
from railbase.formats.maps.signatures import is_map
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import MAX_DEPTH, quote, read_json

MapSource = str | PathLike[str] | bytes

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FIRST_LINE_OF_A_TABLE = re.compile(rb"[^{\[\n]{1,200}?[,;\t]")
_CSV = (".csv", ".tsv", ".txt")


def read_instance(
    body: bytes, limits: InstanceLimits | None = None, max_depth: int = MAX_DEPTH, *, road_map: bytes | None = None
) -> Instance:
    """The checked instance in JSON, an xlsx workbook or a zip of CSV files, told apart by their content.

    `road_map` is a zipped Shapefile, GeoJSON, GeoPackage or KML file, whose lines become the instance's roads.
    Raises InvalidInput with every fault.
    """
    limits = limits or InstanceLimits()
    finish = _finisher(limits, road_map)
    if is_map(body):
        raise _refusal(
            _("This is a map, not an instance. Give it beside the instance, as `road_map` or with `--road-map`.")
        )
    if body.startswith(_ZIP):
        from railbase.formats.spreadsheets.reading import read_zipped  # Loads openpyxl, which JSON does without.

        return read_zipped(body, limits, finish)
    if body.startswith(_OLD_OFFICE):
        raise _refusal(_("This is an xls file, or a workbook with a password. Save it as xlsx, without a password."))
    try:
        data = read_json(body, max_depth, limits.values_in(body))
    except InvalidInput:
        _refuse_other_formats(body)
        raise
    return finish(data)


def read_files(
    files: Mapping[str, bytes],
    limits: InstanceLimits | None = None,
    max_depth: int = MAX_DEPTH,
    *,
    road_map: bytes | None = None,
) -> Instance:
    """The checked instance in files by their names: one that `read_instance` reads, or a CSV file for each table."""
    limits = limits or InstanceLimits()
    others = [name for name in files if not name.lower().endswith(_CSV)]
    if len(files) == 1:
        (body,) = files.values()
        if others or body.startswith(_ZIP) or body[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
            return read_instance(body, limits, max_depth, road_map=road_map)
    if others:
        message = _("Give one JSON file, workbook or zip, or else only CSV files. These are not CSV files: {names}.")
        raise _refusal(message.format(names=", ".join(map(quote, others[:8]))))
    from railbase.formats.spreadsheets.reading import read_csv_files

    return read_csv_files(dict(files), limits, _finisher(limits, road_map))


def load_instance(
    path: str | PathLike[str], limits: InstanceLimits | None = None, *, road_map: MapSource | None = None
) -> Instance:
    """The checked instance in a file that `read_instance` reads, or in a folder of CSV files.

    `road_map` is the content or the path of a map, as `load_road_map` takes it.
    """
    limits = limits or InstanceLimits()
    map_body = None if road_map is None else load_road_map(road_map, limits)
    try:
        if Path(path).is_dir():
            from railbase.formats.spreadsheets.reading import read_folder

            return read_folder(Path(path), limits, _finisher(limits, map_body))
        body = Path(path).read_bytes()
    except OSError as error:
        raise _unreadable(error, path) from None
    return read_instance(body, limits, road_map=map_body)


def load_road_map(source: MapSource, limits: InstanceLimits | None = None) -> bytes:
    """The content of a map file. A Shapefile that is not zipped, named by its .shp file or its folder, is zipped."""
    if isinstance(source, bytes):
        return source
    from railbase.formats.maps.files import map_content

    try:
        return map_content(Path(source), (limits or InstanceLimits()).unpacked_bytes)
    except OSError as error:
        raise _unreadable(error, source) from None


def _finisher(limits: InstanceLimits, road_map: bytes | None) -> Callable[[object], Instance]:
    """What makes a checked instance of the document as it was read."""
    if road_map is None:
        return lambda document: parse_instance(document, limits)
    from railbase.formats.maps.merging import with_road_map  # Loads GDAL, GEOS and PROJ.

    return lambda document: with_road_map(document, road_map, limits)


def _refuse_other_formats(body: bytes) -> None:
    if is_benchmark(body):
        message = _("This is not JSON. If it is an OR-Library file, `railbase convert` makes an instance of it.")
        raise _refusal(message, "invalid_json") from None
    if body[:200].strip() and b"{" not in body[:200] and _FIRST_LINE_OF_A_TABLE.match(body):
        message = _("This is not JSON. If it is one CSV file: an instance takes one for each table, in a zip.")
        raise _refusal(message, "invalid_json") from None


def _unreadable(error: OSError, path: str | PathLike[str]) -> InvalidInput:
    return _refusal(_("Cannot read {path}: {reason}.").format(path=error.filename or path, reason=error.strerror))


def _refusal(message: str, code: str = "invalid_file") -> InvalidInput:
    return InvalidInput([Fault(pointer="", code=code, message=message)])
