"""Paths put together from legs, which are listed or measured along great circles."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Base, Hub, Instance, Path, Place
from railbase.parsing import refuse

EARTH_RADIUS_KM = 6371.0088


class _Way(NamedTuple):
    """A leg as its base sees it: the hub or site at its other end."""

    end: str
    """Empty for the way in where there are no hubs."""
    unit_cost: float
    roads: Sequence[str] = ()


def great_circle_km(start: Place, end: Place) -> float:
    """The distance between two places with coordinates, by the haversine formula."""
    lat1, lon1, lat2, lon2 = (math.radians(angle or 0.0) for angle in (start.lat, start.lon, end.lat, end.lon))
    haversine = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def uses_great_circles(instance: Instance) -> bool:
    """Whether coordinates and the freight rate are all that its trips are priced by."""
    return instance.freight_rate is not None and not (instance.roads or instance.legs or instance.as_written().paths)


def with_assembled_paths(instance: Instance, limits: InstanceLimits) -> Instance:
    """The valid instance, marked as checked, with the paths that its legs or great circles give.

    Such a path is named after its hub, base and site, as "H1-B1-K1". A listed path with that id takes its place.
    """
    if not instance.legs and not uses_great_circles(instance):
        return instance.accepted()
    if instance.legs:
        inward, onward = _listed_legs(instance)
        count = sum(len(inward[base]) * len(onward[base]) for base in inward)
    else:
        inward = {base.id: _nearest_hubs(instance, base) for base in instance.bases}
        count = sum(map(len, inward.values())) * len(instance.sites)
    refuse(limits.faults(instance.counts() | {"paths": count}))
    if not instance.legs:
        onward = {base.id: [_direct(instance, base, site) for site in instance.sites] for base in instance.bases}
    paths = {path.id: path for path in (*_joined(inward, onward), *instance.paths)}
    trunk = _roads_of(inward) - _roads_of(onward)
    roads = [road.model_copy(update={"trunk": True}) if road.id in trunk else road for road in instance.roads]
    return instance.accepted(paths=list(paths.values()), roads=roads)


def roads_on_both_legs(instance: Instance) -> set[str]:
    """The roads that lie before a base on one leg and beyond a base on another."""
    inward, onward = _listed_legs(instance)
    return _roads_of(inward) & _roads_of(onward)


def _roads_of(ways: dict[str, list[_Way]]) -> set[str]:
    return {road for some in ways.values() for way in some for road in way.roads}


def _listed_legs(instance: Instance) -> tuple[dict[str, list[_Way]], dict[str, list[_Way]]]:
    """The ways into and out of each base. Where no leg starts at a hub, the way in is free."""
    hubs = [hub.id for hub in instance.hubs]
    inward: dict[str, list[_Way]] = {base.id: [] for base in instance.bases}
    onward: dict[str, list[_Way]] = {base.id: [] for base in instance.bases}
    for leg in instance.legs:
        if leg.to in inward and leg.from_ in hubs:
            inward[leg.to].append(_Way(leg.from_, leg.unit_cost, leg.roads))
        else:
            onward[leg.from_].append(_Way(leg.to, leg.unit_cost, leg.roads))
    if not any(inward.values()):
        inward = {base: [_Way(hubs[0] if hubs else "", 0.0)] for base in inward}
    return inward, onward


def _direct(instance: Instance, base: Base, other: Place) -> _Way:
    return _Way(other.id, great_circle_km(base, other) * instance.circuity * (instance.freight_rate or 0.0))


def _nearest_hubs(instance: Instance, base: Base) -> list[_Way]:
    """From the hubs that are cheapest for some material. A great circle never closes, so no other is ever used."""
    ways = {hub.id: _direct(instance, base, hub) for hub in instance.hubs}
    if not ways:
        return [_Way("", 0.0)]
    if not instance.materials:
        return [min(ways.values(), key=lambda way: way.unit_cost)]
    used = set()
    for material in instance.materials:
        delivered = {
            hub.id: price_at(hub, material.id) + material.freight * ways[hub.id].unit_cost for hub in instance.hubs
        }
        used.add(min(delivered, key=delivered.__getitem__))
    return [way for hub, way in ways.items() if hub in used]


def price_at(hub: Hub, material: str | None) -> float:
    """What a unit of `material` costs at `hub`; infinite if it does not sell it."""
    return 0.0 if hub.supplies is None or material is None else hub.supplies.get(material, math.inf)


def _joined(inward: dict[str, list[_Way]], onward: dict[str, list[_Way]]) -> Iterator[Path]:
    repeats: Counter[str] = Counter()
    for base, ways_in in inward.items():
        for first in ways_in:
            for second in onward[base]:
                name = "-".join(end for end in (first.end, base, second.end) if end)
                while repeats[name]:
                    repeats[name] += 1
                    name = f"{name}#{repeats[name]}"
                repeats[name] = 1
                yield Path.model_construct(
                    id=name,
                    hub=first.end or None,
                    base=base,
                    site=second.end,
                    unit_cost=float(f"{first.unit_cost + second.unit_cost:.14g}"),
                    roads=[*first.roads, *second.roads],
                    failure_probability=0.0,
                )
