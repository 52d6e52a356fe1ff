"""What can be supplied with every base built and nothing closed, and at what cost."""

import math
from dataclasses import dataclass

from railbase.instance.legs import price_at
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Base, Instance


@dataclass(frozen=True)
class Reach:
    bases: frozenset[str]
    """Those on a way from a hub to a site."""
    costs: dict[tuple[str, str | None], float]
    """The least cost of a unit, by site and material, where any arrives. Without materials, the material is None."""


def reach(instance: Instance) -> Reach:
    """The reach of a checked instance, along its roads if it is rerouted and otherwise along its paths."""
    return instance.remembered(_reach_by_road if is_rerouted(instance) else _reach_by_path)


def handles(base: Base, material: str | None) -> bool:
    """Whether `base` can ship `material`, which is None in an instance without materials."""
    return material is None or base.materials is None or material in base.materials


def freights(instance: Instance) -> dict[str | None, float]:
    """Each material's multiple of a route's unit cost. Without materials, there is one: None."""
    return {material.id: material.freight for material in instance.materials} or {None: 1.0}


def _reach_by_path(instance: Instance) -> Reach:
    costs: dict[tuple[str, str | None], float] = {}
    for material, freight in freights(instance).items():
        prices = {None: 0.0} | {hub.id: price_at(hub, material) for hub in instance.hubs}
        handling = {base.id for base in instance.bases if handles(base, material)}
        for path in instance.paths:
            cost = prices[path.hub] + freight * path.unit_cost
            if path.base in handling and cost < costs.get((path.site, material), math.inf):
                costs[path.site, material] = cost
    return Reach(frozenset(path.base for path in instance.paths), costs)


def _reach_by_road(instance: Instance) -> Reach:
    # Imported here: NumPy and SciPy take longer to load than most instances take to check.
    import numpy as np
    from numpy.typing import NDArray

    from railbase.instance.road_graph import OpenRoads

    graph = OpenRoads(instance)

    def delivered(material: str | None, freight: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The least cost of a unit at each base and at each site."""
        at_bases = np.zeros(len(instance.bases))
        if instance.hubs:
            prices = [price_at(hub, material) for hub in instance.hubs]
            at_bases = graph.cheapest(graph.hubs, prices, freight)[0][graph.bases]
        handled = np.where([handles(base, material) for base in instance.bases], at_bases, np.inf)
        return at_bases, graph.cheapest(graph.bases, handled, freight)[0][graph.sites]

    costs: dict[tuple[str, str | None], float] = {}
    supplied = np.zeros(len(instance.bases), dtype=bool)
    for material, freight in freights(instance).items():
        at_bases, at_sites = delivered(material, freight)
        supplied |= np.isfinite(at_bases)
        reached = zip(instance.sites, at_sites, strict=True)
        costs |= {(site.id, material): float(cost) for site, cost in reached if math.isfinite(cost)}
    if instance.routing and (ceiling := instance.routing.max_unit_cost) is not None:
        trips = zip(instance.sites, delivered(None, 1.0)[1], strict=True)
        near = {site.id for site, cost in trips if cost <= ceiling * (1 + 1e-12)}
        costs = {(site, material): cost for (site, material), cost in costs.items() if site in near}
    useful = supplied & graph.leads_to(graph.sites)[graph.bases]
    return Reach(frozenset(base.id for base, used in zip(instance.bases, useful, strict=True) if used), costs)
