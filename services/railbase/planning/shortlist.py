"""The cheapest plans among each stage's best choices, by dynamic programming (Sweeney and Tatham, 1976).

At given charges, a plan costs at least the bound of `stagewise` plus the *slack* of each of its choices: how far its
value is above the stage's least. So a plan that costs little more than that bound has only choices with little slack.
"""

import copy
import heapq
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railbase.network import Flags, Floats, Ints
from railbase.network.sizes import at_size
from railbase.planning.listing import Listed
from railbase.planning.rules import Rules
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.tuning import TUNING
from railbase.supply.compiled import compiled, compiled_step


class _Choices(NamedTuple):
    """One stage's, by rising slack."""

    sizes: Ints  # [choice, base]
    slack: Floats  # [choice]
    supply: Floats  # [choice], its cost by the cuts
    operating: Floats  # [choice]

    @property
    def own(self) -> Floats:
        """[2, choice]: its cost without building, and its slack."""
        return np.array([self.supply + self.operating, self.slack])

    def only(self, kept: Ints | Flags) -> "_Choices":
        return _Choices(self.sizes[kept], self.slack[kept], self.supply[kept], self.operating[kept])


class _Partial(NamedTuple):
    """The first stages of a plan."""

    least: float  # that a whole plan with them costs
    paid: float
    picked: tuple[int, ...]  # by stage, a place among its choices


class Shortlist:
    """No plan costs less than `reach`, by the cuts, unless all its choices are listed. None is below `bound`."""

    def __init__(
        self, rules: Rules, stages: Sequence[StageCuts], lists: Sequence[Listed], charges: Floats, rest: float
    ) -> None:
        """No plan's fixed cost, less its `charges[stage, base, level]`, is below `rest`."""
        network, sizes = rules.network, rules.network.sizes
        self._rules, self._stages, self._cuts_seen = rules, stages, [len(stage.cuts) for stage in stages]
        least = [listed.least for listed in lists]
        self.bound = self._charged_bound = rest + sum(least)
        width = min(listed.limit - value for listed, value in zip(lists, least, strict=True))
        self._choices = []
        for weight, listed, charge, value in zip(network.weight, lists, charges, least, strict=True):
            supply = listed.values - np.einsum("cbl,bl->c", sizes.reached(listed.sizes), charge)
            operating = weight * at_size(sizes.operating_cost, listed.sizes).sum(axis=1)
            self._choices.append(_Choices(listed.sizes, listed.values - value, supply, operating))
        self.reach = self._limit = self.bound + _affordable([choices.slack for choices in self._choices], width)
        self._front: Shortlist | None = None
        self._is_front = False
        self.gave_up = False  # the rules forbid too many of the cheapest plans
        self._start = _Choices(sizes.initial[None], *np.zeros((3, 1)))
        # [base, size before, size]. Only the search for whole plans knows whether a base was open earlier still.
        before, size = np.indices((sizes.levels + 1,) * 2)
        building = np.where(size < before, np.inf, sizes.build_cost[:, size] - sizes.build_cost[:, before])
        building[sizes.can_close, :, 0] = 0.0
        building[sizes.initial > 0, 0, 1:] = np.inf
        self._building = np.ascontiguousarray(building)

    def cheapest(self, limit: float) -> Ints | None:
        """The allowed plan that the cuts now take for cheapest, if it costs less than `limit`. It also sets `bound`."""
        self._limit = min(self._limit, limit)
        while True:
            if self._front and self._front.bound < min(self._front.reach, self._limit):
                plan = self._front.cheapest(self._limit)
                self.bound, self.gave_up = max(self.bound, self._front.bound), self._front.gave_up
                if plan is not None or self.gave_up:
                    return plan
            self._take_in_cuts()
            ahead, through = self._narrow()
            self._front = self._front_of(through)
            if self._front is None:
                return self._search(ahead)

    def _front_of(self, through: list[Floats]) -> "Shortlist | None":
        """The few choices that are in the cheapest plans, if there are many more. Those are quicker to go through."""
        if self._is_front:
            return None
        long = [np.partition(costs, TUNING.front)[TUNING.front] for costs in through if len(costs) > 2 * TUNING.front]
        if not long or (reach := min(long)) <= self.bound:
            return None
        front = copy.copy(self)
        front._choices = [choices.only(costs < reach) for choices, costs in zip(self._choices, through, strict=True)]
        front._cuts_seen, front._front, front._is_front = list(self._cuts_seen), None, True
        front.reach = front._limit = reach
        return front

    def _search(self, ahead: list[Floats]) -> Ints | None:
        """Best first, for the plan itself: only this knows all the rules."""
        queue = [_Partial(self.bound, 0.0, ())]
        for _ in range(TUNING.partial_plans):
            if not queue:
                self.bound = max(self.bound, self._limit)
                return None
            partial = heapq.heappop(queue)
            self.bound = max(self.bound, min(partial.least, self._limit))
            if len(partial.picked) < len(ahead):
                for longer in self._extended(partial, ahead[len(partial.picked)]):
                    heapq.heappush(queue, longer)
            elif self._rules.allows(plan := self._sizes(partial)[1:]):
                return plan
            if len(queue) > TUNING.queued_plans:
                break
        self.gave_up = True
        return None

    def _sizes(self, partial: _Partial) -> Ints:
        """[1 + stage, base], starting with what stands before the plan."""
        picked = (choices.sizes[choice] for choices, choice in zip(self._choices, partial.picked, strict=False))
        return np.array([*self._start.sizes, *picked])

    def _extended(self, partial: _Partial, ahead: Floats) -> Iterator[_Partial]:
        stage, plan, building = len(partial.picked), self._sizes(partial), self._building.copy()
        building[(plan[-1] == 0) & plan.any(axis=0), 0, 1:] = np.inf
        choices = self._choices[stage]
        spending = at_size(building[np.arange(len(building)), plan[-1]], choices.sizes).sum(axis=1)
        possible = np.flatnonzero((spending < np.inf) & (spending <= self._rules.build_budget[stage]))
        paid = partial.paid + choices.supply[possible] + choices.operating[possible]
        paid += self._rules.network.build_weight[stage] * spending[possible]
        least = paid + ahead[possible]
        for index in np.flatnonzero(least < self._limit).tolist():
            yield _Partial(least[index], paid[index], (*partial.picked, int(possible[index])))

    def _take_in_cuts(self) -> None:
        for index, (stage, choices) in enumerate(zip(self._stages, self._choices, strict=True)):
            cuts, new = stage.cuts, slice(self._cuts_seen[index], None)
            savings = cuts.savings[new].reshape(-1, len(self._building), self._rules.network.sizes.levels)
            _raise_costs(choices, cuts.constants[new], savings)
            order = np.argsort(choices.slack, kind="stable")
            self._choices[index] = choices.only(order[choices.slack[order] < self._limit - self._charged_bound])
            self._cuts_seen[index] = len(cuts)

    def _narrow(self) -> tuple[list[Floats], list[Floats]]:
        """Drop the choices that are in no plan below the limit.

        Returns by stage, for each [choice], the least cost of the stages after it and of a whole plan with it.
        """
        rules, width, stages = self._rules, self._limit - self._charged_bound, [self._start, *self._choices]

        def step(stage: int, sizes: Ints, totals: Floats, to: _Choices, building: Floats) -> Floats:
            weight, budget = rules.network.build_weight[stage], rules.build_budget[stage]
            return _step(sizes, np.ascontiguousarray(totals), to, building, weight, budget, width)

        behind = [np.zeros((2, 1))]  # by stage, the least cost and the least slack of the stages before [choice]
        for stage, (before, choices) in enumerate(pairwise(stages)):
            behind.append(step(stage, before.sizes, behind[-1] + before.own, choices, self._building))
        backwards = np.ascontiguousarray(self._building.transpose(0, 2, 1))
        after, ahead, through = np.zeros(behind[-1].shape), [], []
        for stage, (before, choices) in reversed(list(enumerate(pairwise(stages)))):
            cost, slack = behind[stage + 1] + choices.own + after
            kept = (cost < self._limit) & (slack < width)
            self._choices[stage] = choices.only(kept)
            ahead.append(after[0, kept])
            through.append(cost[kept])
            after = step(stage, choices.sizes[kept], (choices.own + after)[:, kept], before, backwards)
        return ahead[::-1], through[::-1]


