"""Joining a new place, given by its coordinates alone, to a road network that was typed in."""

from collections.abc import Iterator
from statistics import median

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.legs import great_circle_km
from railbase.instance.plain import Draft, ids_in, ids_of
from railbase.instance.revision_schema import Additions
from railbase.instance.routing import has_road_network
from railbase.instance.schema import Instance, Place
from railbase.parsing import quote


def link_new_places(parent: Instance, added: Additions, document: Draft) -> Iterator[Fault]:
    """Give each new place that no road reaches a straight road, which never fails, to the nearest end of a road.

    Yields a note for each. A map's places are joined to its lines when the instance is checked.
    """
    if parent.road_map or parent.legs or (parent.paths and parent.routing is None) or not has_road_network(parent):
        return
    ends = {name for road in document["roads"] for _steps, name in ids_in(road.get("ends"))}
    places = (*parent.junctions, *parent.hubs, *parent.bases, *parent.sites)
    located: dict[str, Place] = {place.id: place for place in places if place.lat is not None and place.id in ends}
    rate = _rate_per_km(parent, located)
    for table in ("hubs", "bases", "sites"):
        for place in getattr(added, table) if located and rate is not None else ():
            if place.lat is None or place.lon is None or place.junction or place.id in ends:
                continue
            km, nearest = min((round(great_circle_km(place, end), 3), name) for name, end in located.items())
            road, cost = f"link {place.id}", float(f"{km * (rate or 0):.6g}")
            document["roads"].append({"id": road, "ends": [place.id, nearest], "length": km, "unit_cost": cost})
            message = _(
                "No road reached {place}, so the road {road} joins it to {end}: {km} km in a straight line, "
                "at a unit cost of {cost}. It never fails."
            ).format(place=quote(place.id), road=quote(road), end=quote(nearest), km=quote(km), cost=quote(cost))
            yield Fault(pointer=pointer(table, ids_of(document, table)[place.id]), code="place_linked", message=message)


def _rate_per_km(instance: Instance, located: dict[str, Place]) -> float | None:
    """The freight rate, or else what the roads usually cost for each km between their ends."""
    if instance.freight_rate is not None:
        return instance.freight_rate
    rates = [
        instance.road_cost(road) / km
        for road in instance.roads
        if road.ends
        and all(end in located for end in road.ends)
        and (km := great_circle_km(located[road.ends[0]], located[road.ends[1]]))
    ]
    return median(rates) if rates else None
