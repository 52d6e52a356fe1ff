"""Which closures a base's stock is kept against, and whether their lengths are known."""

from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.history import with_history
from railbase.instance.legs import price_at
from railbase.instance.reach import freights, handles
from railbase.instance.risk import closing_roads, failing_roads
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Base, Instance
from railbase.parsing import quote


def can_hold_stock(base: Base) -> bool:
    """Whether it has storage at any of its sizes."""
    return bool(base.storage or any(size.storage for size in base.sizes))


def roads_before_stock(instance: Instance) -> dict[str, str]:
    """The roads whose closure would call on stock, each with a base that it leads to."""
    storing = {base.id for base in instance.bases if can_hold_stock(base)}
    if not storing:
        return {}
    if is_rerouted(instance):
        return instance.remembered(_usual_ways_in)
    trunk = {road.id for road in instance.roads if road.trunk}
    return {road: path.base for path in instance.paths if path.base in storing for road in path.roads if road in trunk}


def _usual_ways_in(instance: Instance) -> dict[str, str]:
    from railbase.instance.road_graph import OpenRoads  # Loads SciPy, which takes longer than most checks.

    graph = OpenRoads(instance)
    found: dict[str, str] = {}
    for material, freight in freights(instance).items():
        _costs, tree = graph.cheapest(graph.hubs, [price_at(hub, material) for hub in instance.hubs], freight)
        for base, node in zip(instance.bases, graph.bases, strict=True):
            if can_hold_stock(base) and handles(base, material):
                found |= dict.fromkeys(graph.roads_to(tree, node), base.id)
    return found


def closure_length_faults(instance: Instance) -> Iterator[Fault]:
    """Stock covers a closure for as long as it lasts, so the closures that call on it need a length."""
    storing = [base.id for base in instance.bases if can_hold_stock(base)]
    if not storing:
        return
    if instance.closures and instance.history and instance.history.days_per_time_unit is None:
        message = _('"days_per_time_unit", such as 30.4 for months, is required to measure closures against stock.')
        yield Fault(pointer="/history/days_per_time_unit", code="missing", message=message)
        return
    roads = with_history(instance).roads
    untimed = failing_roads(instance) if not instance.scenarios else set()
    untimed |= {road for one in instance.scenarios for road in one.closed_roads if road not in one.durations}
    before = roads_before_stock(instance)
    if not any(road.closure_duration for road in roads) and not any(one.durations for one in instance.scenarios):
        # With no length anywhere the planner has overlooked them, whichever way the roads lie.
        before = {road: before[road] for road in before.keys() & untimed} or dict.fromkeys(untimed, storing[0])
    for index, road in enumerate(roads):
        if road.id in untimed and road.id in before and road.closure_duration is None:
            message = _(
                "Base {base} has `storage`, but road {road} can close and has no `closure_duration`. "
                "Stock is planned against how long closures last: give that in time units."
            ).format(base=quote(before[road.id]), road=quote(road.id))
            if instance.road_map:
                message += " " + _("For a map, set it in `road_map` or in one of its `classes`.")
            yield Fault(pointer=pointer("roads", index, "closure_duration"), code="missing", message=message)


def stock_can_help(instance: Instance) -> bool:
    """Whether any road that can close lies before a base that can hold stock."""
    return not closing_roads(instance).isdisjoint(roads_before_stock(instance))
