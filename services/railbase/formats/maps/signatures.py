"""Which kind of map a file is, told from its first bytes and without GDAL."""

import contextlib
import io
import json
import re
import zipfile
from typing import Literal

MapFormat = Literal["zip", "shapefile", "geojson", "geopackage", "kml"]

_HEAD = 65_536
_GEOJSON = re.compile(
    r'\s*\{[^\[]*?("type"\s*:\s*"(FeatureCollection|Feature|(Multi)?LineString)"|"features"\s*:\s*\[)'
)
_KML = re.compile(r"\s*(<[?!][^>]*>\s*)*<(\w+:)?kml[\s>]")


def map_format(body: bytes) -> MapFormat | None:
    """The format that the file claims to have. Any zip may hold a map, and any JSON object may be GeoJSON."""
    if body.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if body.startswith(b"\x00\x00\x27\x0a"):
        return "shapefile"
    if body.startswith(b"SQLite format 3\0"):
        return "geopackage"
    head = _head(body)
    return "geojson" if head.lstrip().startswith("{") else "kml" if _KML.match(head) else None


def is_map(body: bytes) -> bool:
    """Whether the file is surely a map, and so no instance."""
    kind = map_format(body)
    if kind == "geojson":
        found = _GEOJSON.match(_head(body)[:2000])
        return found is not None and '"metadata"' not in found[0]  # An instance's metadata may hold anything.
    if kind == "zip":
        with contextlib.suppress(Exception), zipfile.ZipFile(io.BytesIO(body)) as archive:
            names = [name.lower() for name in archive.namelist()]
            tables = any(name.endswith((".csv", ".tsv", ".xml")) and ".shp" not in name for name in names)
            return not tables and any(name.endswith((".shp", ".kml", ".gpkg", ".geojson")) for name in names)
        return False
    return kind is not None


def _head(body: bytes) -> str:
    return body[:_HEAD].decode(json.detect_encoding(body[:4]), errors="replace")
