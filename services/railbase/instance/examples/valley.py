"""The second bundled example: a generated valley that uses every part of the full model."""

from datetime import datetime, timedelta
from random import Random

from railbase.i18n import Language
from railbase.instance.examples.naming import Names
from railbase.instance.plain import Draft
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance

_LOGGED_YEARS = range(2024, 2029)
_RAINS = [6, 7, 8, 9]
# How often a road closes in a year, and for how many days on average.
_CLOSURES = {"R1": (2, 7), "R3": (1, 5), "R6": (3, 9), "R10": (3, 12), "R11": (2, 10), "R12": (2, 8)}
_ROADS = (
    ("R1", "East gorge", "东峡谷路", "H1", "B1", 46),
    ("R2", "Lower valley road", "下游河谷路", "B1", "K1", 24),
    ("R3", "River bridge", "跨江大桥", "K1", "J1", 27),
    ("R4", "Town road", "镇区公路", "J1", "B2", 14),
    ("R5", "Viaduct track", "高架桥便道", "J1", "K2", 19),
    ("R6", "Landslide stretch", "滑坡路段", "K2", "B3", 33),
    ("R7", "Station track", "车站便道", "B3", "K3", 17),
    ("R8", "Upper valley road", "上游河谷路", "K3", "B4", 35),
    ("R9", "Portal track", "洞口便道", "B4", "K4", 16),
    ("R10", "West pass", "西垭口路", "H2", "B4", 58),
    ("R11", "Ridge road", "山脊公路", "B2", "B3", 95),
    ("R12", "Old road", "老公路", "H1", "B2", 170),
)


def full_example(language: Language = "en") -> Instance:
    """A valley in which the work moves upstream, with materials, sizes, closing, stock, discounting and a closure log.

    Every figure is generated, and describes no real railway.
    """
    words = Names(language)
    cement, steel, aggregate = words("cement", "水泥"), words("steel", "钢材"), words("aggregate", "砂石")

    def base(id: str, english: str, chinese: str, lat: float, lon: float, cost: float) -> Draft:
        def size(scale: float) -> Draft:
            costs = {"build_cost": round(cost * scale**0.7, -3), "operating_cost": round(cost / 30 * scale**0.7, -2)}
            return {"capacity": 3000 * scale, "storage": 2000 * scale, **costs}

        larger = [{"id": words("medium", "中型"), **size(2)}, {"id": words("large", "大型"), **size(4)}]
        return words.place(id, english, chinese, lat, lon, **size(1), sizes=larger, can_close=True)

    def site(id: str, english: str, chinese: str, lat: float, lon: float, tonnes: list[int], rise: float) -> Draft:
        shares = {cement: 0.35, steel: 0.1, aggregate: 0.55}
        demand = {material: [round(rate * share) for rate in tonnes] for material, share in shares.items()}
        deviation = {material: [round(rate * rise) for rate in rates] for material, rates in demand.items()}
        return words.place(id, english, chinese, lat, lon, demand=demand, deviation=deviation)

    stages = (words("Lower valley", "下游段施工"), words("Whole line", "全线施工"), words("Upper valley", "上游段施工"))
    return parse_instance(
        {
            "name": words("Valley with every part (generated example)", "河谷铁路，含全部要素（生成的示例）"),
            "metadata": {"generated": True, "source": "Every figure is generated, and describes no real railway."},
            "units": words.units(),
            "shortage_penalty": 900,
            "freight_rate": 0.5,
            "discount": {"rate": 0.06, "per": 12},
            "stages": [
                {"id": f"T{index + 1}", "name": name, "duration": 24, "starts_on": f"{2030 + 2 * index}-01-01"}
                for index, name in enumerate(stages)
            ],
            "materials": [
                {"id": cement, "shortage_penalty": 1500, "holding_cost": 8},
                {"id": steel, "shortage_penalty": 7000, "holding_cost": 25, "space": 0.6, "freight": 1.3},
                {"id": aggregate, "shortage_penalty": 500, "holding_cost": 1, "space": 1.2, "freight": 0.8},
            ],
            "hubs": [
                words.place(
                    "H1", "Railhead", "铁路货场", 30.02, 99.95, supplies={cement: 380, steel: 3600, aggregate: 70}
                ),
                words.place("H2", "Quarry town", "料场镇", 30.62, 98.2, supplies={cement: 400, aggregate: 45}),
            ],
            "bases": [
                base("B1", "Gorge base", "峡口基地", 30.11, 99.58, 9e5),
                base("B2", "Town base", "镇区基地", 30.31, 99.21, 12e5),
                base("B3", "Terrace base", "台地基地", 30.27, 98.8, 14e5),
                base("B4", "Headwater base", "源头基地", 30.29, 98.42, 11e5),
            ],
            "sites": [
                site("K1", "Lower tunnel", "下游隧道", 30.13, 99.38, [3200, 2400, 0], 0.5),
                site("K2", "Viaduct", "高架桥", 30.17, 99.03, [1500, 2800, 0], 0.25),
                site("K3", "Station", "车站", 30.2, 98.68, [0, 1600, 1900], 0.2),
                site("K4", "Summit tunnel", "越岭隧道", 30.21, 98.32, [0, 2600, 5200], 0.6),
            ],
            "junctions": [words.place("J1", "Bridgehead", "桥头", 30.21, 99.17)],
            "roads": [
                {"id": road, "name": words(english, chinese), "ends": [start, end], "length": km}
                for road, english, chinese, start, end, km in _ROADS
            ],
            "routing": {"reroute": True},
            "closures": _closure_log(Random(1)),
            "history": {
                "from": f"{_LOGGED_YEARS.start}-01-01",
                "to": f"{_LOGGED_YEARS.stop}-01-01",
                "days_per_time_unit": 30.4,
                "seasons": {
                    words("rains", "雨季"): _RAINS,
                    words("dry", "旱季"): [month for month in range(1, 13) if month not in _RAINS],
                },
            },
        }
    )


def _closure_log(random: Random) -> list[Draft]:
    """Four in five closures begin in the rains. Most are short, and a few last weeks."""
    log = []
    for road, (yearly, days) in _CLOSURES.items():
        for year in [*_LOGGED_YEARS] * yearly:
            day = random.uniform(152, 260) if random.random() < 0.8 else random.uniform(0, 120)
            start = datetime(year, 1, 1) + timedelta(hours=round(24 * day))
            hours = round(24 * days * (0.2 + 3.2 * random.random() ** 3))
            log.append({"road": road, "start": start, "end": start + timedelta(hours=hours)})
    return sorted(log, key=lambda closure: str(closure["start"]))
