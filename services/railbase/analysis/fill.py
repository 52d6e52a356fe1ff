"""How much of the demand a priced plan meets: by stage, site and material."""

import numpy as np

from railbase.analysis.pricing import Priced, fill_rate
from railbase.analysis.results import MaterialFill, SiteFill, StageFill
from railbase.network import Floats, Network


def stage_fill(network: Network, priced: Priced, stage: int, rise: Floats) -> StageFill:
    """One stage of the work, in which each site's demand rose by `rise[site]` times its deviation."""
    demand, shortage, chances, names = (
        priced.demand[stage],
        priced.shortage[stage],
        priced.chances,
        network.materials.ids,
    )
    by_site = zip(network.by_site(demand), network.by_site(shortage), chances.site[stage], strict=True)
    sites = [SiteFill(**dict(_fill(name, *figures))) for name, figures in zip(network.site_ids, by_site, strict=True)]
    for sink, (site, material) in enumerate(
        zip(network.sink_site, network.sink_material, strict=True) if names else ()
    ):
        sites[site].materials.append(_fill(names[material], demand[sink], shortage[sink], chances.sink[stage, sink]))
    wanted, unmet = _by_material(network, demand), _by_material(network, shortage)
    raised = np.flatnonzero(rise * network.by_site(network.deviation[stage]))
    return StageFill(
        id=network.stage_ids[stage],
        raised_sites={network.site_ids[site]: round(rise[site], 12) for site in raised},
        fill_rate=fill_rate(shortage.sum(), demand.sum()),
        shortage_probability=chances.stage[stage],
        sites=sites,
        materials=[_fill(name, wanted[at], unmet[at], chances.material[stage, at]) for at, name in enumerate(names)],
    )


def material_fill_rates(network: Network, priced: Priced) -> dict[str, float]:
    """The share of each material's demand that is met, over all stages."""
    wanted, unmet = (_by_material(network, network.duration @ rates) for rates in (priced.demand, priced.shortage))
    return {name: fill_rate(unmet[at], wanted[at]) for at, name in enumerate(network.materials.ids)}


def _by_material(network: Network, values: Floats) -> Floats:
    return np.bincount(network.sink_material, values, len(network.materials)).astype(float)


def _fill(name: str, demand: float, shortage: float, chance: float) -> MaterialFill:
    met = fill_rate(shortage, demand)
    return MaterialFill(id=name, demand=demand, expected_shortage=shortage, fill_rate=met, shortage_probability=chance)
