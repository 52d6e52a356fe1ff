"""The parts of the full model in the document: their checks, warnings, overview and revisions."""

import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.errors import Fault, InvalidInput
from railbase.i18n import speaking
from railbase.instance import instance_warnings, parse_instance, stored_instance
from railbase.instance.examples import template
from railbase.instance.limits import InstanceLimits
from railbase.instance.revision import Revision, revise
from railbase.instance.summary import summarise
from tests.instance.documents import codes, faults_of, json_values, pointers, put, seeded, tiny

FULL = template(full=True).document()
PARENT = parse_instance(FULL)


def full(**values):
    """Each keyword is a pointer, with two underscores for a slash."""
    document = copy.deepcopy(FULL)
    for steps, value in values.items():
        put(document, "/" + steps.replace("__", "/"), value)
    return document


@pytest.mark.parametrize(
    ("pointer", "value", "fault", "cause"),
    [
        ("/bases/0/sizes/0/capacity", 400, ("/bases/0/sizes/0/capacity", "contradiction"), "less than the size before"),
        ("/bases/0/capacity", None, ("/bases/0/sizes/0/capacity", "contradiction"), "unlimited"),
        ("/bases/0/sizes/0/storage", 1, ("/bases/0/sizes/0/storage", "contradiction"), "`storage`"),
        ("/bases/0/sizes/0/build_cost", 1, ("/bases/0/sizes/0/build_cost", "contradiction"), "totals"),
        ("/bases/0/sizes", FULL["bases"][0]["sizes"] * 2, ("/bases/0/sizes/1/id", "repeated_id"), "size"),
        ("/hubs/0/supplies", {"cement": 1}, ("/materials/1", "contradiction"), "No hub sells"),
        ("/bases/0/materials", ["cement"], ("/materials/1", "contradiction"), "No base handles"),
        ("/sites/0/demand/cment", 1, ("/sites/0/demand/cment", "unknown_id"), '"cement"'),
        ("/sites/0/demand/steel", [1], ("/sites/0/demand/steel", "wrong_length"), "one number per stage"),
        ("/sites/0/deviation", 5, ("/sites/0/deviation", "ambiguous"), "several `materials`"),
        ("/conditions/0/probability", 0.5, ("/conditions", "probability_sum"), "0.75"),
        ("/conditions/0/roads", {"R99": 0.1}, ("/conditions/0/roads/R99", "unknown_id"), "no road"),
        ("/roads/1/closure_duration", None, ("/roads/1/closure_duration", "missing"), '"B2" has `storage`'),
        (
            "/scenarios",
            [{"id": "S", "probability": 1, "durations": {"R1": 1}}],
            ("/scenarios/0/durations/R1", "contradiction"),
            "`closed_roads`",
        ),
    ],
)
def test_a_contradiction_is_refused_with_its_cause(pointer, value, fault, cause):
    [found] = faults_of(parse_instance, put(full(), pointer, value))
    assert (found.pointer, found.code) == fault and cause in found.message


def test_only_closures_that_call_on_stock_need_a_length():
    assert parse_instance(full(roads__4__closure_duration=None)).roads[4].closure_duration is None
    stocked = put(tiny(), "/bases/0/storage", 10)
    assert codes(faults_of(parse_instance, stocked)) == [("/roads/0/closure_duration", "missing")]
    timed = {"id": "S", "probability": 1, "closed_roads": ["pass"], "durations": {"pass": 2}}
    listed = parse_instance(stocked | {"roads": [{"id": "pass", "trunk": True}], "scenarios": [timed]})
    assert instance_warnings(listed) == []


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (tiny(scenarios=[{"id": "calm", "probability": 1}]), ("/scenarios", "scenarios_override_probabilities")),
        (
            put(put(tiny(), "/bases/0/storage", 10), "/roads/0/closure_duration", 1),
            ("/bases/0/storage", "unused_storage"),
        ),
        (tiny(roads=[{"id": "pass"}], conditions=[{"id": "c", "probability": 1}]), ("/conditions", "unused_setting")),
        (tiny(freight_rate=1), ("/freight_rate", "unused_setting")),
        (tiny(circuity=1.3), ("/circuity", "unused_setting")),
        (tiny(road_map={}), ("/road_map", "no_road_map")),
        (full(sites__0__shortage_penalty={"steel": 100}), ("/sites/0", "penalty_below_cost")),
        (full(sites__0__demand={"steel": [0, 3000]}), ("/stages/1", "demand_above_capacity")),
        (
            full(materials=[*FULL["materials"], {"id": "sand"}], hubs__0__supplies=None),
            ("/materials/2", "unused_material"),
        ),
    ],
)
def test_what_is_not_used_is_named(data, warning):
    assert codes(instance_warnings(parse_instance(data))) == [warning]


def test_the_overview_measures_demand_in_space_against_the_largest_sizes():
    overview = summarise(PARENT)
    first = overview.stages[0]
    assert (first.demand, first.capacity, first.materials) == (220 + 0.6 * 80, 1900, {"cement": 220, "steel": 80})
    assert (overview.transport, overview.disruption) == ("rerouted", "failure_probabilities")
    assert (overview.ranges["build_cost"].least, overview.ranges["build_cost"].most) == (200_000, 450_000)
    assert overview.history[0].probability == pytest.approx(55 / 366)
    assert {line.key: line.value for line in overview.lines}["shortage_penalty"] == "300 to 600"


def test_faults_warnings_and_the_overview_speak_chinese():
    with speaking("zh"):
        [fault] = faults_of(parse_instance, put(tiny(), "/paths/0/site", "tunel"))
        [warning] = instance_warnings(parse_instance(tiny(circuity=2)))
        lines = summarise(PARENT).lines
    assert fault.message.startswith('没有工点 "tunel"') and "未被使用" in warning.message
    assert not any(line.label.isascii() for line in lines)


