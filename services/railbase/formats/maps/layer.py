"""One layer of a map file as it was read, and the faults and notes about a map."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.parsing import quote

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Shapes = NDArray[np.object_]

_LISTED = 8


@dataclass(frozen=True)
class Layer:
    """The features of a layer, in the file's order and coordinate system."""

    shapes: Shapes  # [feature]: a Shapely geometry, or None
    rows: Sequence[dict[str, object]]  # [feature]: its attributes by column
    crs: str | None  # as a code such as EPSG:4326, or as WKT
    notes: list[Fault] = field(default_factory=list)


def note(message: str, code: str, *setting: str | int) -> Fault:
    """A remark on the map, pointing at the setting of `road_map` that bears on it."""
    return Fault(pointer=pointer("road_map", *setting), code=code, message=message)


def refusal(message: str, *setting: str | int, code: str = "invalid_map") -> InvalidInput:
    """The error for a map that cannot be used."""
    return InvalidInput([note(message, code, *setting)])


def damaged(kind: str) -> InvalidInput:
    """The error for a file that is not the `kind` of map that it claims to be."""
    return refusal(_("The map is a damaged or incomplete {kind} file. Export it again.").format(kind=kind))


def check_count(count: int, limit: int) -> None:
    """Refuse a map that holds, or is cut into, more lines than the limit."""
    if count > limit:
        message = _(
            "The map gives more than the limit of {limit:,} roads or crossings. "
            "Cut it to the project's region, exclude minor classes, or lower `join_within`."
        )
        raise refusal(message.format(limit=limit), code="limit_exceeded")


def check_points(count: int, limits: InstanceLimits) -> None:
    """Refuse a map with more points than the limit, at four values for each."""
    if count > (limit := limits.map_values // 4):
        message = _(
            "The map holds more than the limit of {limit:,} points. Cut it to the project's region, or simplify it."
        )
        raise refusal(message.format(limit=limit), code="limit_exceeded")


def listed(names: Iterable[object]) -> str:
    """The first few of the user's names, quoted."""
    names = list(names)
    return ", ".join(map(quote, names[:_LISTED])) + (" …" if len(names) > _LISTED else "")
