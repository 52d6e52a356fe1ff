"""A site's demand, deviation and penalty, whichever form they were written in."""

from collections.abc import Mapping

from railbase.instance.schema import Instance, Material, Site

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
