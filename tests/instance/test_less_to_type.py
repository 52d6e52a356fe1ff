import math

import pytest

import railbase
from railbase.instance import instance_warnings, parse_instance, stored_instance
from railbase.instance.limits import InstanceLimits
from railbase.instance.revision import revise
from railbase.instance.routing import without_derived_paths
from tests.instance.documents import codes, faults_of, put, tiny

DEGREE_KM = 6371.0088 * math.pi / 180


def base(id, **more):
    return {"id": id, "capacity": None, "build_cost": 10, "operating_cost": 0, **more}


def by_legs(**more):
    legs = [("H", "A", 1, ["pass"]), ("G", "A", 4, []), ("H", "B", 2, []), ("A", "K", 10, ["ford"]), ("B", "K", 20, [])]
    return {
        "shortage_penalty": 100,
        "hubs": [{"id": "H"}, {"id": "G"}],
        "bases": [base("A"), base("B")],
        "sites": [{"id": "K", "demand": 3}],
        "roads": [{"id": "pass"}, {"id": "ford"}],
        "legs": [dict(zip(("from", "to", "unit_cost", "roads"), leg, strict=True)) for leg in legs],
    } | more


def on_the_equator(**more):
    return {
        "shortage_penalty": 1000,
        "freight_rate": 0.5,
        "circuity": 1.2,
        "hubs": [{"id": "near", "lat": 0, "lon": 0}, {"id": "far", "lat": 0, "lon": 9}],
        "bases": [base("A", lat=0, lon=1)],
        "sites": [{"id": "K", "demand": 1, "lat": 0, "lon": 3}],
    } | more


def costs(instance):
    return {path.id: path.unit_cost for path in instance.paths}


def test_without_hubs_and_stages_material_starts_at_the_bases_for_one_time_unit():
    data = by_legs(hubs=None, legs=None, paths=[{"base": "A", "site": "K", "unit_cost": 7}])
    instance = parse_instance(data)
    assert ([stage.duration for stage in instance.stages], instance.hubs, instance.paths[0].hub) == ([1], [], None)
    assert railbase.solve(instance, {"model": "deterministic"}).objective == pytest.approx(10 + 3 * 7)
    assert parse_instance(data | {"hubs": [{"id": "H"}]}).paths[0].hub == "H"
    assert codes(faults_of(parse_instance, data | {"hubs": by_legs()["hubs"]})) == [("/paths/0/hub", "missing")]


def test_the_document_has_only_keys_that_were_written_or_that_earlier_clients_need():
    stages = [{"id": "T1", "duration": 1}]
    data = tiny(stages=stages, sites=[{"id": site, "demand": 1} for site in ("tunnel", "bridge")])
    assert parse_instance(data).document() == data


def test_legs_are_put_together_and_the_way_in_is_trunk():
    instance = parse_instance(by_legs())
    assert costs(instance) == {"H-A-K": 11, "G-A-K": 14, "H-B-K": 22}
    assert instance.paths[0].roads == ["pass", "ford"]
    assert [road.trunk for road in instance.roads] == [True, False]


def test_great_circles_run_from_the_nearest_hub_that_sells_each_material():
    assert costs(parse_instance(on_the_equator())) == {"near-A-K": pytest.approx(3 * DEGREE_KM * 1.2 * 0.5)}
    data = on_the_equator(materials=[{"id": "sand"}, {"id": "steel"}])
    data["hubs"][0]["supplies"], data["sites"][0]["demand"] = {"sand": 1}, {"sand": 1, "steel": 1}
    assert costs(parse_instance(data))["far-A-K"] == pytest.approx(10 * DEGREE_KM * 1.2 * 0.5)


@pytest.mark.parametrize("data", [by_legs(), on_the_equator()])
def test_assembled_paths_stay_out_of_the_document_and_come_back(data):
    instance = parse_instance(data)
    assert "paths" not in instance.document() and without_derived_paths(instance).paths == []
    assert stored_instance(instance.document()) == parse_instance(instance.document()) == instance
    assert parse_instance(instance.model_dump()) == parse_instance(without_derived_paths(instance)) == instance


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (put(by_legs(), "/legs/0/to", "a"), ("/legs/0/to", "unknown_id")),
        (put(by_legs(), "/legs/0/to", "K"), ("/legs/0", "invalid_value")),
        (put(by_legs(), "/legs/0/roads", ["tunnel"]), ("/legs/0/roads/0", "unknown_id")),
        (by_legs(legs=by_legs()["legs"][:3]), ("/legs", "missing")),
        (by_legs(legs=by_legs()["legs"][3:]), ("/legs", "missing")),
        (
            by_legs(scenarios=[{"id": "S", "probability": 1, "closed_paths": ["P1"]}]),
            ("/scenarios/0/closed_paths/0", "unknown_id"),
        ),
        (on_the_equator(sites=[{"id": "K", "demand": 1}]), ("/sites/0/lat", "missing")),
        (on_the_equator(freight_rate=None), ("/paths", "missing")),
    ],
)
def test_faults_of_legs_and_great_circles(data, fault):
    assert codes(faults_of(parse_instance, data)) == [fault]


def test_too_many_paths_are_refused_before_they_are_put_together():
    assert codes(faults_of(parse_instance, by_legs(), InstanceLimits(paths=2))) == [("/paths", "limit_exceeded")]


def test_paths_follow_revised_legs_and_places():
    parent = parse_instance(by_legs())
    assert costs(revise(parent, {"legs": [{"from": "A", "to": "K", "unit_cost": 5}]})) == {
        "H-A-K": 6,
        "G-A-K": 9,
        "H-B-K": 22,
    }
    assert list(costs(revise(parent, {"remove": {"legs": [{"from": "G", "to": "A"}], "bases": ["B"]}}))) == ["H-A-K"]
    assert costs(revise(parent, {"paths": [{"id": "H-B-K", "unit_cost": 1}]})) == {"H-A-K": 11, "G-A-K": 14, "H-B-K": 1}
    assert codes(faults_of(revise, parent, {"remove": {"paths": ["H-B-K"]}})) == [("/remove/paths/0", "contradiction")]
    moved = revise(parse_instance(on_the_equator()), {"add": {"bases": [base("B", lat=0, lon=8)]}, "circuity": None})
    assert costs(moved) == pytest.approx({"near-A-K": 3 * DEGREE_KM / 2, "far-B-K": 6 * DEGREE_KM / 2})


def test_a_missing_operating_cost_is_zero_only_where_no_base_has_one():
    data = tiny()
    del data["bases"][0]["operating_cost"]
    assert codes(faults_of(parse_instance, data)) == [("/bases/0/operating_cost", "missing")]
    del data["bases"][1]["operating_cost"]
    instance = parse_instance(data)
    assert [one.operating_cost for one in instance.bases] == [0, 0]
    assert codes(instance_warnings(instance)) == [("/bases", "no_operating_cost")]


def test_a_missing_penalty_comes_with_a_value_at_which_nothing_runs_short():
    [fault] = faults_of(parse_instance, tiny(shortage_penalty=None))
    assert (fault.pointer, fault.code) == ("/shortage_penalty", "missing") and fault.suggestion in fault.message
    result = railbase.solve(tiny(shortage_penalty=float(fault.suggestion)), {"model": "deterministic"})
    assert result.costs.shortage == 0


def test_no_penalty_is_missing_where_every_site_has_its_own():
    data = tiny(shortage_penalty=None)
    for site, penalty in zip(data["sites"], (70, 90), strict=True):
        site["shortage_penalty"] = penalty
    assert parse_instance(data).shortage_penalty == 90
