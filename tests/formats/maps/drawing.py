"""Maps drawn in km east and north of a point on the equator, saved in each format, and projects on them."""

import io
import json
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Transformer
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from railbase.formats.reading import read_instance

KM_PER_DEGREE = (111.319491, 110.574276)  # east and north, on the equator of WGS 84
DRIVERS = {"shp": "ESRI Shapefile", "gpkg": "GPKG", "geojson": "GeoJSON", "kml": "LIBKML"}


def degrees(x, y):
    return [99 + x / KM_PER_DEGREE[0], y / KM_PER_DEGREE[1]]


def line(*points, **properties):
    geometry = {"type": "LineString", "coordinates": [degrees(*point) for point in points]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def place(id, point, **figures):
    return {"id": id, **dict(zip(("lon", "lat"), degrees(*point), strict=True)), **figures}


def project(hub=(0, 0), base=(0, 0), site=(10, 0), **road_map):
    return {
        "shortage_penalty": 1000,
        "freight_rate": 1,
        "road_map": road_map,
        "hubs": [place("H", hub)],
        "bases": [place("B", base, capacity=None, build_cost=0, operating_cost=0)],
        "sites": [place("K", site, demand=1)],
    }


def read(road_map, document=None, limits=None):
    return read_instance(json.dumps(document or project()).encode(), limits, road_map=road_map)


def roads(instance):
    """The roads that are parts of the map's lines, by id."""
    return {road.id: road for road in instance.roads if not road.id.startswith(("link-", "gap-"))}


def notes(instance):
    return {note.code: note.message for note in instance.notes}


def cheapest(instance, start="B", end="K", closed=()):
    """The unit cost between two places, by a plain search."""
    index = {junction.id: number for number, junction in enumerate(instance.junctions)}
    costs = np.full((len(index), len(index)), np.inf)
    for road in instance.roads:
        one, other = (index[end] for end in road.ends)
        for arc in [] if road.id in closed else [(one, other)] if road.one_way else [(one, other), (other, one)]:
            costs[arc] = min(costs[arc], road.unit_cost)
    at = {item.id: index[item.junction] for item in (*instance.hubs, *instance.bases, *instance.sites)}
    return dijkstra(csgraph_from_dense(costs, null_value=np.inf), indices=at[start])[at[end]]


def saved(layers, suffix, crs="EPSG:4326", **options):
    """The files, by name, that GDAL writes for layers of features."""
    to_crs = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name, features in layers.items():
            shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
            shapes = shapely.transform(shapes, to_crs.transform, interleaved=False)
            names = list(features[0]["properties"])
            columns = [np.array([feature["properties"][name] for feature in features], object) for name in names]
            path = Path(folder, f"{name if suffix == 'shp' else 'map'}.{suffix}")
            about = {"driver": DRIVERS[suffix], "geometry_type": shapes[0].geom_type, "crs": crs, **options}
            pyogrio.raw.write(path, shapely.to_wkb(shapes), columns, names, layer=name, append=path.exists(), **about)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def as_file(layers, suffix, crs="EPSG:4326"):
    files = saved(layers, suffix, crs)
    return zipped(files) if suffix == "shp" else files[f"map.{suffix}"]
