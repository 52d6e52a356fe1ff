import csv
import gzip
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.formats.reading import read_instance
from railbase.formats.writing import write_instance
from railbase.instance import instance_warnings, parse_instance, stored_instance
from railbase.instance.history import OTHER_MONTHS, with_history
from railbase.instance.revision import revise
from railbase.instance.summary import summarise
from tests.instance.documents import codes, faults_of, put, seeded, tiny
from tests.shared import shared_path

YEAR = {"from": "2023-01-01", "to": "2024-01-01", "days_per_time_unit": 10}


def logged(*reports, road=(), **history):
    closures = [{"road": "pass", "start": start, "end": end} for start, end in reports]
    return tiny(roads=[{"id": "pass", **dict(road)}], closures=closures, history=YEAR | history)


OVERLAPPING = (("2023-01-10", "2023-01-20"), ("2023-01-15", "2023-01-30"), ("2023-06-29", "2023-07-04"))


def test_overlapping_reports_are_one_closure():
    instance = parse_instance(logged(*OVERLAPPING))
    [road] = with_history(instance).roads
    assert (road.failure_probability, road.closure_duration) == (pytest.approx(25 / 365), [2, 0.5])
    assert instance.roads[0].failure_probability == 0 and parse_instance(instance.document()) == instance
    [record] = summarise(instance).history
    assert (record.reports, record.closures, record.mean_days, record.longest_days) == (3, 2, 12.5, 20)
    assert codes(instance_warnings(instance)) == [("/closures", "few_closures")]


def test_seasons_become_conditions_and_the_other_months_one_more():
    conditions = with_history(parse_instance(logged(*OVERLAPPING, seasons={"rains": [7, 8]}))).conditions
    assert [(one.id, one.probability, one.roads["pass"]) for one in conditions] == [
        ("rains", pytest.approx(62 / 365), pytest.approx(3 / 62)),
        (OTHER_MONTHS, pytest.approx(303 / 365), pytest.approx(22 / 303)),
    ]


def test_a_roads_own_figure_wins_and_that_is_said():
    instance = parse_instance(logged(*OVERLAPPING, road={"failure_probability": 0.5}, seasons={"rains": [7]}))
    filled = with_history(instance)
    assert (filled.roads[0].failure_probability, filled.roads[0].closure_duration) == (0.5, [2, 0.5])
    assert [condition.roads for condition in filled.conditions] == [{}, {}]
    assert ("/closures", "closures_overruled") in codes(instance_warnings(instance))


def test_each_report_that_is_left_out_or_cut_is_named():
    reports = [("2023-03-01", None), ("2021-01-01", "2021-02-01"), ("2022-12-30", "2023-01-03"), ("2023-05-01",) * 2]
    instance = parse_instance(logged(*reports))
    assert with_history(instance).roads[0].failure_probability == pytest.approx(2 / 365)
    assert codes(instance_warnings(instance))[1:] == [
        ("/closures/0", "closure_without_end"),
        ("/closures/1", "closure_outside_history"),
        ("/closures/2", "closure_outside_history"),
        ("/closures/3", "closure_without_length"),
    ]


def test_times_with_and_without_an_offset_compare():
    instance = parse_instance(logged(("2023-03-01T08:00:00+08:00", "2023-03-02 00:00")))
    assert with_history(instance).roads[0].closure_duration == [0.1]


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (logged(("2023-02-02", "2023-02-01")), ("/closures/0/end", "contradiction")),
        (logged(("soon", None)), ("/closures/0/start", "wrong_type")),
        (put(logged(*OVERLAPPING), "/closures/0/road", "pas"), ("/closures/0/road", "unknown_id")),
        (logged(*OVERLAPPING) | {"history": None}, ("/history", "missing")),
        (logged(*OVERLAPPING, to="2023-01-01"), ("/history/to", "contradiction")),
        (logged(*OVERLAPPING, seasons={"a": [1, 2], "b": [2]}), ("/history/seasons/b/0", "contradiction")),
        (logged(*OVERLAPPING, seasons={"a": [13]}), ("/history/seasons/a/0", "out_of_range")),
        (
            logged(*OVERLAPPING, seasons={"a": [1]}) | {"conditions": [{"id": "c", "probability": 1}]},
            ("/history/seasons", "contradiction"),
        ),
        (
            put(logged(*OVERLAPPING, days_per_time_unit=None), "/bases/0/storage", 1),
            ("/history/days_per_time_unit", "missing"),
        ),
    ],
)
def test_faults_of_a_log(data, fault):
    assert codes(faults_of(parse_instance, data)) == [fault]


