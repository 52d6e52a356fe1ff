"""Railbase: which material reserve bases to build, in which stage, and how to supply each site.

>>> import railbase
>>> result = railbase.solve(railbase.example(), {"theta": 0.3})
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railbase.errors import InvalidInput, RailbaseError
    from railbase.instance import Instance, example
    from railbase.options import SolveOptions
    from railbase.result import Result
    from railbase.solving import solve

__all__ = ["Instance", "InvalidInput", "RailbaseError", "Result", "SolveOptions", "example", "solve"]

# Loaded on first use: the solver's imports take longer than `railbase --help` may.
_HOMES = {
    "Instance": "instance",
    "InvalidInput": "errors",
    "RailbaseError": "errors",
    "Result": "result",
    "SolveOptions": "options",
    "example": "instance",
    "solve": "solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
