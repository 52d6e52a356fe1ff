import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.errors import InvalidInput
from railbase.instance import parse_instance
from railbase.instance.revision import Revision, revise
from tests.instance.documents import codes, faults_of, json_values, pointers, put, seeded, tiny

SCENARIOS = [
    {"id": "calm", "probability": 0.9},
    {"id": "slide", "probability": 0.1, "closed_roads": ["pass"], "closed_paths": ["P1", "P4"]},
]
PARENT = parse_instance(tiny(scenarios=SCENARIOS, units={"currency": "CNY"}))
NEW_BASE = {"id": "B3", "capacity": None, "build_cost": 1, "operating_cost": 2}
CHANGES = {
    "shortage_penalty": 300,
    "units": {"time": "month"},
    "bases": [{"id": "B1", "capacity": None}],
    "sites": [{"id": "tunnel", "demand": {"T2": 50}, "deviation": None}],
    "roads": [{"id": "pass", "failure_probability": 0.2}],
    "add": {"bases": [NEW_BASE], "paths": [{"hub": "H1", "base": "B3", "site": "bridge", "unit_cost": 5}]},
    "remove": {"paths": ["P3"]},
}


@pytest.mark.parametrize("changes", [CHANGES, Revision.model_validate(CHANGES)])
def test_only_what_is_sent_changes(changes):
    before = PARENT.model_copy(deep=True)
    expected = tiny(scenarios=SCENARIOS, shortage_penalty=300, units={"currency": "CNY", "time": "month"})
    expected["bases"] = [expected["bases"][0] | {"capacity": None}, expected["bases"][1], NEW_BASE]
    expected["sites"][0] = {"id": "tunnel", "demand": [20, 50]}
    expected["roads"][0]["failure_probability"] = 0.2
    del expected["paths"][2]
    expected["paths"].append({"id": "P5", **CHANGES["add"]["paths"][0]})
    assert revise(PARENT, changes) == parse_instance(expected)
    assert before == PARENT == revise(PARENT, {})


def test_a_removed_road_takes_its_paths_and_leaves_the_scenarios():
    revised = revise(PARENT, {"remove": {"roads": ["pass"]}})
    assert [path.id for path in revised.paths] == ["P3", "P4"]
    assert (revised.scenarios[1].closed_roads, revised.scenarios[1].closed_paths) == ([], ["P4"])


def test_removing_and_adding_an_id_replaces_it():
    revised = revise(PARENT, {"remove": {"bases": ["B1"]}, "add": {"bases": [NEW_BASE | {"id": "B1"}]}})
    assert (revised.bases[-1].build_cost, revised.paths) == (1, PARENT.paths)


def test_demand_stays_with_its_stage():
    sites = [{"id": site, "demand": {"T3": 7}, "deviation": 1} for site in ("tunnel", "bridge")]
    changes = {"remove": {"stages": ["T1"]}, "add": {"stages": [{"id": "T3", "duration": 1}]}}
    assert [site.demand for site in revise(PARENT, changes | {"sites": sites}).sites] == [[45, 7], [30, 7]]
    assert 'Site "tunnel", demand: Needs a number for stage "T3"' in faults_of(revise, PARENT, changes)[0].message


def test_one_stage_of_a_constant_demand():
    constant = revise(PARENT, {"sites": [{"id": "bridge", "demand": 4}]})
    assert revise(constant, {"sites": [{"id": "bridge", "demand": {"T1": 9}}]}).sites[1].demand == [9, 4]


def test_every_fault_points_into_the_request():
    changes = {
        "sites": [{"id": "tunel"}, {"id": "bridge", "demand": {"T2": -1, "T9": 1}, "deviation": [1]}, {"id": "bridge"}],
        "bases": [{"id": "B2", "build_cost": None, "capcity": 1}],
        "scenarios": [{"id": "calm", "probability": 0.5}],
        "add": {"hubs": [{"id": "H1"}], "paths": [{"hub": "H1", "base": "B7", "site": "bridge", "unit_cost": 1}]},
        "remove": {"roads": ["ford"]},
    }
    assert codes(faults_of(revise, PARENT, changes)) == [
        ("/add/hubs/0/id", "repeated_id"),
        ("/add/paths/0/base", "unknown_id"),
        ("/bases/0/build_cost", "wrong_type"),
        ("/bases/0/capcity", "unknown_key"),
        ("/remove/roads/0", "unknown_id"),
        ("/scenarios", "probability_sum"),
        ("/sites/0/id", "unknown_id"),
        ("/sites/1/demand/T2", "out_of_range"),
        ("/sites/1/demand/T9", "unknown_id"),
        ("/sites/1/deviation", "wrong_length"),
        ("/sites/2/id", "repeated_id"),
    ]


WIDE = CHANGES | {"add": CHANGES["add"] | {"stages": [{"id": "T3", "duration": 1}]}, "routing": {"alternatives": 1}}


@seeded(400)
@given(st.sampled_from([CHANGES, WIDE]), st.data(), json_values)
def test_any_value_anywhere_gives_a_checked_instance_or_faults(changes, data, value):
    changes = put(copy.deepcopy(changes), data.draw(st.sampled_from(list(pointers(changes)))), value)
    try:
        revised = revise(PARENT, changes)
    except InvalidInput as error:
        assert {fault.pointer.split("/")[1] for fault in error.faults if fault.pointer} <= set(changes)
    else:
        assert parse_instance(revised.document()) == revised
