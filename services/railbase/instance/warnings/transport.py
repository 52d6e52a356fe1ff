"""Warnings about roads and paths."""

import math
from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.legs import uses_great_circles
from railbase.instance.risk import closing_roads
from railbase.instance.routing import has_road_network, is_rerouted, lists_derived_paths
from railbase.instance.schema import Instance, Road
from railbase.parsing import quote, quote_some

_HABIT = 20
"""Roads listed in both directions are the planner's habit if one in so many is."""


def unused_settings(instance: Instance) -> Iterator[Fault]:
    """Settings and paths that the way in which material travels leaves without effect."""
    direct, network = uses_great_circles(instance), has_road_network(instance)
    measured = any(road.ends and road.unit_cost is None and road.length is not None for road in instance.roads)
    if instance.road_map and not network:
        message = _(
            "`road_map` says how to read a map, but none was given, so no road of it is used. Add the map file."
        )
        yield Fault(pointer="/road_map", code="no_road_map", message=message)
    if instance.freight_rate is not None and not (direct or measured or instance.road_map):
        message = _("`freight_rate` is not used: every road, leg or path has a `unit_cost` of its own.")
        yield Fault(pointer="/freight_rate", code="unused_setting", message=message)
    if instance.circuity != 1 and not direct:
        message = _("`circuity` is not used: it holds only where there are no roads, legs or paths.")
        yield Fault(pointer="/circuity", code="unused_setting", message=message)
    if instance.paths and is_rerouted(instance) and not lists_derived_paths(instance):
        message = _("The listed paths are not used, since `reroute` is true.")
        yield Fault(pointer="/paths", code="unused_paths", message=message)


def paths_apart_from_roads(instance: Instance) -> Iterator[Fault]:
    """Editing a road's cost in a file that lists the derived paths does not reach them."""
    if instance.routing is None or instance.legs or not has_road_network(instance) or is_rerouted(instance):
        return
    costs = {road.id: instance.road_cost(road) for road in instance.roads}
    totals = [math.fsum(costs[road] for road in path.roads) for path in instance.paths]
    apart = [index for index, path in enumerate(instance.paths) if not math.isclose(path.unit_cost, totals[index])]
    if apart:
        path = instance.paths[apart[0]]
        message = _(
            "Path {path} costs {cost} but its roads add up to {total} (paths that differ so: {count}). "
            "Paths are used as listed: leave them all out to travel by the roads."
        ).format(path=quote(path.id), cost=quote(path.unit_cost), total=quote(totals[apart[0]]), count=len(apart))
        yield Fault(pointer=pointer("paths", apart[0], "unit_cost"), code="path_cost_differs", message=message)


def missed_routes(instance: Instance) -> Iterator[Fault]:
    """Where the paths are used as listed, though the roads offer more."""

    def priced(road: Road) -> bool:
        return road.unit_cost is not None or (road.length is not None and instance.freight_rate is not None)

    network = [road for road in instance.roads if road.ends]
    if not network or is_rerouted(instance) or not all(map(priced, network)):
        return
    from railbase.instance.missed_routes import missed_route  # Loads SciPy, which takes longer than most checks.

    advice = _("To take the cheapest open route in every scenario, leave the paths out or set `reroute` to true.")
    used = {road for path in instance.paths for road in path.roads}
    unused = [road.id for road in network if road.id not in used]
    if route := instance.remembered(missed_route):
        if route.closed is None:
            message = _("The paths miss a route from base {base} to site {site} that costs {cost}, along {roads}.")
        else:
            message = _(
                "While road {closed} is closed, the paths miss a route from base {base} to site {site} "
                "that costs {cost}, along {roads}."
            )
        names = {"closed": quote(route.closed), "base": quote(route.base), "site": quote(route.site)}
        message = message.format(**names, cost=quote(route.cost), roads=quote_some(route.roads))
        yield Fault(pointer="/paths", code="missed_route", message=f"{message} {advice}")
        unused = [road for road in unused if road not in route.roads]
    if unused:
        message = _("These roads are on no path, so they are never used: {roads}.").format(roads=quote_some(unused))
        yield Fault(pointer="/roads", code="unused_roads", message=f"{message} {advice}")


def roads_listed_twice(instance: Instance) -> Iterator[Fault]:
    """A table of distances often has a row for each direction. A map's doubled lines are its reader's to find."""
    if instance.road_map:
        return
    closing, twins = closing_roads(instance), list(_twins(instance.roads))
    # Among many roads, a few that join the same places are two ways round a hill or a block.
    habit = _HABIT * sum(road.ends != twin.ends for _index, road, twin in twins) >= len(instance.roads)
    for index, road, twin in twins:
        same_cost = instance.road_cost(twin) == instance.road_cost(road)
        risky = road.id in closing or twin.id in closing
        repeated = same_cost and risky and twin.failure_probability == road.failure_probability
        if repeated or (habit and road.ends != twin.ends and (risky or not same_cost)):
            start, end = map(quote, road.ends or ())
            message = _(
                "Roads {first} and {second} both join {start} and {end}, and count as two roads that run both ways "
                "and fail independently. If they are one road, list it once. If each is one direction, set `one_way`."
            ).format(first=quote(twin.id), second=quote(road.id), start=start, end=end)
            yield Fault(pointer=pointer("roads", index), code="road_listed_twice", message=message)


def _twins(roads: list[Road]) -> Iterator[tuple[int, Road, Road]]:
    """Each two-way road, with its position, that joins the same places as an earlier one, and that one."""
    earlier: dict[tuple[str, ...], Road] = {}
    for index, road in enumerate(roads):
        if road.ends and not road.one_way:
            twin = earlier.get(tuple(road.ends[::-1])) or earlier.get(tuple(road.ends))
            earlier.setdefault(tuple(road.ends), road)
            if twin and not (road.geometry and twin.geometry and set(road.geometry) != set(twin.geometry)):
                yield index, road, twin
