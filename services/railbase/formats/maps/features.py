"""What each feature of a map is as a road, from its own columns, its class and the settings."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from railbase.errors import Fault
from railbase.formats.maps.columns import Columns, folded
from railbase.formats.maps.layer import listed, note, refusal
from railbase.i18n import _
from railbase.instance.schema import Road, RoadClass, RoadMap
from railbase.parsing import quote

# OpenStreetMap's classes that no truck can use. A line without a `highway` is a river, a railway or a border.
_NOT_FOR_TRUCKS = {
    *("", "footway", "path", "steps", "cycleway", "pedestrian", "bridleway", "corridor", "platform", "elevator"),
    *("proposed", "construction", "abandoned", "razed", "raceway", "bus_guideway", "via_ferrata"),
}
_WHOLE_ROAD = ("name", "length", "unit_cost", "failure_probability", "closure_duration")


@dataclass(frozen=True, slots=True)
class MapFeature:
    """A `length`, `unit_cost` or `failure_probability` is that of all its lines together, and None if not stated."""

    id: str
    name: str | None
    at_grade: bool  # not a bridge or tunnel
    direction: int  # 1 or -1 if one-way, along or against its vertices
    freight_rate: float
    failure_probability_per_km: float
    closure_duration: float | list[float] | None
    length: float | None
    unit_cost: float | None
    failure_probability: float | None

    def edited(self, road: Road) -> "MapFeature":
        """With what the planner typed about this road."""
        stated = {name: getattr(road, name) for name in _WHOLE_ROAD if name in road.model_fields_set}
        if "one_way" in road.model_fields_set:
            stated["direction"] = (self.direction or 1) * road.one_way
        return replace(self, **{name: value for name, value in stated.items() if value is not None})


def read_features(
    rows: Mapping[int, dict[str, object]], settings: RoadMap, freight_rate: float
) -> tuple[list[MapFeature | None], list[Fault]]:
    """For the rows by their position in the file: each one's feature, or None if it is excluded, and notes."""
    columns = Columns(rows, settings)
    kinds = columns.texts("class")
    classes, notes = _classes(columns, kinds, settings)
    ids, names, directions = columns.texts("id"), columns.texts("name"), columns.directions()
    bridges, tunnels = columns.flags("bridge"), columns.flags("tunnel")
    rates, risks, durations, lengths, costs, probabilities = map(
        columns.numbers,
        (
            "freight_rate",
            "failure_probability_per_km",
            "closure_duration",
            "length",
            "unit_cost",
            "failure_probability",
        ),
    )

    def feature(row: int, kind: RoadClass) -> MapFeature:
        return MapFeature(
            id=ids[row] or f"R{columns.numbers_in_file[row]}",
            name=names[row] or None,
            at_grade=not (bridges[row] or tunnels[row]),
            direction=directions[row],
            freight_rate=_first(rates[row], kind.freight_rate, freight_rate),
            failure_probability_per_km=_first(
                risks[row], kind.failure_probability_per_km, settings.failure_probability_per_km
            ),
            closure_duration=durations[row] or kind.closure_duration or settings.closure_duration,
            length=lengths[row],
            unit_cost=costs[row],
            failure_probability=probabilities[row],
        )

    features = [None if classes[kind].excluded else feature(row, classes[kind]) for row, kind in enumerate(kinds)]
    return features, columns.notes() + notes


def _first(own: float | None, of_class: float | None, of_map: float) -> float:
    return own if own is not None else of_class if of_class is not None else of_map


def _classes(columns: Columns, kinds: list[str], settings: RoadMap) -> tuple[dict[str, RoadClass], list[Fault]]:
    """What holds for each class that the map has, and notes on those that are excluded or that it lacks."""
    column = columns.used.get("class")
    if settings.classes and column is None:
        raise refusal(
            _("`classes` needs `class_column`: the map's column that holds each road's class."), "class_column"
        )
    given: dict[str, RoadClass] = {}
    for index, kind in enumerate(settings.classes):
        if given.setdefault(folded(kind.id.strip()), kind) is not kind:
            message = _("An earlier class has the id {id} too.").format(id=quote(kind.id))
            raise refusal(message, "classes", index, "id", code="repeated_id")
    counts, from_osm = Counter(kinds), folded(column or "") in ("highway", "fclass") and any(kinds)
    unfit = _NOT_FOR_TRUCKS - (set() if column == "highway" else {""}) if from_osm else set()
    classes = {kind: given.get(folded(kind)) or RoadClass(id="-", excluded=kind in unfit) for kind in counts}
    message = _("No line of the map has the class {id}. Its column {column} holds {classes}.")
    present, commonest = set(map(folded, counts)), listed(kind for kind, _count in counts.most_common())
    notes = [
        note(
            message.format(id=quote(kind.id), column=quote(column), classes=commonest),
            "map_class_unused",
            "classes",
            index,
        )
        for index, (name, kind) in enumerate(given.items())
        if name not in present
    ]
    if excluded := [kind for kind, _count in counts.most_common() if classes[kind].excluded]:
        message = _(
            "Lines left out for their class: {count:,} ({classes}). A class in `classes` is kept unless `excluded`."
        )
        count = sum(counts[kind] for kind in excluded)
        notes.append(note(message.format(count=count, classes=listed(excluded)), "map_excluded", "classes"))
    return classes, notes
