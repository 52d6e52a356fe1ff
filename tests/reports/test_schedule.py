"""What a plan's growth, closing and stock come to in each stage, and how that is put in words."""

import pytest

from railbase.instance import parse_instance
from railbase.options import SolveOptions
from railbase.reports.plan_sentences import growth_closing_and_stock, what_to_build
from railbase.reports.schedule import schedule
from railbase.reports.wording import Wording
from railbase.result import Decisions
from tests.reports.cases import full, valley


def planned(options, **decisions):
    return schedule(parse_instance(full()), SolveOptions(**options), Decisions(**decisions))


@pytest.mark.parametrize(
    ("options", "opens", "grows", "expected"),
    [
        ({}, "T2", "T3", [("opens", None, 40, 3000), ("grows", "large", 100, 2000)]),
        ({}, "T2", "T2", [("opens", "large", 100, 5000), (None, "large", 100, 0)]),
        ({"from_stage": "T3", "built": ["S"]}, "T3", "T3", [("grows", "large", 100, 2000)]),
        (
            {"from_stage": "T3", "built": ["S"], "built_sizes": {"S": "large"}},
            "T3",
            "T3",
            [("standing", "large", 100, 0)],
        ),
    ],
)
def test_a_base_pays_only_for_what_it_adds(options, opens, grows, expected):
    (south,) = planned(options, plan={"S": opens}, growth={"S": {"large": grows}})
    assert [(at.event, at.size, at.capacity, at.build_cost) for at in south.open.values()] == expected


def test_a_base_that_closes_is_not_said_to_stay_open():
    stock = {"N": {"T1": {"C": 40, "steel": 20}, "T2": {"C": 30, "steel": 0}}}
    bases = planned({}, plan={"N": "T1", "S": "T2"}, growth={"S": {"large": "T3"}}, closing={"N": "T3"}, stock=stock)
    words = Wording(parse_instance(full()))
    assert list(bases[0].open) == ["T1", "T2"]
    assert what_to_build(words, bases, advice=True) == "Build South in T2."
    assert list(growth_closing_and_stock(words, bases)) == [
        "South grows to large in T3.",
        "North closes before T3.",
        "Stock is kept at North: in all, up to 40 t of cement and 20 t of steel.",
    ]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("Month", "15 days"), ("周", "3.5 days"), ("shift", "0.5 shift"), (None, "0.5 time units")],
)
def test_time_is_in_days_only_where_the_unit_is_known(unit, expected):
    assert Wording(parse_instance(valley(units={"time": unit}))).time(0.5) == expected
