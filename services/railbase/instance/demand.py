"""A site's demand, deviation and penalty, whichever form they were written in, and the capacity to meet it."""

import math
from collections.abc import Mapping, Sequence

from railbase.instance.schema import Base, Instance, Material, Site

Rates = float | list[float] | Mapping[str, float | list[float]]


def rate(rates: Rates, stage: int, material: str | None = None) -> float:
    """Quantity per time unit in the stage at position `stage`. Without materials, `material` is None."""
    own = rates.get(material or "", 0.0) if isinstance(rates, Mapping) else rates
    return own[stage] if isinstance(own, list) else own


def needs(instance: Instance, site: Site, material: str | None) -> bool:
    """Whether `site` may need any of `material`, in any stage."""
    stages = range(len(instance.stages))
    return any(rate(rates, stage, material) for rates in (site.demand, site.deviation) for stage in stages)


def penalty(instance: Instance, site: Site, material: Material | None) -> float:
    """Cost per unit of unmet demand: the site's own, or else the material's, or else the instance's."""
    own = site.shortage_penalty
    if isinstance(own, dict):
        own = own.get(material.id) if material else None
    if own is None and material:
        own = material.shortage_penalty
    return instance.shortage_penalty if own is None else own


def total_rate(instance: Instance, rates: Sequence[Rates], stage: int) -> float:
    """The sum of the sites' `rates` in a stage, over all materials, in units of a base's capacity."""
    spaces = [(material.id, material.space) for material in instance.materials] or [("", 1.0)]
    return math.fsum(space * rate(one, stage, material) for one in rates for material, space in spaces)


def largest_capacity(base: Base) -> float:
    """Quantity per time unit at its largest size; infinite if unlimited."""
    capacity = base.sizes[-1].capacity if base.sizes else base.capacity
    return math.inf if capacity is None else capacity
