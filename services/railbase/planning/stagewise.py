"""The master, solved a stage at a time, for when it is too hard as one MILP.

A search tree for the whole plan grows as the product of the trees for its stages. With a charge on each level in each
stage, in place of the rules that tie the stages together, each stage chooses on its own, and their values add up to a
lower bound (Geoffrion, 1974). The best charges are the duals of a linear program that mixes each stage's choices
(Dantzig and Wolfe, 1960), kept within a box (Marsten, Hogan and Blankenship, 1975). That bound is seldom short of the
optimum. A `shortlist` closes what is left, where the stages' choices can be listed. Beyond that, the plans are split in
two by one base's size in one stage.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.relaxation import Relaxation
from railbase.network import Floats, Ints
from railbase.planning.candidates import Candidates
from railbase.planning.listing import Listed, Scope, Terms
from railbase.planning.master import BEST_PLAN, Master
from railbase.planning.mixing import Mix, Mixing
from railbase.planning.rules import Rules
from railbase.planning.shortlist import Shortlist
from railbase.planning.stage_choices import StageChoices
from railbase.planning.tuning import TUNING
from railbase.supply.threads import side_by_side

Value = TypeVar("Value")


@dataclass(eq=False)
class _Part:
    """The plans that some rules allow."""

    rules: Rules
    charges: Floats  # [stage, base, level], the best known
    bound: float  # proven
    attempts: int = 0  # at its bound
    within_reach: bool = False  # whether its last shortlist held every plan of interest

    def terms(self, charges: Floats | None = None) -> list[Terms]:
        charges = self.charges if charges is None else charges
        return [Terms(*each) for each in zip(charges, self.rules.smallest, self.rules.largest, strict=True)]


class Stagewise:
    """Costs are in the master's units inside, and in money outside."""

    def __init__(self, candidates: Candidates, master: Master, solver: str) -> None:
        """`master` must have been relaxed: its duals are the first charges."""
        rules, stages, gap = candidates.rules, candidates.stages, candidates.incumbent.gap
        network, sizes = rules.network, rules.network.sizes
        self._candidates, self._rules, self._money, self._solver = candidates, rules, master.money, solver
        self._choices = [StageChoices(sizes, stage, master.money, BEST_PLAN / len(stages)) for stage in stages]
        self._parts = [_Part(rules, master.charges(), master.relaxation_bound() / master.money)]
        self._worth_threads = stages[0].is_slow or rules.stage_bits > TUNING.small_stage
        keeping = abs(np.diff(sizes.operating_cost)) + np.diff(sizes.build_cost) / network.weight.sum()
        scale = network.weight[:, None, None] * keeping / master.money
        self._box = TUNING.box * (scale + scale.mean()) + 1e-4
        self._nodes = min(TUNING.stage_nodes, max(100, TUNING.stage_work // sizes.capacity[:, 1:].size ** 2))
        self._tolerance = max(gap / 4, TUNING.first_tolerance)
        self._least_tolerance = gap / 4
        self._mix: Mix | None = None
        self._converged = False  # whether the charges came to rest at that mix
        self._has_listed = False  # whether the last try at a shortlist gave a bound
        self.stuck = False  # the solvers' precision is spent

    @classmethod
    def of(cls, candidates: Candidates, solver: str, clock: Clock) -> "Stagewise | None":
        """None if the relaxation could not be solved."""
        master = Master(candidates.rules, candidates.stages, candidates.least_cost())
        return None if master.relax(clock) is None else cls(candidates, master, solver)

    def advance(self, clock: Clock) -> None:
        """Work on the part with the lowest bound, and price the plans that it suggests."""
        candidates, incumbent = self._candidates, self._candidates.incumbent
        part, self._mix = min(self._parts, key=lambda part: part.bound), None
        for choices, size in zip(self._choices, candidates.best(), strict=True):
            choices.add(size)
        if not part.within_reach and (part.attempts or part.rules.stage_bits > TUNING.tiny_stage):
            with incumbent.timing("worst_case"):
                self._find_charges(part, clock)
        with incumbent.timing("master"):
            if shortlist := self._shortlist(part, clock):
                self._go_through(shortlist, part, clock)
            if not part.within_reach:
                self._price_known_plans(part, clock)
            if not shortlist:
                self._solve_stages(part, clock)
        incumbent.raise_floor(min(self._money * min(part.bound for part in self._parts), candidates.least_cost()))

    def _find_charges(self, part: _Part, clock: Clock) -> None:
        """Improve them as far as searches can tell."""
        # The first bound is a rough one, so that there is one soon. A bound from lists is cheap to try again.
        effort = min(TUNING.settlings, 1 + part.attempts + len(self._parts) // 2)
        for _ in range(1 if self._has_listed else effort):
            self._generate_columns(part, clock)
            self._settle(part, effort**2 * TUNING.settling_cuts, clock)
            if self._mix is None or self._value(part, part.charges) > self._mix.cost * (1 - 2 * self._tolerance):
                break

    def _settle(self, part: _Part, cuts: int, clock: Clock) -> None:
        """Only as finely as it takes to secure most of what the charges promise."""
        tolerance = max(self._tolerance, (self._value(part, part.charges) - part.bound) / BEST_PLAN / 4)
        self._in_each_stage(lambda choices, terms: choices.settle(terms, tolerance, cuts, clock), part.terms())

    def _price_known_plans(self, part: _Part, clock: Clock) -> None:
        """The cheapest that the stages' best choices make up."""
        terms, best = replace(part, rules=self._rules).terms(), self._candidates.best()
        for _ in range(TUNING.alternatives):
            plan = self._mixing(self._rules, terms).cheapest_plan(self._solver, clock)
            if not self._candidates.price(plan, clock):
                break
        if self._candidates.best() is not best:
            self._candidates.polish(clock)

    def _shortlist(self, part: _Part, clock: Clock) -> Shortlist | None:
        """The choices of all plans that may beat the best, or else of the cheapest. None if they are too many."""

        def lists(width: float, most: int, work: int = TUNING.full_listing) -> list[Listed]:
            scope = Scope(width, most, work)
            found = self._in_each_stage(lambda choices, terms: choices.listed(terms, scope, clock), part.terms())
            return list(filter(None, found)) if all(found) else []

        part.within_reach = False
        best = lists(0.0, 2, TUNING.longest_listing if self._has_listed else TUNING.full_listing)
        self._has_listed = bool(best)
        if not best or (rest := self._money * self._rest(part)) == -np.inf:
            return None
        least = rest + sum(listed.least for listed in best)
        width = max(0.0, self._candidates.least_cost() - least)
        near = best if part.rules.stage_bits <= TUNING.tiny_stage else lists(width, TUNING.listed // 10 + 2) or best
        reach = min(listed.limit - listed.least for listed in near)
        if near is best or width / 3 < reach < 0.99 * width:  # lists ten times as long reach about twice as far
            near = lists(width, TUNING.listed) or near
        return Shortlist(part.rules, self._candidates.stages, near, self._money * part.charges, rest)

    def _go_through(self, shortlist: Shortlist, part: _Part, clock: Clock) -> None:
        """Price its cheapest plan until that adds no cut. Split the part if better charges would not close the gap."""
        candidates, charged = self._candidates, shortlist.bound / self._money
        while not clock.expired and candidates.price(shortlist.cheapest(candidates.wanted()), clock):
            pass
        wanted = candidates.wanted() / self._money
        if shortlist.bound / self._money <= part.bound:
            self._tolerance = max(self._least_tolerance, self._tolerance / 2)
        part.bound, part.attempts = max(part.bound, shortlist.bound / self._money), part.attempts + 1
        part.within_reach = shortlist.reach >= candidates.wanted() and not shortlist.gave_up
        self.stuck = part.attempts > TUNING.most_attempts
        self._tighten_tolerance(wanted)
        mix = self._mix if self._converged else None
        if mix and not part.within_reach and wanted - part.bound > 1.5 * (mix.cost - charged):
            self._split(part, mix, clock)

    def _solve_stages(self, part: _Part, clock: Clock) -> None:
        """A MILP for each, unless the charges fall so far short that the part is split."""
        mix, wanted = self._mix, self._candidates.wanted() / self._money
        if mix is None:
            self.stuck, part.attempts = part.attempts > 0 and not clock.expired, part.attempts + 1
            return
        # No charges give more than the mix costs. A new part has its parent's bound, and needs no MILP to be split.
        to_gain = mix.cost - part.bound if part.attempts or len(self._parts) == 1 else 0.0
        if to_gain < min(2 * (wanted - mix.cost), TUNING.sure_gain * wanted) and self._split(part, mix, clock):
            return

        def least_value(choices: StageChoices, terms: Terms) -> milp.Solution:
            return choices.least_value(terms, self._solver, self._tolerance, self._nodes, clock)

        solutions = side_by_side(least_value, self._choices, part.terms())
        part.bound = max(part.bound, self._rest(part) + sum(solution.bound for solution in solutions))
        part.attempts += 1
        if any(solution.status == "stopped" for solution in solutions):
            self._nodes *= 3
        else:
            self.stuck = part.attempts > TUNING.most_attempts
        self._tighten_tolerance(mix.cost)

    def _tighten_tolerance(self, aim: float) -> None:
        gap = 1 - min(part.bound for part in self._parts) / (aim or 1.0)
        self._tolerance = min(self._tolerance, max(self._least_tolerance, gap / 16))

    def _split(self, part: _Part, mix: Mix, clock: Clock) -> bool:
        """By the level that the mix is least sure of. Returns whether there was one."""
        sizes, share = self._rules.network.sizes, mix.share
        doubt = np.minimum(share, 1 - share) * (sizes.reached(part.rules.largest) > sizes.reached(part.rules.smallest))
        if doubt.max() <= 1e-3:
            return False
        stage, base, level = map(int, np.unravel_index((doubt * self._box).argmax(), doubt.shape))
        smallest, largest = part.rules.smallest.copy(), part.rules.largest.copy()
        # A base that cannot close is never smaller later.
        for_good = not self._rules.network.sizes.can_close[base]
        later, earlier = slice(stage, None if for_good else stage + 1), slice(0 if for_good else stage, stage + 1)
        smallest[later, base] = smallest[later, base].clip(level + 1)
        largest[earlier, base] = largest[earlier, base].clip(0, level)
        self._parts.remove(part)
        for rules in (replace(part.rules, smallest=smallest), replace(part.rules, largest=largest)):
            if self._may_allow_a_plan(rules, clock):
                self._parts.append(_Part(rules, part.charges, part.bound))
        return True

    def _may_allow_a_plan(self, rules: Rules, clock: Clock) -> bool:
        if (rules.smallest > rules.largest).any():
            return False
        program = milp.Program()
        rules.add_plan(program, self._money)
        settings = milp.SolverSettings(self._solver, gap=0.5, node_limit=100)
        return milp.solve(program, settings, clock).status != "infeasible"

    def _generate_columns(self, part: _Part, clock: Clock) -> None:
        """Mix the choices, and look for better ones halfway to the mix's duals (Wentges, 1997), until the two agree."""

        def explore(choices: StageChoices, terms: Terms) -> None:
            choices.explore(terms, self._tolerance, clock)

        def tighten(choices: StageChoices, sizes: Ints) -> int:
            return sum(choices.stage.tighten(size, self._tolerance, clock) for size in sizes if not clock.expired)

        self._in_each_stage(explore, part.terms())
        self._converged = False
        rest, mixing = self._rest(part), self._mixing(part.rules, part.terms())
        box, widenings, wanted = self._box, TUNING.widenings, self._candidates.wanted() / self._money
        for _ in range(TUNING.mixings):
            mix = self._mix = None if clock.expired else mixing.cheapest_mix(part.terms(), box)
            if mix is None or (value := self._value(part, part.charges, rest)) > wanted * (1 + self._tolerance):
                return
            if value > mix.cost * (1 - self._tolerance):
                if any(self._in_each_stage(tighten, mix.used)):
                    continue
                if not (widenings and mix.held.any()):
                    self._converged = True
                    return
                # There may be little to gain only because the box is small.
                box, widenings = np.where(mix.held, 4 * box, box), widenings - 1
                continue
            trial, trial_rest = (part.charges + mix.charges) / 2, (rest + mix.rest) / 2
            self._in_each_stage(explore, part.terms(trial))
            if self._value(part, trial, trial_rest) > self._value(part, part.charges, rest):
                part.charges, rest = trial, trial_rest

    def _mixing(self, rules: Rules, terms: list[Terms]) -> Mixing:
        return Mixing(rules, self._choices, terms, self._candidates.best(), self._money)

    def _in_each_stage(self, work: Callable[..., Value], by_stage: Iterable[object]) -> list[Value]:
        if self._worth_threads:
            return side_by_side(work, self._choices, by_stage)
        return list(map(work, self._choices, by_stage))

    def _value(self, part: _Part, charges: Floats, rest: float | None = None) -> float:
        """The bound at these charges, if no stage has a better choice than those known."""
        values = [
            choices.values(terms).min() for choices, terms in zip(self._choices, part.terms(charges), strict=True)
        ]
        return float(sum(values)) + (self._rest(part) if rest is None else rest)

    def _rest(self, part: _Part) -> float:
        """No plan's fixed cost, less its charges, is below this."""
        program = milp.Program()
        reached = part.rules.add_plan(program, self._money)
        program.cost[reached] -= part.charges
        relaxation = Relaxation(program)
        return -np.inf if relaxation.solve(np.inf) is None else relaxation.bound()
