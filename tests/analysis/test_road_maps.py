import pytest

import railbase
from railbase.analysis.road_risks import MOST_STRETCHES
from railbase.instance.generator import generate
from tests.analysis.full_model import exact_cost, risky_case, some_decisions
from tests.analysis.test_explanation import changed
from tests.shared import shared_case

STOCHASTIC = {"model": "stochastic"}


def road(name, start, end, cost, chance=0.0, **fields):
    return {"id": name, "ends": [start, end], "unit_cost": cost, "failure_probability": chance, **fields}


def valley(roads, **base):
    ends = sorted({end for each in roads for end in each["ends"]} - {"H", "B", "K"})
    return {
        "shortage_penalty": 100,
        "stages": [{"id": "T", "duration": 1}],
        "hubs": [{"id": "H"}],
        "bases": [{"id": "B", "capacity": None, "build_cost": 0, "operating_cost": 0, **base}],
        "sites": [{"id": "K", "demand": 1}],
        "junctions": [{"id": end} for end in ends],
        "roads": roads,
    }


def chain(name, start, end, chances):
    nodes = [start, *(f"{name}-{index}" for index in range(1, len(chances))), end]
    return [road(f"{name}{at}", nodes[at], nodes[at + 1], 1, chance) for at, chance in enumerate(chances)]


def test_a_stretch_fails_and_is_ranked_as_one():
    side = [road("dead end", "gorge-1", "farm", 1, 0.9), road("detour", "B", "K", 50), road("in", "H", "B", 0)]
    instance = valley([*chain("gorge", "B", "K", [0.01] * 20 + [0, 0.1]), *side])
    result = railbase.solve(instance, STOCHASTIC)
    (risk,) = railbase.explain(instance, STOCHASTIC, result).roads

    closed = 1 - 0.99**20 * 0.9
    assert (result.reduction.method, [s.closed_roads for s in result.scenarios]) == ("exact", [[], ["gorge21"]])
    assert result.objective == pytest.approx(22 + closed * 28)
    assert (risk.id, risk.roads) == ("gorge21", [f"gorge{at}" for at in [*range(20), 21]])
    assert (risk.failure_probability, risk.saving) == pytest.approx((closed, closed * 28))


@pytest.mark.parametrize("first", [0.3, 1])
def test_stock_is_spread_over_the_longest_closure_on_a_stretch(first):
    way_in = [
        road("a", "H", "J", 1, first, closure_duration=[1, 4]),
        road("b", "J", "B", 1, 0.2, closure_duration=[2, 8]),
    ]
    instance = valley([*way_in, road("out", "B", "K", 1)], storage=5)
    decisions = railbase.result.Decisions(plan={"B": "T"}, stock={"B": {"T": 1.5}})

    assert railbase.evaluate(instance, dict(decisions)).mean_cost == pytest.approx(exact_cost(instance, decisions))


def test_risky_roads_that_no_route_can_use_change_nothing():
    instance = valley([road("in", "H", "B", 1), road("out", "B", "K", 1), road("dead end", "K", "farm", 1, 0.5)])
    result = railbase.evaluate(instance, {"plan": {"B": "T"}, "explain": True})

    assert (result.mean_cost, result.explanation.roads) == (2, [])
    assert railbase.solve(instance).objective == 2


@pytest.mark.parametrize("seed", range(4))
def test_a_stretchs_saving_is_the_fall_in_cost_when_it_never_fails(seed):
    instance = risky_case(seed, rerouted=True, risky=6)
    del instance["conditions"]
    options = dict(some_decisions(instance, seed))
    result = railbase.evaluate(instance, options | {"explain": True})

    assert result.explanation.roads
    for risk in result.explanation.roads:
        safe = instance
        for name in risk.roads or [risk.id]:
            safe = changed(safe, "roads", name, failure_probability=0)
        assert risk.saving == pytest.approx(result.mean_cost - railbase.evaluate(safe, options).mean_cost, abs=1e-6)


def test_twin_passes_come_first_among_many_roads_though_neither_matters_alone():
    twins = [road(name, "H", "J", 1, 0.3) for name in ("north", "south")]
    lanes = [each for lane in ("a", "b") for each in chain(lane, "J", "B", [0.001] * 40)]
    rungs = [road(f"rung{at}", f"a-{at}", f"b-{at}", 1, 0.001) for at in range(1, 40)]
    instance = valley([*twins, *lanes, *rungs, road("out", "B", "K", 1, 0.0001)])
    why = railbase.evaluate(instance, {"plan": {"B": "T"}, "explain": True}).explanation

    assert (why.method, len(why.roads)) == ("sampled", MOST_STRETCHES)
    assert {risk.id for risk in why.roads[:2]} == {"north", "south"}
    assert why.roads[0].saving == pytest.approx(0.09 * 58, rel=0.1)
    assert next(risk.saving for risk in why.roads if risk.id == "out") == pytest.approx(0.0001 * 0.91 * 58, rel=0.1)


def test_a_result_that_was_not_rerouted_is_explained_on_the_listed_paths():
    parallel = [road(f"R{cost}", "B", "K", cost, 0.5) for cost in (1, 2, 3, 4)]
    instance = valley([road("in", "H", "B", 0), *parallel])
    listed = instance | {"routing": {"reroute": False}}
    result = railbase.solve(listed, STOCHASTIC)

    assert railbase.explain(instance, STOCHASTIC, result) == railbase.explain(listed, STOCHASTIC, result)
    assert railbase.explain(instance, STOCHASTIC, result).sites[0].shortage_probability == pytest.approx(1 / 8)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["ladakh-1-network", 7])
def test_the_stated_cost_is_within_half_a_percent_of_fresh_draws(case):
    instance = shared_case(case) if isinstance(case, str) else generate("case-grid", case, roads=400)
    result = railbase.solve(instance, STOCHASTIC | {"gap": 0.01})
    fresh = railbase.evaluate(instance, {"plan": result.plan, "draws": 20_000, "seed": 1})

    assert result.reduction.method == "sampled"
    assert result.objective == pytest.approx(fresh.mean_cost, rel=0.005)
