"""The instance document: its schema, checks, revisions, generator and examples."""

import importlib
from typing import TYPE_CHECKING

from railbase.instance.examples import example, full_example
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance, stored_instance
from railbase.instance.warnings import instance_warnings

if TYPE_CHECKING:
    from railbase.formats.reading import load_instance, read_instance

__all__ = [
    "Instance",
    "example",
    "full_example",
    "instance_warnings",
    "load_instance",
    "parse_instance",
    "read_instance",
    "stored_instance",
]


def __getattr__(name: str) -> object:
    """The readers live in `railbase.formats`, which builds on this package, and can be imported from here too."""
    if name in ("load_instance", "read_instance"):
        return getattr(importlib.import_module("railbase.formats.reading"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
