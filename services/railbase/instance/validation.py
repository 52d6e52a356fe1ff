"""From a document to an instance that every later step can rely on."""

from collections.abc import Mapping
from itertools import chain, count
from typing import Any

from railbase.errors import InvalidInput
from railbase.instance.checks import cross_faults, has_road_network
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import TABLES, Instance
from railbase.parsing import inspect, refuse


def parse_instance(data: Any, limits: InstanceLimits | None = None, at: str = "") -> Instance:
    """A mapping or an Instance, checked, with an id on every path. Without paths, its road network gives them.

    Raises InvalidInput with every fault, its pointers under `at`.
    """
    limits = limits or InstanceLimits()
    refuse(limits.faults(_counts(data)), at)
    found = inspect(Instance, data, limits.values)
    refuse(chain(found.faults, cross_faults(found.data) if isinstance(found.data, dict) else ()), at)
    assert found.model is not None
    if found.model.paths or not has_road_network(found.data):
        return _with_path_ids(found.model)

    # Imported here: SciPy takes longer to load than most instances take to check.
    from railbase.instance.routing import derive_paths

    try:
        paths = derive_paths(found.model, limits)
    except InvalidInput as error:
        refuse(error.faults, at)
    named = [{"id": f"P{number}", **path} for number, path in enumerate(paths, 1)]
    routed = {**found.data, "paths": named, "routing": found.data.get("routing") or {}}
    return parse_instance(routed, limits, at)


def _counts(data: Any) -> dict[str, int]:
    fields = dict(data) if isinstance(data, Instance | Mapping) else {}
    return {table: len(fields[table]) for table in TABLES if isinstance(fields.get(table), list | tuple)}


def _with_path_ids(instance: Instance) -> Instance:
    """A path without an id is called P and its position, or the next such name that is free."""
    taken = {path.id for path in instance.paths}
    if None not in taken:
        return instance
    spare = (name for number in count(len(instance.paths) + 1) if (name := f"P{number}") not in taken)
    paths = [
        path if path.id else path.model_copy(update={"id": next(spare) if f"P{place}" in taken else f"P{place}"})
        for place, path in enumerate(instance.paths, 1)
    ]
    return instance.model_copy(update={"paths": paths})
