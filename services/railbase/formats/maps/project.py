"""The parts of an instance's document that a map is read with."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import ConfigDict, Field

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.joining import has_own_junction, place_label
from railbase.instance.limits import InstanceLimits
from railbase.instance.plain import Plain, entries, number_in
from railbase.instance.schema import TABLES, Facility, Junction, Road, RoadMap
from railbase.parsing import inspect, quote, refuse
from railbase.parsing.fields import Amount, Document

PLACES = ("hubs", "bases", "sites")


class _AnyFacility(Facility):
    model_config = ConfigDict(extra="ignore")


@dataclass(frozen=True)
class Stop:
    """A place that joins the map, or a typed junction that may."""

    table: str
    index: int
    id: str
    label: str  # for the ids of its link and its own junction
    lon: float
    lat: float
    must_join: bool = True  # or else only if it is as near to a line as an end must be


class MapProject(Document):
    """The rest of the document is checked once it has its roads."""

    freight_rate: Amount | None = None
    road_map: RoadMap = RoadMap()
    hubs: list[_AnyFacility] = Field(default=[])
    bases: list[_AnyFacility] = Field(min_length=1)
    sites: list[_AnyFacility] = Field(min_length=1)
    junctions: list[Junction] = Field(default=[])
    roads: list[Road] = Field(default=[])

    @classmethod
    def of(cls, document: Plain, limits: InstanceLimits) -> "MapProject":
        """Raises InvalidInput with every fault of these parts."""
        own = {key: value for key, value in document.items() if key in cls.model_fields}
        refuse(limits.faults({table: len(rows) for table, rows in own.items() if isinstance(rows, list)}))
        found = inspect(cls, own, limits.values)
        refuse([*_swapped(own), *found.faults] if found.faults else ())
        assert found.model is not None
        refuse(found.model._faults())
        return found.model

    def _places(self) -> Iterator[tuple[str, int, Facility]]:
        return ((table, index, place) for table in PLACES for index, place in enumerate(getattr(self, table)))

    def _faults(self) -> Iterator[Fault]:
        if self.freight_rate is None:
            message = _("A road map needs `freight_rate`: the money that carrying one unit over one km costs.")
            yield Fault(pointer="/freight_rate", code="missing", message=message)
        ends = {end for road in self.roads for end in road.ends or ()}
        for table, index, place in self._places():
            typed = place.id in ends or (place.junction and not has_own_junction(table, place.id, place.junction))
            if None in (place.lat, place.lon) and not typed:
                message = _("The {kind} {id} needs `lat` and `lon` to join the road map.")
                message = message.format(kind=_(TABLES[table]), id=quote(place.id))
                at = pointer(table, index, "lat" if place.lat is None else "lon")
                yield Fault(pointer=at, code="missing", message=message)

    def stops(self) -> list[Stop]:
        """Each place with coordinates that stands at no typed junction, then each typed junction with coordinates."""
        uses = Counter(item.id for item in (*self.hubs, *self.bases, *self.sites, *self.junctions))
        found, stood_at = [], {}
        for table, index, place in self._places():
            if place.junction and not has_own_junction(table, place.id, place.junction):
                stood_at[place.junction] = place
            elif place.lat is not None and place.lon is not None:
                found.append(Stop(table, index, place.id, place_label(table, place.id, uses), place.lon, place.lat))
        for index, junction in enumerate(self.junctions):
            spot = junction if junction.lat is not None else stood_at.get(junction.id, junction)
            if spot.lat is not None and spot.lon is not None:
                label = place_label("junctions", junction.id, uses)
                found.append(Stop("junctions", index, junction.id, label, spot.lon, spot.lat, junction.id in stood_at))
        if not found:
            message = _("No hub, base or site has `lat` and `lon`, so none can join the road map.")
            refuse([Fault(pointer="/road_map", code="missing", message=message)])
        return found


def _swapped(document: Plain) -> Iterator[Fault]:
    """The cause of a latitude that is out of range."""
    for table in PLACES:
        for index, place in entries(document, table):
            lat, lon = number_in(place.get("lat")), number_in(place.get("lon"))
            if lat is not None and lon is not None and abs(lon) <= 90 < abs(lat) <= 180:
                message = _("Latitude and longitude seem swapped: `lat` is {lat:g} and `lon` is {lon:g}.")
                yield Fault(
                    pointer=pointer(table, index), code="swapped_coordinates", message=message.format(lat=lat, lon=lon)
                )
                return
