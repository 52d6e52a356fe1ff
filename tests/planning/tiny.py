"""Seeded random instances small enough for brute force, full of ties, zeros and rules."""

import random

from railbase.errors import InvalidInput
from railbase.instance import parse_instance
from railbase.network import Network
from railbase.network.scenario_set import ScenarioSet
from railbase.options.checks import parse_options
from railbase.planning import Problem


def tiny_instance(seed, *, bases=3, sites=3, stages=2, scenarios=2):
    rng = random.Random(seed)
    coarse = rng.random() < 0.4  # round numbers give ties and exactly full bases

    def number(high):
        return rng.randint(0, 4) * high / 4 if coarse else round(rng.uniform(0, high), 2)

    roads = ["R0", "R1", "R2"]
    paths = [
        {"hub": hub, "base": f"B{base}", "site": f"K{site}", "unit_cost": number(20), "roads": rng.sample(roads, 1)}
        for hub in ("H0", "H1")
        for base in range(bases)
        for site in range(sites)
        if rng.random() < 0.55
    ]
    paths = [{"id": f"P{index}", **path} for index, path in enumerate(paths)]
    weights = [rng.randint(index == 0, 6) for index in range(scenarios)]
    return {
        "shortage_penalty": rng.choice([18, 40, 150]),
        "stages": [{"id": f"T{stage}", "duration": rng.choice([0.5, 3, 12])} for stage in range(stages)],
        "hubs": [{"id": "H0"}, {"id": "H1"}],
        "bases": [
            {
                "id": f"B{base}",
                "capacity": rng.choices([number(40 * sites), None, 1e9], [8, 1, 1])[0],
                "build_cost": number(4000),
                "operating_cost": number(200),
            }
            for base in range(bases)
        ],
        "sites": [
            {
                "id": f"K{site}",
                "demand": [number(40) for _ in range(stages)],
                "deviation": [number(30) for _ in range(stages)],
                **({"shortage_penalty": number(200)} if rng.random() < 0.2 else {}),
            }
            for site in range(sites)
        ],
        "roads": [{"id": road} for road in roads],
        "paths": paths,
        "scenarios": [
            {
                "id": f"S{index}",
                "probability": weight / sum(weights),
                "closed_roads": [road for road in roads if rng.random() < 0.3],
                "closed_paths": [path["id"] for path in paths if rng.random() < 0.1],
            }
            for index, weight in enumerate(weights)
        ],
    }


def crowded(seed):
    """Four bases that can supply seven sites' nominal demand, but not all of their rises."""
    instance = tiny_instance(seed, bases=4, sites=7, stages=1, scenarios=3)
    rng = random.Random(f"crowded {seed}")
    demand, deviation = (sum(site[key][0] for site in instance["sites"]) for key in ("demand", "deviation"))
    for base in instance["bases"]:
        base["capacity"] = round((demand + rng.uniform(0, 1.2) * deviation) / 4)
    return {**instance, "shortage_penalty": 150}


def tiny_case(seed, *, resolve=False, **size):
    """An instance with planning rules, and options that do not contradict them."""
    rng = random.Random(f"rules {seed}")
    while True:
        instance = tiny_instance(seed, **size)
        options = _with_rules(rng, instance, resolve)
        try:
            parse_options(parse_instance(instance), options)
        except InvalidInput:
            continue
        return instance, options


def _with_rules(rng, instance, resolve):
    stages, bases = ([item["id"] for item in instance[kind]] for kind in ("stages", "bases"))
    for base in instance["bases"]:
        base.update(rng.choices([{}, {"existing": True}, {"earliest_stage": rng.choice(stages)}], [8, 1, 2])[0])
    for stage in instance["stages"]:
        if rng.random() < 0.25:
            stage["build_budget"] = rng.choice([0, 2000, 4000, instance["bases"][0]["build_cost"]])
    options = rng.choice(
        [
            {"model": "deterministic"},
            {"model": "stochastic"},
            {"gamma": rng.choice([1, 2])},
            {"gamma": rng.choice([0.4, 1.5, 2.25])},
            {"gamma": [rng.choice([0, 0.7, 1, 1.8, 9]) for _ in stages]},
            {"theta": round(rng.random(), 2)},
        ]
    )
    if rng.random() < 0.2:
        options["open"] = {rng.choice(bases): rng.choice(stages)}
    if rng.random() < 0.2:
        options["exclude"] = [rng.choice(bases)]
    if resolve:
        options |= {"from_stage": rng.choice(stages), "built": rng.sample(bases, rng.randint(0, 2))}
    return options


def rescaled(instance, *, money=1.0, quantity=1.0):
    """The same instance in other units: every plan costs `money` times as much."""
    factors = {
        **dict.fromkeys(("build_cost", "operating_cost", "build_budget"), money),
        **dict.fromkeys(("unit_cost", "shortage_penalty"), money / quantity),
        **dict.fromkeys(("capacity", "demand", "deviation"), quantity),
    }

    def convert(value, factor=None):
        if isinstance(value, dict):
            return {key: convert(item, factors.get(key)) for key, item in value.items()}
        if isinstance(value, list):
            return [convert(item, factor) for item in value]
        return value if factor is None or value is None else value * factor

    return convert(instance)


def lopsided(seed, **size):
    """A case in which a few figures are millions of times larger or smaller than the rest."""
    instance, options = tiny_case(seed, **size)
    rng = random.Random(f"lopsided {seed}")
    for _ in range(rng.randint(1, 2)):
        base, site = rng.choice(instance["bases"]), rng.choice(instance["sites"])
        target, key, value = rng.choice(
            [
                (instance, "shortage_penalty", rng.choice([1e6, 1e9])),
                (site, "shortage_penalty", 1e8),
                (site, "demand", rng.choice([1e-6, 1e6])),
                (site, "deviation", rng.choice([1e-7, 1e5])),
                (base, "capacity", 1e-7),
                (base, "operating_cost", 1e10),
                (rng.choice(instance["stages"]), "duration", 1e-5),
                (rng.choice(instance["paths"] or [{}]), "unit_cost", 1e9),
            ]
        )
        target[key] = value
    return instance, options


def problem_of(document, options):
    instance = parse_instance(document)
    parsed = parse_options(instance, options)
    network = Network.of(instance, parsed.from_stage, parsed.built)
    listed = instance.scenarios and parsed.model != "deterministic"
    scenarios = ScenarioSet.of(network, instance.scenarios) if listed else ScenarioSet.calm(network)
    return Problem.of(instance, parsed, network, scenarios)
