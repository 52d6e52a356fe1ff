"""The instance document. Demand and capacity are rates: quantity per time unit."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import Field, PrivateAttr

from railbase.errors import Fault
from railbase.parsing.fields import Amount, Day, Document, Id, Ids, PositiveAmount, Share, Text

Latitude = Annotated[float, Field(ge=-90, le=90, strict=True)]
Longitude = Annotated[float, Field(ge=-180, le=180, strict=True)]
Ends = Annotated[list[Id], Field(min_length=2, max_length=2)]

# Each list of the document, with what one of its entries is called.
TABLES = {
    "stages": "stage",
    "hubs": "hub",
    "bases": "base",
    "sites": "site",
    "junctions": "junction",
    "roads": "road",
    "paths": "path",
    "scenarios": "scenario",
}


class Units(Document):
    """Labels for reports. They convert nothing."""

    currency: Text | None = None
    quantity: Text | None = None
    time: Text | None = None


class Stage(Document):
    id: Id
    name: Text | None = None
    duration: PositiveAmount = Field(description="Length in time units.")
    build_budget: Amount | None = Field(default=None, description="Most that bases opening in this stage may cost.")
    starts_on: Day | None = None


class Place(Document):
    id: Id
    name: Text | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None


class Junction(Place):
    """A point where roads meet."""


class Facility(Place):
    junction: Id | None = Field(default=None, description="Where it stands, if no road names it as an end.")


class Material(Document):
    id: Id
    name: Text | None = None
    shortage_penalty: Amount | None = Field(default=None, description="By default the instance's.")
    holding_cost: Amount | None = Field(default=None, description="By default the instance's.")
    space: PositiveAmount = Field(default=1.0, description="Units of a base's capacity and storage that a unit takes.")
    freight: Amount = Field(default=1.0, description="A unit costs this many times a route's unit cost.")


class Hub(Facility):
    """A source of material, without limit."""

    supplies: dict[Id, Amount] | None = Field(
        default=None, description="The price of each material that it sells. Left out, it has all, at no price."
    )


class Size(Document):
    """A larger size of a base. Its figures are totals, not additions."""

    id: Id
    capacity: Amount | None = Field(description="Quantity per time unit; null is unlimited.")
    build_cost: Amount
    operating_cost: Amount
    storage: Amount | None = Field(default=None, description="By default that of the size before.")


class Base(Facility):
    """A candidate reserve base."""

    capacity: Amount | None = Field(description="Quantity per time unit; null is unlimited.")
    build_cost: Amount
    operating_cost: Amount = Field(description="Per time unit while open.")
    existing: bool = Field(default=False, strict=True, description="Open from the start, with no build cost.")
    earliest_stage: Id | None = None
    storage: Amount = Field(default=0.0, description="The most stock that it can hold.")
    sizes: list[Size] = Field(default=[], description="Larger sizes that it can open at or grow to, smallest first.")
    can_close: bool = Field(default=False, strict=True, description="It may shut for good as a stage starts.")
    materials: Ids | None = Field(default=None, description="The materials that it handles; by default all.")


class Site(Facility):
    """A construction site."""

    demand: Amount | list[Amount] | dict[Id, Amount | list[Amount]] = Field(
        description="Quantity per time unit: one number, or one per stage. With materials, that for each material."
    )
    deviation: Amount | list[Amount] | dict[Id, Amount | list[Amount]] = Field(
        default=0.0, description="How far demand may rise, in the same form."
    )
    shortage_penalty: Amount | dict[Id, Amount] | None = None


class Road(Document):
    id: Id
    name: Text | None = None
    failure_probability: Share = 0.0
    ends: Ends | None = Field(default=None, description="The two junctions, hubs, bases or sites that it joins.")
    unit_cost: Amount | None = Field(default=None, description="Cost per unit carried along it, for deriving paths.")
    one_way: bool = Field(default=False, strict=True, description="Passable only from its first end to its second.")
    length: Amount | None = Field(default=None, description="In km. Times `freight_rate`, it stands for `unit_cost`.")
    geometry: list[tuple[Longitude, Latitude]] | None = Field(default=None, description="Its course, as [lon, lat].")
    closure_duration: PositiveAmount | Annotated[list[PositiveAmount], Field(min_length=1)] | None = Field(
        default=None, description="Time units that a closure lasts: one length, or several equally likely ones."
    )
    trunk: bool = Field(default=False, strict=True, description="On listed paths: it lies before the base.")


class Routing(Document):
    """How paths are derived from the road network."""

    alternatives: int = Field(default=3, ge=1, le=10, strict=True, description="Most paths per hub, base and site.")
    max_unit_cost: Amount | None = Field(default=None, description="Paths dearer than this are left out.")
    reroute: bool | None = Field(
        default=None,
        strict=True,
        description="Take the cheapest open route in each scenario. By default, unless paths were listed or edited.",
    )


class RoadClass(Document):
    """What holds for the roads of one class of a road map."""

    id: Id
    freight_rate: Amount | None = None
    failure_probability_per_km: Share | None = None
    closure_duration: PositiveAmount | Annotated[list[PositiveAmount], Field(min_length=1)] | None = None
    excluded: bool = Field(default=False, strict=True)


class RoadMap(Document):
    """How to read a map file."""

    join_within: Amount | None = Field(default=None, description="Metres within which a line's end joins other lines.")
    failure_probability_per_km: Share = 0.0
    closure_duration: PositiveAmount | Annotated[list[PositiveAmount], Field(min_length=1)] | None = None
    class_column: Text | None = None
    classes: list[RoadClass] = Field(default=[])
    columns: dict[Id, Id] = Field(default={}, description="For a field of a road, the file's column that holds it.")
    layer: Text | None = Field(default=None, description="Which layer holds the roads, in a file with several.")
    crs: Text | None = Field(default=None, description="Such as EPSG:32643, for a file that names none.")
    encoding: Text | None = Field(default=None, description="Of a Shapefile's texts, such as GBK or CP1252.")


class Condition(Document):
    """A season or a storm, in which roads fail more or less often than they do on their own."""

    id: Id
    name: Text | None = None
    probability: Share = Field(description="The share of time in it.")
    risk_factor: Amount = Field(default=1.0, description="Scales each failure probability, up to 1.")
    roads: dict[Id, Share] = Field(default={}, description="Failure probabilities that hold in it as they are.")


class Discount(Document):
    rate: Amount
    per: PositiveAmount = Field(default=1.0, description="The time units that `rate` is for.")


class Path(Document):
    """A way from a hub through a base to a site. It is closed when it, or any of its roads, is."""

    id: Id | None = None
    hub: Id
    base: Id
    site: Id
    unit_cost: Amount
    roads: list[Id] = Field(default=[], description="The roads that it runs along.")
    failure_probability: Share = 0.0


class Scenario(Document):
    id: Id
    probability: Share
    closed_roads: Ids = Field(default=[])
    closed_paths: Ids = Field(default=[])
    # Left out when empty, since the clients of earlier releases refuse a key that they do not know.
    durations: dict[Id, PositiveAmount] = Field(
        default={}, exclude_if=lambda durations: not durations, description="Time units that each closure lasts."
    )


class Instance(Document):
    """A planning problem. One that came through `parse_instance` has an id on every path."""

    name: Text | None = None
    shortage_penalty: Amount = Field(description="Cost per unit of unmet demand.")
    stages: list[Stage] = Field(min_length=1)
    hubs: list[Hub] = Field(min_length=1)
    bases: list[Base] = Field(min_length=1)
    sites: list[Site] = Field(min_length=1)
    junctions: list[Junction] = Field(default=[])
    roads: list[Road] = Field(default=[])
    routing: Routing | None = None
    paths: list[Path] = Field(default=[], description="Required, unless the roads have ends to derive them from.")
    scenarios: list[Scenario] = Field(default=[])
    freight_rate: Amount | None = Field(default=None, description="Money per unit and km.")
    road_map: RoadMap | None = None
    materials: list[Material] = Field(default=[])
    holding_cost: Amount = Field(default=0.0, description="Per unit of stock and time unit.")
    discount: Discount | None = None
    conditions: list[Condition] = Field(default=[])
    units: Units | None = None
    metadata: Any = Field(default=None, description="Anything; returned as sent.")

    _notes: tuple[Fault, ...] = PrivateAttr(default=())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.__dict__ == other.__dict__

    @property
    def notes(self) -> tuple[Fault, ...]:
        """What the reader of its file had to say. They are among its warnings, and no part of the document."""
        return self._notes

    def with_notes(self, notes: Iterable[Fault]) -> "Instance":
        noted = self.model_copy()
        noted._notes = tuple(notes)
        return noted

    def document(self) -> dict[str, Any]:
        """The instance as JSON data, without the fields that hold their defaults."""
        # An empty list of paths stays: left out, it would be missing.
        return self.model_dump(mode="json", exclude_defaults=True) | ({} if self.paths else {"paths": []})
