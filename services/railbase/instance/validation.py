"""From a document to an instance that every later step can rely on."""

from collections.abc import Iterator, Mapping
from itertools import chain, count

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import _
from railbase.instance.checks import cross_faults
from railbase.instance.joining import join_places
from railbase.instance.legs import with_assembled_paths
from railbase.instance.limits import NO_LIMITS, InstanceLimits
from railbase.instance.penalty import highest_own_penalty, missing_penalty
from railbase.instance.plain import entries
from railbase.instance.reach import reach
from railbase.instance.routing import has_road_network, is_rerouted
from railbase.instance.schema import TABLES, Instance, Path, Routing
from railbase.instance.stock import closure_length_faults
from railbase.parsing import Suggester, inspect, refuse


def parse_instance(data: object, limits: InstanceLimits | None = None, at: str = "") -> Instance:
    """A mapping or an Instance, checked, with the paths that its roads, legs or coordinates give, each with an id.

    An Instance that has been checked is returned as it is, and no copy of one is held to the limits again.
    Raises InvalidInput with every fault, its pointers under `at`.
    """
    if isinstance(data, Instance):
        if data.is_checked:
            return data
        checked = parse_instance(dict(data.as_written()), NO_LIMITS if data.is_admitted else limits, at)
        return checked.with_notes([*data.notes, *checked.notes])
    try:
        return _completed(data, limits or InstanceLimits())
    except InvalidInput as error:
        if at:
            refuse(error.faults, at)
        raise


def stored_instance(document: Mapping[str, object]) -> Instance:
    """The instance whose `document()` this is. It was checked when it was stored, so no limit applies."""
    return with_assembled_paths(Instance.model_validate(document), NO_LIMITS)


def _completed(data: object, limits: InstanceLimits) -> Instance:
    """Checks a document that may lack the two figures for which there is a better answer than "required"."""
    if not isinstance(data, Mapping):
        return _checked(data, limits)
    bases = [base for _index, base in entries(data, "bases")]
    if bases and bases == data["bases"] and not any("operating_cost" in base for base in bases):
        message = _("No base has an `operating_cost`, so it is taken as 0.")
        instance = _completed({**data, "bases": [{**base, "operating_cost": 0} for base in bases]}, limits)
        return instance.with_notes(
            [Fault(pointer="/bases", code="no_operating_cost", message=message), *instance.notes]
        )
    if data.get("shortage_penalty") is not None:
        return _checked(data, limits)
    try:
        instance = _checked({**data, "shortage_penalty": 0}, limits)
    except InvalidInput as error:
        too_large = any(fault.code == "limit_exceeded" for fault in error.faults)
        raise InvalidInput([*(() if too_large else [missing_penalty(None)]), *error.faults]) from None
    if (highest := highest_own_penalty(instance)) is None:
        raise InvalidInput([missing_penalty(instance)])
    return instance.varied(shortage_penalty=highest)


def _checked(data: object, limits: InstanceLimits) -> Instance:
    fields = dict(data) if isinstance(data, Mapping) else {}
    counts = {table: len(fields[table]) for table in TABLES if isinstance(fields.get(table), list | tuple)}
    refuse(limits.faults({"stages": 1} | counts))
    from_map = any("length" in road for _index, road in entries(fields, "roads"))
    found = inspect(Instance, data, limits.values + (limits.map_values if from_map else 0))
    refuse(chain(found.faults, cross_faults(found.data) if isinstance(found.data, dict) else ()))
    assert found.model is not None
    instance = _with_path_defaults(join_places(found.model) if has_road_network(found.model) else found.model)
    if is_rerouted(instance):
        refuse(limits.faults(instance.counts(), rerouted=True))
    if has_road_network(instance) and not instance.paths and not instance.legs:
        instance = _with_derived_paths(instance, limits)
    instance = with_assembled_paths(instance, limits)
    refuse(chain(_unknown_paths(instance), closure_length_faults(instance)))
    return instance


def _with_derived_paths(instance: Instance, limits: InstanceLimits) -> Instance:
    # Imported here: SciPy takes longer to load than most instances take to check.
    from railbase.instance.derived_paths import derive_paths, derive_paths_if_quick

    routing = instance.routing or Routing()
    if is_rerouted(instance):
        paths = [] if routing.reroute else derive_paths_if_quick(instance, limits)
        joined = bool(paths or reach(instance).costs)
    else:
        paths = derive_paths(instance, limits)
        refuse(limits.faults(instance.counts() | {"paths": len(paths)}))
        joined = bool(paths)
    if not joined:
        message = _("No roads lead from a hub through a base to a site. Check the roads' `ends` and `max_unit_cost`.")
        refuse([Fault(pointer="/roads", code="no_paths", message=message)])
    return _with_path_defaults(instance.model_copy(update={"paths": paths, "routing": routing})) if paths else instance


def _with_path_defaults(instance: Instance) -> Instance:
    """A path without an id is called P and its position, or the next such name that is free. It has the only hub."""
    taken = {path.id for path in instance.paths}
    spare = (name for number in count(len(instance.paths) + 1) if (name := f"P{number}") not in taken)
    hub = instance.hubs[0].id if instance.hubs else None

    def completed(path: Path, place: int) -> Path:
        if path.id and (path.hub or not hub):
            return path
        name = path.id or (next(spare) if f"P{place}" in taken else f"P{place}")
        return path.model_copy(update={"id": name, "hub": path.hub or hub})

    return instance.model_copy(
        update={"paths": [completed(path, place) for place, path in enumerate(instance.paths, 1)]}
    )


def _unknown_paths(instance: Instance) -> Iterator[Fault]:
    """Paths that Railbase puts together or derives have their ids only now."""
    suggester, known = Suggester(), dict.fromkeys(path.id or "" for path in instance.paths)
    for index, scenario in enumerate(instance.scenarios):
        for place, name in enumerate(scenario.closed_paths):
            if name not in known:
                at = pointer("scenarios", index, "closed_paths", place)
                yield suggester.unknown_id(at, TABLES["paths"], name, known)
