"""An instance's document with the roads of a map in it."""

from collections.abc import Iterator, Mapping

from railbase.errors import Fault, InvalidInput
from railbase.formats.maps.layer import note
from railbase.formats.maps.network import Entry, straight_link
from railbase.formats.maps.project import PLACES, MapProject
from railbase.formats.maps.survey import Survey, survey
from railbase.i18n import _
from railbase.instance.joining import LINK, MAP_JUNCTION, OWN_JUNCTION, part_probability
from railbase.instance.limits import InstanceLimits
from railbase.instance.plain import Plain, entries, id_in, ids_in, number_in, object_in
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance

Parts = Mapping[str, Mapping[str, float]]  # by id in the map: its roads, with each one's share of its length


def with_road_map(document: object, body: bytes, limits: InstanceLimits) -> Instance:
    """The checked instance of a document and the map in `body`, with notes on how the map was read.

    The roads of an earlier map are replaced. Raises InvalidInput.
    """
    if not isinstance(document, dict):
        return parse_instance(document, limits)
    document, notes = _without_earlier_map(document)
    project = MapProject.of(document, limits)
    found = survey(body, project, limits)
    merged = document | _network(document, project, found) | _references(document, found.network.parts)
    merged["road_map"] = object_in(document.get("road_map")) | {"join_within": found.join_within}
    routing = document.get("routing") or {}
    if isinstance(routing, dict) and routing.get("reroute") is None and not (merged.get("paths") or merged.get("legs")):
        merged["routing"] = routing | {"reroute": True}
    notes += found.notes
    del found
    try:
        instance = parse_instance(merged, limits)
    except InvalidInput as error:
        causes = [fault for fault in notes if fault.code == "cut_off"]
        raise InvalidInput(error.faults + causes * any(fault.code == "no_paths" for fault in error.faults)) from None
    return instance.with_notes([*notes, *instance.notes])


def _without_earlier_map(document: Plain) -> tuple[Entry, list[Fault]]:
    """The document as it was before a map was read into it, with the roads that were typed since."""

    def is_mapped(road: Entry) -> bool:
        return any(end.startswith(MAP_JUNCTION) for _steps, end in ids_in(road.get("ends")))

    old = {id_in(road.get("id")) for _index, road in entries(document, "roads") if is_mapped(road)}
    if not old or document.get("road_map") is None:
        return dict(document), []
    own = {
        junction: place.get("id")
        for table in PLACES
        for _index, place in entries(document, table)
        if (junction := id_in(place.get("junction")) or "").startswith(OWN_JUNCTION)
    }
    typed = [_with_ends(road, own) for _index, road in entries(document, "roads") if not is_mapped(road)]
    ends = {end for road in typed for _steps, end in ids_in(road.get("ends"))}
    junctions = [
        junction
        for _index, junction in entries(document, "junctions")
        if (id := id_in(junction.get("id")) or "") in ends or not id.startswith((MAP_JUNCTION, OWN_JUNCTION))
    ]
    cleared: Entry = {"roads": typed, "junctions": junctions}
    if any(id in old for _index, path in entries(document, "paths") for _steps, id in ids_in(path.get("roads"))):
        cleared["paths"] = []
    message = _(
        "The {count:,} roads of an earlier map were replaced, and with them their edits and any paths along them."
    )
    return {**document, **cleared}, [note(message.format(count=len(old)), "map_replaced")]


def _with_ends(road: Entry, renamed: Mapping[str, object]) -> Entry:
    if not isinstance(ends := road.get("ends"), list):
        return road
    return road | {"ends": [renamed.get(id_in(end) or "", end) for end in ends]}


def _network(document: Plain, project: MapProject, found: Survey) -> Entry:
    """The places, junctions and roads, with the typed ones first: their faults then point where they were typed."""
    tables = {table: [dict(entry) for _index, entry in entries(document, table)] for table in (*PLACES, "junctions")}
    links, own = [], {}
    for stop, (junction, spot), km in zip(found.stops, found.network.stops, found.stop_km, strict=True):
        start = stop.id
        if stop.table in PLACES:
            start = tables[stop.table][stop.index]["junction"] = OWN_JUNCTION + stop.label
            tables["junctions"].append({"id": start, "lat": stop.lat, "lon": stop.lon})
            own[stop.label] = start
        course = [(stop.lon, stop.lat), spot]
        links.append(straight_link(LINK + stop.label, (start, junction), km, project.freight_rate or 0.0, course))
    typed = [_with_ends(road, own) for _index, road in entries(document, "roads") if road.get("ends") is not None]
    tables["junctions"] += found.network.junctions
    return {**tables, "roads": [*typed, *found.network.roads, *links]}


def _references(document: Plain, parts: Parts) -> Entry:
    """The tables that name roads, with a road of the map that was cut standing for all its parts."""

    def cut(id: object) -> Mapping[str, float]:
        return parts.get(id_in(id) or "", {})

    def all_parts(ids: list[object]) -> Iterator[object]:
        return (part for id in ids for part in cut(id) or [id])

    def spread(entry: object) -> object:
        if not isinstance(entry, dict):
            return entry
        changed = dict(entry)
        for field, value in entry.items():
            if field in ("closed_roads", "roads") and isinstance(value, list):
                changed[field] = list(all_parts(value))
            elif field == "durations" and isinstance(value, dict):
                changed[field] = {part: time for id, time in value.items() for part in all_parts([id])}
            elif field == "roads" and isinstance(value, dict):
                changed[field] = {part: own for id, whole in value.items() for part, own in _risks(id, whole, cut(id))}
        return changed

    tables = {table: document.get(table) for table in ("scenarios", "conditions", "paths", "legs")}
    return {table: list(map(spread, rows)) for table, rows in tables.items() if isinstance(rows, list)}


def _risks(id: str, whole: object, shares: Mapping[str, float]) -> Iterator[tuple[str, object]]:
    probability = number_in(whole)
    if len(shares) > 1 and probability is not None and 0 <= probability <= 1:
        return ((part, part_probability(probability, share)) for part, share in shares.items())
    return iter([(next(iter(shares), id), whole)])
