import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from railbase.network import Setup
from tests.planning.parts import PARTS, case_with
from tests.planning.tiny import crowded, lopsided, problem_of, tiny_instance


def glop_cost(problem, share, demand):
    """Expected cost from the paths themselves, with a base open in part limited as in the strong relaxation."""
    network, total = problem.network, 0.0
    for probability, blocked in zip(problem.scenarios.probability, problem.scenarios.blocked(network), strict=True):
        solver = pywraplp.Solver.CreateSolver("GLOP")
        flow = np.array([solver.NumVar(0, 0 if closed else np.inf, "") for closed in blocked])
        short = [solver.NumVar(0, np.inf, "") for _ in demand]
        for site, wanted in enumerate(demand):
            solver.Add(sum(flow[network.path_site == site], short[site]) >= wanted)
        for base, part in enumerate(share):
            own = network.path_base == base
            solver.Add(solver.Sum(flow[own]) <= part * problem.recourse.capacity[base, 0])
            for site, wanted in enumerate(demand):
                solver.Add(solver.Sum(flow[own & (network.path_site == site)]) <= part * wanted)
        solver.Minimize(solver.Sum([*(flow * network.path_cost), *(short * network.penalty)]))
        assert solver.Solve() == solver.OPTIMAL
        total += probability * solver.Objective().Value()
    return total


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_agrees_with_glop(seed):
    rng = np.random.default_rng(seed)
    problem = problem_of(tiny_instance(seed, bases=6, sites=8, scenarios=3), {})
    share = rng.choice([0, 1, 1, 1e-9, 0.5, rng.random()] if seed % 2 else [0.0, 1.0], 6)
    demand = problem.demands(0).at(rng.random(8))
    supply = problem.recourse.supply(Setup(share[:, None], np.zeros((6, 1))), demand)
    assert supply.expected_cost == pytest.approx(glop_cost(problem, share, demand), rel=1e-6)
    parts = supply.transport_cost() + supply.shortage_cost()
    assert problem.recourse.probability @ parts == pytest.approx(supply.expected_cost)


@pytest.mark.parametrize("seed", range(20))
def test_raising_sites_one_by_one_costs_the_same_as_starting_afresh(seed):
    problem = problem_of(*lopsided(seed, bases=5, sites=7))
    demands, is_open = problem.demands(0), Setup.of(problem.network, np.arange(5) != seed % 5)
    order = np.random.default_rng(seed).permutation(7)
    nominal = problem.recourse.supply(is_open, demands.nominal)
    extra = nominal.extra_costs(order, demands.deviation[order])
    for count, cost in enumerate(nominal.expected_cost + np.cumsum(extra), 1):
        afresh = problem.recourse.supply(is_open, demands.at(np.isin(np.arange(7), order[:count])))
        assert cost == pytest.approx(afresh.expected_cost, rel=1e-9)


def test_capped_penalties_change_no_cost_within_the_total_and_some_beyond():
    lowered = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        problem = problem_of(crowded(seed), {})
        demands, sites = problem.demands(0), np.arange(7)
        nominal = problem.recourse.supply(Setup.of(problem.network, rng.random(4) < 0.9), demands.nominal)
        total = rng.uniform(0.05, 0.5) * demands.deviation.sum()
        in_place = demands.deviation * rng.uniform(0, 0.3, 7) * (seed % 2)
        capped = nominal.capped(sites, demands.deviation, total, in_place)
        for amounts in total * rng.dirichlet(np.full(7, 0.3), 20) + in_place * (rng.random((20, 7)) < 0.8):
            assert capped.extra_costs(sites, amounts) == pytest.approx(nominal.extra_costs(sites, amounts), abs=1e-8)
        beyond = [supply.raised(sites, demands.deviation).expected_cost for supply in (capped, nominal)]
        lowered += beyond[0] < 0.99 * beyond[1]
    assert lowered > 15


@pytest.mark.parametrize("seed", range(30))
def test_the_simplex_method_from_any_prices_agrees_with_shortest_paths_and_its_cut_is_exact(seed):
    rng = np.random.default_rng(seed)
    problem = problem_of(*case_with(PARTS, seed, rerouted=seed % 2 == 1, bases=5))
    network, recourse = problem.network, problem.recourse
    whole = Setup.of(network, rng.integers(network.sizes.count + 1), rng.choice([0.0, 3, 20], (5, 2)))
    start = rng.choice([0.0, 5, 200], (3, len(recourse.links.source_base)))
    demand = problem.demands(0).at(rng.random(3))
    for setup in (Setup(whole.share * rng.random((5, 1)), whole.stock), whole):
        supply = recourse.supply(setup, demand, start)
        assert supply.cost == pytest.approx(recourse.canonical_supply(setup, demand).cost, rel=1e-9)
    cut = supply.cut(supply.prices.highest)
    held = whole.stock * whole.share[:, :1]
    value = cut.constant - (cut.saving * whole.share).sum() - (cut.stock_value * held).sum()
    assert value == pytest.approx(supply.expected_cost, rel=1e-9, abs=1e-9)
