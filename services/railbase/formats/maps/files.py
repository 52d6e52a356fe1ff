"""From a map file to its layer of roads.

GDAL picks a driver by a file's content, and some drivers open further files and URLs. So it never sees an upload as it
came: only the three core files of a Shapefile, or the plain tables of a GeoPackage. The text formats do without it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from railbase.errors import InvalidInput
from railbase.formats.maps.geojson import read_geojson
from railbase.formats.maps.geopackage import geopackage_layers
from railbase.formats.maps.kml import kml_layers
from railbase.formats.maps.layer import Layer, listed, note, refusal
from railbase.formats.maps.shapefile import SHAPEFILE_PARTS, has_lines, read_shapefile
from railbase.formats.maps.signatures import map_format
from railbase.formats.spreadsheets.archive import pack, unpack
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import RoadMap
from railbase.parsing import Suggester, quote

Layers = dict[str, Callable[[], Layer]]  # those that can hold lines, by name

_ONE_FILE = (".geojson", ".json", ".gpkg", ".kml")


def map_content(path: Path, limit: int) -> bytes:
    """The file's bytes or, for a Shapefile's folder or one of its files, those of a zip of it."""
    if not path.is_dir() and path.suffix.lower() not in SHAPEFILE_PARTS:
        _check_size(path.stat().st_size, limit)
        return path.read_bytes()
    beside = (
        path.iterdir() if path.is_dir() else [path, *(one for one in path.parent.iterdir() if one.stem == path.stem)]
    )
    parts = {one for one in beside if one.suffix.lower() in SHAPEFILE_PARTS}
    _check_size(sum(part.stat().st_size for part in parts), limit)
    return pack({part.name: part.read_bytes() for part in sorted(parts)}, compression=0)


def read_layer(body: bytes, settings: RoadMap, limits: InstanceLimits) -> Layer:
    """The one layer with lines, or the one that `settings` name."""
    _check_size(len(body), limits.unpacked_bytes)
    layers = (
        _zipped_layers(body, settings, limits) if map_format(body) == "zip" else _layers(body, "", settings, limits)
    )
    if not layers:
        raise no_lines()
    if len(layers) > 1 and settings.layer is None:
        message = _(
            "The map has several layers with lines: {layers}. Say which holds the roads, as `layer` in `road_map`."
        )
        raise refusal(message.format(layers=listed(layers)), "layer", code="ambiguous")
    if settings.layer is None or list(layers) == [""]:
        return next(iter(layers.values()))()
    chosen = _named(layers, settings.layer)
    layer = layers.pop(chosen)()
    if not layers:
        return layer
    message = _("Only layer {layer} of the map was read, and not {others}.")
    return replace(
        layer, notes=[note(message.format(layer=quote(chosen), others=listed(layers)), "map_layers"), *layer.notes]
    )


def no_lines() -> InvalidInput:
    """The error for a map of points or areas."""
    return refusal(_("The map has no lines, and roads must be lines. Is it a map of points or areas?"))


def _named(layers: Layers, wanted: str) -> str:
    if wanted in layers:
        return wanted
    alike = [name for name in layers if wanted.lower().removesuffix(".shp") in (name.lower(), Path(name.lower()).name)]
    if len(alike) != 1:
        raise InvalidInput([Suggester().unknown_id("/road_map/layer", _("layer with lines"), wanted, layers)])
    return alike[0]


def _layers(body: bytes, name: str, settings: RoadMap, limits: InstanceLimits) -> Layers:
    match map_format(body):
        case "geojson":
            return {name: partial(read_geojson, body, settings.encoding, limits)}
        case "geopackage":
            return geopackage_layers(body, limits)
        case "kml":
            return kml_layers(body, limits)
        case "shapefile":
            raise refusal(_("A Shapefile is several files. Put its .shp, .shx, .dbf, .prj and .cpg files in one zip."))
    raise _unknown_format()


def _zipped_layers(body: bytes, settings: RoadMap, limits: InstanceLimits) -> Layers:
    try:
        files = unpack(body, limits.unpacked_bytes)
    except InvalidInput as error:
        raise refusal(_("The map: {fault}").format(fault=error.faults[0].message), code=error.faults[0].code) from None
    by_stem: dict[str, dict[str, bytes]] = {}
    for name, content in files.items():
        stem, dot, suffix = name.rpartition(".")
        if not any(part.startswith(("._", "__MACOSX")) for part in name.split("/")):
            by_stem.setdefault(stem, {})[dot + suffix.lower()] = content
    if not any(suffix in (".shp", *_ONE_FILE) for parts in by_stem.values() for suffix in parts):
        raise _unknown_format()
    layers: Layers = {}
    for stem, parts in by_stem.items():
        if ".shp" in parts and has_lines(parts[".shp"]):
            layers[stem] = partial(read_shapefile, parts, settings.encoding, limits)
        for suffix in _ONE_FILE:
            if suffix in parts and (suffix != ".json" or b'"coordinates"' in parts[suffix]):
                for name, layer in _layers(parts[suffix], stem, settings, limits).items():
                    layers[f"{stem}{suffix}/{name}" if name in layers else name] = layer
    return layers


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        message = _("The map is {size:,} bytes: more than the limit of {limit:,}. Cut it to the project's region.")
        raise refusal(message.format(size=size, limit=limit), code="limit_exceeded")


def _unknown_format() -> InvalidInput:
    return refusal(
        _("The map is not a zipped Shapefile, GeoJSON, GeoPackage, KML or KMZ file. Export it as one of these.")
    )
