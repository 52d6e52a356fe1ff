"""The bundled instances."""

from importlib.resources import files
from typing import Any

from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import read_json

TINY_EXAMPLE: dict[str, Any] = {
    "name": "A tunnel and a bridge",
    "shortage_penalty": 120,
    "stages": [{"id": "T1", "duration": 12}, {"id": "T2", "duration": 12}],
    "hubs": [{"id": "H1"}],
    "bases": [
        {"id": "B1", "capacity": 80, "build_cost": 3000, "operating_cost": 40},
        {"id": "B2", "capacity": 60, "build_cost": 9000, "operating_cost": 400},
    ],
    "sites": [
        {"id": "tunnel", "demand": [20, 45], "deviation": [5, 25]},
        {"id": "bridge", "demand": [10, 30], "deviation": [5, 15]},
    ],
    "roads": [{"id": "pass", "failure_probability": 0.1}],
    "paths": [
        {"id": "P1", "hub": "H1", "base": "B1", "site": "tunnel", "unit_cost": 18, "roads": ["pass"]},
        {"id": "P2", "hub": "H1", "base": "B1", "site": "bridge", "unit_cost": 22, "roads": ["pass"]},
        {"id": "P3", "hub": "H1", "base": "B2", "site": "tunnel", "unit_cost": 30},
        {"id": "P4", "hub": "H1", "base": "B2", "site": "bridge", "unit_cost": 27},
    ],
}


def example() -> Instance:
    """A mountain corridor the size of the paper's case. Its bases are the paper's Table 4; the rest is generated."""
    return parse_instance(read_json(files(__package__).joinpath("example.json").read_bytes()))


def template(language: str = "en", *, roads: bool = False) -> Instance:
    """A small invented instance to overwrite. With `roads` it has a road network, and its paths are yet to derive."""

    def words(english: str, chinese: str) -> str:
        return chinese if language == "zh" else english

    def place(name: str, english: str, chinese: str, lat: float, lon: float, **more: Any) -> dict[str, Any]:
        return {"id": name, "name": words(english, chinese), "lat": lat, "lon": lon, **more}

    network = [
        ("R1", words("Mountain pass", "垭口公路"), 0.15, "H1", "B1", 8),
        ("R2", words("Valley road", "河谷公路"), 0.03, "H1", "B2", 14),
        ("R3", words("North approach", "北引道"), 0, "B1", "J1", 4),
        ("R4", words("South approach", "南引道"), 0, "B2", "J1", 6),
        ("R5", words("River bridge", "跨江便桥"), 0.05, "J1", "K1", 5),
        ("R6", words("Site track", "施工便道"), 0, "J1", "K2", 7),
        ("R7", words("Ridge track", "山脊便道"), 0.1, "K2", "K1", 9),
    ]
    routed = parse_instance(
        {
            "name": words("Two sites (invented figures)", "两个施工点（虚构数据）"),
            "shortage_penalty": 150,
            "units": {"currency": words("CNY", "元"), "quantity": words("t", "吨"), "time": words("month", "月")},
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
    )
    if roads:
        return routed.model_copy(update={"paths": []})
    # The same trips, each by its cheapest way, on roads that are only named.
    data = routed.document()
    cheapest = {(path["base"], path["site"]): {**path, "id": None} for path in reversed(data["paths"])}
    named = [{**road, "ends": None, "unit_cost": None} for road in data["roads"]]
    return parse_instance(
        {**data, "junctions": [], "routing": None, "roads": named, "paths": [*cheapest.values()][::-1]}
    )