def test_a_revision_ends_adds_and_removes_reports():
    parent = parse_instance(logged(("2023-03-01", None), ("2023-04-01", "2023-04-02")))
    changes = {
        "closures": [{"road": "pass", "start": "2023-03-01", "end": "2023-03-11"}],
        "remove": {"closures": [{"road": "pass", "start": "2023-04-01T00:00"}]},
        "add": {"closures": [{"road": "pass", "start": "2024-02-01", "end": "2024-02-21"}]},
        "history": {"to": "2025-01-01"},
    }
    assert with_history(revise(parent, changes)).roads[0].closure_duration == [1, 2]


@seeded(60)
@given(
    st.lists(st.tuples(st.integers(-20, 380), st.integers(0, 70)), min_size=1, max_size=8),
    st.sets(st.integers(1, 12), min_size=1),
)
def test_the_shares_are_those_of_a_count_day_by_day(reports, wet):
    days = [datetime(2023, 1, 1) + timedelta(day) for day in range(365)]
    spans = [(days[0] + timedelta(start), days[0] + timedelta(start + length)) for start, length in reports]
    closed = [day for day in days if any(start <= day < end for start, end in spans)]
    filled = with_history(parse_instance(logged(*spans, seasons={"wet": sorted(wet)})))
    [road], season = filled.roads, filled.conditions[0]
    assert road.failure_probability == pytest.approx(len(closed) / 365)
    assert 10 * sum(road.closure_duration or ()) == pytest.approx(len(closed))
    assert season.probability * season.roads.get("pass", 0) == pytest.approx(
        sum(day.month in wet for day in closed) / 365
    )


def test_a_highway_offices_log():
    with gzip.open(shared_path("public/kentucky/closures.csv.gz"), "rt", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    closures = [
        {"road": f"{row['County']} {row['Route']}", "start": row["Reported_On"], "end": row["End_Date"] or None}
        for row in rows
    ]
    roads = [{"id": road} for road in dict.fromkeys(["pass", *(closure["road"] for closure in closures)])]
    history = {"from": "2022-01-01", "to": "2027-01-01", "days_per_time_unit": 1, "seasons": {"wet": [2, 3, 4]}}
    instance = parse_instance(tiny(roads=roads, closures=closures, history=history))
    records, warnings = summarise(instance).history, instance_warnings(instance)
    left_out = [one for one in warnings if one.code.startswith("closure_") and "left out" in one.message]
    assert sum(road.reports for road in records) + len(left_out) == len(rows)
    assert sum(road.closures for road in records) < sum(road.reports for road in records)
    assert "few_closures" in {warning.code for warning in warnings}


@pytest.mark.parametrize(("road", "probability"), [({"failure_probability": 0}, 0), ({}, 25 / 365)])
def test_a_stated_zero_overrules_the_log_however_the_instance_travels(road, probability):
    instance = parse_instance(logged(*OVERLAPPING, road=road))
    copies = [
        instance,
        stored_instance(instance.document()),
        parse_instance(instance.model_copy(update={"name": "Copy"})),
        revise(instance, {"name": "Revised"}),
        read_instance(write_instance(instance, "xlsx")),
    ]
    for copy in copies:
        assert with_history(copy).roads[0].failure_probability == pytest.approx(probability)
        assert (("/closures", "closures_overruled") in codes(instance_warnings(copy))) == bool(road)
