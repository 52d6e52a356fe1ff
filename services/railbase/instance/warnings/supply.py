"""Warnings about stages, demand and what can meet it."""

import math
from collections.abc import Iterator
from itertools import pairwise

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.demand import largest_capacity, needs, penalty, total_rate
from railbase.instance.legs import roads_on_both_legs
from railbase.instance.reach import reach
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Instance, Material, Site
from railbase.instance.stock import can_hold_stock, stock_can_help
from railbase.parsing import quote, quote_some


def dates_out_of_order(instance: Instance) -> Iterator[Fault]:
    """Stages that are not listed in the order of their dates."""
    dated = [(index, stage.id, stage.starts_on) for index, stage in enumerate(instance.stages) if stage.starts_on]
    for (_index, earlier, earlier_day), (index, later, later_day) in pairwise(dated):
        if later_day < earlier_day:
            message = _(
                "Stage {later} starts on {later_day}, before stage {earlier} ({earlier_day}). "
                "Stages are planned in the order listed."
            ).format(later=quote(later), later_day=later_day, earlier=quote(earlier), earlier_day=earlier_day)
            yield Fault(pointer=pointer("stages", index, "starts_on"), code="dates_out_of_order", message=message)


def demand_above_capacity(instance: Instance) -> Iterator[Fault]:
    """Stages whose forecast demand all bases at their largest cannot meet."""
    capacity = math.fsum(map(largest_capacity, instance.bases))
    for index, stage in enumerate(instance.stages):
        demand = total_rate(instance, [site.demand for site in instance.sites], index)
        if demand > capacity * (1 + 1e-9):
            message = _(
                "Demand in stage {stage} is {demand}, above the capacity of all bases together ({capacity}). "
                "Every plan has a shortage."
            ).format(stage=quote(stage.id), demand=quote(demand), capacity=quote(capacity))
            yield Fault(pointer=pointer("stages", index), code="demand_above_capacity", message=message)


def idle_bases(instance: Instance) -> Iterator[Fault]:
    """Bases that can supply no site."""
    if is_rerouted(instance):
        message = _("No roads lead from a hub through base {base} to a site, so it can supply none.")
    else:
        message = _("Base {base} is on no path, so it can supply no site.")
    used = reach(instance).bases
    for index, base in enumerate(instance.bases):
        if base.id not in used:
            yield Fault(
                pointer=pointer("bases", index), code="unused_base", message=message.format(base=quote(base.id))
            )


def unserved_sites(instance: Instance) -> Iterator[Fault]:
    """Demand that nothing reaches, or that costs more to supply than to leave unmet."""
    if is_rerouted(instance):
        message = _("No roads lead from a hub through a base to site {site}, so all its demand is shortage.")
    else:
        message = _("No path reaches site {site}, so all its demand is shortage.")
    costs = reach(instance).costs
    reached = {site for site, _material in costs}
    for index, site in enumerate(instance.sites):
        at = pointer("sites", index)
        if site.id not in reached:
            yield Fault(pointer=at, code="unreachable_site", message=message.format(site=quote(site.id)))
        elif instance.materials:
            for material in instance.materials:
                if needs(instance, site, material.id):
                    yield from _unserved_material(instance, site, material, costs.get((site.id, material.id)), at)
        elif (own := penalty(instance, site, None)) < costs[site.id, None]:
            cheaper = _(
                "The shortage penalty at site {site} is {penalty}, below its cheapest path ({cost}), "
                "so it is never supplied."
            ).format(site=quote(site.id), penalty=quote(own), cost=quote(costs[site.id, None]))
            yield Fault(pointer=at, code="penalty_below_cost", message=cheaper)


def _unserved_material(
    instance: Instance, site: Site, material: Material, cost: float | None, at: str
) -> Iterator[Fault]:
    names = {"site": quote(site.id), "material": quote(material.id)}
    if cost is None:
        message = _(
            "Material {material} cannot reach site {site} from a hub that sells it through a base that handles it, "
            "so that demand is all shortage."
        )
        yield Fault(pointer=at, code="unreachable_site", message=message.format(**names))
    elif (own := penalty(instance, site, material)) < cost:
        message = _(
            "The shortage penalty for {material} at site {site} is {penalty}, below its lowest delivered cost "
            "({cost}), so it is never supplied."
        ).format(**names, penalty=quote(own), cost=quote(cost))
        yield Fault(pointer=at, code="penalty_below_cost", message=message)


def unneeded_materials(instance: Instance) -> Iterator[Fault]:
    """Materials that no site asks for."""
    for index, material in enumerate(instance.materials):
        if not any(needs(instance, site, material.id) for site in instance.sites):
            message = _("No site has a demand for material {material}.").format(material=quote(material.id))
            yield Fault(pointer=pointer("materials", index), code="unused_material", message=message)


def unusable_stock(instance: Instance) -> Iterator[Fault]:
    """Storage that no closure would call on."""
    storing = [index for index, base in enumerate(instance.bases) if can_hold_stock(base)]
    if storing and not stock_can_help(instance):
        message = _("No stock will be held, since no road that can close lies on the way to a base with `storage`.")
        if instance.paths and not instance.legs and instance.roads and not is_rerouted(instance):
            message += " " + _("Mark the roads between a hub and a base as `trunk`.")
        yield Fault(pointer=pointer("bases", storing[0], "storage"), code="unused_storage", message=message)
    if storing and (shared := roads_on_both_legs(instance)):
        message = _(
            "These roads lie before a base on one leg and beyond a base on another, so stock is not counted on "
            "while they are closed: {roads}. Describe the roads as a network to price this exactly."
        )
        yield Fault(pointer="/legs", code="road_on_both_legs", message=message.format(roads=quote_some(sorted(shared))))
