"""Networks whose figures under the full distribution of failures are known without Railbase."""

import itertools
import math
import random

import numpy as np

from tests.brute_force import BruteForce
from tests.planning.tiny import tiny_instance
from tests.shared import shared_case


def failing_instance(seed, **size):
    """A tiny instance in which three roads and one path fail by chance."""
    rng, instance = random.Random(f"failing {seed}"), tiny_instance(seed, **size)
    del instance["scenarios"]
    for link in instance["roads"] + instance["paths"][:1]:
        link["failure_probability"] = rng.choice([0.003, 0.1, 0.25, 0.6, 1])
    return instance


def some_plan(instance, seed):
    rng = random.Random(f"plan {seed}")
    return {base["id"]: rng.choice(instance["stages"])["id"] for base in instance["bases"] if rng.random() < 0.8}


def enumerated(instance):
    """The instance with every way that its roads and paths can fail as a listed scenario."""
    links = [
        (f"closed_{kind}", link["id"], link["failure_probability"])
        for kind in ("roads", "paths")
        for link in instance[kind]
        if link.get("failure_probability")
    ]
    scenarios = []
    for closures in itertools.product([False, True], repeat=len(links)):
        chances = [chance if closed else 1 - chance for (*_, chance), closed in zip(links, closures, strict=True)]
        scenario = {"id": str(closures), "probability": math.prod(chances), "closed_roads": [], "closed_paths": []}
        for field, name, _ in itertools.compress(links, closures):
            scenario[field].append(name)
        if scenario["probability"]:
            scenarios.append(scenario)
    return {**instance, "scenarios": scenarios}


def true_cost(instance, plan, options=None):
    return BruteForce(enumerated(instance), options or {"model": "stochastic"}).cost(plan)


def daskin(probability):
    instance = shared_case("daskin-49")
    for road in instance["roads"]:
        road["failure_probability"] = probability
    return instance


def closed_form(instance, plan):
    """The mean cost of a one-stage plan without capacities, each of whose bases hangs on a road of its own: every site
    uses its nearest base still standing."""
    chance = {road["id"]: road["failure_probability"] for road in instance["roads"]}
    total = sum(base["build_cost"] + base["operating_cost"] for base in instance["bases"] if base["id"] in plan)
    for site in instance["sites"]:
        paths = [path for path in instance["paths"] if path["site"] == site["id"] and path["base"] in plan]
        unserved = np.sum(site["demand"])
        for path in sorted(paths, key=lambda path: path["unit_cost"]):
            total += unserved * (1 - chance[path["roads"][0]]) * path["unit_cost"]
            unserved *= chance[path["roads"][0]]
        total += unserved * instance["shortage_penalty"]
    return total


def own_roads(bases, sites, seed, chances=(0.1, 0.2, 0.3)):
    """A random network for `closed_form`."""
    rng = random.Random(seed)
    return {
        "shortage_penalty": 150,
        "stages": [{"id": "T", "duration": 1}],
        "hubs": [{"id": "H"}],
        "bases": [
            {"id": f"B{base}", "capacity": None, "build_cost": rng.randint(200, 600), "operating_cost": 0}
            for base in range(bases)
        ],
        "sites": [{"id": f"K{site}", "demand": rng.randint(5, 30)} for site in range(sites)],
        "roads": [{"id": f"R{base}", "failure_probability": rng.choice(chances)} for base in range(bases)],
        "paths": [
            {"hub": "H", "base": f"B{base}", "site": f"K{site}", "unit_cost": rng.randint(1, 99), "roads": [f"R{base}"]}
            for base in range(bases)
            for site in range(sites)
        ],
    }


def with_lifeline(instance, chance=0.001, backup_cost=5000):
    """Adds a site at which a shortage costs 1e8, and which only a backup base reaches when a rare closure comes."""
    hub = instance["hubs"][0]["id"]
    added = {
        "sites": [
            {"id": "clinic", "demand": 100 / sum(s["duration"] for s in instance["stages"]), "shortage_penalty": 1e6}
        ],
        "roads": [{"id": "lifeline", "failure_probability": chance}],
        "bases": [
            {"id": "main", "capacity": None, "build_cost": 10, "operating_cost": 0},
            {"id": "backup", "capacity": None, "build_cost": backup_cost, "operating_cost": 0},
        ],
        "paths": [
            {"hub": hub, "base": "main", "site": "clinic", "unit_cost": 1, "roads": ["lifeline"]},
            {"hub": hub, "base": "backup", "site": "clinic", "unit_cost": 2000},
        ],
    }
    return instance | {table: instance[table] + entries for table, entries in added.items()}
