"""Seeded instances in which every base can supply every site, shaped like the public facility-location sets."""

import numpy as np

from railbase.formats.orlib import warehouse_instance
from railbase.instance import Instance, parse_instance
from railbase.network import Floats


def capacitated(seed: int, bases: int, sites: int, ratio: float) -> Instance:
    """Places in a square, with economies of scale. All bases together can ship `ratio` times the demand."""
    random = np.random.default_rng([seed, bases, sites])
    demand = random.integers(5, 36, sites)
    size = random.uniform(10, 160, bases)
    capacity = np.ceil(size * ratio * demand.sum() / size.sum())
    fixed_cost = random.uniform(0, 90, bases) + random.uniform(100, 110, bases) * np.sqrt(capacity)
    unit_cost = 10 * _distances(random.random((sites, 2)), random.random((bases, 2)))
    return warehouse_instance(None, capacity.tolist(), fixed_cost.tolist(), demand.tolist(), unit_cost.tolist())


def uncapacitated(seed: int, count: int) -> Instance:
    """Costs with no geometry. A base that ships cheaply costs more to build, so many plans are nearly the best."""
    random = np.random.default_rng([seed, count])
    unit_cost = random.uniform(2, 10, (count, count)) * random.integers(1, 6, (count, 1))
    total = unit_cost.sum(axis=0)
    fixed_cost = 50 + 250 * (total.max() - total) / np.ptp(total)
    return warehouse_instance(None, [0] * count, fixed_cost.tolist(), [1] * count, unit_cost.tolist())


def unreliable(seed: int, count: int, probability: float) -> Instance:
    """Towns of uneven size, each a site and a base without a capacity, whose one road fails with `probability`."""
    random = np.random.default_rng([seed, count])
    towns = random.random((count, 2)) * [2500, 1200]
    unit_cost = _distances(towns, towns)
    demand, build_cost = random.lognormal(3.5, 1, count), random.uniform(40_000, 130_000, count)
    return parse_instance(
        {
            "shortage_penalty": 10_000,
            "hubs": [{"id": "H"}],
            "bases": [
                {"id": f"B{base}", "capacity": None, "build_cost": cost, "operating_cost": 0}
                for base, cost in enumerate(build_cost.tolist())
            ],
            "sites": [{"id": f"K{site}", "demand": rate} for site, rate in enumerate(demand.tolist())],
            "roads": [{"id": f"R{base}", "failure_probability": probability} for base in range(count)],
            "paths": [
                {"hub": "H", "base": f"B{base}", "site": f"K{site}", "unit_cost": float(cost), "roads": [f"R{base}"]}
                for (site, base), cost in np.ndenumerate(unit_cost)
            ],
        }
    )


def _distances(sites: Floats, bases: Floats) -> Floats:
    """[site, base]"""
    return np.linalg.norm(sites[:, None] - bases, axis=2)
