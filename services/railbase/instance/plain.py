"""Looking into a document that may not fit its schema. A value of the wrong kind is passed over."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from pydantic import TypeAdapter, ValidationError

from railbase.parsing.fields import Moment, as_text, without_zone
from railbase.parsing.values import Steps

Plain = Mapping[str, object]
"""An object of a document as it was sent."""
Draft = dict[str, Any]
"""An object of a document that is being built or changed, and is checked afterwards."""

_MOMENT: TypeAdapter[datetime] = TypeAdapter(Moment)


def id_in(value: object) -> str | None:
    """The value as an id, or None where it cannot be one."""
    text = as_text(value)
    return text if isinstance(text, str) and text else None


def ids_in(value: object, *steps: str | int) -> Iterator[tuple[Steps, str]]:
    """The ids in a field that holds one, a list of them or an object keyed by them, each with the steps to it."""
    if isinstance(value, list):
        yield from (((*steps, index), name) for index, item in enumerate(value) if (name := id_in(item)))
    elif isinstance(value, dict):
        yield from (((*steps, key), key) for key in value if key)
    elif name := id_in(value):
        yield steps, name


def number_in(value: object) -> float | None:
    """The value if it is a number, and otherwise None."""
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def moment_in(value: object) -> datetime | None:
    """The value as a time without an offset, or None where it cannot be one."""
    try:
        return without_zone(_MOMENT.validate_python(value))
    except ValidationError:
        return None


def object_in(value: object) -> dict[str, object]:
    """The value if it is an object, and otherwise an empty one."""
    return value if isinstance(value, dict) else {}


def entries(data: Plain, table: str) -> Iterator[tuple[int, dict[str, object]]]:
    """The objects in a list, each with its position."""
    if isinstance(rows := data.get(table), list):
        yield from ((index, entry) for index, entry in enumerate(rows) if isinstance(entry, dict))


def ids_of(data: Plain, table: str) -> dict[str, int]:
    """The position of the first entry with each id."""
    positions: dict[str, int] = {}
    for index, entry in entries(data, table):
        if name := id_in(entry.get("id")):
            positions.setdefault(name, index)
    return positions
