"""Places on an instance whose roads came from a map. Each has a junction of its own, and a link from there to a road.

A place that is added or moved later is linked to the nearest road, which is split there.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.legs import great_circle_km
from railbase.instance.schema import TABLES, Facility, Instance, Junction, Road
from railbase.parsing import quote

MAP_JUNCTION, OWN_JUNCTION, LINK, GAP = "map-", "at-", "link-", "gap-"
FAR_KM = 1.0
"""A place that is further than this from every road gets a warning."""

_PLACES = ("hubs", "bases", "sites")
_SAME_DEGREES = 1e-6

Point = tuple[float, float]


def place_label(table: str, id: str, uses: Mapping[str, int]) -> str:
    """What follows the prefix in the ids of a place's own junction and link. `uses` counts the places by id."""
    return id if uses[id] == 1 else f"{TABLES[table]}-{id}"


def has_own_junction(table: str, id: str, junction: str | None) -> bool:
    """Whether a place's junction is the one that it was given when it joined a map."""
    return junction in (OWN_JUNCTION + id, f"{OWN_JUNCTION}{TABLES[table]}-{id}")


def part_probability(whole: float, share: float) -> float:
    """The chance that this share of a road's length fails, so that the parts together fail as the whole does."""
    return 1.0 if whole >= 1 else -math.expm1(share * math.log1p(-whole))


def unused_id(wanted: str, taken: Collection[str]) -> str:
    """The id, or else the first that is free with a number after it."""
    return (
        wanted if wanted not in taken else next(id for number in count(2) if (id := f"{wanted}~{number}") not in taken)
    )


def far_note(table: str, index: int, id: str, km: float) -> Fault:
    """The warning for a place that is further than `FAR_KM` from every road."""
    message = _(
        "The {kind} {id} is {km:,.1f} km from the nearest road, and is joined to it by a straight link that never "
        "closes. Check its coordinates, and that the map has its road."
    ).format(kind=_(TABLES[table]), id=quote(id), km=km)
    return Fault(pointer=pointer(table, index), code="far_from_road", message=message)


def join_places(instance: Instance) -> Instance:
    """The instance with every place that is new to its map, or has moved, linked to the nearest road."""
    if instance.road_map is None:
        return instance
    for table, index in list(_loose_places(instance)):
        instance = _joined(instance, table, index)
    return instance


def _loose_places(instance: Instance) -> Iterator[tuple[str, int]]:
    ends = {end for road in instance.roads for end in road.ends or ()}
    own = {junction.id: junction for junction in instance.junctions if junction.id.startswith(OWN_JUNCTION)}
    for table in _PLACES:
        for index, place in enumerate(getattr(instance, table)):
            is_new = place.junction is None and place.id not in ends
            has_moved = has_own_junction(table, place.id, place.junction) and not _is_at(place, own[place.junction])
            if place.lat is not None and (is_new or has_moved):
                yield table, index


def _is_at(place: Facility, junction: Junction) -> bool:
    return math.dist((place.lon or 0, place.lat or 0), (junction.lon or 0, junction.lat or 0)) < _SAME_DEGREES


@dataclass(frozen=True)
class _Foot:
    """The spot on a road that is nearest to a place."""

    road: Road
    before: list[Point]  # the road's course up to the spot
    after: list[Point]
    share: float  # of the road's length that lies before the spot


def _joined(instance: Instance, table: str, index: int) -> Instance:
    places = list(getattr(instance, table))
    place = places[index]
    if (foot := _nearest(instance, (place.lon, place.lat))) is None:
        return instance
    uses = Counter(other.id for name in _PLACES for other in getattr(instance, name))
    label = place.junction.removeprefix(OWN_JUNCTION) if place.junction else place_label(table, place.id, uses)
    instance, end = _split(instance, foot, label)
    own, spot = Junction(id=OWN_JUNCTION + label, lat=place.lat, lon=place.lon), foot.after[0]
    km = round(great_circle_km(own, Junction(id=end, lon=spot[0], lat=spot[1])), 6)
    link = Road(
        id=LINK + label,
        ends=[own.id, end],
        length=km,
        unit_cost=km * (instance.freight_rate or 0.0),
        geometry=[(place.lon, place.lat), spot],
    )
    places[index] = place.model_copy(update={"junction": own.id})
    changes = {
        table: places,
        "junctions": [*(junction for junction in instance.junctions if junction.id != own.id), own],
        "roads": [*(road for road in instance.roads if road.id != link.id), link],
    }
    message = _("The {kind} {id} was joined to road {road}, {km:,.2f} km away.")
    message = message.format(kind=_(TABLES[table]), id=quote(place.id), road=quote(foot.road.id), km=km)
    note = Fault(pointer=pointer(table, index), code="joined_to_road", message=message)
    notes = [*instance.notes, note, *([far_note(table, index, place.id, km)] if km > FAR_KM else [])]
    return instance.model_copy(update=changes).with_notes(notes)


