import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.errors import InvalidInput
from railbase.instance import parse_instance
from railbase.instance.generator import PARTS, generate
from railbase.instance.limits import InstanceLimits
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from tests.instance.documents import codes, faults_of, json_values, seeded, tiny


def instance(base=(), budget=None):
    data = tiny()
    data["bases"][0] |= dict(base)
    data["stages"][1]["build_budget"] = budget
    return parse_instance(data)


def test_defaults_and_checking_twice():
    assert parse_options(instance(), None).theta == 0.3
    options = parse_options(instance(), {"gamma": [0.5, 9], "exclude": ["B1", "B1"]})
    assert (options.theta, options.exclude) == (None, ["B1"])
    assert parse_options(instance(), options) == parse_options(instance(), options.model_dump()) == options


def test_faults_of_every_kind_come_at_once():
    options = {"gap": 2, "theta": [0.1], "open": {"b1": "T3"}, "exclude": ["B9"], "built": [7], "from_stage": "t2"}
    assert codes(faults_of(parse_options, instance(), options)) == [
        ("/built/0", "unknown_id"),
        ("/exclude/0", "unknown_id"),
        ("/from_stage", "unknown_id"),
        ("/gap", "out_of_range"),
        ("/open/b1", "unknown_id"),
        ("/open/b1", "unknown_id"),
        ("/theta", "wrong_length"),
    ]


@pytest.mark.parametrize(
    ("base", "options", "rules"),
    [
        ({}, {"theta": 0.1, "gamma": 1}, ("theta", "gamma")),
        ({}, {"open": {"B1": "T1"}, "exclude": ["B1"]}, ("open", "exclude")),
        ({}, {"built": ["B1"], "exclude": ["B1"]}, ("built", "exclude")),
        ({}, {"built": ["B1"], "open": {"B1": "T2"}}, ("built", "open")),
        ({}, {"from_stage": "T2", "open": {"B1": "T1"}}, ("from_stage", "open")),
        ({}, {"open": {"B1": "T2", "B2": "T2"}}, ("build_budget", "open")),
        ({"existing": True}, {"exclude": ["B1"]}, ("existing", "exclude")),
        ({"existing": True}, {"open": {"B1": "T2"}}, ("existing", "open")),
        ({"earliest_stage": "T2"}, {"open": {"B1": "T1"}}, ("earliest_stage", "open")),
        ({"earliest_stage": "T2"}, {"built": ["B1"]}, ("earliest_stage", "built")),
    ],
)
def test_a_contradiction_names_both_rules(base, options, rules):
    [fault] = faults_of(parse_options, instance(base, budget=11_999), options)
    assert fault.code == "contradiction"
    assert all(f"`{rule}`" in fault.message for rule in rules)


@pytest.mark.parametrize(
    ("base", "options"),
    [
        ({}, {"from_stage": "T2", "built": ["B1"], "open": {"B1": "T1"}}),
        ({}, {"from_stage": "T2", "built": ["B1"], "open": {"B1": "T2", "B2": "T2"}}),
        ({"existing": True}, {"from_stage": "T2", "built": ["B1"], "open": {"B1": "T1"}}),
        ({"earliest_stage": "T2"}, {"from_stage": "T2", "built": ["B1"]}),
        ({}, {"exclude": ["B1", "B2"]}),
    ],
)
def test_rules_that_agree_pass(base, options):
    assert parse_options(instance(base, budget=9000), options) == SolveOptions(**options)


def test_a_count_of_scenarios_is_held_to_the_limits():
    faults = faults_of(parse_options, instance(), {"scenarios": {"count": 9}}, InstanceLimits(scenarios=8))
    assert codes(faults) == [("/scenarios/count", "limit_exceeded")]


@seeded(300)
@given(st.dictionaries(st.sampled_from(list(SolveOptions.model_fields)), json_values, max_size=3))
def test_any_options_are_accepted_or_refused_at_their_own_keys(options):
    try:
        assert isinstance(parse_options(instance(), options), SolveOptions)
    except InvalidInput as error:
        assert {fault.pointer.split("/")[1] for fault in error.faults} <= set(options)


LARGE = {"id": "large", "capacity": 200, "build_cost": 5000, "operating_cost": 60}


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"built_sizes": {"B1": "large"}}, ("/built_sizes/B1", "contradiction")),
        ({"built": ["B1"], "built_sizes": {"B1": "huge"}}, ("/built_sizes/B1", "unknown_id")),
        ({"closed": ["B7"]}, ("/closed/0", "unknown_id")),
        ({"closed": ["B1"], "open": {"B1": "T2"}}, ("/open/B1", "contradiction")),
        ({"algorithm": "benders"}, ("/algorithm", "unsupported")),
    ],
)
def test_faults_of_sizes_and_closed_bases(options, fault):
    assert codes(faults_of(parse_options, instance({"sizes": [LARGE]}), options)) == [fault]


def test_what_has_happened_outranks_the_rules():
    options = {
        "from_stage": "T2",
        "closed": ["B1"],
        "exclude": ["B1"],
        "open": {"B1": "T1"},
        "built_sizes": {"B1": "large"},
    }
    assert parse_options(instance({"sizes": [LARGE], "existing": True}), options).closed == ["B1"]


@pytest.mark.parametrize("algorithm", ["textbook_ccg", "benders"])
def test_the_papers_algorithms_name_the_parts_that_they_cannot_plan(algorithm):
    options = {"algorithm": algorithm}
    [fault] = faults_of(parse_options, generate("tiny", 1, parts=PARTS), options)
    assert all(word in fault.message for word in ("materials", "sizes", "closing", "stock", '"ccg"'))
    assert codes(faults_of(parse_options, instance(), options | {"runners_up": 1})) == [("/runners_up", "unsupported")]
    assert (
        parse_options(generate("tiny-grid", 1, roads=20, parts=["conditions", "discount"]), options).algorithm
        == algorithm
    )
