"""ESRI Shapefiles."""

import numpy as np

from railbase.formats.maps.code_pages import choose_encoding, decode
from railbase.formats.maps.gdal import read_features
from railbase.formats.maps.layer import Layer, check_count, damaged, refusal
from railbase.formats.maps.signatures import map_format
from railbase.formats.spreadsheets.archive import pack
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")

_HEADER = 100  # bytes, of a .shp and of a .shx file
_LINE_TYPES = (3, 13, 23)  # plain, with heights, with measures
_AS_BYTES = "ISO-8859-1"  # gives each byte a character of its own, so that the texts can be decoded here
# The code page by byte 29 of a .dbf file. Western ones are left out: many programs write those whatever the text is.
_LANGUAGE_DRIVERS = {
    **dict.fromkeys((0x4D, 0x7A), "gbk"),
    **dict.fromkeys((0x4F, 0x78), "cp950"),
    **dict.fromkeys((0x13, 0x7B), "cp932"),
    **dict.fromkeys((0x4E, 0x79), "cp949"),
    **dict.fromkeys((0x50, 0x7C), "cp874"),
    **dict.fromkeys((0x26, 0x65), "cp866"),
    **{0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254", 0xCB: "cp1253"},
}


def has_lines(shp: bytes) -> bool:
    """Whether the header of this .shp file says that its shapes are lines."""
    if map_format(shp) != "shapefile" or len(shp) < _HEADER:
        raise damaged("Shapefile")
    return int.from_bytes(shp[32:36], "little") in _LINE_TYPES


def read_shapefile(parts: dict[str, bytes], encoding: str | None, limits: InstanceLimits) -> Layer:
    """The layer in these files, given by their suffix. `encoding` overrides what they say of their texts."""
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        message = _("The Shapefile lacks its {suffix} file. Put all files of the same name in the zip.")
        raise refusal(message.format(suffix=missing[0]))
    _check_index(parts, limits)
    core = pack({f"map{suffix}": parts[suffix] for suffix in (".shp", ".shx", ".dbf")}, compression=0)
    shapes, rows = read_features(core, "Shapefile", limits.roads, encoding=_AS_BYTES)
    raw = {
        text: text.encode(_AS_BYTES, errors="replace")
        for row in rows
        for text in (*row.values(), *row)
        if isinstance(text, str) and not text.isascii()
    }
    declared = (parts.get(".cpg", b"")[:40].decode(errors="ignore"), _LANGUAGE_DRIVERS.get(parts[".dbf"][29], ""))
    encoding, notes = choose_encoding(raw.values(), encoding, declared)
    texts: dict[object, str] = {text: decode(content, encoding) for text, content in raw.items()}
    if texts:
        rows = [{texts.get(column, column): texts.get(value, value) for column, value in row.items()} for row in rows]
    return Layer(shapes, rows, parts.get(".prj", b"").decode(errors="ignore").strip("\ufeff \r\n\0") or None, notes)


def _check_index(parts: dict[str, bytes], limits: InstanceLimits) -> None:
    """GDAL reads the shapes of a cut file as empty, and an index that names one shape many times as that many."""
    shp, shx, dbf = parts[".shp"], parts[".shx"], parts[".dbf"]
    count = (len(shx) - _HEADER) // 8
    check_count(count, limits.roads)
    if count < 0 or len(dbf) < 32 or int.from_bytes(dbf[4:8], "little") != count:
        raise damaged("Shapefile")
    start, size = 2 * np.frombuffer(shx, ">u4", 2 * count, _HEADER).astype(np.int64).reshape(-1, 2).T
    table = int.from_bytes(dbf[8:10], "little") + count * int.from_bytes(dbf[10:12], "little")
    if max(size.sum(), (start + size).max(initial=0)) > len(shp) or table > len(dbf) + 1:
        raise damaged("Shapefile")
