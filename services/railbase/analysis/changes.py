"""What differs between two instances, and between two sets of options. It loads no solver."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from pydantic import BaseModel, JsonValue

from railbase.analysis.results import Change, Changes
from railbase.i18n import _
from railbase.instance.schema import Instance
from railbase.parsing import quote

Options = BaseModel | Mapping[str, JsonValue]

_LISTED_IDS = 20
_NAMED_IDS = 3
_SHORT = 200  # characters of JSON
_NOT_INPUTS = ("name", "metadata")
_UNORDERED = ("exclude", "built", "closed")


def changes_between(
    before: Instance, before_options: Options | None, after: Instance, after_options: Options | None
) -> Changes:
    """How the second run's instance and options differ from the first's. Options are compared if both are given."""
    both = before_options is not None and after_options is not None
    return Changes(
        inputs=input_changes(before, after),
        options=option_changes(before_options or {}, after_options or {}) if both else [],
    )


def input_changes(before: Instance, after: Instance) -> list[Change]:
    """One change for each setting, and for each field of each table. The instance's name and metadata do not count."""
    changes: list[Change] = []
    for field in Instance.model_fields:
        old, new = getattr(before, field), getattr(after, field)
        if field in _NOT_INPUTS or old == new:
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


def describe_change(change: Change) -> str:
    """The change in a few words of the current language."""
    ids = ", ".join(change.ids[:_NAMED_IDS])
    if change.count > _NAMED_IDS:
        ids = _("{ids} and {count} more").format(ids=ids, count=f"{change.count - _NAMED_IDS:,}")
    entries = f"{change.table} {ids}".strip()
    if change.kind == "added":
        return _("{entries} added").format(entries=entries)
    if change.kind == "removed":
        return _("{entries} removed").format(entries=entries)
    what = _("{field} of {entries}").format(field=change.field, entries=entries) if change.table else change.field
    if change.ratio is not None and not isinstance(change.before, int | float):
        return f"{what}: {100 * (change.ratio - 1):+.4g}%"
    if change.before is None and change.after is None:
        return _("{what} changed").format(what=what)
    if change.before is None and change.count > 1:
        return f"{what} → {_shown(change.after)}"
    return f"{what}: {_shown(change.before)} → {_shown(change.after)}"


def _setting_changes(field: str, before: JsonValue, after: JsonValue) -> Iterator[Change]:
    if before == after or (before is None and after in ([], {})):
        return
    if isinstance(before, dict) and isinstance(after, dict) and before and before.keys() == after.keys():
        for key in before:
            yield from _setting_changes(f"{field}.{key}", before[key], after[key])
    else:
        yield _field_change(None, field, {"": (before, after)})


def _table_changes(table: str, before: Sequence[BaseModel], after: Sequence[BaseModel]) -> Iterator[Change]:
    old, new = ({_key(entry): entry for entry in entries} for entries in (before, after))
    presence: dict[Literal["added", "removed"], list[str]] = {
        "added": [key for key in new if key not in old],
        "removed": [key for key in old if key not in new],
    }
    for kind, ids in presence.items():
        if ids:
            yield _worded(Change(kind=kind, table=table, field=None, count=len(ids), ids=ids[:_LISTED_IDS], message=""))
    by_field: dict[str, dict[str, tuple[JsonValue, JsonValue]]] = defaultdict(dict)
    for key, entry in new.items():
        if key in old and old[key].__dict__ != entry.__dict__:
            first, second = old[key].model_dump(mode="json"), entry.model_dump(mode="json")
            for field in {**first, **second}:
                if first.get(field) != second.get(field):
                    by_field[field][key] = first.get(field), second.get(field)
    for field, pairs in by_field.items():
        yield _field_change(table, field, pairs)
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
    return _worded(change.model_copy(update={"before": old, "after": new, "ratio": _ratio(before, after)}))


def _worded(change: Change) -> Change:
    return change.model_copy(update={"message": describe_change(change)})


def _key(entry: BaseModel) -> str:
    """An entry without an id, such as a recorded closure, is known by all that it says."""
    return getattr(entry, "id", None) or " ".join(str(value) for _field, value in entry if value not in (None, []))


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


def _shown(value: JsonValue) -> str:
    if value is None or value in ([], {}):
        return _("none")
    if isinstance(value, dict):
        return ", ".join(f"{key}={_shown(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    return value if isinstance(value, str) else quote(value)