def _affordable(slacks: list[Floats], width: float) -> float:
    """The `width`, or less where too many pairs of choices in one stage and the next have less slack together."""
    for _ in range(50):
        if sum(np.searchsorted(later, width - slack).sum() for slack, later in pairwise(slacks)) <= TUNING.listed_pairs:
            return width
        width *= 0.85
    return 0.0


@compiled
def _raise_costs(choices: _Choices, constants: Floats, savings: Floats) -> None:
    for choice, size in enumerate(choices.sizes):
        for cut, cost in enumerate(constants):
            for base in range(len(size)):
                for level in range(size[base]):
                    cost -= savings[cut, base, level]
            if cost > choices.supply[choice]:
                choices.slack[choice] += cost - choices.supply[choice]
                choices.supply[choice] = cost


@compiled
def _step(
    sizes: Ints, totals: Floats, to: _Choices, building: Floats, weight: float, budget: float, width: float
) -> Floats:
    """[2, choice of `to`]: among the `sizes` that lead there, the least total cost with building, and least slack."""
    cost, slack, least = totals[0], totals[1], np.full((2, len(to.slack)), np.inf)
    for one in range(len(sizes)):
        for other in range(len(to.slack)):
            if slack[one] + to.slack[other] >= width:
                break
            spending = _spending(building, sizes, one, to.sizes, other)
            if spending < np.inf and spending <= budget:
                least[0, other] = min(least[0, other], cost[one] + weight * spending)
                least[1, other] = min(least[1, other], slack[one])
    return least


@compiled_step
def _spending(building: Floats, sizes: Ints, one: int, others: Ints, other: int) -> float:
    spending = 0.0
    for base in range(len(building)):
        spending += building[base, sizes[one, base], others[other, base]]
        if spending == np.inf:
            break
    return spending
