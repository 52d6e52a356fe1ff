"""A proven ceiling on one stage's worst-case cost, by branch and bound over the sites.

Cost is convex and supermodular in demand. So if the sites are raised one by one, in any order, each site's extra cost
is at least what it adds to any subset of the sites before it: the extra costs are a linear function lying above the
true cost. So is any average of such vectors, and its Gamma largest entries bound the worst case. The average of least
norm is the most even one, and gives the lowest bound for every Gamma.

Raising every site often causes a shortage that the budget never could, which would make the bound useless. So the
penalties are first capped at the highest prices that the budget can bring about.
"""

import heapq
import itertools
import math
from dataclasses import dataclass

import numpy as np

from railbase.clock import Clock
from railbase.network import Floats, Ints, Plan, Setup
from railbase.planning.tuning import TUNING
from railbase.planning.worst_case import Demands, climb, spend
from railbase.supply.compiled import compiled
from railbase.supply.recourse import Recourse, Supply


@dataclass(frozen=True, eq=False)
class _Branch:
    rise: Floats  # [site], of the sites already decided
    free: Ints  # the undecided sites, likeliest first
    budget: float  # what is left for them


class Proof:
    """Narrows `cost <= worst case <= ceiling` on request, until they are within the relative `tolerance`."""

    def __init__(self, recourse: Recourse, setup: Setup, demands: Demands, rise: Floats, tolerance: float) -> None:
        self._recourse, self._setup, self._demands, self._tolerance = recourse, setup, demands, tolerance
        self.rise, supply = climb(recourse, setup, demands, rise)
        self.cost = supply.expected_cost
        self._dropped = 0.0  # the highest bound among the branches given up
        self._branches: list[tuple[float, int, _Branch]] = []
        self._explored, self._cappings = 0, 0
        self._start: Supply | None = None  # at the nominal demand, with the penalties as capped so far
        self._ticket = itertools.count()
        if not demands.certain:
            value = demands.value(recourse.expected(supply.prices.marginal))
            order = np.argsort(-value, kind="stable")
            self._keep(math.inf, _Branch(np.zeros(len(rise)), order[demands.site_deviation[order] > 0], demands.gamma))

    @property
    def ceiling(self) -> float:
        return max(self.cost, self._dropped, -self._branches[0][0] if self._branches else 0.0)

    @property
    def finished(self) -> bool:
        return not self._branches or -self._branches[0][0] <= self._good_enough

    def advance(self, branches: int, clock: Clock, enough: float = 0.0) -> None:
        """Explore the branches with the highest bounds, until the ceiling is within a share `enough` of the cost.

        A first ceiling is found even if the clock has run out.
        """
        for _ in range(branches):
            rough = clock.expired
            if self.finished or self.ceiling <= self.cost * (1 + enough) or (rough and self.ceiling < math.inf):
                break
            nominal = self._nominal() if rough else self._capped_nominal()
            bound, _, branch = heapq.heappop(self._branches)
            self._explore(nominal, branch, -bound, clock)

    def _nominal(self) -> Supply:
        return self._recourse.supply(self._setup, self._demands.nominal)

    def _capped_nominal(self) -> Supply:
        """Capped once at first, and in one more way after each few branches."""
        supply, demands = self._start or self._nominal(), self._demands
        if self._cappings < len(TUNING.proof_moving) and self._explored >= TUNING.proof_patience * self._cappings:
            sites = np.flatnonzero(demands.site_deviation)
            supply = self._start = self._capped(supply, sites, demands.gamma, TUNING.proof_moving[self._cappings])
            self._cappings += 1
        return supply

    def _capped(self, supply: Supply, sites: Ints, budget: float, reach: float) -> Supply:
        """Of each deviation, only as much as `reach` times the least that the budget covers is free to move.

        The rest is taken to have risen where it is, so that less can gather at any one sink.
        """
        demands = self._demands
        deviation, sinks = demands.site_deviation[sites], demands.sinks_of(sites)
        last = np.sort(deviation)[-min(math.ceil(budget), len(sites))] if len(sites) else 0.0
        moving = np.ones(len(demands.site_deviation))  # share of each site's deviation
        moving[sites] = np.minimum(1.0, reach * last / deviation)
        total = float(spend(budget, deviation) @ (moving[sites] * deviation))
        in_place = (1 - moving[demands.network.sink_site[sinks]]) * demands.deviation[sinks]
        return supply.capped(sinks, min(1.0, budget) * demands.deviation[sinks], total, in_place)

    @property
    def _good_enough(self) -> float:
        return self.cost * (1 + self._tolerance)

    def _explore(self, nominal: Supply, branch: _Branch, bound: float, clock: Clock) -> None:
        demands, free, sink_site = self._demands, branch.free, self._demands.network.sink_site
        raised = demands.sinks_of(np.flatnonzero(branch.rise))
        start = nominal.raised(raised, branch.rise[sink_site[raised]] * demands.deviation[raised])
        step = min(1.0, branch.budget)
        if step == 0 or len(free) == 0:
            self._try(branch.rise, start.expected_cost)
            return
        self._explored += 1
        if self._explored > TUNING.proof_recapping and not clock.expired:
            start = self._capped(start, free, branch.budget, TUNING.proof_moving[1])
        picks = min(branch.budget / step, len(free))
        shares = spend(picks, -np.arange(len(free), dtype=float))  # by rank
        order, bounds = np.arange(len(free)), []
        extras = np.empty((TUNING.proof_orders, len(free)))
        for count in range(1, len(extras) + 1):
            sinks = demands.sinks_of(free[order])
            by_sink = start.extra_costs(sinks, step * demands.deviation[sinks])
            extra = np.bincount(sink_site[sinks], by_sink)[free[order]]
            extras[count - 1, order] = extra
            if (estimate := start.expected_cost + float(shares @ extra)) > self.cost * (1 + 1e-12):
                rise = branch.rise.copy()
                rise[free[order]] = step * shares
                self._try(rise, estimate)
            even = most_even(extras[:count])
            order = np.argsort(-even, kind="stable")
            linear_bound = start.expected_cost + float(shares @ even[order])
            if min(bound, linear_bound) <= self._good_enough:
                self._dropped = max(self._dropped, min(bound, linear_bound))
                return
            bounds.append(linear_bound)
            if clock.expired or (count > 2 and 4 * (bounds[-3] - linear_bound) < linear_bound - self._good_enough):
                break  # at this pace, more orders would not settle the branch
        unsettled = np.ptp(extras[:count], axis=0)[order]
        self._split(_Branch(branch.rise, free[order], branch.budget), even[order], unsettled, linear_bound, bound)

    def _split(self, branch: _Branch, extra: Floats, unsettled: Floats, linear_bound: float, bound: float) -> None:
        """Decide the sites that the linear bound decides, then branch on one more. Arrays follow `branch.free`."""
        step = min(1.0, branch.budget)
        picks = min(branch.budget / step, len(extra))
        whole = int(picks)
        fraction = round(picks - whole, 12)
        # With the last site that gets any budget as the threshold, a site's distance from it is what the bound loses
        # for each unit by which that site goes against its rank.
        threshold = extra[math.ceil(picks) - 1]
        chosen = np.arange(len(extra)) < whole
        least_move = np.where(chosen, 1 - fraction, fraction or 1.0)
        if_contrary = linear_bound - least_move * np.abs(extra - threshold)
        decided = if_contrary <= self._good_enough
        self._dropped = max(self._dropped, min(bound, if_contrary[decided].max(initial=0.0)))
        rise = branch.rise.copy()
        rise[branch.free[decided & chosen]] = step
        budget = branch.budget - step * np.count_nonzero(decided & chosen)

        pivot = np.argmax(np.where(decided, -np.inf, unsettled - np.abs(extra - threshold)))
        decided[pivot] = True
        for share in dict.fromkeys((1.0, fraction, 0.0)):
            if share * step <= budget + 1e-12:
                child = rise.copy()
                child[branch.free[pivot]] = share * step
                loss = max(0.0, extra[pivot] - threshold) * (1 - share) + max(0.0, threshold - extra[pivot]) * share
                left = max(0.0, round(budget - share * step, 12))
                self._keep(min(bound, linear_bound - loss), _Branch(child, branch.free[~decided], left))

    def _keep(self, bound: float, branch: _Branch) -> None:
        heapq.heappush(self._branches, (-bound, next(self._ticket), branch))

    def _try(self, rise: Floats, estimate: float) -> None:
        """Take `rise`, or something costlier near it, as the worst case if it beats the one in hand."""
        if estimate > self.cost:
            rise, supply = climb(self._recourse, self._setup, self._demands, rise)
            if supply.expected_cost > self.cost:
                self.rise, self.cost = rise, supply.expected_cost


