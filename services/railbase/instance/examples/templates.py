"""Small invented instances for a planner to overwrite."""

from railbase.i18n import Language
from railbase.instance.examples.naming import Names
from railbase.instance.plain import Draft
from railbase.instance.routing import without_derived_paths
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance


def template(language: Language = "en", *, roads: bool = False, full: bool = False) -> Instance:
    """Two bases and two sites, with listed paths.

    With `roads` it has a road network in their place. With `full` it has that and every part of the full model.
    """
    names = Names(language)
    routed = parse_instance(_with_every_part(_road_network(names), names) if full else _road_network(names))
    if roads or full:
        return without_derived_paths(routed)
    # The same trips, each by its cheapest way, on roads that are only named.
    data = routed.document()
    cheapest = {(path["base"], path["site"]): {**path, "id": None} for path in reversed(data["paths"])}
    named = [{**road, "ends": None, "unit_cost": None} for road in data["roads"]]
    paths = [*cheapest.values()][::-1]
    return parse_instance({**data, "junctions": [], "routing": None, "roads": named, "paths": paths})


def _road_network(words: Names) -> Draft:
    place = words.place
    network = [
        ("R1", words("Mountain pass", "垭口公路"), 0.15, "H1", "B1", 8),
        ("R2", words("Valley road", "河谷公路"), 0.03, "H1", "B2", 14),
        ("R3", words("North approach", "北引道"), 0, "B1", "J1", 4),
        ("R4", words("South approach", "南引道"), 0, "B2", "J1", 6),
        ("R5", words("River bridge", "跨江便桥"), 0.05, "J1", "K1", 5),
        ("R6", words("Site track", "施工便道"), 0, "J1", "K2", 7),
        ("R7", words("Ridge track", "山脊便道"), 0.1, "K2", "K1", 9),
    ]
    return {
        "name": words("Two sites (invented figures)", "两个工点（虚构数据）"),
        "shortage_penalty": 150,
        "units": words.units(),
        "stages": [
            {"id": "T1", "name": words("Early works", "前期"), "duration": 12, "starts_on": "2030-01-01"},
            {"id": "T2", "name": words("Main works", "主体"), "duration": 24, "starts_on": "2031-01-01"},
        ],
        "hubs": [place("H1", "Railhead", "铁路货场", 31.2, 100.9)],
        "bases": [
            place("B1", "North base", "北基地", 31.38, 100.55, capacity=900, build_cost=2e5, operating_cost=3000),
            place("B2", "South base", "南基地", 31.05, 100.5, capacity=700, build_cost=45e4, operating_cost=9000),
        ],
        "sites": [
            place("K1", "Tunnel", "隧道", 31.33, 100.1, demand=[200, 450], deviation=[50, 250]),
            place("K2", "Viaduct", "高架桥", 31.14, 100.12, demand=[100, 300], deviation=[50, 150]),
        ],
        "junctions": [place("J1", "Fork", "岔路口", 31.22, 100.33)],
        "roads": [
            {"id": road, "name": name, "failure_probability": failure, "ends": ends, "unit_cost": cost}
            for road, name, failure, *ends, cost in network
        ],
    }


def _with_every_part(data: Draft, words: Names) -> Draft:
    cement, steel = words("cement", "水泥"), words("steel", "钢材")
    (hub,), (north, south), (tunnel, viaduct) = data["hubs"], data["bases"], data["sites"]
    hub["supplies"] = {cement: 30, steel: 90}
    large = {"id": words("large", "大型"), "capacity": 1200, "build_cost": 3e5, "operating_cost": 4000, "storage": 900}
    north |= {"capacity": 500, "storage": 300, "sizes": [large]}
    south |= {"storage": 400, "can_close": True, "materials": [cement]}
    tunnel["demand"] = {cement: [160, 350], steel: [40, 100]}
    tunnel["deviation"] = {cement: [40, 200], steel: [10, 50]}
    viaduct["demand"] = {cement: [60, 180], steel: [40, 120]}
    viaduct["deviation"] = {cement: [30, 90], steel: [20, 60]}
    for road, months in zip(data["roads"], (None, 0.3, None, None, [0.1, 0.1, 1], None, 0.2), strict=True):
        road["closure_duration"] = months
    del data["roads"][0]["failure_probability"]  # The log of closures gives it.
    log = ("01-08 01-29", "02-11 02-15", "06-30 07-09", "07-21 08-04", "12-12 12-19")
    return data | {
        "name": words("Two sites, with every part (invented figures)", "两个工点，含全部要素（虚构数据）"),
        "materials": [
            {"id": cement, "shortage_penalty": 300, "holding_cost": 1.5},
            {"id": steel, "shortage_penalty": 600, "holding_cost": 3, "space": 0.6, "freight": 1.3},
        ],
        "discount": {"rate": 0.06, "per": 12},
        "conditions": [
            {"id": words("dry", "旱季"), "probability": 0.75, "risk_factor": 0.4},
            {"id": words("rains", "雨季"), "probability": 0.25, "risk_factor": 2.8, "roads": {"R5": 0.2}},
        ],
        "closures": [
            {"road": "R1", "start": f"2028-{start}", "end": f"2028-{end}"} for start, end in map(str.split, log)
        ],
        "history": {"from": "2028-01-01", "to": "2029-01-01", "days_per_time_unit": 30.4},
    }
