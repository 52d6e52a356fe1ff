"""What to tell the planner about places that the map serves badly."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from railbase.errors import Fault, InvalidInput, pointer
from railbase.formats.maps.contacts import feet, nearest_spots
from railbase.formats.maps.layer import Flags, Floats, Ints, listed, note, refusal
from railbase.formats.maps.lines import Lines, search
from railbase.formats.maps.noding import MapGraph, components
from railbase.formats.maps.project import Stop
from railbase.i18n import N_, _
from railbase.instance.joining import FAR_KM, far_note
from railbase.parsing import quote

_MOST_NOTES = 10  # of each kind
_SWAP_KM = 20  # the least distance from every road that swapped coordinates are suspected of
_MOST_PAIRS = 1_000_000  # of an end and a section, in the search for gaps
_WIDEST_GAP = 1e6  # metres
_CUT_OFF = {
    "hubs": N_(
        "No hub reaches the piece of the map with {ids}. It is {km:,.2f} km from there to a road that one does."
    ),
    "bases": N_(
        "No base reaches the piece of the map with {ids}. It is {km:,.2f} km from there to a road that one does."
    ),
}


def far_places(lines: Lines, stops: Sequence[Stop], metres: Floats, within: float) -> list[Fault]:
    """Warnings of the stops that are far from every line. Refuses if most would be near with coordinates swapped."""
    distances = sorted(zip(stops, (metres / 1000).tolist(), strict=True), key=lambda item: -item[1])
    far = {stop: km for stop, km in distances if km > max(FAR_KM, within / 1000)}
    mirrored = np.array([(stop.lat, min(90, max(-90, stop.lon))) for stop in far]).reshape(-1, 2)
    other_way = zip(far, (feet(lines, mirrored)[1] / 1000).tolist(), strict=True)
    swapped = {stop: km for stop, km in other_way if far[stop] > max(10 * km, _SWAP_KM)}
    if 2 * len(swapped) > len(stops):
        stop = next(iter(swapped))
        message = _(
            "Latitude and longitude seem swapped, in the places or in the map: {id} is {km:,.0f} km from the nearest "
            "road, and would be {other:,.1f} km the other way round."
        ).format(id=quote(stop.id), km=far[stop], other=swapped[stop])
        raise refusal(message, code="swapped_coordinates")
    notes = []
    for stop, km in islice(far.items(), _MOST_NOTES):
        notes.append(far_note(stop.table, stop.index, stop.id, km))
        if stop in swapped:
            notes[-1].message += " " + _("Its latitude and longitude seem swapped.")
    if more := [stop.id for stop in far][_MOST_NOTES:]:
        message = _("More places that are over {km:g} km from the nearest road: {count:,} ({ids}).")
        notes.append(note(message.format(km=FAR_KM, count=len(more), ids=listed(more)), "far_from_road"))
    return notes


def unconnected(lines: Lines, graph: MapGraph, stops: Sequence[Stop], typed: Sequence[Sequence[str]]) -> list[Fault]:
    """Notes on the parts of the map that no hub reaches, or without hubs no base. `typed` are other roads' ends."""
    ends = {stop.id: int(part) for stop, part in zip(stops, graph.node_part[graph.stops], strict=True)}
    for end in (end for road in typed for end in road):
        ends.setdefault(end, len(graph.node_part) + len(ends))
    pairs = np.array([[ends[end] for end in road] for road in typed], dtype=np.intp).reshape(-1, 2)
    merged = components(len(graph.node_part) + len(stops) + pairs.size, pairs)
    part, line_part = merged[graph.node_part], merged[graph.line_part]
    stop_part = part[graph.stops]
    source = "hubs" if any(stop.table == "hubs" for stop in stops) else "bases"
    reached = np.unique(stop_part[[stop.table == source for stop in stops]])
    apart = ~np.isin(part[graph.pieces.nodes[:, 0]], reached)
    if not len(reached) or (not apart.any() and np.isin(stop_part, reached).all()):
        return []
    message = _("Left unconnected: {km:,.1f} km of road that no supply can reach. Separate pieces: {count:,}.").format(
        km=graph.pieces[apart].km(lines),
        count=len(np.unique(part[graph.pieces.nodes[apart, 0]])),
    )
    stranded: dict[int, list[Stop]] = {}
    for stop, own in zip(stops, stop_part.tolist(), strict=True):
        if stop.must_join and own not in reached:
            stranded.setdefault(own, []).append(stop)
    return [note(message, "map_unconnected", "join_within"), *_stranded(lines, line_part, reached, stranded, source)]


def _stranded(
    lines: Lines, line_part: Ints, reached: Ints, stranded: dict[int, list[Stop]], source: str
) -> Iterator[Fault]:
    widths = _mending_widths(lines, line_part, reached, set(stranded))
    served: Flags = np.isin(line_part, reached)
    parts = sorted(stranded, key=lambda part: -widths.get(part, math.inf))
    # The last note stands for all further pieces.
    groups = [[part] for part in islice(parts, _MOST_NOTES - 1)] + [parts[_MOST_NOTES - 1 :]]
    for group in filter(None, groups):
        places = [stop for part in group for stop in stranded[part]]
        km = feet(lines, np.array([(stop.lon, stop.lat) for stop in places]), served)[1].min() / 1000
        message = _(_CUT_OFF[source]).format(ids=listed(stop.id for stop in places), km=km)
        if group[0] in widths:
            message += " " + _("A `join_within` of {metres} metres would join it.").format(
                metres=math.ceil(widths[group[0]])
            )
        yield Fault(pointer=pointer(places[0].table, places[0].index), code="cut_off", message=message)


def _mending_widths(lines: Lines, line_part: Ints, reached: Ints, wanted: set[int]) -> dict[int, float]:
    """For each wanted part, the least `join_within` that joins it to a reached one, unless that is too much work.

    Gaps are closed narrowest first, as in Kruskal's algorithm. Each has a side outside the largest part.
    """
    sections, ends = lines.sections, shapely.points(lines.points_at(lines.ends))
    minor = line_part != np.bincount(line_part).argmax()
    minor_ends, minor_sections = np.flatnonzero(np.repeat(minor, 2)), np.flatnonzero(minor[sections.line])
    joined = DisjointSet([*np.unique(line_part).tolist(), *reached.tolist(), *wanted, -1])
    for part in reached.tolist():
        joined.merge(-1, part)
    widths: dict[int, float] = {}
    radius, end_tree = 25.0, shapely.STRtree(ends)
    while len(widths) < len(wanted) and radius < _WIDEST_GAP:
        try:
            own_end, section = search(sections.tree, ends[minor_ends], radius * lines.plane.stretch, _MOST_PAIRS)
            own_section, end = search(
                end_tree, sections.shapes[minor_sections], radius * lines.plane.stretch, _MOST_PAIRS
            )
        except InvalidInput:
            break
        end, section = np.append(minor_ends[own_end], end), np.append(section, minor_sections[own_section])
        across = line_part[end // 2] != line_part[sections.line[section]]
        gaps = nearest_spots(lines, end[across], section[across])
        gaps = gaps[gaps.metres <= radius]
        sides = (line_part[lines.line_at(measures)].tolist() for measures in (gaps.end, gaps.foot))
        for one, other, width in zip(*sides, gaps.metres.tolist(), strict=True):
            if joined.merge(one, other) and joined.connected(-1, one):
                widths = dict.fromkeys((part for part in wanted if joined.connected(-1, part)), width) | widths
        radius *= 2
    return widths
