import random

import pytest

from railbase.errors import InvalidInput
from railbase.instance import parse_instance
from railbase.instance.limits import InstanceLimits
from railbase.instance.revision import revise
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase_service.projects.rules import ProjectHistory, merged_options, parse_project_options, rules_in_force
from tests.harness.desk import CORRIDOR
from tests.planning.tiny import tiny_case


def in_force(options, stage, built, **revision):
    history = ProjectHistory(stage, dict.fromkeys(built))
    rules = rules_in_force(revise(parse_instance(CORRIDOR), revision), SolveOptions(**options), history)
    return rules, [warning.code for warning in rules.warnings]


def test_a_rule_that_was_followed_goes_quietly():
    rules, warnings = in_force({"open": {"B1": "T1", "B2": "T3"}, "exclude": ["B3"]}, "T2", ["B1"])
    assert (rules.options.open, rules.options.exclude, warnings) == ({"B2": "T3"}, ["B3"], [])


def test_a_fixed_base_that_is_late_opens_now():
    rules, warnings = in_force({"open": {"B3": "T1"}}, "T3", [])
    assert (rules.options.open, warnings) == ({"B3": "T3"}, ["rule_carried_forward"])


def test_late_bases_get_what_is_left_of_the_budget_oldest_first():
    options = {"open": {"B3": "T2", "B2": "T1", "B1": "T3"}}
    rules, warnings = in_force(options, "T3", [], stages=[{"id": "T3", "build_budget": 95_000}])
    assert (rules.options.open, warnings) == ({"B1": "T3", "B2": "T3"}, ["rule_carried_forward", "rule_lapsed"])
    assert "build_budget" in rules.warnings[1].message


def test_a_base_that_stands_outranks_every_rule_against_it():
    late = [{"id": "B3", "earliest_stage": "T4"}]
    rules, warnings = in_force({"open": {"B1": "T4"}, "exclude": ["B2"]}, "T2", ["B1", "B2", "B3"], bases=late)
    assert (rules.options.open, rules.options.exclude, warnings) == ({}, [], ["rule_overruled"] * 3)
    assert rules.instance.bases[2].earliest_stage is None


def test_no_history_makes_sound_rules_unsolvable():
    codes = set()
    for seed in range(300):
        document, options = tiny_case(seed, stages=3)
        instance, rng = parse_instance(document), random.Random(seed)
        stage, built = rng.choice(["T0", "T1", "T2"]), rng.sample(["B0", "B1", "B2"], rng.randint(0, 3))
        history = ProjectHistory(stage, dict.fromkeys(built))
        rules = rules_in_force(instance, SolveOptions(**options), history)
        solvable = parse_options(rules.instance, rules.options)
        assert (solvable.from_stage, solvable.built) == (stage, built)
        parse_project_options(instance, options, history, InstanceLimits())
        codes |= {warning.code for warning in rules.warnings}
    assert codes >= {"rule_overruled", "rule_carried_forward"}


def test_faults_point_into_the_options_as_sent():
    with pytest.raises(InvalidInput) as refused:
        parse_project_options(
            parse_instance(CORRIDOR), {"exclude": ["B1", "B9"]}, ProjectHistory("T2", {"B1": None}), InstanceLimits()
        )
    assert [fault.pointer for fault in refused.value.faults] == ["/exclude/1"]


def test_a_new_budget_replaces_the_old_in_either_form():
    assert merged_options({"theta": 0.3, "gamma": None, "gap": 0.1}, {"gamma": 1}) == {"gamma": 1, "gap": 0.1}
    assert merged_options({"theta": 0.5, "gamma": None}, {"gamma": None}) == {"theta": 0.5, "gamma": None}