def _nearest(instance: Instance, place: Point) -> _Foot | None:
    import numpy as np  # Most instances are checked in less time than it takes to load.

    spots = {
        item.id: (item.lon, item.lat) for item in instance.junctions if item.lat is not None and item.lon is not None
    }
    roads = [
        (road, road.geometry or [spots[end] for end in road.ends])
        for road in instance.roads
        if road.ends and not road.id.startswith((LINK, GAP)) and all(end in spots for end in road.ends)
    ]
    if not (roads := [(road, course) for road, course in roads if len(course) > 1]):
        return None
    degrees = np.array([point for _road, course in roads for point in course])
    points = ((degrees - place + 180) % 360 - 180) * [math.cos(math.radians(place[1])), 1]
    last = np.cumsum([len(course) for _road, course in roads]) - 1
    steps = np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    along = (-(points[:-1] * steps).sum(axis=1) / np.maximum(lengths**2, 1e-30)).clip(0, 1)
    nearest = points[:-1] + along[:, None] * steps
    distances = np.hypot(*nearest.T)
    distances[last[:-1]] = np.inf  # From one road's end to the next one's start is no segment.
    segment = int(distances.argmin())
    position = int(np.searchsorted(last, segment))
    road, course = roads[position]
    first = last[position] + 1 - len(course)
    lon, lat = degrees[segment] + along[segment] * ((degrees[segment + 1] - degrees[segment] + 180) % 360 - 180)
    spot, cut = (round((float(lon) + 180) % 360 - 180, 6), round(float(lat), 6)), segment + 1 - first
    share = (lengths[first:segment].sum() + along[segment] * lengths[segment]) / (
        lengths[first : last[position]].sum() or 1
    )
    return _Foot(road, [*course[:cut], spot], [spot, *course[cut:]], float(share))


def _split(instance: Instance, foot: _Foot, label: str) -> tuple[Instance, str]:
    """The instance with a junction at the foot, and that junction's id. The part before it keeps the road's id."""
    road, (lon, lat) = foot.road, foot.after[0]
    assert road.ends
    if not 1e-6 < foot.share < 1 - 1e-6:
        return instance, road.ends[foot.share > 0.5]
    middle = Junction(id=unused_id(MAP_JUNCTION + label, {item.id for item in instance.junctions}), lat=lat, lon=lon)
    second = unused_id(f"{road.id}_{label}", {other.id for other in instance.roads})
    shares = {road.id: foot.share, second: 1 - foot.share}

    def part(id: str, ends: list[str], course: list[Point]) -> Road:
        amounts = {name: value * shares[id] for name in ("length", "unit_cost") if (value := getattr(road, name))}
        risk = {"failure_probability": part_probability(road.failure_probability, shares[id])}
        stated = risk if road.failure_probability else {}
        return road.model_copy(update={"id": id, "ends": ends, "geometry": course, **amounts, **stated})

    def both(ids: Sequence[str]) -> list[str]:
        return [part for id in ids for part in (shares if id == road.id else [id])]

    parts = [part(road.id, [road.ends[0], middle.id], foot.before), part(second, [middle.id, road.ends[1]], foot.after)]
    changes: dict[str, object] = {
        "junctions": [*instance.junctions, middle],
        "roads": [new for old in instance.roads for new in (parts if old is road else [old])],
        "scenarios": [
            item.model_copy(
                update={
                    "closed_roads": both(item.closed_roads),
                    "durations": {part: time for id, time in item.durations.items() for part in both([id])},
                }
            )
            for item in instance.scenarios
        ],
        "conditions": [
            item.model_copy(update={"roads": item.roads | {id: part_probability(whole, shares[id]) for id in shares}})
            if (whole := item.roads.get(road.id)) is not None
            else item
            for item in instance.conditions
        ],
    }
    for table in ("paths", "legs"):
        changes[table] = [item.model_copy(update={"roads": both(item.roads)}) for item in getattr(instance, table)]
    return instance.model_copy(update=changes), middle.id
