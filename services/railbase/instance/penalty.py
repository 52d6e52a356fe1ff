"""What to say, or do, when an instance has no shortage penalty."""

import math
from statistics import median

from railbase.errors import Fault
from railbase.i18n import _
from railbase.instance.demand import largest_capacity, total_rate
from railbase.instance.reach import reach
from railbase.instance.schema import Instance

_TIMES_THE_COST = 10


def sensible_penalty(instance: Instance) -> float:
    """Ten times the cost of a unit at the site that is hardest to supply, rounded up to one significant digit.

    That cost is the cheapest trip there, plus a typical base's build and operating cost per unit that it could ship.
    """
    demands = [site.demand for site in instance.sites]
    rates = [(stage.duration, total_rate(instance, demands, index)) for index, stage in enumerate(instance.stages)]
    horizon = math.fsum(duration for duration, _rate in rates)
    base_costs = [
        (base.build_cost + base.operating_cost * horizon) / shipped
        for base in instance.bases
        if (shipped := math.fsum(duration * min(rate, largest_capacity(base)) for duration, rate in rates))
    ]
    cost = _TIMES_THE_COST * (max(reach(instance).costs.values(), default=0) + median(base_costs or [0])) or 1
    digit = 10.0 ** math.floor(math.log10(cost))
    return float(f"{math.ceil(cost / digit) * digit:.1g}")


def missing_penalty(instance: Instance | None) -> Fault:
    """The fault, with a value to start from if the rest of the `instance` is valid."""
    message = _(
        '"shortage_penalty" is required: the cost of each unit of demand that goes unmet. '
        "The higher it is, the more the plan spends to avoid a shortage."
    )
    value = None
    if instance:
        value = f"{sensible_penalty(instance):.12g}"
        message += " " + _(
            "If you have no figure, start with {value}: about ten times what a unit costs at the site that is "
            "hardest to supply, so that a shortage is a last resort."
        ).format(value=value)
    return Fault(pointer="/shortage_penalty", code="missing", message=message, suggestion=value)


def highest_own_penalty(instance: Instance) -> float | None:
    """The highest penalty of a site or material, if these cover every demand so that the instance needs none."""
    materials: dict[str, float | None] = {material.id: material.shortage_penalty for material in instance.materials}
    penalties = []
    for site in instance.sites:
        for material, default in (materials or {"": None}).items():
            own = (
                site.shortage_penalty.get(material)
                if isinstance(site.shortage_penalty, dict)
                else site.shortage_penalty
            )
            if (chosen := default if own is None else own) is None:
                return None
            penalties.append(chosen)
    return max(penalties)
