import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.errors import InvalidInput
from railbase.instance import Instance, instance_warnings, parse_instance, read_instance
from railbase.instance.limits import InstanceLimits
from tests.instance.documents import codes, faults_of, json_values, pointers, put, seeded, tiny


def scenarios(*probabilities):
    return [{"id": number, "probability": share} for number, share in enumerate(probabilities)]


def test_faults_of_every_kind_come_at_once():
    data = tiny(scenarios=scenarios(0.5, 0.2))
    data["bases"][0]["capcity"] = data["bases"][0].pop("capacity")
    data["sites"][0]["demand"] = [1, -2, 3]
    data["paths"][1] |= {"id": "P1", "site": "brige"}
    faults = faults_of(read_instance, json.dumps(data).replace('"name"', '"name": "x", "name"').encode())
    assert codes(faults) == [
        ("/bases/0/capacity", "missing"),
        ("/bases/0/capcity", "unknown_key"),
        ("/name", "repeated_key"),
        ("/paths/1/id", "repeated_id"),
        ("/paths/1/site", "unknown_id"),
        ("/scenarios", "probability_sum"),
        ("/sites/0/demand", "wrong_length"),
        ("/sites/0/demand/1", "out_of_range"),
    ]
    assert {fault.suggestion for fault in faults} == {None, "capacity", "bridge"}


@pytest.mark.parametrize(
    ("pointer", "value", "code"),
    [
        ("/name", "a\0b", "invalid_text"),
        ("/name", "\udc00", "invalid_text"),
        ("/metadata", float("nan"), "not_finite"),
        ("/shortage_penalty", 1e16, "magnitude"),
        ("/shortage_penalty", "100", "wrong_type"),
        ("/stages/0/duration", 0, "out_of_range"),
        ("/stages/0/duration", 1e-200, "magnitude"),
        ("/stages/0/starts_on", 86400, "wrong_type"),
        ("/stages/0/starts_on", "2030-02-30", "wrong_type"),
        ("/bases/0/earliest_stage", "T9", "unknown_id"),
        ("/roads/0/failure_probability", 10, "out_of_range"),
        ("/paths/0/roads/0", "ford", "unknown_id"),
        ("/paths/0/id", "", "empty"),
        ("/paths", None, "missing"),
        ("/hubs", {}, "wrong_type"),
    ],
)
def test_one_mistake_is_one_fault(pointer, value, code):
    assert codes(faults_of(parse_instance, put(tiny(), pointer, value))) == [(pointer, code)]


def test_an_existing_base_cannot_wait_for_a_later_stage():
    data = tiny()
    data["bases"][0] |= {"existing": True, "earliest_stage": "T2"}
    [fault] = faults_of(parse_instance, data)
    assert "`existing`" in fault.message
    assert "`earliest_stage`" in fault.message


def test_a_coordinate_needs_its_partner():
    assert codes(faults_of(parse_instance, put(tiny(), "/hubs/0/lat", 31))) == [("/hubs/0/lon", "missing")]


@pytest.mark.parametrize("amount", [0, 1e-9, 1e9, 5e13])
def test_odd_amounts_are_valid(amount):
    base = parse_instance(put(put(tiny(), "/bases/0/capacity", amount), "/bases/0/build_cost", amount)).bases[0]
    assert base.capacity == base.build_cost == amount


def test_whole_numbers_are_ids():
    data = tiny(hubs=[{"id": 7}], paths=[{"hub": 7.0, "base": "B1", "site": "tunnel", "unit_cost": 1}])
    assert parse_instance(data).paths[0].hub == "7"
    assert codes(faults_of(parse_instance, data | {"hubs": [{"id": 7}, {"id": "7"}]})) == [
        ("/hubs/1/id", "repeated_id")
    ]


def test_path_ids_are_filled_in_around_those_given():
    data = tiny()
    for path, name in zip(data["paths"], [None, "P1", "P5", None], strict=True):
        path["id"] = name
    assert [path.id for path in parse_instance(data).paths] == ["P6", "P1", "P5", "P4"]


@pytest.mark.parametrize("metadata", [{"b": [1, 2.0, None, 2**70], "a": {"": False}}, [], 0, "", False])
def test_metadata_comes_back_as_sent(metadata):
    assert json.dumps(parse_instance(tiny(metadata=metadata)).document()["metadata"]) == json.dumps(metadata)


@pytest.mark.parametrize("data", [tiny(), tiny(paths=[]), put(tiny(), "/bases/0/capacity", None)])
def test_an_instance_and_its_document_check_again_unchanged(data):
    instance = parse_instance(data)
    assert parse_instance(instance) == parse_instance(instance.document()) == instance


def test_an_instance_built_in_python_is_checked_too():
    unchecked = Instance.model_validate(put(tiny(), "/paths/0/hub", "H9"))
    assert codes(faults_of(parse_instance, unchecked, at="/instance")) == [("/instance/paths/0/hub", "unknown_id")]


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"paths": 3}, "limit of 3 paths"),
        ({"cells": 7}, "2 stages times 2 bases times 2 sites"),
        ({"values": 20}, "20"),
    ],
)
def test_a_limit_is_named_before_anything_else_is_checked(limits, words):
    [fault] = faults_of(parse_instance, tiny(shortage_penalty=-1), InstanceLimits(**limits))
    assert fault.code == "limit_exceeded"
    assert words in fault.message


@pytest.mark.parametrize(
    ("data", "pointer", "code", "named"),
    [
        (tiny(paths=tiny()["paths"][::2]), "/sites/1", "unreachable_site", "bridge"),
        (tiny(paths=tiny()["paths"][:2]), "/bases/1", "unused_base", "B2"),
        (put(tiny(), "/sites/0/demand/1", 111), "/stages/1", "demand_above_capacity", "T2"),
        (put(tiny(), "/sites/0/shortage_penalty", 17), "/sites/0", "penalty_below_cost", "tunnel"),
        (
            tiny(roads=[{"id": "pass"}], scenarios=scenarios(0.333, 0.333, 0.333)),
            "/scenarios",
            "probabilities_rescaled",
            "0.999",
        ),
        (
            put(put(tiny(), "/stages/0/starts_on", "2031-01-01"), "/stages/1/starts_on", "2030-01-01"),
            "/stages/1/starts_on",
            "dates_out_of_order",
            "T2",
        ),
    ],
)
def test_warnings_name_their_cause(data, pointer, code, named):
    [warning] = instance_warnings(parse_instance(data))
    assert (warning.pointer, warning.code) == (pointer, code)
    assert named in warning.message


FULL = tiny(scenarios=[{"id": "S", "probability": 1, "closed_roads": ["pass"]}], routing={"alternatives": 2})
FULL["roads"][0] |= {"ends": ["H1", "B1"], "unit_cost": 3}


@seeded(400)
@given(st.sampled_from(list(pointers(FULL))), json_values)
def test_any_value_anywhere_is_accepted_or_refused_in_storable_words(pointer, value):
    try:
        reply = parse_instance(put(json.loads(json.dumps(FULL)), pointer, value)).document()
    except InvalidInput as error:
        reply = [fault.model_dump() for fault in error.faults]
    assert reply
    assert json.loads(json.dumps(reply, ensure_ascii=False, allow_nan=False).encode()) == reply
