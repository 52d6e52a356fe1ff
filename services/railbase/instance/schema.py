"""The instance document."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar, cast

from pydantic import Field, PrivateAttr

from railbase.errors import Fault
from railbase.i18n import N_
from railbase.instance.entries import (
    Base,
    Closure,
    Condition,
    Facility,
    Hub,
    Junction,
    Latitude,
    Leg,
    Longitude,
    Material,
    Path,
    Place,
    Road,
    Scenario,
    Site,
    Size,
    Stage,
)
from railbase.instance.setting_groups import Discount, History, RoadClass, RoadMap, Routing, Units
from railbase.parsing.fields import Amount, Document, PositiveAmount, Text

__all__ = [
    "TABLES",
    "Base",
    "Closure",
    "Condition",
    "Discount",
    "Facility",
    "History",
    "Hub",
    "Instance",
    "Junction",
    "Latitude",
    "Leg",
    "Longitude",
    "Material",
    "Path",
    "Place",
    "Road",
    "RoadClass",
    "RoadMap",
    "Routing",
    "Scenario",
    "Site",
    "Size",
    "Stage",
    "Units",
]

T = TypeVar("T")

# Each list of the document, with what one of its entries is called. Legs and closures have no ids.
TABLES = {
    "stages": N_("stage"),
    "hubs": N_("hub"),
    "bases": N_("base"),
    "sites": N_("site"),
    "junctions": N_("junction"),
    "roads": N_("road"),
    "paths": N_("path"),
    "scenarios": N_("scenario"),
    "materials": N_("material"),
    "conditions": N_("condition"),
    "legs": N_("leg"),
    "closures": N_("closure"),
}
_COUNTED_IF_USED = ("materials", "conditions", "legs", "closures")


@dataclass(frozen=True)
class _Provenance:
    """What is known about an instance beside its fields."""

    notes: tuple[Fault, ...] = ()
    cite: Callable[[Fault], Fault] | None = None
    """Adds to a warning the place in the file that it is about."""
    checked: bool = False
    admitted: bool = False
    """It, or the instance that it was copied from, passed the size limits."""
    written: Mapping[str, object] = field(default_factory=dict)
    """The tables as the planner wrote them, where legs or great circles have added to them."""
    remembered: dict[object, object] = field(default_factory=dict)


class Instance(Document):
    """A planning problem. One that came through `parse_instance` has an id on every path, and its hub if any."""

    name: Text | None = None
    shortage_penalty: Amount = Field(description="Cost per unit of unmet demand.")
    stages: list[Stage] = Field(
        default=[Stage(id="T1", duration=1)], min_length=1, description="By default one stage of duration 1."
    )
    hubs: list[Hub] = Field(default=[], description="Without hubs, material starts at the bases.")
    bases: list[Base] = Field(min_length=1)
    sites: list[Site] = Field(min_length=1)
    junctions: list[Junction] = Field(default=[])
    roads: list[Road] = Field(default=[])
    routing: Routing | None = None
    paths: list[Path] = Field(
        default=[], description="Required, unless there are legs, roads with ends, or coordinates and a freight rate."
    )
    scenarios: list[Scenario] = Field(default=[])
    legs: list[Leg] = Field(default=[], description="Paths are put together from these.")
    freight_rate: Amount | None = Field(default=None, description="Money per unit and km.")
    circuity: PositiveAmount = Field(default=1.0, description="Without roads, a trip's length over its great circle.")
    road_map: RoadMap | None = None
    materials: list[Material] = Field(default=[])
    holding_cost: Amount = Field(default=0.0, description="Per unit of stock and time unit.")
    discount: Discount | None = None
    conditions: list[Condition] = Field(default=[])
    closures: list[Closure] = Field(default=[], description="A log that gives the roads' probabilities and durations.")
    history: History | None = None
    units: Units | None = None
    metadata: Any = Field(default=None, description="Anything; returned as sent.")

    _provenance: _Provenance = PrivateAttr(default_factory=_Provenance)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.__dict__ == other.__dict__

    @property
    def notes(self) -> tuple[Fault, ...]:
        """What the reader of its file had to say. They are among its warnings, and no part of the document."""
        return self._provenance.notes

    @property
    def is_checked(self) -> bool:
        return self._provenance.checked

    @property
    def is_admitted(self) -> bool:
        """Whether it, or the instance that it was copied from, passed the size limits."""
        return self._provenance.admitted

    def with_notes(self, notes: Iterable[Fault]) -> Self:
        return self._copy({}, notes=tuple(notes))

    def with_citing(self, cite: Callable[[Fault], Fault]) -> Self:
        return self._copy({}, cite=cite)

    def cited(self, warning: Fault) -> Fault:
        """The warning with its sheet and cell, if the instance is as it was read from sheets."""
        return self._provenance.cite(warning) if self._provenance.cite else warning

    def model_copy(self, *, update: Mapping[str, object] | None = None, deep: bool = False) -> Self:
        """A copy. One with an `update` is checked again before it is solved."""
        copy = super().model_copy(update=update, deep=deep)
        if update:
            written = {table: rows for table, rows in copy._provenance.written.items() if table not in update}
            copy._provenance = replace(copy._provenance, cite=None, checked=False, written=written, remembered={})
        return copy

    def varied(self, **fields: object) -> Self:
        """A copy with changes that the caller knows to be valid, such as scaled penalties. It stays checked."""
        return self.model_copy(update=fields)._copy({}, checked=self.is_checked)

    def accepted(self, **assembled: object) -> Self:
        """This instance marked as checked, with the tables that were `assembled` from legs or great circles."""
        written = {table: getattr(self, table) for table in assembled}
        return self._copy(assembled, checked=True, admitted=True, written=written)

    def as_written(self) -> Self:
        """Without the paths that legs or great circles give. `parse_instance` puts them together again."""
        return self.model_copy(update=self._provenance.written)

    def _copy(self, fields: Mapping[str, object], **provenance: Any) -> Self:
        copy = self.model_copy(update=fields)
        copy._provenance = replace(copy._provenance, **provenance)
        return copy

    def remembered(self, work: Callable[["Instance"], T]) -> T:
        """`work(self)`, worked out once for this instance."""
        known = self._provenance.remembered
        if work not in known:
            known[work] = work(self)
        return cast(T, known[work])

    def road_cost(self, road: Road) -> float:
        """Money per unit carried along `road`: its unit cost, or else its length times the freight rate."""
        return (road.length or 0.0) * (self.freight_rate or 0.0) if road.unit_cost is None else road.unit_cost

    def counts(self) -> dict[str, int]:
        """The number of entries in each table. Materials, conditions, legs and closures appear only if it has any."""
        counts = {table: len(getattr(self, table)) for table in TABLES}
        return {table: count for table, count in counts.items() if count or table not in _COUNTED_IF_USED}

    def document(self) -> dict[str, Any]:
        """The instance as JSON data, without the fields that hold their defaults. `stored_instance` reads it back."""
        data = self.as_written().model_dump(mode="json", exclude_defaults=True)
        # Earlier clients need the stages, and an empty list of paths that was left out would be missing.
        data.setdefault("stages", [stage.model_dump(mode="json", exclude_defaults=True) for stage in self.stages])
        if not self.paths:
            data["paths"] = []
        logged = {closure.road for closure in self.closures}
        for entry, road in zip(data.get("roads", ()), self.roads, strict=True):
            if road.id in logged and road.states_probability:  # Here a 0 says more than its absence.
                entry["failure_probability"] = road.failure_probability
        return {key: data[key] for key in type(self).model_fields if key in data}
