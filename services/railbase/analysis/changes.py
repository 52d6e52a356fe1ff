"""What differs between two instances, and between two sets of options. It loads no solver."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from pydantic import BaseModel, JsonValue

from railbase.analysis.change_words import describe_change
from railbase.analysis.results import Change, RunChanges
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Closure, Instance, Leg

__all__ = ["changes_between", "describe_change", "input_changes", "option_changes"]

Options = BaseModel | Mapping[str, JsonValue]

_LISTED_IDS = 20
_SHORT = 200  # characters of JSON
_NOT_INPUTS = ("name", "metadata")
_BY_BASE = ("open", "built_sizes", "plan", "closing")
_UNORDERED = ("exclude", "built", "closed")


def changes_between(
    before: Instance, before_options: Options | None, after: Instance, after_options: Options | None
) -> RunChanges:
    """How the second run's instance and options differ from the first's. Options are compared if both are given."""
    options = [] if before_options is None or after_options is None else option_changes(before_options, after_options)
    return RunChanges(inputs=input_changes(before, after), options=[_with_names(change, after) for change in options])


def input_changes(before: Instance, after: Instance) -> list[Change]:
    """One change for each setting, and for each field of each table. Name, metadata and derived paths do not count."""
    changes: list[Change] = []
    before, after = before.as_written(), after.as_written()
    for field in Instance.model_fields:
        old, new = getattr(before, field), getattr(after, field)
        if field in _NOT_INPUTS or old == new or (field == "paths" and is_rerouted(before) and is_rerouted(after)):
            continue
        if isinstance(old, list) and isinstance(new, list):
            changes += _table_changes(field, old, new)
        else:
            changes += _setting_changes(field, _value(before, field), _value(after, field))
    return changes


def option_changes(before: Options, after: Options) -> list[Change]:
    """One change for each option. Mappings must have their defaults filled in alike."""
    old, new = (given.model_dump(mode="json") if isinstance(given, BaseModel) else given for given in (before, after))
    changes: list[Change] = []
    for field in {**old, **new}:
        first, second = old.get(field), new.get(field)
        if field in _UNORDERED and isinstance(first, list) and isinstance(second, list) and set(first) == set(second):
            continue
        changes += _setting_changes(field, first, second)
    return changes


def _setting_changes(field: str, before: JsonValue, after: JsonValue) -> Iterator[Change]:
    if before == after or (before is None and after in ([], {})):
        return
    if isinstance(before, dict) and isinstance(after, dict) and before.keys() == after.keys() and field not in _BY_BASE:
        for key in before:
            yield from _setting_changes(f"{field}.{key}", before[key], after[key])
    else:
        yield _field_change(None, field, {"": (before, after)})


def _table_changes(table: str, before: Sequence[BaseModel], after: Sequence[BaseModel]) -> Iterator[Change]:
    old, new = _by_key(before), _by_key(after)
    presence: dict[Literal["added", "removed"], list[str]] = {
        "added": [key for key in new if key not in old],
        "removed": [key for key in old if key not in new],
    }

    def named(change: Change) -> Change:
        return _worded(change, names=[getattr(new.get(key) or old[key], "name", None) or key for key in change.ids])

    for kind, ids in presence.items():
        if ids:
            yield named(Change(kind=kind, table=table, field=None, count=len(ids), ids=ids[:_LISTED_IDS], message=""))
    by_field: dict[str, dict[str, tuple[JsonValue, JsonValue]]] = defaultdict(dict)
    for key, entry in new.items():
        if key in old and old[key].__dict__ != entry.__dict__:
            first, second = old[key].model_dump(mode="json"), entry.model_dump(mode="json")
            for field in {**first, **second}:
                if first.get(field) != second.get(field):
                    by_field[field][key] = first.get(field), second.get(field)
    for field, pairs in by_field.items():
        yield named(_field_change(table, field, pairs))
    # The stages are the one table whose order means something.
    if table == "stages" and [key for key in old if key in new] != [key for key in new if key in old]:
        yield _field_change(None, table, {"": (list(old), list(new))})


def _field_change(table: str | None, field: str, pairs: Mapping[str, tuple[JsonValue, JsonValue]]) -> Change:
    before, after = (list(side) for side in zip(*pairs.values(), strict=True))
    old, new = _common(before), _common(after)
    # Null also stands for "too long to show", so one side alone is given only where it cannot be misread.
    if (old is None and any(before) and len(pairs) == 1) or (new is None and any(after)):
        old = new = None
    ids = list(pairs)[:_LISTED_IDS] if table else []
    change = Change(kind="changed", table=table, field=field, count=len(pairs), ids=ids, message="")
    return _worded(change, before=old, after=new, ratio=_ratio(before, after))


def _with_names(change: Change, instance: Instance) -> Change:
    """An option's change, with names in place of the ids of bases and stages."""
    bases, stages = ({item.id: item.name or item.id for item in items} for items in (instance.bases, instance.stages))

    def named(value: JsonValue) -> JsonValue:
        if isinstance(value, dict):
            sizes = change.field == "built_sizes"
            return {bases.get(base, base): choice if sizes else named(choice) for base, choice in value.items()}
        if isinstance(value, list):
            return [bases.get(str(base), base) for base in value]
        return stages.get(value, value) if isinstance(value, str) else value

    if change.field not in (*_UNORDERED, *_BY_BASE, "from_stage"):
        return change
    return _worded(change, named=(named(change.before), named(change.after)))


def _worded(change: Change, **fields: object) -> Change:
    change = change.model_copy(update=fields)
    return change.model_copy(update={"message": describe_change(change)})


def _by_key(entries: Sequence[BaseModel]) -> dict[str, BaseModel]:
    """A leg is known by its ends, and a recorded closure by its road and start. Repeats are numbered."""
    seen: Counter[str] = Counter()
    keyed = {}
    for entry in entries:
        if isinstance(entry, Leg):
            key = f"{entry.from_} → {entry.to}"
        else:
            key = f"{entry.road} {entry.start}" if isinstance(entry, Closure) else str(getattr(entry, "id", ""))
        seen[key] += 1
        keyed[key if seen[key] == 1 else f"{key} ({seen[key]})"] = entry
    return keyed


def _value(document: BaseModel, field: str) -> JsonValue:
    value: JsonValue = document.model_dump(mode="json", include={field}).get(field)
    return value


def _common(values: list[JsonValue]) -> JsonValue:
    same = all(value == values[0] for value in values)
    return values[0] if same and len(json.dumps(values[0])) <= _SHORT else None


def _ratio(before: JsonValue, after: JsonValue) -> float | None:
    old, new = list(_leaves(before)), list(_leaves(after))
    if len(old) != len(new):
        return None
    ratios = []
    for first, second in zip(old, new, strict=True):
        if isinstance(first, float) and isinstance(second, float) and first:
            ratios.append(second / first)
        elif first != second:
            return None
    same = ratios and all(math.isclose(ratio, ratios[0], rel_tol=1e-6) for ratio in ratios)
    return round(ratios[0], 9) if same and ratios[0] != 1 else None


def _leaves(value: JsonValue) -> Iterator[JsonValue]:
    if isinstance(value, dict):
        for key in sorted(value):
            yield key
            yield from _leaves(value[key])
    elif isinstance(value, list):
        for item in value:
            yield from _leaves(item)
    else:
        yield value
