"""The random family of the paper's section 3.3."""

from random import Random

from railbase.instance.generator.numbering import numbered
from railbase.instance.plain import Draft

# Section 3.3 of the paper: each scenario's probability and its number of closed paths.
PAPER_SCENARIOS = ((0.92, 0), (0.01, 7), (0.01, 7), (0.01, 6), (0.01, 4), (0.02, 10), (0.01, 10), (0.01, 6))


def paper(random: Random, scenarios: int) -> Draft:
    """The distributions of the paper's Table 2. It gives no penalty, nor which 34 paths there are."""
    demands = [[round(random.uniform(0, 100), 1) for _ in range(3)] for _ in range(10)]
    bases = [
        {
            "capacity": random.randint(100, 200),
            "build_cost": random.randint(1000, 5000),
            "operating_cost": random.randint(500, 1000),
        }
        for _ in range(8)
    ]
    routes = [(hub, base, site) for hub in (1, 2) for base in range(1, 9) for site in range(1, 11)]
    chosen: list[tuple[int, int, int]] = []
    while len({base for _, base, _ in chosen}) < len(bases) or len({site for *_, site in chosen}) < len(demands):
        chosen = sorted(random.sample(routes, 34))
    paths = [
        {"hub": f"H{hub}", "base": f"B{base}", "site": f"K{site}", "unit_cost": round(random.uniform(20, 30), 2)}
        for hub, base, site in chosen
    ]
    (calm, _), *disrupted = PAPER_SCENARIOS
    others = [disrupted[index % len(disrupted)] for index in range(scenarios - 1)]
    scale = (1 - calm) / (sum(probability for probability, _ in others) or 1)
    closures: list[Draft] = [
        {
            "probability": round(probability * scale, 14),
            "closed_paths": [f"P{number}" for number in sorted(random.sample(range(1, len(paths) + 1), closed))],
        }
        for probability, closed in others
    ]
    return {
        "shortage_penalty": 100,
        "stages": numbered("T", [{"duration": 12}] * 3),
        "hubs": numbered("H", [{}] * 2),
        "bases": numbered("B", bases),
        "sites": numbered("K", [{"demand": rates, "deviation": [rate / 2 for rate in rates]} for rates in demands]),
        "paths": numbered("P", paths),
        "scenarios": numbered("S", [{"probability": calm if others else 1}, *closures])[:scenarios],
    }
