"""Revising the sites' demand and deviation, which are one number or one per stage, for each material."""

from collections.abc import Callable, Collection

from railbase.errors import Fault, pointer
from railbase.instance.plain import Draft, Plain, number_in
from railbase.instance.revision_schema import PER_STAGE
from railbase.instance.schema import TABLES, Instance
from railbase.parsing import Suggester


def _each_material(site: Draft, field: str, change: Callable[[float | list[float]], object]) -> None:
    if isinstance(site.get(field), dict):
        site[field] = {material: change(rates) for material, rates in site[field].items()}
    elif field in site:
        site[field] = change(site[field])


def name_only_material(parent: Instance, document: Draft, *, adding: bool) -> None:
    """Plain numbers stand for the only material, and must name it once there are more."""
    if adding and len(parent.materials) == 1:
        for site in document["sites"]:
            site |= {
                field: {parent.materials[0].id: site[field]}
                for field in PER_STAGE
                if field in site and not isinstance(site[field], dict)
            }


def scale_rates(document: Draft, factors: Plain) -> None:
    """Multiply every site's demand and deviation by their `factors`."""

    def scaling(factor: float) -> Callable[[float | list[float]], object]:
        def scaled(rate: float) -> float:
            return float(f"{rate * factor:.14g}")  # so that 1.1 times 100 reads as 110

        return lambda rates: list(map(scaled, rates)) if isinstance(rates, list) else scaled(rates)

    for field in PER_STAGE:
        if (factor := number_in(factors.get(field))) is not None and factor >= 0:
            for site in document["sites"]:
                _each_material(site, field, scaling(factor))


def align_stages(parent: Instance, sites: list[Draft], stages: list[str]) -> None:
    """Keep each number of a site's list with its stage. A new stage has none until the revision gives it."""
    before = {stage.id: index for index, stage in enumerate(parent.stages)}

    def aligned(rates: float | list[float]) -> object:
        return [rates[before[one]] if one in before else None for one in stages] if isinstance(rates, list) else rates

    for site in sites:
        for field in PER_STAGE:
            _each_material(site, field, aligned)


def change_rates(
    rates: object, changes: Plain, materials: Collection[str], stages: list[str], at: str
) -> tuple[object, list[Fault]]:
    """`rates` with the materials, or else the stages, that `changes` names."""
    if len(materials) == 1 and changes and not changes.keys() & set(materials) and changes.keys() <= set(stages):
        [only] = materials
        return _change_stages(rates.get(only, 0.0) if isinstance(rates, dict) else rates, changes, stages, at)
    if not materials:
        return _change_stages(rates, changes, stages, at)
    # Plain numbers are the only material's. Beside several, they date from before there were any, and are replaced.
    changed = dict(rates) if isinstance(rates, dict) else dict.fromkeys(materials if len(materials) == 1 else (), rates)
    faults: list[Fault] = []
    for material, value in changes.items():
        if isinstance(value, dict):
            changed[material], found = _change_stages(changed.get(material, 0.0), value, stages, at + pointer(material))
            faults += found
        elif value is None and material in materials:
            changed.pop(material, None)
        else:
            changed[material] = value or 0.0
    return changed, faults


def _change_stages(rates: object, changes: Plain, stages: list[str], at: str) -> tuple[object, list[Fault]]:
    before = rates if isinstance(rates, list) else [rates] * len(stages)
    suggester = Suggester()
    unknown = [name for name in changes if name not in stages]
    faults = [suggester.unknown_id(at + pointer(name), TABLES["stages"], name, stages) for name in unknown]
    return [changes.get(stage, rate) for stage, rate in zip(stages, before, strict=True)], faults
