"""A small generated map and a project on it, for trying Railbase with a road map. They describe no real place."""

import json
import math
from functools import cache
from itertools import pairwise

from railbase.i18n import N_, Language, _, speaking
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance

EXAMPLE_MAP_NAME = "roads.geojson"

_Point = tuple[float, float]

_ORIGIN = (100.0, 30.0)
_KM_PER_DEGREE = (96.5, 110.9)
# Each road's class, and the points that it runs through in km east and north of the origin.
_ROADS: dict[str, tuple[str, list[_Point]]] = {
    "G1": ("highway", [(0, 40), (30, 34), (62, 42), (95, 36), (128, 46), (160, 40), (190, 50)]),
    "S2": ("regional", [(30, 34), (38, 62), (70, 78), (104, 72), (140, 82), (168, 70), (190, 50)]),
    "S3": ("regional", [(0, 40), (14, 14), (52, 6), (88, 12), (124, 8), (160, 40)]),
    "P4": ("pass", [(62, 42), (60, 60), (70, 78)]),
    "P5": ("pass", [(104, 72), (112, 56), (95, 36), (88, 12)]),
    "P6": ("pass", [(128, 46), (146, 62), (140, 82)]),
    "P7": ("pass", [(62, 42), (48, 24), (52, 6)]),
    "L8": ("regional", [(38, 62), (20, 74)]),
    "L9": ("regional", [(70, 78), (84, 94), (104, 72)]),
    "L10": ("pass", [(168, 70), (176, 90)]),
    "L11": ("regional", [(124, 8), (156, 12), (182, 24), (190, 50)]),
}
_HUBS = [(N_("West railhead"), (0, 40)), (N_("East railhead"), (190, 50))]
_BASES = [
    (N_("Mill Ford"), (30, 34), 110, 9000),
    (N_("Pine Saddle"), (70, 78), 90, 7000),
    (N_("Midvale"), (95, 36), 130, 11000),
    (N_("South Bend"), (124, 8), 90, 6500),
    (N_("Lakeside"), (140, 82), 100, 8000),
    (N_("Stone Bridge"), (160, 40), 110, 9500),
]
_SITES = [
    (N_("West portal"), (20, 74), [40, 25, 0]),
    (N_("Gorge viaduct"), (60, 60), [30, 45, 20]),
    (N_("North shaft"), (84, 94), [10, 40, 45]),
    (N_("Summit tunnel"), (112, 56), [20, 55, 70]),
    (N_("Quarry cutting"), (88, 12), [15, 25, 20]),
    (N_("Lake viaduct"), (146, 62), [0, 35, 55]),
    (N_("East portal"), (176, 90), [0, 20, 50]),
]


def _degrees(point: _Point) -> dict[str, float]:
    lon, lat = (round(origin + km / per, 5) for origin, km, per in zip(_ORIGIN, point, _KM_PER_DEGREE, strict=True))
    return {"lon": lon, "lat": lat}


def _winding(points: list[_Point], sway: float) -> list[_Point]:
    """A course through the points that sways up to `sway` km to either side between them."""
    course = []
    for (x, y), (next_x, next_y) in pairwise(points):
        east, north = next_x - x, next_y - y
        for share in (step / 20 for step in range(20)):
            waves = math.sin(7 * share + x) + 0.5 * math.sin(19 * share + y)
            aside = sway * math.sin(math.pi * share) * waves / math.hypot(east, north)
            course.append((x + share * east - aside * north, y + share * north + aside * east))
    return [*course, points[-1]]


@cache
def example_map() -> bytes:
    """The map, as GeoJSON."""
    features = [
        {
            "type": "Feature",
            "properties": {"id": id, "class": kind},
            "geometry": {
                "type": "LineString",
                "coordinates": [
                    list(_degrees(point).values()) for point in _winding(points, 1.6 if kind == "pass" else 1)
                ],
            },
        }
        for id, (kind, points) in _ROADS.items()
    ]
    return ('{"type": "FeatureCollection", "features": [\n' + ",\n".join(map(json.dumps, features)) + "\n]}\n").encode()


def example_project(language: Language = "en") -> dict[str, object]:
    """The document of the project: places and the map's settings, and no roads."""
    with speaking(language):
        return {
            "name": _("A generated project on a road map"),
            "shortage_penalty": 120,
            "freight_rate": 0.12,
            "road_map": {
                "join_within": 25,
                "failure_probability_per_km": 0.0008,
                "class_column": "class",
                "classes": [
                    {"id": "highway", "freight_rate": 0.08, "failure_probability_per_km": 0.0004},
                    {"id": "pass", "freight_rate": 0.16, "failure_probability_per_km": 0.004},
                ],
            },
            "stages": [{"id": f"T{number}", "duration": 12} for number in (1, 2, 3)],
            "hubs": [
                {"id": f"H{number}", "name": _(name), **_degrees(at)} for number, (name, at) in enumerate(_HUBS, 1)
            ],
            "bases": [
                {"id": f"B{number}", "name": _(name), **_degrees(at)}
                | {"capacity": capacity, "build_cost": cost, "operating_cost": cost // 100}
                for number, (name, at, capacity, cost) in enumerate(_BASES, 1)
            ],
            "sites": [
                {"id": f"K{number}", "name": _(name), **_degrees(at), "demand": demand}
                | {"deviation": [rate * 2 // 5 for rate in demand]}
                for number, (name, at, demand) in enumerate(_SITES, 1)
            ],
            "metadata": {"generated": True},
        }


def example_workbook(language: Language = "en") -> bytes:
    """The project as a workbook to fill in. It is read together with a map."""
    from railbase.formats.spreadsheets.template import guided_workbook

    return guided_workbook(Instance.model_validate(example_project(language)), language)


def mapped_example(language: Language = "en") -> Instance:
    """The project with the roads of the map."""
    from railbase.formats.maps.merging import with_road_map

    return with_road_map(example_project(language), example_map(), InstanceLimits())
