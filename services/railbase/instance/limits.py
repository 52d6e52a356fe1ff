"""How large an instance may be."""

import math
from collections.abc import Iterator, Mapping

from pydantic import BaseModel, ConfigDict, PositiveInt

from railbase.errors import Fault, pointer
from railbase.instance.schema import TABLES
from railbase.parsing.values import MAX_VALUES

# The shapes of the largest arrays that a solve holds.
_ARRAYS = (
    ("stages", "bases", "sites"),
    ("scenarios", "paths"),
    ("scenarios", "roads"),
    ("stages", "scenarios", "sites"),
)


class InstanceLimits(BaseModel):
    """The most that one instance may hold."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    stages: PositiveInt = 240
    hubs: PositiveInt = 500
    bases: PositiveInt = 1_000
    sites: PositiveInt = 5_000
    junctions: PositiveInt = 5_000
    roads: PositiveInt = 10_000
    paths: PositiveInt = 100_000
    scenarios: PositiveInt = 10_000
    cells: PositiveInt = 50_000_000
    """Entries in any one array of a solve, such as scenarios times paths."""
    routing_steps: PositiveInt = 500_000_000
    """Work to derive paths from a road network: each search for a detour counts one step per road and place."""
    values: PositiveInt = MAX_VALUES
    """Numbers, texts, lists and objects in the document; cells in a workbook."""
    unpacked_bytes: PositiveInt = 100 * 2**20
    """Size of a workbook or zip once unpacked."""

    def faults(self, counts: Mapping[str, int]) -> Iterator[Fault]:
        """The limits passed by an instance with this many entries in each of its lists."""
        over = [table for table in TABLES if counts.get(table, 0) > getattr(self, table)]
        for table in over:
            message = f"{counts[table]:,} {table} are more than the limit of {getattr(self, table):,} {table}."
            yield Fault(pointer=pointer(table), code="limit_exceeded", message=message)
        for axes in () if over else _ARRAYS:
            if math.prod(counts.get(axis, 0) for axis in axes) > self.cells:
                shape = " times ".join(f"{counts[axis]:,} {axis}" for axis in axes)
                message = f"{shape} are more than the limit of {self.cells:,} cells."
                yield Fault(pointer=pointer(axes[0]), code="limit_exceeded", message=message)
