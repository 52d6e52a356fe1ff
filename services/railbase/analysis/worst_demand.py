"""The demand within a budget that costs a given plan most."""

import math
from collections.abc import Iterator
from itertools import combinations, groupby

import numpy as np

from railbase.analysis.pricing import heed
from railbase.analysis.slip import Period, fixed_costs, periods
from railbase.clock import Clock
from railbase.network import Floats, Plan, Setup
from railbase.planning.proof import PlanProof, Proof
from railbase.planning.worst_case import Demands
from railbase.supply.recourse import Recourse

_TOLERANCE = 1e-7
_MOST_BRANCHES = 2000
_CLIMBS = 10


def worst_demand(
    recourse: Recourse, plan: Plan, gamma: Floats, cells: float, clock: Clock, delay: float = 0.0
) -> PlanProof:
    """Search and prove for each stage of the work in turn. `cells` bounds the effort, as for `affordable_branches`."""
    network, branches = recourse.network, max(1, affordable_branches(recourse, cells))
    cost = ceiling = fixed_costs(plan, delay).total
    rise = np.zeros((network.stage_count, len(network.site_ids)))
    for stage, overlaps in groupby(periods(network, delay), lambda period: period.work_stage):
        demands = Demands.of(network, stage, gamma[stage])
        rise[stage], worst, highest = _over_periods(recourse, plan, list(overlaps), demands, branches, clock)
        cost, ceiling = cost + worst, ceiling + highest
    return PlanProof(rise, cost, ceiling)


def stage_proof(
    recourse: Recourse, setup: Setup, demands: Demands, rise: Floats | None, branches: int, clock: Clock
) -> Proof:
    """One stage's worst case, searched from `rise[site]`, and after up to `branches` steps of proof."""
    start = demands.costliest(recourse.network.penalty) if rise is None else rise
    proof = Proof(recourse, setup, demands, start, _TOLERANCE)
    if branches:
        proof.advance(branches, clock)
    heed(clock)
    return proof


def affordable_branches(recourse: Recourse, cells: float) -> int:
    """Branches per stage that make this much work, counted in branches times stages times scenarios times routes."""
    network = recourse.network
    # Below some thousands of cells, a branch's time is all overhead.
    branch_cells = max(20_000, len(recourse.probability) * network.route_count)
    return min(_MOST_BRANCHES, int(cells / (network.stage_count * branch_cells)))


def _over_periods(
    recourse: Recourse, plan: Plan, overlaps: list[Period], demands: Demands, branches: int, clock: Clock
) -> tuple[Floats, float, float]:
    """One stage of the work has one rise, though late it may meet several stages' bases: the rise, cost and ceiling.

    The periods' own worst cases add up to a ceiling. Where they differ, every vertex is tried if there are few, and
    otherwise the search climbs from the costliest of them.
    """
    setups, weights = [plan.setup(period.stage) for period in overlaps], np.array([p.weight for p in overlaps])
    proofs = [stage_proof(recourse, setup, demands, None, branches, clock) for setup in setups]
    ceiling = float(weights @ [proof.ceiling for proof in proofs])
    if all(np.array_equal(proof.rise, proofs[0].rise) for proof in proofs):
        return proofs[0].rise, float(weights @ [proof.cost for proof in proofs]), ceiling

    def priced(rise: Floats) -> tuple[float, Floats, Floats]:
        heed(clock)
        supplies = [recourse.supply(setup, demands.at(rise)) for setup in setups]
        unit_cost = weights @ [recourse.expected(supply.prices.marginal) for supply in supplies]
        return float(weights @ [supply.expected_cost for supply in supplies]), rise, demands.costliest(unit_cost)

    sites, whole = np.count_nonzero(demands.site_deviation), int(demands.gamma)
    few = math.comb(sites, whole) * (sites - whole if demands.gamma > whole else 1) <= 4 * branches
    starts = _vertices(demands) if few else (proof.rise for proof in proofs)
    cost, rise, next_rise = max(map(priced, starts), key=lambda found: found[0])
    for _ in range(0 if few else _CLIMBS):
        if (found := priced(next_rise))[0] <= cost:
            break
        cost, rise, next_rise = found
    return rise, cost, cost if few else ceiling


def _vertices(demands: Demands) -> Iterator[Floats]:
    """Each `rise[site]` that spends the whole budget with at most one site raised in part."""
    sites, (whole, fraction) = np.flatnonzero(demands.site_deviation).tolist(), divmod(demands.gamma, 1)
    for chosen in combinations(sites, int(whole)):
        for partly in [[site] for site in sites if site not in chosen] if fraction else [[]]:
            rise = np.zeros(len(demands.site_deviation))
            rise[list(chosen)], rise[partly] = 1.0, fraction
            yield rise
