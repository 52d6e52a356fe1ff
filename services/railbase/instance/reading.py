"""Instances from bytes and from files."""

from os import PathLike
from pathlib import Path

from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import MAX_DEPTH, read_json


def read_instance(body: bytes, limits: InstanceLimits | None = None, max_depth: int = MAX_DEPTH) -> Instance:
    """The checked instance in `body`. Raises InvalidInput with every fault."""
    return parse_instance(read_json(body, max_depth), limits)


def load_instance(path: str | PathLike[str], limits: InstanceLimits | None = None) -> Instance:
    """The checked instance in a file."""
    return read_instance(Path(path).read_bytes(), limits)
