"""The settings of an instance that come in groups."""

from typing import Annotated

from pydantic import Field

from railbase.instance.entries import Durations
from railbase.parsing.fields import Amount, Day, Document, Id, PositiveAmount, Share, Text

Month = Annotated[int, Field(ge=1, le=12, strict=True)]


class Units(Document):
    """Labels for reports. They convert nothing."""

    currency: Text | None = None
    quantity: Text | None = None
    time: Text | None = None


class Routing(Document):
    """How paths are derived from the road network."""

    alternatives: int = Field(default=3, ge=1, le=10, strict=True, description="Most paths per hub, base and site.")
    max_unit_cost: Amount | None = Field(default=None, description="Trips that cost more are left out.")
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
    closure_duration: Durations | None = None
    excluded: bool = Field(default=False, strict=True)


class RoadMap(Document):
    """How to read a map file."""

    join_within: Amount | None = Field(default=None, description="Metres within which a line's end joins other lines.")
    failure_probability_per_km: Share = 0.0
    closure_duration: Durations | None = None
    class_column: Text | None = None
    classes: list[RoadClass] = Field(default=[])
    columns: dict[Id, Id] = Field(default={}, description="For a field of a road, the file's column that holds it.")
    layer: Text | None = Field(default=None, description="Which layer holds the roads, in a file with several.")
    crs: Text | None = Field(default=None, description="Such as EPSG:32643, for a file that names none.")
    encoding: Text | None = Field(default=None, description="Of a Shapefile's texts, such as GBK or CP1252.")


class Discount(Document):
    rate: Amount
    per: PositiveAmount = Field(default=1.0, description="The time units that `rate` is for.")


class History(Document):
    """The period that the `closures` cover: from the start of the day `from` to the start of the day `to`."""

    from_: Day = Field(alias="from")
    to: Day
    days_per_time_unit: PositiveAmount | None = Field(
        default=None, description="Such as 30.4 for months. Required where a base can hold stock."
    )
    seasons: dict[Id, Annotated[list[Month], Field(min_length=1)]] = Field(
        default={}, description="The months, 1 to 12, of each season. Each season becomes a condition."
    )
