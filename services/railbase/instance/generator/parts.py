"""The parts of the full model, added to a generated instance."""

from collections.abc import Collection
from random import Random

from railbase.instance.plain import Draft

PARTS = ("materials", "sizes", "closing", "conditions", "stock", "discount")

# Each size's share of the base's usual capacity. Costs grow with capacity to the power of _SCALE.
_SIZES = {"small": 0.5, "medium": 1.0, "large": 1.7}
_SCALE = 0.75
_KINDS = (
    ("cement", {"shortage_penalty": 190, "holding_cost": 1.0}),
    ("steel", {"shortage_penalty": 400, "holding_cost": 2.0, "space": 0.6, "freight": 1.3}),
    ("aggregate", {"shortage_penalty": 70, "holding_cost": 0.2, "space": 1.2, "freight": 0.8}),
)


def add_parts(data: Draft, seed: str, parts: Collection[str], materials: int) -> None:
    """Each part draws its own random numbers, so it is the same whichever others are added."""
    if "materials" in parts:
        _materials(Random(f"{seed}-materials"), data, materials)
    if "sizes" in parts:
        data["bases"] = [_with_sizes(base) for base in data["bases"]]
    if "closing" in parts:
        random = Random(f"{seed}-closing")
        data["bases"] = [{**base, "can_close": random.random() < 0.8} for base in data["bases"]]
    if "conditions" in parts:
        # On average the roads fail as often as they did, but mostly together.
        data["conditions"] = [
            {"id": "dry", "probability": 0.75, "risk_factor": 0.1},
            {"id": "rains", "probability": 0.25, "risk_factor": 3.7},
        ]
    if "stock" in parts:
        _stock(Random(f"{seed}-stock"), data)
    if "discount" in parts:
        data["discount"] = {"rate": 0.06, "per": 12}


def _materials(random: Random, data: Draft, count: int) -> None:
    """Each site's demand is split among the materials, and each is sold by at least one hub."""
    data["materials"] = []
    for index in range(count):
        kind, figures = _KINDS[index % len(_KINDS)]
        if index >= len(_KINDS):
            kind = f"{kind}-{index // len(_KINDS) + 1}"
            figures = {field: round(value * random.uniform(0.8, 1.25), 2) for field, value in figures.items()}
        data["materials"].append({"id": kind, **figures})
    names = [material["id"] for material in data["materials"]]
    for hub in data["hubs"]:
        hub["supplies"] = {}
    for name in names:
        for hub in random.sample(data["hubs"], max(2, round(0.7 * len(data["hubs"])))):
            hub["supplies"][name] = round(random.uniform(0, 6), 2)
    for site in data["sites"]:
        weights = [random.uniform(0.2, 1) for _name in names]
        for field in ("demand", "deviation"):
            site[field] = {
                name: [round(rate * weight / sum(weights), 3) for rate in site[field]]
                for name, weight in zip(names, weights, strict=True)
            }


def _with_sizes(base: Draft) -> Draft:
    smallest, *larger = (
        {
            "id": size,
            "capacity": round(base["capacity"] * share),
            "build_cost": round(base["build_cost"] * share**_SCALE),
            "operating_cost": round(base["operating_cost"] * share**_SCALE),
        }
        for size, share in _SIZES.items()
    )
    return {**base, **smallest, "id": base["id"], "sizes": larger}


def _stock(random: Random, data: Draft) -> None:
    """Bases can store some two weeks of their capacity. A third of the roads have closures of uneven lengths."""
    data["holding_cost"] = 1.0
    for base in data["bases"]:
        months = random.uniform(0.4, 0.8)
        for size in (base, *base.get("sizes", ())):
            size["storage"] = round(size["capacity"] * months)
    for road in data.get("roads", ()):
        duration = round(random.uniform(0.3, 1.1), 2)
        road["closure_duration"] = [0.1, 0.1, round(3 * duration - 0.2, 2)] if random.random() < 1 / 3 else duration
        road["trunk"] = "ends" not in road