def test_what_was_accepted_is_not_held_to_the_limits_again_and_keeps_its_notes():
    note = Fault(pointer="", code="ignored", message="A column was ignored.")
    data = tiny(hubs=[{"id": f"H{number}"} for number in range(1, 502)])
    assert faults_of(parse_instance, data)[0].code == "limit_exceeded"
    instance = parse_instance(data, InstanceLimits(hubs=501)).with_notes([note])
    assert parse_instance(instance) is instance and stored_instance(instance.document()) == instance
    assert instance_warnings(parse_instance(instance.model_copy(update={"name": "other"})))[0] == note
    assert faults_of(parse_instance, instance.model_copy(update={"shortage_penalty": -1}))[0].code == "out_of_range"


def test_materials_count_towards_the_limits_of_a_rerouted_network():
    [fault] = faults_of(parse_instance, full(), InstanceLimits(links=7))
    assert "2 bases times 2 sites times 2 materials" in fault.message


CHANGES = {
    "scale": {"demand": 1.1},
    "discount": {"rate": 0.1},
    "holding_cost": 2,
    "materials": [{"id": "steel", "space": 1}],
    "conditions": [{"id": "rains", "roads": {"R2": 0.5}}],
    "bases": [{"id": "B1", "sizes": None, "can_close": True}],
    "sites": [{"id": "K1", "demand": {"steel": {"T2": 7}}, "deviation": {"cement": None, "steel": 1}}],
    "closures": [{"road": "R1", "start": "2028-01-08", "end": "2028-01-09"}],
}


@pytest.mark.parametrize("changes", [CHANGES, Revision.model_validate(CHANGES)])
def test_a_revision_reaches_every_part(changes):
    expected = full(
        discount__rate=0.1,
        holding_cost=2,
        materials__1__space=1,
        conditions__1__roads={"R2": 0.5},
        bases__0__sizes=[],
        bases__0__can_close=True,
        sites__0__demand={"cement": [176, 385], "steel": [44, 7]},
        sites__0__deviation={"steel": 1},
        sites__1__demand={"cement": [66, 198], "steel": [44, 132]},
        closures__0__end="2028-01-09",
    )
    assert revise(PARENT, changes) == parse_instance(expected)


def test_what_depends_on_a_removed_material_road_or_stage_goes_with_it():
    revised = revise(PARENT, {"remove": {"materials": ["steel"], "roads": ["R1", "R5"], "stages": ["T1"]}})
    assert (revised.sites[0].demand, revised.hubs[0].supplies) == ({"cement": [350]}, {"cement": 30})
    assert (revised.closures, revised.conditions[1].roads) == ([], {})


def test_without_materials_no_hub_or_base_is_left_with_an_empty_list_of_them():
    revised = revise(PARENT, {"remove": {"materials": ["cement", "steel"]}})
    assert (revised.hubs[0].supplies, revised.bases[1].materials, revised.sites[0].demand) == (None, None, 0)
    assert codes(faults_of(parse_instance, put(tiny(), "/hubs/0/supplies", {}))) == [("/hubs/0/supplies", "empty")]


def test_a_second_material_leaves_plain_demand_with_the_first():
    parent = parse_instance(tiny(materials=[{"id": "sand"}]))
    revised = revise(
        parent, {"add": {"materials": [{"id": "steel"}]}, "sites": [{"id": "bridge", "demand": {"steel": 2}}]}
    )
    assert [site.demand for site in revised.sites] == [{"sand": [20, 45]}, {"sand": [10, 30], "steel": 2}]


def test_faults_in_a_materials_demand_point_into_the_request():
    changes = {"sites": [{"id": "K2", "demand": {"steel": {"T2": -1, "T9": 1}, "cement": [1, -1], "sand": 1}}]}
    assert codes(faults_of(revise, PARENT, changes)) == [
        ("/sites/0/demand/cement/1", "out_of_range"),
        ("/sites/0/demand/sand", "unknown_id"),
        ("/sites/0/demand/steel/T2", "out_of_range"),
        ("/sites/0/demand/steel/T9", "unknown_id"),
    ]


@pytest.mark.slow
@seeded(300)
@given(st.sampled_from(list(pointers(FULL))), json_values)
def test_any_value_anywhere_gives_an_instance_with_an_overview_or_faults(pointer, value):
    try:
        instance = parse_instance(put(full(), pointer, value))
    except InvalidInput as error:
        assert error.faults
    else:
        assert all(warning.message for warning in instance_warnings(instance)) and summarise(instance).lines
        assert stored_instance(instance.document()) == instance


WIDE = CHANGES | {
    "add": {
        "materials": [],
        "stages": [{"id": "T3", "duration": 1}],
        "roads": [{"id": "R", "ends": ["H1", "K1"], "unit_cost": 1}],
    },
    "remove": {"closures": [{"road": "R1", "start": "2028-02-11"}], "stages": ["T1"], "bases": ["B2"]},
}


@pytest.mark.slow
@seeded(200)
@given(st.sampled_from([CHANGES, WIDE]), st.data(), json_values)
def test_any_value_anywhere_in_a_revision_gives_a_checked_instance_or_faults(changes, data, value):
    changes = put(copy.deepcopy(changes), data.draw(st.sampled_from(list(pointers(changes)))), value)
    try:
        revised = revise(PARENT, changes)
    except InvalidInput as error:
        assert {fault.pointer.split("/")[1] for fault in error.faults if fault.pointer} <= set(changes)
    else:
        assert parse_instance(revised.document()) == revised
