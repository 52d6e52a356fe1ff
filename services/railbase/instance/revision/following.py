"""Bringing a revised instance's paths in line with its roads."""

from railbase.instance.limits import InstanceLimits
from railbase.instance.plain import Draft
from railbase.instance.revision.draft import RevisionDraft, spare_path_ids
from railbase.instance.routing import has_road_network, lists_derived_paths, names_paths
from railbase.instance.schema import Instance, Path
from railbase.instance.validation import parse_instance

Route = tuple[str | None, ...]


def following_the_roads(parent: Instance, draft: RevisionDraft, limits: InstanceLimits) -> Instance:
    """The checked instance of the draft.

    Paths still as they were derived follow the network, and keep their ids. Paths that the planner added, edited,
    removed or named in a scenario stay so.
    """
    revised = parse_instance(draft.document, limits)
    if revised.legs or not has_road_network(revised) or not (revised.paths or parent.paths):
        return revised
    if not draft.document["paths"]:
        paths = _with_ids(parent, _unnamed(revised.paths))
    elif revised.routing is None or _network(parent) == _network(revised):
        return revised
    elif not draft.edits_paths and not names_paths(revised) and lists_derived_paths(parent):
        afresh = parse_instance(draft.document | {"paths": []}, limits)
        paths = _with_ids(parent, _unnamed(afresh.paths))
    elif revised.routing.reroute:
        return revised
    else:
        paths = _with_ids(parent, _keeping_edits(parent, revised, limits))
    return parse_instance(draft.document | {"paths": paths, "routing": revised.routing}, limits)


def _network(instance: Instance) -> object:
    roads = [(road.id, road.ends, instance.road_cost(road), road.one_way) for road in instance.roads]
    places = [[(one.id, one.junction) for one in some] for some in (instance.hubs, instance.bases, instance.sites)]
    return instance.routing, roads, places


def _route(path: Path) -> Route:
    return (path.hub, path.base, path.site, *path.roads)


def _unnamed(paths: list[Path]) -> list[Path]:
    return [path.model_copy(update={"id": None}) for path in paths]


def _with_ids(parent: Instance, paths: list[Path]) -> list[Draft]:
    """Each path with the id that its route had in the parent, or else a new one."""
    known = {_route(path): path.id for path in parent.paths}
    drafts = [path.model_dump() | {"id": path.id or known.get(_route(path))} for path in paths]
    spare = spare_path_ids(parent, drafts)
    return [path | {"id": path["id"] or next(spare)} for path in drafts]


def _keeping_edits(parent: Instance, revised: Instance, limits: InstanceLimits) -> list[Path]:
    from railbase.instance.derived_paths import derive_paths  # Loads SciPy, which most revisions do without.

    before = {_route(path): path for path in derive_paths(parent, limits)} if parent.routing else {}
    after = {_route(path): path for path in derive_paths(revised, limits)}
    named = {path for scenario in revised.scenarios for path in scenario.closed_paths}
    paths = []
    for path in revised.paths:
        route = _route(path)
        if route not in before or path.unit_cost != before[route].unit_cost:
            paths.append(path)
        elif route in after:
            paths.append(path.model_copy(update={"unit_cost": after[route].unit_cost}))
        elif path.failure_probability or path.id in named:
            paths.append(path)
    present = set(map(_route, paths))
    return paths + [path for route, path in after.items() if route not in before and route not in present]
