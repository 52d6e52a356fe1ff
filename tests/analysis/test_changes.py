import copy
import random

import pytest

from railbase.analysis.changes import changes_between, describe_change, input_changes, option_changes
from railbase.i18n import speaking
from railbase.instance import parse_instance
from railbase.options import SolveOptions
from tests.analysis.networks import own_roads

BEFORE = own_roads(3, 30, seed=0)


def edited(edit):
    after = copy.deepcopy(BEFORE)
    edit(after)
    return input_changes(parse_instance(BEFORE), parse_instance(after))


def test_a_name_and_the_order_of_rows_are_no_change():
    assert edited(lambda after: after.update(name="new", sites=after["sites"][::-1])) == []


def test_one_number_is_given_before_and_after():
    (change,) = edited(lambda after: after["bases"][1].update(capacity=40))

    assert (change.table, change.field, change.ids, change.before, change.after) == (
        "bases",
        "capacity",
        ["B1"],
        None,
        40,
    )
    assert change.message == "Capacity of B1: none → 40"


def test_a_rise_of_all_demand_is_one_change():
    (change,) = edited(lambda after: [site.update(demand=site["demand"] * 1.1) for site in after["sites"]])

    assert (change.count, len(change.ids), change.ratio) == (30, 20, 1.1)
    assert change.message == "Demand of 30 sites: +10%"
    with speaking("zh"):
        assert describe_change(change).startswith("30 个工点的需求")


def test_unlike_changes_claim_no_ratio_and_no_values():
    (change,) = edited(lambda after: [site.update(demand=site["demand"] + 1) for site in after["sites"]])

    assert (change.ratio, change.before, change.after) == (None, None, None)
    assert change.message == "Demand of 30 sites changed"


def test_entries_come_and_go():
    changes = edited(lambda after: after.update(hubs=[*after["hubs"], {"id": "G"}], paths=after["paths"][:-2]))

    assert [(change.kind, change.table, change.count) for change in changes] == [
        ("added", "hubs", 1),
        ("removed", "paths", 2),
    ]


@pytest.mark.parametrize("seed", range(10))
def test_every_edit_is_found_and_nothing_else(seed):
    rng = random.Random(seed)
    fields = [("bases", "build_cost"), ("sites", "demand"), ("roads", "failure_probability")]
    edits = {(table, field, rng.randrange(3)) for table, field in rng.choices(fields, k=4)}

    def edit(after):
        for table, field, row in edits:
            after[table][row][field] *= rng.uniform(0.1, 0.9)

    found = {(change.table, change.field, name) for change in edited(edit) for name in change.ids}
    assert found == {(table, field, BEFORE[table][row]["id"]) for table, field, row in edits}


def test_options_are_compared_by_meaning():
    before = SolveOptions(exclude=["A", "B"])
    after = SolveOptions(exclude=["B", "A"], open={"C": "T"}, scenarios={"seed": 3})

    assert [change.message for change in option_changes(before, after)] == [
        "scenarios.seed: 0 → 3",
        "Forced bases: none → C (T)",
    ]
    assert changes_between(parse_instance(BEFORE), None, parse_instance(BEFORE), after).options == []


def test_bases_and_stages_go_by_their_names():
    named = BEFORE | {"bases": [base | {"name": f"Yard {base['id']}"} for base in BEFORE["bases"]]}
    instance = parse_instance(named | {"stages": [{"id": "T", "name": "2030", "duration": 1}]})
    (change,) = changes_between(instance, SolveOptions(), instance, SolveOptions(open={"B1": "T"})).options

    assert (change.after, change.message) == ({"B1": "T"}, "Forced bases: none → Yard B1 (2030)")


def test_an_edited_leg_or_road_is_one_change_whatever_paths_follow_from_it():
    plain = {key: BEFORE[key] for key in ("shortage_penalty", "hubs")}
    plain |= {"bases": BEFORE["bases"][:1], "sites": BEFORE["sites"][:1]}

    def with_legs(cost):
        legs = [{"from": "H", "to": "B0", "unit_cost": cost}, {"from": "B0", "to": "K0", "unit_cost": 1}]
        return parse_instance(plain | {"legs": legs})

    def with_roads(cost):
        roads = [
            {"id": "in", "ends": ["H", "B0"], "unit_cost": cost},
            {"id": "out", "ends": ["B0", "K0"], "unit_cost": 1},
        ]
        return parse_instance(plain | {"roads": roads})

    changes = [*input_changes(with_legs(2), with_legs(9)), *input_changes(with_roads(2), with_roads(9))]
    assert [change.message for change in changes] == ["Unit cost of H → B0: 2 → 9", "Unit cost of in: 2 → 9"]
