"""From a map file to roads, joined to each other and to a project's places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import shapely

from railbase.errors import Fault, pointer
from railbase.formats.maps.connection import far_places, unconnected
from railbase.formats.maps.contacts import feet
from railbase.formats.maps.features import MapFeature, read_features
from railbase.formats.maps.files import no_lines, read_layer
from railbase.formats.maps.layer import Ints, Layer, check_count, check_points, listed, note, refusal
from railbase.formats.maps.lines import TOUCH, Lines, line_parts
from railbase.formats.maps.network import MapNetwork, map_network
from railbase.formats.maps.noding import MapGraph, cut
from railbase.formats.maps.plane import Plane
from railbase.formats.maps.project import MapProject, Stop
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Road
from railbase.parsing import Suggester, refuse

DEFAULT_JOIN_WITHIN = 25.0
"""Metres. It closes the gaps that rounding and digitising leave, and is less than a street block or a river is wide."""


@dataclass(frozen=True)
class Survey:
    network: MapNetwork
    stops: list[Stop]  # those that join, in the order of the network's
    stop_km: list[float]  # from each to its junction on the map
    join_within: float
    notes: list[Fault]


def survey(body: bytes, project: MapProject, limits: InstanceLimits) -> Survey:
    """The roads of the map in `body`, read with the project's settings. Raises InvalidInput."""
    settings, rate = project.road_map, project.freight_rate or 0.0
    within = DEFAULT_JOIN_WITHIN if settings.join_within is None else settings.join_within
    layer = read_layer(body, settings, limits)
    lines, features, feature_of, notes = _roads_of(layer, project, limits)
    del layer

    stops = project.stops()
    measures, metres = feet(lines, np.array([(stop.lon, stop.lat) for stop in stops]))
    joins = np.array([stop.must_join for stop in stops]) | (metres <= max(within, TOUCH))
    stops, measures, metres = list(compress(stops, joins)), measures[joins], metres[joins]
    far = far_places(lines, stops, metres, within)

    at_grade = np.array([feature.at_grade for feature in features])[feature_of]
    direction = np.array([feature.direction for feature in features])[feature_of]
    graph = cut(lines, at_grade, direction, measures, within, limits.roads)
    typed = [road for road in project.roads if road.ends]
    notes += [*_mended(graph, within), *far, *unconnected(lines, graph, stops, [road.ends or () for road in typed])]
    taken = {item.id for item in (*project.junctions, *project.hubs, *project.bases, *project.sites)}
    network = map_network(lines, features, feature_of, graph, rate, {road.id for road in typed}, taken)
    return Survey(network, stops, (metres / 1000).tolist(), within, notes)


def _roads_of(
    layer: Layer, project: MapProject, limits: InstanceLimits
) -> tuple[Lines, list[MapFeature], Ints, list[Fault]]:
    """The lines that are roads, their features, the position of each line's feature, and notes on what was left out."""
    check_points(shapely.get_num_coordinates(layer.shapes).sum(), limits)
    points, line, row_of = line_parts(layer.shapes)
    if not len(row_of):
        raise no_lines()
    rows, feature_of = np.unique(row_of, return_inverse=True)
    features, notes = read_features(
        {row: layer.rows[row] for row in rows.tolist()}, project.road_map, project.freight_rate or 0.0
    )
    is_road = np.array([feature is not None for feature in features])[feature_of]
    if not is_road.any():
        raise refusal(_("Every line of the map is of a class that is left out."), "classes")
    check_count(int(is_road.sum()), limits.roads)
    points, line = points[is_road[line]], line[is_road[line]]
    plane, crs_notes = Plane.of(points, layer.crs, project.road_map.crs)
    kept = _edited([feature for feature in features if feature], project.roads)
    feature_of = np.unique(feature_of[is_road], return_inverse=True)[1]
    notes = [*layer.notes, *crs_notes, *notes, *_dropped(layer, rows)]
    return Lines(plane.from_file(points), line, plane), kept, feature_of, notes


def _edited(features: list[MapFeature], typed: Sequence[Road]) -> list[MapFeature]:
    """A typed road without ends speaks of the map's road of that id."""
    edits, known, suggester = (
        {road.id: road for road in typed if not road.ends},
        {one.id for one in features},
        Suggester(),
    )
    refuse(
        suggester.unknown_id(pointer("roads", index, "id"), _("road of the map"), road.id, known)
        for index, road in enumerate(typed)
        if not road.ends and road.id not in known
    )
    return [feature.edited(edits[feature.id]) if feature.id in edits else feature for feature in features]


def _dropped(layer: Layer, with_lines: Ints) -> Iterator[Fault]:
    rows = np.delete(np.arange(len(layer.shapes)), with_lines)
    shapes = layer.shapes[rows]
    is_other = np.isin(shapely.get_dimensions(shapes), (0, 2)) & ~shapely.is_empty(shapes)
    if is_other.any():
        yield note(
            _("Points and areas of the map that were dropped: {count:,}.").format(count=is_other.sum()), "map_dropped"
        )
    if broken := (rows[~is_other] + 1).tolist():
        message = _("Empty or broken shapes of the map that were dropped: {count:,} (features {numbers}).")
        yield note(message.format(count=len(broken), numbers=listed(broken)), "map_broken")


def _mended(graph: MapGraph, within: float) -> Iterator[Fault]:
    if len(graph.links):
        message = _(
            "Gaps between lines that were joined: {count:,}, the widest {widest:,.1f} m (`join_within` is {within:g})."
        )
        yield note(
            message.format(count=len(graph.links), widest=graph.link_metres.max(), within=within),
            "map_joined",
            "join_within",
        )
    if graph.doubled_km > 0.001:
        message = _("Dropped {km:,.2f} km of doubled lines: where several run on top of each other, the first counts.")
        yield note(message.format(km=graph.doubled_km), "map_doubled")
    if graph.idle_km > 0.001:
        message = _("Dropped {km:,.2f} km of loops and overshot ends, which no route can take.")
        yield note(message.format(km=graph.idle_km), "map_loops")
