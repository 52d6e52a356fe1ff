"""Where each place stands on the map. The unit is a pixel of a map at full size, with y downward."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from railbase.instance.schema import Instance
from railbase.reports.traffic import Key, Leg

WIDTH = 1000
MOST_STRIPS = 4

_MARGIN = 46
_TALLEST = 640
_KM_PER_DEGREE = 111.2
_ROWS = {"hubs": 42, "bases": 150, "sites": 270}
_ROOM = {"hubs": 40, "bases": 26, "sites": 11}  # the least that each needs along its row
_NEAREST_PATHS = 4
_MARK = 14  # the width of a base or hub

Point = tuple[float, float]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Projection:
    """An equirectangular projection, true to scale at the latitude of the map's middle."""

    lon: float
    lat: float
    km_per_pixel: float
    height: int

    def __call__(self, coordinates: Floats) -> Floats:
        """Rows of longitude and latitude as rows of x and y."""
        east = ((coordinates[:, 0] - self.lon + 180) % 360 - 180) * math.cos(math.radians(self.lat))
        km = _KM_PER_DEGREE * np.column_stack([east, self.lat - coordinates[:, 1]])
        return km / self.km_per_pixel + [WIDTH / 2, self.height / 2]


@dataclass(frozen=True)
class MapLayout:
    points: dict[Key, Point]
    width: int
    height: int
    projection: Projection | None = None  # None for a schematic

    @property
    def km_per_pixel(self) -> float | None:
        return self.projection.km_per_pixel if self.projection else None


def geographic(instance: Instance, also_shown: Floats | None = None) -> MapLayout | None:
    """The places with north up, if every base and site has coordinates and they are not all the same.

    The map is wide enough for the rows of longitude and latitude in `also_shown` too.
    """
    placed = positions(instance)
    if any((table, place.id) not in placed for table in ("bases", "sites") for place in getattr(instance, table)):
        return None
    own = np.array(list(placed.values()))
    lon, lat = (own if also_shown is None else np.vstack([own, also_shown])).T
    if np.ptp(lon % 360) < np.ptp(lon) - 1:  # it crosses the date line
        lon = lon % 360
    middle = float(lon.min() + lon.max()) / 2, float(lat.min() + lat.max()) / 2
    span = _KM_PER_DEGREE * np.array([np.ptp(lon) * math.cos(math.radians(middle[1])), np.ptp(lat)])
    scale = float(max(span / [WIDTH - 2 * _MARGIN, _TALLEST - 2 * _MARGIN]))
    if scale < 1e-9:
        return None
    projection = Projection(*middle, scale, max(260, round(span[1] / scale) + 2 * _MARGIN))
    points = _uncovered(projection(own), sum(table != "sites" for table, _ in placed))
    return MapLayout(dict(zip(placed, rounded(points), strict=True)), WIDTH, projection.height, projection)


def positions(instance: Instance) -> dict[Key, Point]:
    """The longitude and latitude of each hub, base and site that has them, or whose junction does. Sites come last."""
    junctions = {junction.id: junction for junction in instance.junctions}
    found = {}
    for table in _ROWS:
        for place in getattr(instance, table):
            spot = place if place.lat is not None else junctions.get(place.junction, place)
            if spot.lon is not None and spot.lat is not None:
                found[table, place.id] = (spot.lon, spot.lat)
    return found


def _uncovered(points: Floats, movable: int) -> Floats:
    """The points, with each of the first `movable` set beside any later one that its mark would hide."""
    steps = _MARK * np.array([(0, 0), (-1, 0), (0, -1), (1, 0), (0, 1)])
    for index in reversed(range(movable)):
        spots = points[index] + steps
        clear = (np.abs(spots[:, None] - points[index + 1 :]).max(axis=2) > _MARK / 2).all(axis=1)
        points[index] = spots[np.argmax(clear)]
    return points


def schematic(instance: Instance, legs: Collection[Leg] = ()) -> MapLayout:
    """Three rows: the sites in the order listed, each base over those it serves most cheaply, and the hubs on top.

    An instance that lists no paths is arranged by the `legs` that carry supply.
    """
    keys = {table: [(table, place.id) for place in getattr(instance, table)] for table in _ROWS}
    needed = max(len(keys[table]) * room for table, room in _ROOM.items())
    width = WIDTH * min(MOST_STRIPS, math.ceil(needed / (WIDTH - 2 * _MARGIN)))
    served: dict[Key, list[Key]] = {key: [] for key in (*keys["hubs"], *keys["bases"])}
    for path in sorted(instance.paths, key=lambda path: path.unit_cost):
        if len(served["bases", path.base]) < _NEAREST_PATHS:
            served["bases", path.base].append(("sites", path.site))
        if path.hub is not None:
            served["hubs", path.hub].append(("bases", path.base))
    for source, target in () if instance.paths else legs:
        served[source].append(target)
    step = (width - 2 * _MARGIN) / len(keys["sites"])
    x = {key: _MARGIN + (index + 0.5) * step for index, key in enumerate(keys["sites"])}
    for table in ("bases", "hubs") if instance.hubs else ("bases",):
        wanted = [np.mean([x[target] for target in served[key]] or width) for key in keys[table]]
        x |= zip(keys[table], _apart(np.array(wanted), width).tolist(), strict=True)
    points = {key: (round(x[key], 1), float(y)) for table, y in _ROWS.items() for key in keys[table]}
    return MapLayout(points, width, _ROWS["sites"] + 30)


def _apart(wanted: Floats, width: int) -> Floats:
    """Positions along a row, as near to those wanted as being well apart allows."""
    order, room = np.argsort(wanted, kind="stable"), width - 2 * _MARGIN
    steps = np.arange(len(wanted)) * 0.85 * room / len(wanted)
    x = np.empty(len(wanted))
    x[order] = np.clip(isotonic_regression(wanted[order] - steps).x, _MARGIN, _MARGIN + room - steps[-1]) + steps
    return x


def rounded(points: Floats) -> list[Point]:
    """Rows of x and y as points, to a tenth of a pixel."""
    return [(x, y) for x, y in points.round(1).tolist()]
