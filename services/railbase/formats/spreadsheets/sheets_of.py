"""An instance as the sheets that read back to it."""

import json
from collections.abc import Iterator
from typing import Any

from railbase.formats.spreadsheets import vocabulary as words
from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.text import Known, written_id, written_name
from railbase.formats.spreadsheets.vocabulary import COLUMNS, FIELDS, SHEETS, Language, spelt
from railbase.instance.schema import Instance

# A cell holds 32,767 characters. What is longer goes on in more cells, with room left for escapes.
_CELL_LENGTH = 5_000
_ROUTING_FIELDS = {"junction", "from", "to", "one_way", "alternatives", "max_unit_cost"}


def instance_sheets(instance: Instance, language: Language, *, derived_paths: bool = True) -> list[OutputSheet]:
    """Optional columns are there to be filled in; those of a road network only where the instance has one."""
    if not derived_paths:
        instance = instance.model_copy(update={"paths": []})
    routed = bool(instance.junctions or instance.routing or any(road.ends for road in instance.roads))
    known = {"roads": Known([road.id for road in instance.roads]), "paths": Known([str(p.id) for p in instance.paths])}
    pages = [_settings(instance, language, routed)]
    for table in SHEETS:
        if table in words.SERIES:
            pages.append(_series(instance, table, language))
        elif table != "settings" and (table != "junctions" or routed):
            pages.append(_table(table, [dict(entry) for entry in getattr(instance, table)], known, language, routed))
    return pages


def _settings(instance: Instance, language: Language, routed: bool) -> OutputSheet:
    values = {**dict(instance), **dict(instance.units or ()), **dict(instance.routing or ())}
    rows = [
        [spelt(field, COLUMNS, language), _written(field, values.get(field), language)]
        for field in FIELDS["settings"]
        if field != "metadata" and (routed or field not in _ROUTING_FIELDS)
    ]
    text = "" if instance.metadata is None else json.dumps(instance.metadata, ensure_ascii=False)
    for start in range(0, len(text), _CELL_LENGTH):
        rows.append([spelt("metadata", COLUMNS, language), written_name(text[start : start + _CELL_LENGTH])])
    return OutputSheet(
        spelt("settings", SHEETS, language), [spelt(key, COLUMNS, language) for key in ("setting", "value")], rows
    )


def _table(
    table: str, entries: list[dict[str, Any]], known: dict[str, Known], language: Language, routed: bool
) -> OutputSheet:
    for entry in entries:
        entry["from"], entry["to"] = entry.get("ends") or (None, None)
        # Lists have their own sheets.
        entry |= {series: None for series in words.SERIES if isinstance(entry.get(series), list)}
        entry["deviation"] = entry.get("deviation") or None
        if table == "paths":
            entry["failure_probability"] = entry["failure_probability"] or None
    header: list[str] = []
    rows: list[list[Any]] = [[] for _ in entries]
    for field in FIELDS[table]:
        for_routing = field in _ROUTING_FIELDS or (table, field) == ("roads", "unit_cost")
        unused = all(entry[field] is None or entry[field] is False for entry in entries)
        if unused and (field in words.SERIES or (for_routing and not routed)):
            continue
        if field in words.LISTS:
            cells = [[known[words.LISTS[field]].written(part) for part in _parts(entry[field])] for entry in entries]
        else:
            cells = [[_written(field, entry[field], language)] for entry in entries]
        width = max(1, max(map(len, cells), default=1))
        header += [spelt(field, COLUMNS, language)] * width
        for row, some in zip(rows, cells, strict=True):
            row += some + [None] * (width - len(some))
    return OutputSheet(spelt(table, SHEETS, language), header, rows)


def _parts(ids: list[str]) -> Iterator[list[str]]:
    start = length = 0
    for index, name in enumerate(ids):
        length += len(name) + 4
        if length > _CELL_LENGTH and index > start:
            yield ids[start:index]
            start, length = index, len(name) + 4
    if ids:
        yield ids[start:]


def _written(field: str, value: Any, language: Language) -> Any:
    chinese = language == "zh"
    if field == "capacity" and value is None:
        return words.UNLIMITED[chinese]
    if field in words.FLAGS:
        return words.YES[chinese] if value else None
    if isinstance(value, str):
        return written_id(value) if field == "id" or field in words.REFERENCES else written_name(value)
    return value


def _series(instance: Instance, series: str, language: Language) -> OutputSheet:
    """A column for each stage, or a row where a stage's id could be taken for another heading."""
    name, site_heading = spelt(series, SHEETS, language), spelt("site", COLUMNS, language)
    stages = [written_id(stage.id) for stage in instance.stages]
    lists = {
        written_id(site.id): values for site in instance.sites if isinstance(values := getattr(site, series), list)
    }
    if any(words.field_headed(series, stage) for stage in stages):
        header = [site_heading, spelt("stage", COLUMNS, language), spelt(series, COLUMNS, language)]
        rows = [[site, *pair] for site, values in lists.items() for pair in zip(stages, values, strict=True)]
        return OutputSheet(name, header, rows)
    return OutputSheet(name, [site_heading, *stages], [[site, *values] for site, values in lists.items()])
