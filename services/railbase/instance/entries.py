"""The entries of an instance's tables. Demand and capacity are rates: quantity per time unit."""

from typing import Annotated

from pydantic import Field

from railbase.parsing.fields import Amount, Day, Document, Id, Ids, Moment, PositiveAmount, Share, Text

Latitude = Annotated[float, Field(ge=-90, le=90, strict=True)]
Longitude = Annotated[float, Field(ge=-180, le=180, strict=True)]
Ends = Annotated[list[Id], Field(min_length=2, max_length=2)]
Durations = PositiveAmount | Annotated[list[PositiveAmount], Field(min_length=1)]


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
    closure_duration: Durations | None = Field(
        default=None, description="Time units that a closure lasts: one length, or several equally likely ones."
    )
    trunk: bool = Field(default=False, strict=True, description="On listed paths: it lies before the base.")

    @property
    def states_probability(self) -> bool:
        """Whether a `failure_probability` was given, be it 0. It then holds in place of the log of closures."""
        return "failure_probability" in self.model_fields_set


class Leg(Document):
    """Half of a path: from a hub to a base, or from a base to a site."""

    from_: Id = Field(alias="from")
    to: Id
    unit_cost: Amount
    roads: list[Id] = Field(default=[], description="The roads that it runs along.")


class Path(Document):
    """A way from a hub through a base to a site. It is closed when it, or any of its roads, is."""

    id: Id | None = None
    hub: Id | None = Field(default=None, description="May be left out where there is at most one.")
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


class Condition(Document):
    """A season or a storm, in which roads fail more or less often than they do on their own."""

    id: Id
    name: Text | None = None
    probability: Share = Field(description="The share of time in it.")
    risk_factor: Amount = Field(default=1.0, description="Scales each failure probability, up to 1.")
    roads: dict[Id, Share] = Field(default={}, description="Failure probabilities that hold in it as they are.")


class Closure(Document):
    """One report of a closed road. A date alone means the start of that day."""

    road: Id
    start: Moment
    end: Moment | None = Field(default=None, description="A report without it is left out, with a warning.")
