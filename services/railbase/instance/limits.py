"""How large an instance may be."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence

from pydantic import BaseModel, ConfigDict, PositiveInt

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.counting import counted
from railbase.instance.schema import TABLES
from railbase.parsing.values import MAX_VALUES

# The shapes of the largest arrays that a solve holds. Each has materials as a further axis where it says so.
_ARRAYS = (
    ("stages", "bases", "sites", "materials"),
    ("scenarios", "paths", "materials"),
    ("scenarios", "roads"),
    ("conditions", "roads"),
    ("stages", "scenarios", "sites", "materials"),
)
_REROUTED_ARRAY = ("scenarios", "bases", "sites", "materials")


class InstanceLimits(BaseModel):
    """The most that one instance may hold."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    stages: PositiveInt = 240
    hubs: PositiveInt = 500
    bases: PositiveInt = 1_000
    sites: PositiveInt = 5_000
    junctions: PositiveInt = 400_000
    roads: PositiveInt = 500_000
    paths: PositiveInt = 100_000
    scenarios: PositiveInt = 10_000
    materials: PositiveInt = 200
    conditions: PositiveInt = 100
    legs: PositiveInt = 200_000
    closures: PositiveInt = 200_000
    links: PositiveInt = 2_000_000
    """Ways to supply a demand: paths times materials, or on a rerouted network bases times sites times materials."""
    cells: PositiveInt = 50_000_000
    """Entries in any one array of a solve, such as scenarios times paths."""
    routing_steps: PositiveInt = 500_000_000
    """Work to derive paths from a road network: each search for a detour counts one step per road and place."""
    values: PositiveInt = MAX_VALUES
    """Numbers, texts, lists and objects in the document; cells in a workbook."""
    map_values: PositiveInt = 20_000_000
    """Further values in a document whose roads have a `length`, as those read from a map do."""
    unpacked_bytes: PositiveInt = 100 * 2**20
    """Size of a workbook or zip once unpacked."""

    def values_in(self, body: bytes) -> int:
        """The most values that the JSON text `body` may hold, for refusing it before it is parsed."""
        return self.values + (self.map_values if b'"length"' in body else 0)

    def faults(self, counts: Mapping[str, int], *, rerouted: bool = False, axis: str | None = None) -> Iterator[Fault]:
        """The limits passed by an instance with this many entries in each list; with `axis`, by that list's doing."""
        links = ("bases", "sites", "materials") if rerouted else ("paths", "materials")
        arrays = (*_ARRAYS, _REROUTED_ARRAY) if rerouted else _ARRAYS
        tables = [((table,), table) for table in TABLES]
        found = list(self._passed(tables, counts, axis))
        return (
            iter(found)
            if found
            else self._passed([(links, "links"), *((one, "cells") for one in arrays)], counts, axis)
        )

    def _passed(
        self, shapes: Sequence[tuple[tuple[str, ...], str]], counts: Mapping[str, int], axis: str | None
    ) -> Iterator[Fault]:
        for shape, limit in shapes:
            axes = [one for one in shape if one != "materials" or counts.get(one)]
            if axis in (None, *axes) and math.prod(counts.get(one, 0) for one in axes) > getattr(self, limit):
                message = _("{size} are more than the limit of {limit}.").format(
                    size=_(" times ").join(counted(one, counts[one]) for one in axes),
                    limit=counted(limit, getattr(self, limit)),
                )
                yield Fault(pointer=pointer(axes[0]), code="limit_exceeded", message=message)


NO_LIMITS = InstanceLimits.model_validate(dict.fromkeys(InstanceLimits.model_fields, sys.maxsize))
