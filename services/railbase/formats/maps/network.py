"""A map's graph as the roads and junctions of an instance's document."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from railbase.formats.maps.features import MapFeature
from railbase.formats.maps.layer import Floats, Ints, Shapes
from railbase.formats.maps.lines import Lines
from railbase.formats.maps.noding import MapGraph
from railbase.instance.joining import GAP, MAP_JUNCTION, part_probability, unused_id

Entry = dict[str, object]
Point = tuple[float, float]

_FINEST = 10.0  # metres by which a road's geometry may stray from the map's line
_MOST_BENDS = 100_000  # in all geometries together, beyond which they stray further
_MOST_POINTS = 400  # in one geometry, which then fits a spreadsheet's cell
_ALL_DRAWN = 20_000  # roads, beyond which a straight one has no geometry


@dataclass(frozen=True)
class MapNetwork:
    junctions: list[Entry]
    roads: list[Entry]
    stops: list[tuple[str, Point]]  # the junction at each stop of the graph, and where it is
    parts: dict[str, dict[str, float]]  # by id in the map: its roads, with each one's share of its length


def straight_link(id: str, ends: tuple[str, str], km: float, freight_rate: float, course: list[Point] | None) -> Entry:
    """A road that never fails, across a gap or to a place."""
    link: Entry = {"id": id, "ends": list(ends), "length": round(km, 6), "unit_cost": _rounded(km * freight_rate)}
    return link | {"geometry": course} if course else link


def map_network(
    lines: Lines,
    features: Sequence[MapFeature],
    feature_of: Ints,
    graph: MapGraph,
    freight_rate: float,
    typed_roads: Collection[str],
    typed_places: Collection[str],
) -> MapNetwork:
    """`feature_of` is the position of each line's feature. No road or junction gets the id of a typed one."""
    pieces = graph.pieces
    nodes = np.unique(np.concatenate([pieces.nodes.ravel(), graph.links.ravel(), graph.stops]))
    spots = dict(zip(nodes.tolist(), _points(lines.degrees_at(graph.node_measure[nodes]), 6), strict=True))
    names = {node: unused_id(f"{MAP_JUNCTION}{number}", typed_places) for number, node in enumerate(spots, 1)}
    all_drawn = len(pieces.line) + len(graph.links) <= _ALL_DRAWN

    owners, kms = feature_of[pieces.line], lines.km_between(pieces.start, pieces.end)
    shares = kms / np.bincount(feature_of, lines.km_between(lines.ends[::2], lines.ends[1::2]))[owners].clip(1e-12)
    ids = _road_ids([features[owner].id for owner in owners], typed_roads)
    bends = _bends(lines, lines.courses(pieces.start, pieces.end))
    roads: list[Entry] = []
    parts: dict[str, dict[str, float]] = {}
    for id, owner, km, share, (start, end), inner in zip(
        ids, owners.tolist(), kms.tolist(), shares.tolist(), pieces.nodes.tolist(), bends, strict=True
    ):
        feature = features[owner]
        way = feature.direction or 1
        road = {"id": id, "ends": [names[start], names[end]][::way], **_figures(feature, km, share)}
        if inner or all_drawn:
            road["geometry"] = [spots[start], *inner, spots[end]][::way]
        roads.append(road)
        parts.setdefault(feature.id, {})[id] = km
    used = {*typed_roads, *ids}
    for number, ((one, other), metres) in enumerate(
        zip(graph.links.tolist(), graph.link_metres.tolist(), strict=True), 1
    ):
        id, course = unused_id(f"{GAP}{number}", used), [spots[one], spots[other]] if all_drawn else None
        roads.append(straight_link(id, (names[one], names[other]), metres / 1000, freight_rate, course))
    return MapNetwork(
        [{"id": names[node], "lat": lat, "lon": lon} for node, (lon, lat) in spots.items()],
        roads,
        [(names[node], spots[node]) for node in graph.stops.tolist()],
        {id: _shares(kms) for id, kms in parts.items()},
    )


def _shares(kms: dict[str, float]) -> dict[str, float]:
    total = sum(kms.values())
    return {road: km / total if total else 1 / len(kms) for road, km in kms.items()}


def _road_ids(wanted: list[str], taken: Collection[str]) -> list[str]:
    """The map's own id where one road has it, and else that id with _1, _2 and so on."""
    counts, seen = Counter(wanted), Counter[str]()
    whole = {id for id, count in counts.items() if count == 1 and id not in taken}
    used, ids = {*taken, *whole}, []
    for id in wanted:
        seen[id] += 1
        ids.append(id if id in whole else unused_id(f"{id}_{seen[id]}", used))
        used.add(ids[-1])
    return ids


def _figures(feature: MapFeature, km: float, share: float) -> Entry:
    """The fields of a road that is `km` long on the map, which is this `share` of its feature."""
    km = km if feature.length is None else share * feature.length
    cost = km * feature.freight_rate if feature.unit_cost is None else share * feature.unit_cost
    if feature.failure_probability is None:
        probability = part_probability(feature.failure_probability_per_km, km)
    else:
        probability = part_probability(feature.failure_probability, share)
    optional = {
        "name": feature.name,
        "failure_probability": _rounded(probability),
        "one_way": bool(feature.direction),
        "closure_duration": feature.closure_duration,
    }
    return {"length": round(km, 6), "unit_cost": _rounded(cost)} | {
        name: value for name, value in optional.items() if value
    }


def _rounded(value: float) -> float:
    return float(f"{value:.9g}")


def _points(degrees: Floats, decimals: int) -> list[Point]:
    return list(zip(*degrees.round(decimals).T.tolist(), strict=True))


def _bends(lines: Lines, courses: Shapes) -> list[list[Point]]:
    """The points between the ends of each course that Douglas and Peucker's simplification keeps."""
    tolerance, rough = _FINEST, np.ones(len(courses), dtype=bool)
    while rough.any():
        courses[rough] = shapely.simplify(courses[rough], tolerance, preserve_topology=False)
        counts = shapely.get_num_points(courses)
        rough = counts > (2 if (counts - 2).sum() > _MOST_BENDS else _MOST_POINTS)
        tolerance *= 2
    points = _points(lines.plane.degrees(shapely.get_coordinates(courses)), 5)
    ends = np.cumsum(shapely.get_num_points(courses)).tolist()
    return [points[start + 1 : end - 1] for start, end in zip([0, *ends], ends, strict=False)]
