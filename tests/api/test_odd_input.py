"""Odd but valid instances, through the service, against costs worked out by hand."""

import pytest

BUILD, OPERATING, MONTHS, PENALTY = 1000, 5, 10, 100
DEMAND, WORST_DEMAND, UNIT_COST = 20, 30, 4
FIXED = BUILD + MONTHS * OPERATING
SUPPLIED = FIXED + MONTHS * WORST_DEMAND * UNIT_COST
UNSUPPLIED = MONTHS * WORST_DEMAND * PENALTY

BASE = {"id": "基地 一, 北", "capacity": 50, "build_cost": BUILD, "operating_cost": OPERATING}
SITE = {"id": "隧道 1", "demand": DEMAND, "deviation": WORST_DEMAND - DEMAND}
PATH = {"hub": "H", "base": BASE["id"], "site": SITE["id"], "unit_cost": UNIT_COST, "roads": ["pass"]}
PLAIN = {
    "shortage_penalty": PENALTY,
    "stages": [{"id": "T", "duration": MONTHS}],
    "hubs": [{"id": "H"}],
    "bases": [BASE],
    "sites": [SITE],
    "roads": [{"id": "pass"}],
    "paths": [PATH],
}


def priced_in(unit):
    return {
        "shortage_penalty": PENALTY * unit,
        "bases": [BASE | {"build_cost": BUILD * unit, "operating_cost": OPERATING * unit}],
        "paths": [PATH | {"unit_cost": UNIT_COST * unit}],
    }


# name: what differs from PLAIN, the options, whether the base is built, the cost
CASES = {
    "no demand": ({"sites": [SITE | {"demand": 0, "deviation": 0}]}, {}, False, 0),
    "no capacity": ({"bases": [BASE | {"capacity": 0}]}, {}, False, UNSUPPLIED),
    "unlimited capacity": ({"bases": [BASE | {"capacity": None}]}, {}, True, SUPPLIED),
    "capacity 1e9": ({"bases": [BASE | {"capacity": 1e9}]}, {}, True, SUPPLIED),
    "an unreachable site": ({"sites": [SITE, SITE | {"id": "island"}]}, {}, True, SUPPLIED + UNSUPPLIED),
    "every road closed": ({"roads": [{"id": "pass", "failure_probability": 1}]}, {}, False, UNSUPPLIED),
    "every base fixed": ({"bases": [BASE | {"capacity": 0}]}, {"open": {BASE["id"]: "T"}}, True, FIXED + UNSUPPLIED),
    "every base excluded": ({}, {"exclude": [BASE["id"]]}, False, UNSUPPLIED),
    "costs in millions": (priced_in(1e6), {}, True, SUPPLIED * 1e6),
    "costs in millionths": (priced_in(1e-6), {}, True, SUPPLIED * 1e-6),
}


@pytest.mark.parametrize("mode", ["embedded"])
@pytest.mark.parametrize("name", CASES)
def test_it_is_solved_correctly_and_every_view_of_it_works(api, name):
    changes, options, built, cost = CASES[name]
    job = api.solve(PLAIN | changes, theta=1, **options)

    result = job["result"]
    assert (result["termination"], result["plan"]) == ("optimal", {BASE["id"]: "T"} if built else {})
    assert [result[figure] for figure in ("objective", "upper_bound")] == pytest.approx([cost, cost], rel=1e-6)
    assert cost * (1 - 1e-4) <= result["lower_bound"] <= result["upper_bound"]
    for view in ("flows", "flows?format=csv", "explanation", "events", "report", "workbook"):
        assert api.get(f"/jobs/{job['id']}/{view}").status_code == 200, view
