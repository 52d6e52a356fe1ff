"""GeoJSON (RFC 7946), with the `crs` member of its forerunner."""

import json
import re
from collections.abc import Iterator

import numpy as np
import shapely

from railbase.errors import Fault, InvalidInput
from railbase.formats.maps.code_pages import choose_encoding
from railbase.formats.maps.layer import Layer, check_count, check_points, damaged, refusal
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits

_LINES = ("LineString", "MultiLineString")
_OTHER_SHAPES = ("Point", "MultiPoint", "Polygon", "MultiPolygon")
_NO_LINE = shapely.Point(0, 0)
_WORDS = re.compile(rb'"[^"\n]{1,200}"')


def read_geojson(body: bytes, encoding: str | None, limits: InstanceLimits) -> Layer:
    """The features of a collection, or of a file with one feature on each line."""
    check_count(body.count(b'"Feature"'), limits.roads)
    check_points(max(body.count(b"[") + body.count(b"{"), body.count(b",") // 4), limits)
    notes: list[Fault] = []
    try:
        text = body.decode(json.detect_encoding(body))
    except UnicodeDecodeError:
        encoding, notes = choose_encoding((word[0][1:-1] for word in _WORDS.finditer(body)), encoding, ())
        text = body.decode(encoding, errors="replace")
    documents = list(_documents(text, limits))
    features = [feature for document in documents for feature in _features(document)]
    check_count(len(features), limits.roads)
    shapes = np.empty(len(features), dtype=object)
    shapes[:] = [shape if isinstance(shape := item.get("geometry"), shapely.Geometry) else None for item in features]
    return Layer(shapes, list(map(_attributes, features)), _crs(documents[0]), notes)


def _documents(text: str, limits: InstanceLimits) -> Iterator[object]:
    decoder, space = json.JSONDecoder(object_hook=_shape, strict=False), re.compile(r"[\s\x1a\x1e\ufeff]*")
    end = count = 0
    while (start := next(space.finditer(text, end)).end()) < len(text):
        check_count(count := count + 1, limits.roads)
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            message = _("The map is not valid GeoJSON at line {line}, column {column}. Is the file complete?")
            raise refusal(message.format(line=error.lineno, column=error.colno)) from None
        except InvalidInput:
            raise
        except (RecursionError, ValueError):
            raise damaged("GeoJSON") from None
        yield document


def _shape(members: dict[str, object]) -> object:
    """A geometry as a shape, made as soon as it is parsed: that takes a tenth of the memory of its lists."""
    kind, coordinates, parts = members.get("type"), members.get("coordinates"), members.get("geometries")
    if kind == "GeometryCollection" and isinstance(parts, list):
        shapes = [
            part for part in parts if isinstance(part, shapely.Geometry) and part.geom_type != "GeometryCollection"
        ]
        shapes += [inner for part in parts if isinstance(part, shapely.GeometryCollection) for inner in part.geoms]
        return shapely.GeometryCollection(shapes)
    if not isinstance(coordinates, list) or kind not in (*_LINES, *_OTHER_SHAPES):
        return members
    if kind in _OTHER_SHAPES:
        return _NO_LINE
    try:
        lines = [
            np.array([point[:2] for point in line], dtype=float).reshape(len(line), 2)
            for line in ([coordinates] if kind == "LineString" else coordinates)
        ]
    except (TypeError, ValueError, KeyError, OverflowError):
        raise refusal(_("A line of the map has coordinates that are not pairs of numbers.")) from None
    with np.errstate(invalid="ignore"):
        drawn = [shapely.linestrings(line) for line in lines if len(line) > 1]
    return drawn[0] if len(drawn) == 1 else shapely.MultiLineString(drawn)


def _features(document: object) -> list[dict[str, object]]:
    if isinstance(document, shapely.Geometry):
        return [{"geometry": document}]
    if isinstance(document, dict) and document.get("type") == "Feature":
        return [document]
    if isinstance(document, dict) and isinstance(document.get("features"), list) and "geometryType" not in document:
        return [item if isinstance(item, dict) else {"geometry": item} for item in document["features"]]
    raise refusal(_('The map is JSON, but not GeoJSON: it has no "FeatureCollection". Export it as GeoJSON.'))


def _attributes(feature: dict[str, object]) -> dict[str, object]:
    """Its properties, with its own id and the `tags` that tools for OpenStreetMap nest among them."""
    properties = feature.get("properties")
    row = dict(properties) if isinstance(properties, dict) else {}
    if isinstance(tags := row.get("tags"), dict):
        del row["tags"]
        row = tags | row
    return row | {"id": feature["id"]} if "id" in feature and not any(key.lower() == "id" for key in row) else row


def _crs(document: object) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}} | {"crs": str(name)}:
            return name
        case {"crs": {"properties": {"code": int(code)}}}:
            return f"EPSG:{code}"
        case {"crs": {"type": _}}:
            return None
    return "EPSG:4326"
