"""Seeded random instances with parts of the full model, on listed paths or on a road network."""

import random

from railbase.errors import InvalidInput
from railbase.instance import parse_instance
from railbase.options.checks import parse_options

PARTS = ("materials", "sizes", "closing", "stock", "discount")


def road_network(rng, places, *, junctions=4, roads=12):
    """With one-way roads, parallel roads, loops and dead ends. Costs do not tie, so the usual way in is unique."""
    nodes = [*places, *(f"J{number}" for number in range(junctions))]
    rng.shuffle(nodes)
    ends = [[node, rng.choice(nodes[:index])] for index, node in enumerate(nodes) if index]
    while len(ends) < roads:
        ends.append(list(rng.choice(ends)) if rng.random() < 0.25 else rng.sample(nodes, 2))
    return {
        "routing": {"reroute": True},
        "junctions": [{"id": f"J{number}"} for number in range(junctions)],
        "roads": [
            {
                "id": f"R{index}",
                "ends": rng.sample(pair, 2),
                "unit_cost": rng.uniform(0.5, 9),
                "one_way": rng.random() < 0.15,
            }
            for index, pair in enumerate(ends)
        ],
    }


def case_with(parts, seed, *, rerouted=False, stages=2, bases=3):
    """An instance, and options with planning rules that do not contradict it."""
    rng = random.Random(f"{parts} {seed}")
    while True:
        instance = _plain(rng, rerouted, stages, bases)
        for part in parts:
            _ADD[part](rng, instance)
        options = rng.choice([{"model": "stochastic"}, {"gamma": 1}, {"gamma": 1.5}, {"gamma": 0.6}])
        if rng.random() < 0.2:
            options["open"] = {"B0": f"T{rng.randrange(stages)}"}
        try:
            parse_options(parse_instance(instance), options)
        except InvalidInput:
            continue
        return instance, options


def _plain(rng, rerouted, stages, bases):
    hubs, base_ids, sites = ["H0", "H1"], [f"B{base}" for base in range(bases)], ["K0", "K1", "K2"]
    instance = {
        "shortage_penalty": rng.choice([60, 150]),
        "stages": [
            {"id": f"T{stage}", "duration": rng.choice([6, 12])} | rng.choice([{}, {}, {}, {"build_budget": 3000}])
            for stage in range(stages)
        ],
        "hubs": [{"id": hub} for hub in hubs],
        "bases": [
            {
                "id": base,
                "capacity": rng.randint(10, 50),
                "build_cost": rng.randint(200, 2500),
                "operating_cost": rng.randint(20, 300),
            }
            | rng.choice([{}, {}, {}, {"existing": True}, {"earliest_stage": "T1"}])
            for base in base_ids
        ],
        "sites": [{"id": site, **_series(rng, stages)} for site in sites],
    }
    if rerouted:
        instance |= road_network(rng, [*hubs, *base_ids, *sites], roads=16)
    else:
        instance["roads"] = [{"id": f"{hub}-{base}", "trunk": True} for hub in hubs for base in base_ids] + [
            {"id": "spur"}
        ]
        trips = [(hub, base, site) for hub in hubs for base in base_ids for site in sites if rng.random() < 0.7]
        instance["paths"] = [
            {"id": f"P{index}", "hub": hub, "base": base, "site": site, "unit_cost": rng.uniform(2, 30)}
            | {"roads": [f"{hub}-{base}", *["spur"][: rng.random() < 0.3]]}
            for index, (hub, base, site) in enumerate(trips)
        ]
    instance["scenarios"] = [
        {
            "id": f"S{index}",
            "probability": share,
            "closed_roads": [road["id"] for road in instance["roads"] if rng.random() < risk],
        }
        for index, (share, risk) in enumerate([(0.5, 0), (0.3, 0.25), (0.2, 0.5)])
    ]
    return instance


def _series(rng, stages):
    return {
        key: [rng.choice([0, 1, 1]) * rng.randint(1, high) for _ in range(stages)]
        for key, high in (("demand", 40), ("deviation", 20))
    }


def _materials(rng, instance):
    names = ["cement", "steel"]
    instance["materials"] = [
        {"id": "cement", "space": rng.choice([1, 1.4]), "shortage_penalty": 90},
        {"id": "steel", "space": 0.5, "freight": rng.choice([0.7, 1.5]), "holding_cost": 2},
    ]
    instance["hubs"][0]["supplies"] = {name: rng.uniform(0, 8) for name in names}
    instance["hubs"][1] |= rng.choice([{}, {"supplies": {"steel": rng.uniform(0, 8)}}])
    rng.choice(instance["bases"])["materials"] = [rng.choice(names)]
    for site in instance["sites"]:
        series = {name: _series(rng, len(instance["stages"])) for name in rng.sample(names, rng.choice([1, 2, 2]))}
        site |= {key: {name: each[key] for name, each in series.items()} for key in ("demand", "deviation")}
    instance["sites"][0]["shortage_penalty"] = dict.fromkeys(list(instance["sites"][0]["demand"])[:1], 200)


def _sizes(rng, instance):
    for base in instance["bases"]:
        last, base["sizes"] = base, []
        for name in ["medium", "large"][: rng.randint(0, 2)]:
            last = {key: round(last[key] * rng.uniform(1.1, 2)) for key in ("capacity", "build_cost", "operating_cost")}
            base["sizes"].append({"id": name, **last})


def _closing(rng, instance):
    for base in instance["bases"]:
        base["can_close"] = rng.random() < 0.8


def _stock(rng, instance):
    instance["holding_cost"] = rng.choice([0, 1, 5])
    for base in instance["bases"]:
        storage = rng.choice([0, 5, 30])
        for size in [base, *base.get("sizes", [])]:
            size["storage"] = storage = storage + rng.choice([0, 10])
    for road in instance["roads"]:
        road["closure_duration"] = rng.choice([0.5, 1.5, [0.2, 2]])
    last = instance["scenarios"][-1]
    last["durations"] = {road: rng.uniform(0.1, 2) for road in last["closed_roads"] if rng.random() < 0.5}


def _discount(rng, instance):
    instance["discount"] = {"rate": rng.choice([0.05, 0.4]), "per": 12}


_ADD = dict(zip(PARTS, (_materials, _sizes, _closing, _stock, _discount), strict=True))
