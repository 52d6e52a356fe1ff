"""A corridor's places on a grid of roads."""

import math
from itertools import count, product
from random import Random

from railbase.instance.generator.numbering import numbered
from railbase.instance.plain import Draft

_ASPECT = 6
_KM_PER_SITE = 25.0
_KM_PER_DEGREE = 111.2
_FREIGHT_RATE = 0.09
_FAILURES_PER_KM = 0.0006
_RIVER_EVERY_KM = 100.0
_BRIDGES = 2

Crossing = tuple[int, int]


def on_a_grid(random: Random, corridor: Draft, roads: int) -> Draft:
    """The corridor with so many `roads`, or a few more, in place of its paths.

    The strip's length depends on the sites alone. Every road can fail, by its length. Rivers cut the strip, each
    crossed by two risky bridges, so that a closure can force a long detour or cut a stretch off, as in a valley.
    """
    rows = max(3, round(math.sqrt(roads / 2 / _ASPECT)))
    for columns in count(max(4, round((roads + rows) / (2 * rows - 1)))):
        spacing = _KM_PER_SITE * len(corridor["sites"]) / (columns - 1)
        every = max(2, round(_RIVER_EVERY_KM / spacing))
        if columns * (2 * rows - 1) - rows - (columns - 1) // every * (rows - _BRIDGES) >= roads:
            break
    bridges = {column: random.sample(range(rows), _BRIDGES) for column in range(every - 1, columns - 1, every)}

    def road(start: Crossing, end: Crossing, bridge: bool = False) -> Draft:
        length = round(spacing * random.uniform(1, 1.8), 3)
        failure = random.uniform(0.04, 0.2) if bridge else 1 - (1 - _FAILURES_PER_KM) ** length
        return {"ends": [_junction(start), _junction(end)], "length": length, "failure_probability": round(failure, 6)}

    crossings = list(product(range(columns), range(rows)))
    along = [
        road((column, row), (column + 1, row), column in bridges)
        for column, row in crossings
        if column + 1 < columns and row in bridges.get(column, [row])
    ]
    across = [road((column, row), (column, row + 1)) for column, row in crossings if row + 1 < rows]

    def position(crossing: Crossing) -> Draft:
        east, north = (steps * spacing / _KM_PER_DEGREE for steps in crossing)
        return {"lat": round(north, 5), "lon": round(east, 5)}

    def spread(places: list[Draft], row: int | None = None) -> list[Draft]:
        """In order along the strip."""
        shares = [(index + random.random()) / len(places) for index in range(len(places))]
        spots = [(round(share * (columns - 1)), random.randrange(rows) if row is None else row) for share in shares]
        return [{**place, **position(at), "junction": _junction(at)} for place, at in zip(places, spots, strict=True)]

    return corridor | {
        "hubs": spread(corridor["hubs"], row=0),
        "bases": spread(corridor["bases"]),
        "sites": spread(corridor["sites"]),
        "junctions": [{"id": _junction(crossing), **position(crossing)} for crossing in crossings],
        "roads": numbered("R", along + across),
        "paths": [],
        "freight_rate": _FREIGHT_RATE,
        "routing": {"reroute": True},
    }


def _junction(crossing: Crossing) -> str:
    return f"J{crossing[0]}-{crossing[1]}"
