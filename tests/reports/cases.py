"""An instance small enough to work out by hand, and the same with awkward names.

At theta 1 the demand is 10, then 60. North opens in T1 and South in T2. Per time unit:

    stage  pass open (0.9)        pass closed (0.1)
    T1     10 x 5 = 50            10 short = 1,000
    T2     50 x 5 + 10 x 8 = 330  40 x 8 + 20 short = 2,320

Each stage lasts 10, building costs 4,000 and operating 1,200, so the plan costs 9,000 or 38,400: 11,940 on average.
"""

from railbase.instance.schema import TABLES

OPTIONS = {"theta": 1}
PLAN = {"N": "T1", "S": "T2"}

# Markup, template syntax, Matplotlib's maths, a terminal escape, and a mark that reverses text.
AWKWARD = "</title></svg><img src=x>\"'&amp;{{7*7}}{0}$\\x$[red]\x1b[2J\u202e"


def valley(**changes):
    return {
        "name": "Valley",
        "shortage_penalty": 100,
        "units": {"currency": "CNY", "quantity": "t", "time": "day"},
        "stages": [{"id": "T1", "duration": 10}, {"id": "T2", "duration": 10}],
        "hubs": [{"id": "H"}],
        "bases": [
            {"id": "N", "name": "North", "capacity": 50, "build_cost": 1000, "operating_cost": 10},
            {"id": "S", "name": "South", "capacity": 40, "build_cost": 3000, "operating_cost": 100},
            {"id": "X", "name": "Far", "capacity": 40, "build_cost": 10**6, "operating_cost": 10},
        ],
        "sites": [{"id": "K", "name": "Tunnel", "demand": [10, 40], "deviation": [0, 20]}],
        "roads": [{"id": "pass", "failure_probability": 0.1}],
        "paths": [
            {"hub": "H", "base": "N", "site": "K", "unit_cost": 5, "roads": ["pass"]},
            {"hub": "H", "base": "S", "site": "K", "unit_cost": 8},
            {"hub": "H", "base": "X", "site": "K", "unit_cost": 50},
        ],
    } | changes


def located():
    """The valley with coordinates. North is one degree north of South, and the site lies east of both."""
    instance = valley()
    places = [*instance["hubs"], *instance["bases"], *instance["sites"]]
    for place, (lat, lon) in zip(places, [(30.5, 99), (31, 100), (30, 100), (30.2, 99.5), (30.5, 101)], strict=True):
        place |= {"lat": lat, "lon": lon}
    return instance


def named(text, instance=None):
    """With `text` in every name and unit, and with a base on no path, so that a warning quotes it too."""
    instance = (instance or valley()) | {"name": text, "units": dict.fromkeys(("currency", "quantity", "time"), text)}
    for table in TABLES.keys() & instance.keys() - {"paths"}:
        for number, entry in enumerate(instance[table]):
            entry["name"] = f"{number}{text}"
    instance["bases"].append(instance["bases"][-1] | {"id": "<img src=x>", "name": None})
    return instance


def full():
    """Every part of the full model. The work moves from the tunnel, by North, to the bridge, by South.

    North stands, keeps stock against the pass, and closes for T3. South opens for T2 and grows for T3.
    """
    large = {"id": "large", "capacity": 100, "build_cost": 5000, "operating_cost": 150}
    north = {"id": "N", "name": "North", "capacity": 50, "build_cost": 1000, "operating_cost": 10, "storage": 100}
    return valley(
        stages=[{"id": stage, "duration": 10} for stage in ("T1", "T2", "T3")],
        materials=[{"id": "C", "name": "cement"}, {"id": "steel", "shortage_penalty": 300}],
        hubs=[{"id": "H", "supplies": {"C": 1, "steel": 2}}],
        bases=[
            north | {"existing": True, "can_close": True},
            {"id": "S", "name": "South", "capacity": 40, "build_cost": 3000, "operating_cost": 100, "sizes": [large]},
        ],
        sites=[
            {"id": "K", "name": "Tunnel", "demand": {"C": [10, 10, 0], "steel": [5, 0, 0]}},
            {"id": "L", "name": "Bridge", "demand": {"C": [0, 30, 90]}},
        ],
        roads=[{"id": "pass", "failure_probability": 0.1, "closure_duration": 4, "trunk": True}],
        paths=[
            {"hub": "H", "base": "N", "site": "K", "unit_cost": 5, "roads": ["pass"]},
            {"hub": "H", "base": "S", "site": "L", "unit_cost": 8},
        ],
        conditions=[
            {"id": "wet", "probability": 0.25, "risk_factor": 2.5},
            {"id": "dry", "probability": 0.75, "roads": {"pass": 0.05}},
        ],
        holding_cost=0.1,
        discount={"rate": 0.01, "per": 30},
    )


def network():
    """North reaches the tunnel by a stretch of two roads or, while that is closed, by a long way round."""
    ways = [
        ("in", "H", "N", 1, 0, None),
        ("upper", "N", "J", 2, 0.1, "Pass road"),
        ("lower", "J", "K", 3, 0.2, "Pass road"),
        ("round", "N", "K", 15, 0, None),
    ]
    roads = [
        {"id": id, "name": name, "ends": [start, end], "length": km, "failure_probability": chance}
        for id, start, end, km, chance, name in ways
    ]
    instance = valley(bases=valley()["bases"][:1], junctions=[{"id": "J"}], roads=roads, freight_rate=1)
    del instance["paths"]
    return instance
