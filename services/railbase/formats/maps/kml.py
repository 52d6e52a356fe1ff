"""KML, as Google Earth and GIS programs write it. Each folder is a layer, and links are never followed."""

import io
import re
from collections.abc import Callable
from functools import partial
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import shapely
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from railbase.errors import InvalidInput
from railbase.formats.maps.layer import Layer, check_count, check_points, damaged
from railbase.instance.limits import InstanceLimits

_Feature = tuple[shapely.Geometry | None, dict[str, object]]

_FOLDERS = ("Folder", "Document")
_DEEPEST = 100
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)["'][^>]*>""")


def kml_layers(body: bytes, limits: InstanceLimits) -> dict[str, Callable[[], Layer]]:
    """The folders that hold lines, by name. One with several such folders in it is a layer too, of them all."""
    check_points(max(body.count(b"<"), body.count(b",")) // 2, limits)
    try:
        folders = _placemarks(body, limits)
    except InvalidInput:
        raise
    except (ParseError, DefusedXmlException, ValueError, LookupError):
        raise damaged("KML") from None
    lined = [path for path, features in folders.items() if any(_is_line(shape) for shape, _ in features)]
    layers: dict[str, list[_Feature]] = {}
    for path in lined:
        for name in dict.fromkeys(path if len(lined) > 1 else path[-1:]):
            layers.setdefault(name, []).extend(folders[path])
    return {name: partial(_layer, features) for name, features in layers.items()}


def _is_line(shape: shapely.Geometry | None) -> bool:
    return shape is not None and shape.geom_type == "MultiLineString"


def _layer(features: list[_Feature]) -> Layer:
    shapes = np.empty(len(features), dtype=object)
    shapes[:] = [shape for shape, _ in features]
    return Layer(shapes, [row for _, row in features], "EPSG:4326")


def _placemarks(body: bytes, limits: InstanceLimits) -> dict[tuple[str, ...], list[_Feature]]:
    """The features by the names of the folders that they are in, outermost first."""
    if (declared := _DECLARED.match(body)) and not declared[1].lower().startswith(b"utf-16"):
        body = body[declared.end() :].decode(declared[1].decode()).encode()  # Expat knows no GBK.
    folders: dict[tuple[str, ...], list[_Feature]] = {}
    parents: list[Element] = []
    names: dict[Element, str] = {}
    count = 0
    for event, element in iterparse(io.BytesIO(body), ("start", "end")):
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            parents.append(element)
            if len(parents) > _DEEPEST:
                raise ValueError("nested too deeply")
            continue
        parents.pop()
        if element.tag == "name" and parents and parents[-1].tag in _FOLDERS:
            names[parents[-1]] = (element.text or "").strip()
        elif element.tag == "Placemark":
            check_count(count := count + 1, limits.roads)
            path = tuple(names[parent] for parent in parents if names.get(parent)) or ("",)
            folders.setdefault(path, []).append((_shape(element), _attributes(element, path[-1])))
            element.clear()
    return folders


def _shape(placemark: Element) -> shapely.Geometry | None:
    texts = [line.findtext("coordinates", "") for line in placemark.iter("LineString")]
    lines = [[point.split(",") for point in re.sub(r", +", ",", text).split()] for text in texts]
    lines += [[(point.text or "").split() for point in track.iter("coord")] for track in placemark.iter("Track")]
    drawn = [[(float(point[0]), float(point[1])) for point in line] for line in lines if len(line) > 1]
    if drawn:
        with np.errstate(invalid="ignore"):
            return shapely.MultiLineString(drawn)
    return None if lines or placemark.find(".//coordinates") is None else shapely.Point(0, 0)


def _attributes(placemark: Element, folder: str) -> dict[str, object]:
    row: dict[str, object] = {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    row |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    own, taken = (
        {"id": placemark.get("id"), "name": placemark.findtext("name"), "folder": folder},
        set(map(str.lower, row)),
    )
    row |= {key: value for key, value in own.items() if key not in taken}
    return {key: value for key, value in row.items() if value}
