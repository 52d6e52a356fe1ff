"""The bundled instances."""

from importlib.resources import files
from typing import Any

from railbase.instance.reading import read_instance
from railbase.instance.schema import Instance

TINY_EXAMPLE: dict[str, Any] = {
    "name": "A tunnel and a bridge",
    "shortage_penalty": 120,
    "stages": [{"id": "T1", "duration": 12}, {"id": "T2", "duration": 12}],
    "hubs": [{"id": "H1"}],
    "bases": [
        {"id": "B1", "capacity": 80, "build_cost": 3000, "operating_cost": 40},
        {"id": "B2", "capacity": 60, "build_cost": 9000, "operating_cost": 400},
    ],
    "sites": [
        {"id": "tunnel", "demand": [20, 45], "deviation": [5, 25]},
        {"id": "bridge", "demand": [10, 30], "deviation": [5, 15]},
    ],
    "roads": [{"id": "pass", "failure_probability": 0.1}],
    "paths": [
        {"id": "P1", "hub": "H1", "base": "B1", "site": "tunnel", "unit_cost": 18, "roads": ["pass"]},
        {"id": "P2", "hub": "H1", "base": "B1", "site": "bridge", "unit_cost": 22, "roads": ["pass"]},
        {"id": "P3", "hub": "H1", "base": "B2", "site": "tunnel", "unit_cost": 30},
        {"id": "P4", "hub": "H1", "base": "B2", "site": "bridge", "unit_cost": 27},
    ],
}


def example() -> Instance:
    """A mountain corridor the size of the paper's case. Its bases are the paper's Table 4; the rest is generated."""
    return read_instance(files(__package__).joinpath("example.json").read_bytes())
