"""A road network small enough to follow by hand: the site is reached over a pass, or else through the valley."""

VALLEY = {
    "name": "A pass and a valley",
    "shortage_penalty": 100,
    "stages": [{"id": "T1", "duration": 1}],
    "hubs": [{"id": "hub", "lat": 30.0, "lon": 91.0}],
    "bases": [
        {"id": "near", "capacity": 20, "build_cost": 10, "operating_cost": 0, "lat": 30.0, "lon": 91.1},
        {"id": "far", "capacity": 20, "build_cost": 50, "operating_cost": 0, "lat": 29.9, "lon": 91.1},
    ],
    "sites": [{"id": "tunnel", "demand": 10, "lat": 30.0, "lon": 91.2}],
    "roads": [
        {"id": "trunk", "ends": ["hub", "near"], "unit_cost": 1},
        {"id": "pass", "ends": ["near", "tunnel"], "unit_cost": 2, "failure_probability": 0.2},
        {"id": "link", "ends": ["near", "far"], "unit_cost": 3},
        {"id": "valley", "ends": ["far", "tunnel"], "unit_cost": 5},
    ],
}
