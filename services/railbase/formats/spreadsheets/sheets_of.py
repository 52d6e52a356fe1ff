"""An instance as the sheets that read back to it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import TypeVar

from railbase.formats.spreadsheets import fields
from railbase.formats.spreadsheets.fields import FIELDS, KEYED, SERIES, SIDE_SHEETS, STEPS
from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.headings import heading_of, sheet_name_of
from railbase.formats.spreadsheets.text import Known, json_text, written_id, written_name
from railbase.formats.spreadsheets.vocabulary import field_headed
from railbase.i18n import Language, pgettext, speaking
from railbase.instance.routing import has_road_network, without_derived_paths
from railbase.instance.schema import Instance
from railbase.parsing.fields import Document

T = TypeVar("T")
Entry = dict[str, object]

# A cell holds 32,767 characters. What is longer goes on in more cells, with room left for escapes.
_CELL_LENGTH = 5_000
_POINTS_PER_CELL = 600
_LENGTHS_PER_CELL = 1_000
_ORDER = (
    *("stages", "materials", "hubs", "prices", "bases", "sizes", "sites", *SERIES, "penalties", "junctions", "roads"),
    *("road_classes", "legs", "paths", "conditions", "condition_risks", "scenarios", "closure_durations"),
    *("closures", "seasons"),
)
# What is written even if it is empty, to be filled in: always, or where the instance has a road network.
_ALWAYS = {
    "settings": ("name", "shortage_penalty", "currency", "quantity", "time"),
    "stages": FIELDS["stages"],
    "hubs": ("id", "name", "lat", "lon"),
    "bases": ("id", "name", "capacity", "build_cost", "operating_cost", "existing", "earliest_stage", "lat", "lon"),
    "sites": ("id", "name", "shortage_penalty", "lat", "lon"),
    "roads": ("id", "name", "failure_probability"),
    "paths": FIELDS["paths"],
    "scenarios": ("id", "probability", "closed_roads", "closed_paths"),
}
_WITH_ROADS = {
    **dict.fromkeys(("hubs", "bases", "sites"), ("junction",)),
    "settings": ("alternatives", "max_unit_cost"),
    "junctions": FIELDS["junctions"],
    "roads": ("from", "to", "unit_cost", "one_way"),
}


def instance_sheets(instance: Instance, language: Language, *, derived_paths: bool = True) -> list[OutputSheet]:
    """The sheets in `language`. Those of a road network or of the full model appear only where the instance uses them.

    Without `derived_paths`, the paths that its roads give are left out, so that an edited road counts.
    """
    instance = instance.as_written() if derived_paths else without_derived_paths(instance)
    routed = bool(instance.junctions or instance.routing or has_road_network(instance))
    offered = {table: (*_ALWAYS.get(table, ()), *(_WITH_ROADS.get(table, ()) if routed else ())) for table in FIELDS}
    tables = _tables(instance)
    known = {table: Known(str(entry["id"]) for entry in tables[table]) for table in set(fields.LISTS.values())}
    with speaking(language):
        sheets = [_settings(instance, offered["settings"])]
        for role in _ORDER:
            if role in SERIES:
                sheets.append(_series(instance, role))
            elif role in SIDE_SHEETS:
                sheets += _by_key(role, tables)
            elif tables[role] or offered[role]:
                sheets.append(_table(role, tables[role], offered[role], known))
        return sheets


def _entry(document: Document) -> Entry:
    """Its fields under their names in sheets, without those that hold their defaults."""
    defaults = type(document).model_fields
    return {name.rstrip("_"): value for name, value in document if value != defaults[name].default}


def _tables(instance: Instance) -> dict[str, list[Entry]]:
    tables = {table: list(map(_entry, getattr(instance, table, ()))) for table in FIELDS}
    tables["sizes"] = [{"base": base.id, **_entry(size)} for base in instance.bases for size in base.sizes]
    tables["road_classes"] = list(map(_entry, instance.road_map.classes if instance.road_map else ()))
    seasons = instance.history.seasons if instance.history else {}
    tables["seasons"] = [{"id": name, "months": "; ".join(map(str, months))} for name, months in seasons.items()]
    logged = {closure.road for closure in instance.closures}
    for entry, road in zip(tables["roads"], instance.roads, strict=True):
        entry |= zip(("from", "to"), road.ends or (), strict=False)
        # A 0 is written too, as the figure that a planner looks for, unless it would overrule the log of closures.
        if road.states_probability or road.id not in logged:
            entry["failure_probability"] = road.failure_probability
    for entry in tables["conditions"]:
        if "roads" in entry:
            entry["road_risks"] = entry.pop("roads")
    return tables


def _settings(instance: Instance, offered: Sequence[str]) -> OutputSheet:
    groups: dict[object, Entry] = {name: _entry(group) for name, group in instance if isinstance(group, Document)}
    # One setting of a group always stands, so that a group of defaults comes back.
    if instance.routing:
        groups["routing"]["alternatives"] = instance.routing.alternatives
    if instance.road_map:
        groups["road_map"]["failure_probability_per_km"] = instance.road_map.failure_probability_per_km
    rows: list[list[object]] = []
    own = _entry(instance)
    for field in FIELDS["settings"][:-1]:
        *group, name = STEPS.get(("settings", field), (field,))
        value = (groups.get(group[0], {}) if group else own).get(str(name))
        if value is not None or field in offered:
            rows += [[heading_of(field), cell] for cell in _cells(field, value, {})]
    text = "" if instance.metadata is None else json.dumps(instance.metadata, ensure_ascii=False)
    for start in range(0, len(text), _CELL_LENGTH):
        rows.append([heading_of("metadata"), written_name(text[start : start + _CELL_LENGTH])])
    return OutputSheet(sheet_name_of("settings"), [heading_of("setting"), heading_of("value")], rows)


def _table(table: str, entries: list[Entry], offered: Sequence[str], known: Mapping[str, Known]) -> OutputSheet:
    header: list[str] = []
    rows: list[list[object]] = [[] for _entry in entries]
    for field in FIELDS[table]:
        # Figures by stage, material or road have sheets of their own.
        apart = dict | list if field in SERIES else dict
        values = [None if isinstance(value := entry.get(field), apart) and value else value for entry in entries]
        if field not in (*offered, *fields.REQUIRED[table]) and all(value is None for value in values):
            continue
        cells = [_cells(field, value, known) for value in values]
        width = max(map(len, cells), default=1)
        header += [heading_of(field)] * width
        for row, some in zip(rows, cells, strict=True):
            row += some + [None] * (width - len(some))
    return OutputSheet(sheet_name_of(table), header, rows)


def _cells(field: str, value: object, known: Mapping[str, Known]) -> list[object]:
    """One cell, or several for a list that outgrows it."""
    if not isinstance(value, list):
        return [_cell(field, value)]
    if field == "geometry":
        lines = (", ".join(f"{lon!r} {lat!r}" for lon, lat in part) for part in _chunks(value, _POINTS_PER_CELL))
        return [f"LINESTRING ({line})" for line in lines] or ["LINESTRING EMPTY"]
    if field == "closure_duration":
        whole = len(value) > 1 and len(value) <= _LENGTHS_PER_CELL and all(one.is_integer() for one in value)
        return (
            ["; ".join(f"{one:.0f}" for one in value)]
            if whole
            else list(map(json_text, _chunks(value, _LENGTHS_PER_CELL)))
        )
    return [known[fields.LISTS[field]].written(part) for part in _parts(value)] or ["[]"]


def _chunks(items: list[T], size: int) -> list[list[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _parts(ids: list[str]) -> Iterator[list[str]]:
    start = length = 0
    for index, name in enumerate(ids):
        length += len(name) + 4
        if length > _CELL_LENGTH and index > start:
            yield ids[start:index]
            start, length = index, len(name) + 4
    if ids:
        yield ids[start:]


def _cell(field: str, value: object) -> object:
    if field == "capacity" and value is None:
        return pgettext("cell", "unlimited")
    if isinstance(value, bool):
        return pgettext("cell", "yes") if value else pgettext("cell", "no")
    if isinstance(value, datetime):
        return value.isoformat(" ")  # A workbook's own times are rounded.
    if isinstance(value, dict):
        return json_text(value)
    if isinstance(value, str) and field != "months":
        return written_id(value) if field == "id" or field in fields.REFERENCES else written_name(value)
    return value


def _by_key(role: str, tables: Mapping[str, list[Entry]]) -> list[OutputSheet]:
    """A row for each entry and material or road, if there are any."""
    table, field = SIDE_SHEETS[role]
    rows: list[list[object]] = [
        [written_id(str(entry["id"])), written_id(key), amount]
        for entry in tables[table]
        if isinstance(amounts := entry.get(field), dict)
        for key, amount in amounts.items()
    ]
    header = [heading_of(name) for name in (fields.NOUNS[table], KEYED[table][0], field)]
    return [OutputSheet(sheet_name_of(role), header, rows)] if rows else []


def _series(instance: Instance, field: str) -> OutputSheet:
    """A column for each stage, or a row where a stage's id could be taken for another heading."""
    stages = [written_id(stage.id) for stage in instance.stages]
    keys: list[list[object]] = []
    amounts: list[float | list[float]] = []
    for site in instance.sites:
        value = getattr(site, field)
        for material, amount in value.items() if isinstance(value, dict) else [(None, value)]:
            if material is not None or isinstance(amount, list):
                keys.append([written_id(site.id), material and written_id(material)])
                amounts.append(amount)
    width = 2 if any(key[1] for key in keys) else 1
    header = [heading_of("site"), heading_of("material")][:width]
    rows: list[list[object]] = []
    if any(field_headed("sites", stage, field) for stage in stages):
        for key, amount in zip(keys, amounts, strict=True):
            pairs = zip(stages, amount, strict=True) if isinstance(amount, list) else [(None, amount)]
            rows += [[*key[:width], *pair] for pair in pairs]
        return OutputSheet(sheet_name_of(field), [*header, heading_of("stage"), heading_of(field)], rows)
    constant = not all(isinstance(amount, list) for amount in amounts)
    for key, amount in zip(keys, amounts, strict=True):
        figures = [None] * constant + amount if isinstance(amount, list) else [amount] + [None] * len(stages)
        rows.append([*key[:width], *figures])
    return OutputSheet(sheet_name_of(field), [*header, *[heading_of(field)] * constant, *stages], rows)
