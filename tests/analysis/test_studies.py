import pytest

import railbase
from railbase.analysis.checks import parse_study_options, study_solves
from railbase.errors import Cancelled
from railbase.instance import parse_instance
from railbase.instance.generator import generate
from railbase.studies.regret import recommend
from railbase.studies.study import assemble_study
from tests.analysis.networks import enumerated, own_roads, true_cost
from tests.brute_force import BruteForce

OPTIONS = {"thetas": [0.6, 0, 0.2, 0.6], "surges": [1, 0.5]}


def at_surge(instance, surge):
    sites = [site | {"demand": site["demand"] + surge * site["deviation"]} for site in instance["sites"]]
    return instance | {"sites": sites}


@pytest.fixture(scope="module")
def instance():
    document = own_roads(4, 5, seed=1)
    document["sites"] = [site | {"deviation": site["demand"]} for site in document["sites"]]
    document["bases"] = [base | {"capacity": 40, "build_cost": 3 * base["build_cost"]} for base in document["bases"]]
    return parse_instance(document).document()


@pytest.fixture(scope="module")
def study(instance):
    return railbase.study(instance, OPTIONS, workers=2)


def test_the_table_holds_each_models_own_solve(instance, study):
    assert [plan.key for plan in study.plans] == ["deterministic", "stochastic", "robust-0.2", "robust-0.6"]
    assert (study.thetas, study.surges) == ([0.2, 0.6], [0.5, 1])
    assert len({str(plan.plan) for plan in study.plans}) > 2
    for plan in study.plans:
        result = railbase.solve(instance, {"model": plan.model, "theta": plan.theta})
        assert (plan.plan, plan.objective) == (result.plan, result.objective)
        assert plan.open_bases == {"T": result.stages[0].open_bases}


def test_the_figures_agree_with_full_enumeration(instance, study):
    means = {plan.key: [true_cost(at_surge(instance, s), plan.plan) for s in (0, 0.5, 1)] for plan in study.plans}
    best = [min(column) for column in zip(*means.values(), strict=True)]
    stochastic = means["stochastic"][0]

    for plan in study.plans:
        nominal, *surged = means[plan.key]
        calm = [BruteForce(at_surge(instance, s), {"model": "deterministic"}).cost(plan.plan) for s in (0.5, 1)]
        assert plan.disruption.mean_cost == pytest.approx(nominal)
        assert [surge.mean_cost for surge in plan.surges] == pytest.approx(surged)
        assert [surge.calm_cost for surge in plan.surges] == pytest.approx(calm)
        assert plan.max_regret == pytest.approx(max(surged[0] - best[1], surged[1] - best[2]), abs=1e-6)
        assert plan.max_relative_regret == pytest.approx(max(surged[0] / best[1], surged[1] / best[2]) - 1, abs=1e-9)
        if plan.model == "robust":
            assert plan.price_of_robustness.share == pytest.approx(nominal / stochastic - 1, abs=1e-9)
    assert study.value_of_planning_for_disruption.amount == pytest.approx(means["deterministic"][0] - stochastic)


def test_the_lowest_theta_of_least_regret_is_recommended(study):
    chosen = min(study.plans[1:], key=lambda plan: plan.max_relative_regret)

    assert (study.recommendation.theta, study.recommendation.key) == (chosen.theta, chosen.key)


def test_solves_run_elsewhere_assemble_to_figures_on_common_draws():
    instance = generate("case-roads", 2)
    options = parse_study_options(
        instance, {"thetas": [0.3], "draws": 400, "seed": 5, "scenarios": {"method": "minimal"}}
    )
    results = {key: railbase.solve(instance, solve) for key, solve in study_solves(options).items()}
    results["stochastic"] = results["stochastic"].model_copy(update={"termination": "time_limit"})
    study = assemble_study(instance, options, results)

    assert (study.method, study.draws, study.seed) == ("sampled", 400, 5)
    assert "not_proven" in [warning.code for warning in study.warnings]
    for plan in study.plans:
        alone = railbase.evaluate(instance, {"plan": plan.plan, "surge": 0.3, "draws": 400, "seed": 5})
        assert plan.surges[3].confidence_interval == pytest.approx(alone.confidence_interval)
        assert len(plan.sample_costs) == 50


@pytest.mark.parametrize("phase", ["solving", "comparing"])
def test_a_stop_is_heeded(instance, phase):
    steps = []
    with pytest.raises(Cancelled):
        railbase.study(instance, on_progress=steps.append, stop=lambda: steps[-1].phase == phase)

    assert (steps[-1].phase, steps[-1].done, steps[-1].total) == (phase, 0, 8)


def test_bad_options_are_refused_with_every_fault(instance):
    options = {"thetas": [0.1, 1.5], "surges": [], "draws": 100_001, "open": {"B0": "T"}, "exclude": ["B0", "B9"]}
    with pytest.raises(railbase.InvalidInput) as refusal:
        railbase.study(instance, options)

    pointers = {fault.pointer for fault in refusal.value.faults}
    assert pointers == {"/thetas/1", "/surges", "/draws", "/exclude/0", "/exclude/1"}


def test_a_near_tie_names_the_plan_that_really_has_the_least_regret(study):
    regrets = [0.5, 0.0105, 0.01, 0.02]
    plans = [p.model_copy(update={"max_relative_regret": r}) for p, r in zip(study.plans, regrets, strict=True)]

    assert (recommend(plans).key, recommend(plans).least_regret_key) == ("stochastic", "robust-0.2")
    assert study.recommendation.least_regret_key == study.recommendation.key


def test_each_point_of_the_frontier_is_the_best_plan_at_its_penalty(instance):
    study = railbase.study(instance, {"thetas": [], "surges": [0], "penalty_factors": [30, 0.1, 1, 0.5, 1]})

    assert [point.factor for point in study.frontier] == [0.1, 0.5, 1, 30]
    wanted = sum(site["demand"] for site in instance["sites"])
    for point in study.frontier:
        penalty = point.factor * instance["shortage_penalty"]
        best = BruteForce(enumerated(instance | {"shortage_penalty": penalty}), {"model": "stochastic"}).optimum()
        assert point.cost + penalty * wanted * (1 - point.fill_rate) == pytest.approx(best, rel=2e-4)
        assert (point.costs.shortage, point.dominated) == (0, False)
    fill_rates = [point.fill_rate for point in study.frontier]
    assert fill_rates == sorted(fill_rates)
    assert fill_rates[0] < fill_rates[-1] <= study.highest_fill_rate + 1e-12


def test_the_highest_fill_rate_is_that_of_all_the_allowed_bases_at_any_cost():
    instance = own_roads(3, 2, seed=0, chances=[0.2]) | {"shortage_penalty": 0}
    study = railbase.study(instance, {"thetas": [], "surges": [0], "penalty_factors": [1], "exclude": ["B0"]})

    assert study.highest_fill_rate == pytest.approx(1 - 0.2**2)


def test_a_study_says_that_it_passed_over_the_listed_scenarios(instance):
    both = instance | {"scenarios": [{"id": "calm", "probability": 1}]}
    study = railbase.study(both, {"thetas": [], "surges": [0]})

    assert study.source == "failure_probabilities"
    assert [warning.code for warning in study.warnings].count("scenarios_override_probabilities") == 1