@dataclass(frozen=True, eq=False)
class PlanProof:
    rise: Floats  # [stage, site], share of the deviation
    cost: float  # of the plan at that demand
    ceiling: float  # proven: no demand within the budget costs more


def prove_plan(
    recourse: Recourse, plan: Plan, gamma: Floats, branches: int, clock: Clock, tolerance: float = 0.0
) -> PlanProof:
    """A whole plan's worst case within `gamma[stage]`, after up to `branches` steps of proof in each stage."""
    network, proofs = plan.network, []
    for stage in range(network.stage_count):
        demands = Demands.of(network, stage, gamma[stage])
        proofs.append(Proof(recourse, plan.setup(stage), demands, demands.costliest(network.penalty), tolerance))
        proofs[-1].advance(branches, clock)
    return PlanProof(
        np.array([proof.rise for proof in proofs]),
        plan.fixed_cost + float(network.weight @ [proof.cost for proof in proofs]),
        plan.fixed_cost + float(network.weight @ [proof.ceiling for proof in proofs]),
    )


@compiled
def most_even(vectors: Floats) -> Floats:
    """The average of least norm among `vectors[vector, site]`, which have equal sums. Any weights give a valid bound.

    Weight moves from the worst vector in the average to the best of all (Mitchell, Demyanov and Malozemov, 1974).
    """
    count, sites = vectors.shape
    products, weights, even = np.zeros((count, count)), np.zeros(count), np.zeros(sites)
    mean = vectors[0].sum() / sites
    for one in range(count):
        for other in range(count):
            for site in range(sites):
                products[one, other] += (vectors[one, site] - mean) * (vectors[other, site] - mean)
    weights[0], slope = 1.0, products[0].copy()
    for _ in range(50 * count * count):
        best = worst = -1
        for one in range(count):
            best = one if best < 0 or slope[one] < slope[best] else best
            worst = one if weights[one] > 0 and (worst < 0 or slope[one] > slope[worst]) else worst
        curvature = products[best, best] - 2 * products[best, worst] + products[worst, worst]
        if curvature <= 0 or slope[worst] - slope[best] <= 1e-12 * products[0, 0]:
            break
        moved = min(weights[worst], (slope[worst] - slope[best]) / curvature)
        weights[worst], weights[best] = weights[worst] - moved, weights[best] + moved
        for one in range(count):
            slope[one] += moved * (products[best, one] - products[worst, one])
    for one in range(count):
        for site in range(sites):
            even[site] += weights[one] * vectors[one, site]
    return even
