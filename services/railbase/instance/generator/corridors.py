"""Railway corridors with listed paths."""

import math
from dataclasses import dataclass
from random import Random

from railbase.instance.generator.numbering import numbered
from railbase.instance.plain import Draft

_CALM = 0.4


@dataclass(frozen=True)
class Corridor:
    sites: int
    bases: int
    stages: int
    scenarios: int
    hubs: int
    reach: int
    """How many of its nearest bases can supply a site."""


CORRIDORS = {
    "tiny": Corridor(sites=5, bases=4, stages=2, scenarios=4, hubs=2, reach=3),
    "case": Corridor(sites=20, bases=11, stages=5, scenarios=6, hubs=3, reach=5),
    "medium": Corridor(sites=40, bases=20, stages=5, scenarios=12, hubs=4, reach=6),
    "large": Corridor(sites=80, bases=30, stages=6, scenarios=24, hubs=5, reach=6),
    "huge": Corridor(sites=200, bases=60, stages=8, scenarios=48, hubs=8, reach=7),
}


def corridor(random: Random, size: Corridor) -> Draft:
    """Sites and bases along a line, one site per unit of length on average, with hubs evenly spread beside it."""
    length = size.sites
    hubs = [(length * index / (size.hubs - 1), 1.5) for index in range(size.hubs)]
    bases = [
        (length * (index + random.uniform(0.1, 0.9)) / size.bases, random.uniform(-0.6, 0.6))
        for index in range(size.bases)
    ]
    sites = sorted((random.uniform(0, length), random.uniform(-0.6, 0.6)) for _ in range(size.sites))
    demands = [_demand_curve(random, size.stages) for _ in sites]
    usual_capacity = 2.4 * max(map(sum, zip(*demands, strict=True))) / size.bases
    capacities = [round(usual_capacity * random.uniform(0.6, 1.4)) for _ in bases]
    feeders = [_nearest(base, hubs)[: 2 if random.random() < 0.8 else 1] for base in bases]

    def path(hub: int, base: int, site: int) -> Draft:
        cost = 2.8 + 1.15 * math.dist(hubs[hub], bases[base]) + 3.3 * math.dist(bases[base], sites[site])
        ends = {"hub": f"H{hub + 1}", "base": f"B{base + 1}", "site": f"K{site + 1}"}
        return {**ends, "roads": [f"H{hub + 1}-B{base + 1}"], "unit_cost": round(cost * random.uniform(0.95, 1.05), 2)}

    return {
        "shortage_penalty": 150,
        "stages": numbered("T", [{"duration": 24}] * size.stages),
        "hubs": numbered("H", [{}] * size.hubs),
        "bases": numbered("B", [_corridor_base(random, capacity) for capacity in capacities]),
        "sites": numbered(
            "K",
            [
                {"demand": curve, "deviation": [round(demand * random.uniform(0.2, 0.8), 1) for demand in curve]}
                for curve in demands
            ],
        ),
        "roads": [
            {"id": f"H{hub + 1}-B{base + 1}", "failure_probability": round(random.uniform(0.02, 0.2), 2)}
            for base in range(size.bases)
            for hub in feeders[base]
        ],
        "paths": [
            path(hub, base, site)
            for site in range(size.sites)
            for base in _nearest(sites[site], bases)[: size.reach]
            for hub in feeders[base]
        ],
    }


def _nearest(point: tuple[float, float], others: list[tuple[float, float]]) -> list[int]:
    return sorted(range(len(others)), key=lambda index: math.dist(point, others[index]))


def _corridor_base(random: Random, capacity: int) -> Draft:
    return {
        "capacity": capacity,
        "build_cost": round(capacity * random.uniform(150, 350)),
        "operating_cost": round(capacity * random.uniform(1.5, 4)),
    }


def _demand_curve(random: Random, stages: int) -> list[float]:
    """Work at a site swells and ebbs, and has not begun or is over where the curve is low."""
    peak = random.uniform(20, 100)
    centre = random.uniform(0.15, 0.85) * (stages - 1)
    width = random.uniform(0.35, 0.7) * stages
    shares = [math.exp(-(((stage - centre) / width) ** 2)) for stage in range(stages)]
    return [round(peak * share, 1) if share > 0.15 else 0.0 for share in shares]


def road_scenarios(random: Random, roads: list[Draft], count: int) -> list[Draft]:
    """A calm scenario, and others that close each road often enough to match its probability on average."""
    closures = [
        [road["id"] for road in roads if random.random() < road["failure_probability"] / (1 - _CALM)]
        for _ in range(count - 1)
    ]
    weights = [random.gammavariate(2, 1) for _ in closures]
    scale = (1 - _CALM) / (sum(weights) or 1)
    others: list[Draft] = [
        {"probability": weight * scale, "closed_roads": closed}
        for weight, closed in zip(weights, closures, strict=True)
    ]
    return numbered("S", [{"probability": _CALM if others else 1}, *others])[:count]
