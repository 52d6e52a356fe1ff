"""Faults between the parts of an instance.

These run on the plain document, whatever its shape, so that they are listed together with the faults of shape.
A value of the wrong kind is passed over here: the schema has reported it.
"""

import math
from collections.abc import Iterator
from typing import Any

from railbase.errors import Fault, pointer
from railbase.instance.schema import TABLES
from railbase.parsing import Suggester, quote
from railbase.parsing.fields import as_text

# Three times 0.33 is rounding; further from 1 than that, a scenario is missing or mistyped.
ROUNDING = 0.01 + 1e-9
FACILITIES = ("hubs", "bases", "sites")

# (list, field, the list that the field refers to)
_REFERENCES = (
    *((table, "junction", "junctions") for table in FACILITIES),
    ("bases", "earliest_stage", "stages"),
    ("paths", "hub", "hubs"),
    ("paths", "base", "bases"),
    ("paths", "site", "sites"),
    ("paths", "roads", "roads"),
    ("scenarios", "closed_roads", "roads"),
    ("scenarios", "closed_paths", "paths"),
)
_OPTIONAL = ("junctions", "roads", "paths")


def id_in(value: Any) -> str | None:
    """The value as an id, or None where it cannot be one."""
    text = as_text(value)
    return text if isinstance(text, str) and text else None


def ids_in(value: Any, *steps: str | int) -> Iterator[tuple[tuple[str | int, ...], str]]:
    """The ids in a field that holds one or a list of them, each with the steps to its place."""
    if isinstance(value, list):
        yield from (((*steps, index), name) for index, item in enumerate(value) if (name := id_in(item)))
    elif name := id_in(value):
        yield steps, name


def entries(data: dict[str, Any], table: str) -> Iterator[tuple[int, dict[str, Any]]]:
    if isinstance(data.get(table), list):
        yield from ((index, entry) for index, entry in enumerate(data[table]) if isinstance(entry, dict))


def has_road_network(data: dict[str, Any]) -> bool:
    return any(road.get("ends") is not None for _, road in entries(data, "roads"))


def cross_faults(data: dict[str, Any]) -> Iterator[Fault]:
    suggester = Suggester()
    known: dict[str, dict[str, int]] = {table: {} for table in TABLES}
    for table, kind in TABLES.items():
        for index, entry in entries(data, table):
            if (name := id_in(entry.get("id"))) and known[table].setdefault(name, index) != index:
                message = f"An earlier {kind} has the id {quote(name)} too."
                yield Fault(pointer=pointer(table, index, "id"), code="repeated_id", message=message)
    yield from _dangling_references(data, known, suggester)
    yield from _stage_lists(data)
    yield from _probabilities(data)
    yield from _existing_bases(data, known["stages"])
    yield from _half_coordinates(data)
    if has_road_network(data):
        yield from _road_ends(data, suggester)
    elif data.get("paths") is None:
        message = '"paths" is required, unless the roads have "ends" and a "unit_cost" to derive them from.'
        yield Fault(pointer="/paths", code="missing", message=message)


def _dangling_references(
    data: dict[str, Any], known: dict[str, dict[str, int]], suggester: Suggester
) -> Iterator[Fault]:
    for table, field, target in _REFERENCES:
        listed = data.get(target)
        if not (isinstance(listed, list) or (listed is None and target in _OPTIONAL)):
            continue
        if target == "paths" and not listed and has_road_network(data):
            continue  # Checked once the paths are derived.
        for index, entry in entries(data, table):
            for steps, name in ids_in(entry.get(field), table, index, field):
                if name not in known[target]:
                    yield suggester.unknown_id(pointer(*steps), TABLES[target], name, known[target])


def _stage_lists(data: dict[str, Any]) -> Iterator[Fault]:
    if isinstance(data.get("stages"), list) and data["stages"]:
        for index, site in entries(data, "sites"):
            for field in ("demand", "deviation"):
                yield from per_stage_faults(site.get(field), len(data["stages"]), pointer("sites", index, field))


def per_stage_faults(value: Any, stages: int, at: str) -> Iterator[Fault]:
    """The fault, if any, of a value that is one number or one per stage."""
    if isinstance(value, list) and len(value) != stages:
        message = f"Needs one number per stage ({stages}), but has {len(value)}. A number alone holds for every stage."
        yield Fault(pointer=at, code="wrong_length", message=message)


def _probabilities(data: dict[str, Any]) -> Iterator[Fault]:
    shares: list[Any] = [scenario.get("probability") for _, scenario in entries(data, "scenarios")]
    if shares and all(isinstance(share, int | float) and 0 <= share <= 1 for share in shares):
        total = math.fsum(shares)
        if abs(total - 1) > ROUNDING:
            message = f"The scenarios' probabilities add up to {total:.6g}, not 1."
            yield Fault(pointer="/scenarios", code="probability_sum", message=message)


def _existing_bases(data: dict[str, Any], stages: dict[str, int]) -> Iterator[Fault]:
    for index, base in entries(data, "bases"):
        earliest = id_in(base.get("earliest_stage"))
        if base.get("existing") is True and earliest and stages.get(earliest, 0) > 0:
            message = (
                f"Base {quote(base.get('id'))} is `existing`, so open from the start, "
                f"but its `earliest_stage` is {quote(earliest)}."
            )
            yield Fault(pointer=pointer("bases", index, "earliest_stage"), code="contradiction", message=message)


def _half_coordinates(data: dict[str, Any]) -> Iterator[Fault]:
    for table in (*FACILITIES, "junctions"):
        for index, place in entries(data, table):
            for given, other in (("lat", "lon"), ("lon", "lat")):
                if place.get(given) is not None and place.get(other) is None:
                    message = f'"{other}" is required where "{given}" is given.'
                    yield Fault(pointer=pointer(table, index, other), code="missing", message=message)


def _road_ends(data: dict[str, Any], suggester: Suggester) -> Iterator[Fault]:
    kinds: dict[str, set[str]] = {}
    for table in (*FACILITIES, "junctions"):
        for _, place in entries(data, table):
            name = id_in(place.get("id"))
            # A facility named like the junction it stands at is that same point.
            if name and name != id_in(place.get("junction")):
                kinds.setdefault(name, set()).add(TABLES[table] if place.get("junction") is None else "elsewhere")
    deriving = not data.get("paths") or data.get("routing") is not None
    for index, road in entries(data, "roads"):
        for steps, name in ids_in(road.get("ends"), "roads", index, "ends"):
            if name not in kinds:
                yield suggester.unknown_id(pointer(*steps), "junction, hub, base or site", name, kinds)
            elif len(meanings := kinds[name] - {"elsewhere"}) > 1:
                message = (
                    f"{quote(name)} is the id of a {' and a '.join(sorted(meanings))}. "
                    "Give them different ids, or say at which `junction` each stands."
                )
                yield Fault(pointer=pointer(*steps), code="ambiguous", message=message)
            elif not meanings:
                message = f"{quote(name)} stands at a `junction`: name that junction as the road's end."
                yield Fault(pointer=pointer(*steps), code="ambiguous", message=message)
        for given, other in (("ends", "unit_cost"), ("unit_cost", "ends")):
            if deriving and road.get(given) is not None and road.get(other) is None:
                message = f'"{other}" is required to derive paths along this road.'
                yield Fault(pointer=pointer("roads", index, other), code="missing", message=message)
