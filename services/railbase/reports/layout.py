"""Where each place and its label stand on the map. The unit is a pixel of a map at full size, with y downward."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from railbase.instance.schema import Instance, Place
from railbase.network import Floats, Ints, Network

WIDTH = 1000
MOST_STRIPS = 4

_MARGIN = 46
_TALLEST = 560
_KM_PER_DEGREE = 111.2
_ROWS = {"hubs": 42, "bases": 150, "sites": 270}
_ROOM = {"hubs": 40, "bases": 26, "sites": 11}  # the least that each needs along its row
_NEAREST_PATHS = 4
_CLEARLY_NEARER = 5

Key = tuple[str, str]  # a table of the instance, and an id
Point = tuple[float, float]


@dataclass(frozen=True)
class Layout:
    points: dict[Key, Point]
    width: int
    height: int
    km_per_pixel: float | None = None  # None for a schematic


def geographic(instance: Instance) -> Layout | None:
    """The places with north up, if every base and site has coordinates and they are not all the same."""
    tables: dict[str, list[Place]] = {table: getattr(instance, table) for table in (*_ROWS, "junctions")}
    if any(place.lat is None for place in (*instance.bases, *instance.sites)):
        return None
    placed = {(table, place.id): place for table, places in tables.items() for place in places if place.lat is not None}
    lat, lon = np.array([(place.lat, place.lon) for place in placed.values()]).T
    if np.ptp(lon % 360) < np.ptp(lon) - 1:  # it crosses the date line
        lon = lon % 360
    km = _KM_PER_DEGREE * np.column_stack([lon * math.cos(math.radians((lat.min() + lat.max()) / 2)), -lat])
    span = np.ptp(km, axis=0)
    scale = float(max(span / [WIDTH - 2 * _MARGIN, _TALLEST - 2 * _MARGIN]))
    if scale < 1e-9:
        return None
    height = max(260, round(span[1] / scale) + 2 * _MARGIN)
    points = (km - km.min(axis=0) - span / 2) / scale + [WIDTH / 2, height / 2]
    return Layout(dict(zip(placed, _rounded(points), strict=True)), WIDTH, height, scale)


def schematic(network: Network) -> Layout:
    """Three rows: the sites in the order listed, each base over those it serves most cheaply, and the hubs on top."""
    ids = {"hubs": network.hub_ids, "bases": network.base_ids, "sites": network.site_ids}
    needed = max(len(ids[table]) * room for table, room in _ROOM.items())
    width = WIDTH * min(MOST_STRIPS, math.ceil(needed / (WIDTH - 2 * _MARGIN)))
    count = len(network.site_ids)
    x = {"sites": _MARGIN + (np.arange(count) + 0.5) * (width - 2 * _MARGIN) / count}
    x["bases"] = _over(x["sites"][network.path_site], network.path_base, network.path_cost, len(ids["bases"]), width)
    x["hubs"] = _over(x["bases"][network.path_base], network.path_hub, None, len(ids["hubs"]), width)
    points = {
        (table, id): (round(at, 1), float(y))
        for table, y in _ROWS.items()
        for id, at in zip(ids[table], x[table].tolist(), strict=True)
    }
    return Layout(points, width, _ROWS["sites"] + 30)


def _over(below: Floats, owner: Ints, cost: Floats | None, count: int, width: int) -> Floats:
    """Each owner near the middle of its paths' ends, its cheapest if `cost` is given, and well apart."""
    wanted = np.full(count, float(width))
    for index in np.unique(owner):
        own = np.flatnonzero(owner == index)
        wanted[index] = below[own if cost is None else own[np.argsort(cost[own])[:_NEAREST_PATHS]]].mean()
    order, room = np.argsort(wanted, kind="stable"), width - 2 * _MARGIN
    steps = np.arange(count) * 0.85 * room / count
    x = np.empty(count)
    x[order] = np.clip(isotonic_regression(wanted[order] - steps).x, _MARGIN, _MARGIN + room - steps[-1]) + steps
    return x


def _rounded(points: Floats) -> list[Point]:
    return [(x, y) for x, y in points.round(1).tolist()]


def text_width(text: str, size: float) -> float:
    return size * sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.58 for letter in text)


def place_labels(layout: Layout, labels: Mapping[Key, tuple[str, float]]) -> Iterator[tuple[Key, Point]]:
    """The middle of each label (text and size), first come first served. One that has no room is left out."""
    marks = [key for key in layout.points if key[0] in _ROWS]
    taken = np.zeros((len(marks) + len(labels), 4))  # middle and half size
    taken[: len(marks)] = [(*layout.points[key], 7.5, 7.5) for key in marks]
    count = len(marks)
    for key, (text, size) in labels.items():
        half = np.array([text_width(text, size) / 2 + 1, size / 2 + 1])
        across, up = half + 10
        spots = [(0, -up), (0, up), (across, 0), (-across, 0)]
        spots += [(side * (across - 4), level * (up - 3)) for level in (-1, 1) for side in (1, -1)]
        middles = np.add(layout.points[key], spots).clip(half + 4, (layout.width, layout.height) - half - 4)
        apart = np.abs(taken[:count, :2] - middles[:, None]) - half  # [spot, mark or label, axis]
        free = (apart >= taken[:count, 2:]).any(axis=2).all(axis=1)
        # A label that stands as near to another mark as to its own could be read as that one's.
        distance = np.linalg.norm(apart[:, : len(marks)].clip(0), axis=2)
        plain = (distance < distance[:, marks.index(key), None] + _CLEARLY_NEARER).sum(axis=1) == 1
        if free.any():
            spot = middles[np.argmax(free.astype(int) + (free & plain))]
            taken[count], count = (*spot, *half), count + 1
            yield key, _rounded(spot[None])[0]
