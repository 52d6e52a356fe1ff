"""What is valid in an instance, but probably not what the planner meant."""

import math
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from railbase.errors import Fault, pointer
from railbase.instance.demand import rate
from railbase.instance.reach import reach
from railbase.instance.schema import Instance
from railbase.parsing import quote
from railbase.parsing.faults import MAX_FAULTS


def instance_warnings(instance: Instance) -> list[Fault]:
    checks = (
        _rounded_probabilities,
        _dates_out_of_order,
        _demand_above_capacity,
        _idle_bases,
        _unserved_sites,
        _paths_apart_from_roads,
    )
    return [*instance.notes, *chain.from_iterable(islice(check(instance), MAX_FAULTS) for check in checks)]


def _rounded_probabilities(instance: Instance) -> Iterator[Fault]:
    total = math.fsum(scenario.probability for scenario in instance.scenarios)
    if instance.scenarios and abs(total - 1) > 1e-9:
        message = f"The scenarios' probabilities add up to {total:.10g}. They are rescaled to add up to 1."
        yield Fault(pointer="/scenarios", code="probabilities_rescaled", message=message)


def _dates_out_of_order(instance: Instance) -> Iterator[Fault]:
    dated = [(index, stage.id, stage.starts_on) for index, stage in enumerate(instance.stages) if stage.starts_on]
    for (_, earlier, earlier_day), (index, later, later_day) in pairwise(dated):
        if later_day < earlier_day:
            message = (
                f"Stage {quote(later)} starts on {later_day}, before stage {quote(earlier)} ({earlier_day}). "
                "Stages are planned in the order listed."
            )
            yield Fault(pointer=pointer("stages", index, "starts_on"), code="dates_out_of_order", message=message)


def _demand_above_capacity(instance: Instance) -> Iterator[Fault]:
    capacity = math.fsum(math.inf if base.capacity is None else base.capacity for base in instance.bases)
    for index, stage in enumerate(instance.stages):
        demand = math.fsum(rate(site.demand, index) for site in instance.sites)
        if demand > capacity * (1 + 1e-9):
            message = (
                f"Demand in stage {quote(stage.id)} is {quote(demand)}, above the capacity of all bases together "
                f"({quote(capacity)}). Every plan has a shortage."
            )
            yield Fault(pointer=pointer("stages", index), code="demand_above_capacity", message=message)


def _idle_bases(instance: Instance) -> Iterator[Fault]:
    used = reach(instance).bases
    for index, base in enumerate(instance.bases):
        if base.id not in used:
            message = f"Base {quote(base.id)} is on no path, so it can supply no site."
            yield Fault(pointer=pointer("bases", index), code="unused_base", message=message)


def _unserved_sites(instance: Instance) -> Iterator[Fault]:
    if instance.materials:
        return
    cheapest = {site: cost for (site, _material), cost in reach(instance).costs.items()}
    for index, site in enumerate(instance.sites):
        penalty = instance.shortage_penalty if site.shortage_penalty is None else site.shortage_penalty
        if site.id not in cheapest:
            message = f"No path reaches site {quote(site.id)}, so all its demand is shortage."
            yield Fault(pointer=pointer("sites", index), code="unreachable_site", message=message)
        elif penalty < cheapest[site.id]:
            message = (
                f"The shortage penalty at site {quote(site.id)} is {quote(penalty)}, below its cheapest path "
                f"({quote(cheapest[site.id])}), so it is never supplied."
            )
            yield Fault(pointer=pointer("sites", index), code="penalty_below_cost", message=message)


def _paths_apart_from_roads(instance: Instance) -> Iterator[Fault]:
    """Editing a road's cost in a file that lists the derived paths does not reach them."""
    if instance.routing is None:
        return
    costs = {road.id: instance.road_cost(road) for road in instance.roads}
    totals = [math.fsum(costs[road] for road in path.roads) for path in instance.paths]
    apart = [index for index, path in enumerate(instance.paths) if not math.isclose(path.unit_cost, totals[index])]
    if apart:
        path = instance.paths[apart[0]]
        others = f", and {len(apart) - 1} more paths differ too" if len(apart) > 1 else ""
        message = (
            f"Path {quote(path.id)} costs {quote(path.unit_cost)} but its roads add up to {quote(totals[apart[0]])}"
            f"{others}. Paths are used as listed: leave them all out to derive them afresh."
        )
        yield Fault(pointer=pointer("paths", apart[0], "unit_cost"), code="path_cost_differs", message=message)
