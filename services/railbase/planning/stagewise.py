"""The master, solved a stage at a time, for when it is too hard as one MILP.

A search tree for the whole plan grows as the product of the trees for its stages. With a charge on each level in each
stage, in place of the rules that tie the stages together, each stage chooses on its own, and their values add up to a
lower bound (Geoffrion, 1974). The best charges are the duals of a linear program that mixes each stage's choices
(Dantzig and Wolfe, 1960), kept within a box (Marsten, Hogan and Blankenship, 1975). That bound is seldom short of the
optimum. Where it is, the plans are split in two by one base's size in one stage.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.mpsolver import Relaxation
from railbase.network import Floats, Ints
from railbase.planning.master import BEST_PLAN, LEAN_SCIP, Master
from railbase.planning.rules import Rules, sizes_in
from railbase.planning.stage_choices import StageChoices, Terms
from railbase.planning.stage_cuts import StageCuts
from railbase.planning.tuning import TUNING
from railbase.supply.threads import side_by_side


@dataclass(eq=False)
class _Part:
    """The plans that some rules allow."""

    rules: Rules
    charges: Floats  # [stage, base, level], the best known
    bound: float  # proven
    attempts: int = 0  # at its bound

    def terms(self, charges: Floats | None = None) -> list[Terms]:
        charges = self.charges if charges is None else charges
        return [Terms(*each) for each in zip(charges, self.rules.smallest, self.rules.largest, strict=True)]


class _Mix(NamedTuple):
    """The cheapest mix of the known choices."""

    cost: float
    share: Floats  # [stage, base, level]
    used: list[Ints]  # by stage, the choices in it as [choice, base]
    charges: Floats  # its duals
    rest: float  # what the bound at those charges has beside the stages' values


class Stagewise:
    """Costs are in the master's units inside, and in money outside."""

    def __init__(self, rules: Rules, stages: Sequence[StageCuts], master: Master, solver: str, gap: float) -> None:
        """`master` must have been relaxed: its duals are the first charges."""
        network, sizes = rules.network, rules.network.sizes
        self._rules, self._stages, self._money, self._solver = rules, stages, master.money, solver
        self._choices = [StageChoices(sizes, stage, master.money, BEST_PLAN / len(stages)) for stage in stages]
        self._parts = [_Part(rules, master.charges(), master.relaxation_bound() / master.money)]
        keeping = abs(np.diff(sizes.operating_cost)) + np.diff(sizes.build_cost) / network.weight.sum()
        scale = network.weight[:, None, None] * keeping / master.money
        self._box = TUNING.box * (scale + scale.mean()) + 1e-4
        self._nodes = min(TUNING.stage_nodes, max(100, TUNING.stage_work // sizes.capacity[:, 1:].size ** 2))
        self._tolerance = max(gap / 4, TUNING.first_tolerance)
        self._least_tolerance = gap / 4
        self._mix: _Mix | None = None
        self._best_plan = rules.least_plan
        self.stuck = False  # the solvers' precision is spent

    @property
    def bound(self) -> float:
        return self._money * min(part.bound for part in self._parts)

    def find_charges(self, best_plan: Ints, clock: Clock) -> None:
        """Improve the charges of the part with the lowest bound, as far as searches can tell."""
        self._best_plan = best_plan
        for choices, size in zip(self._choices, best_plan, strict=True):
            choices.add(size)
        part = self._lowest
        # The first bound is a rough one, so that there is one soon.
        effort = min(TUNING.settlings, 1 + part.attempts + len(self._parts) // 2)
        for _ in range(effort):
            self._generate_columns(part, clock)
            side_by_side(
                lambda choices, terms: choices.settle(terms, self._tolerance, effort * TUNING.settling_cuts, clock),
                self._choices,
                part.terms(),
            )
            if self._mix is None or self._value(part, part.charges) > self._mix.cost * (1 - 2 * self._tolerance):
                break

    def best_known_plan(self, clock: Clock) -> Ints | None:
        """The cheapest plan that the stages' best choices make up."""
        program, reached, *_ = self._mixing_program(replace(self._lowest, rules=self._rules), boxed=False)
        values = milp.solve(program, milp.SolverSettings(self._solver, 1e-6, None, 500, LEAN_SCIP), clock).values
        return None if values is None else sizes_in(values[reached])

    def raise_bound(self, wanted: float, clock: Clock) -> None:
        """Work on the part with the lowest bound, towards `wanted`: split it if its charges fall too far short."""
        part, mix, wanted = self._lowest, self._mix, wanted / self._money
        if mix is None:
            self.stuck = not clock.expired
            return
        sizes = self._rules.network.sizes
        free = sizes.reached(part.rules.largest) > sizes.reached(part.rules.smallest)
        doubt = np.minimum(mix.share, 1 - mix.share) * free
        # No charges give more than the mix costs. A new part has its parent's bound, and needs no MILP to be split.
        to_gain = mix.cost - part.bound if part.attempts or len(self._parts) == 1 else 0.0
        if doubt.max() > 1e-3 and wanted - mix.cost > to_gain / 2:
            self._split(part, np.unravel_index((doubt * self._box).argmax(), doubt.shape), clock)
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
        self._tolerance = min(self._tolerance, max(self._least_tolerance, (mix.cost - part.bound) / mix.cost / 16))

    @property
    def _lowest(self) -> _Part:
        return min(self._parts, key=lambda part: part.bound)

    def _split(self, part: _Part, at: tuple[np.intp, ...], clock: Clock) -> None:
        stage, base, level = map(int, at)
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

        def tighten(stage: StageCuts, sizes: Ints) -> int:
            return sum(stage.tighten(size, self._tolerance, clock) for size in sizes if not clock.expired)

        side_by_side(explore, self._choices, part.terms())
        rest = self._rest(part)
        for _ in range(TUNING.mixings):
            mix = self._mix = None if clock.expired else self._cheapest_mix(part)
            if mix is None:
                return
            if self._value(part, part.charges, rest) > mix.cost * (1 - self._tolerance):
                if not any(side_by_side(tighten, self._stages, mix.used)):
                    return
                continue
            trial, trial_rest = (part.charges + mix.charges) / 2, (rest + mix.rest) / 2
            side_by_side(explore, self._choices, part.terms(trial))
            if self._value(part, trial, trial_rest) > self._value(part, part.charges, rest):
                part.charges, rest = trial, trial_rest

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

    def _cheapest_mix(self, part: _Part) -> _Mix | None:
        program, reached, link, whole, columns = self._mixing_program(part, boxed=True)
        relaxation = Relaxation(program)
        if (values := relaxation.solve(np.inf)) is None:
            return None
        cost, prices = float(program.cost @ values), relaxation.prices
        used = [sizes[values[weights] > 1e-6] for sizes, weights in columns]
        return _Mix(cost, values[reached], used, prices[link], cost - prices[whole].sum())

    def _mixing_program(
        self, part: _Part, *, boxed: bool
    ) -> tuple[milp.Program, Ints, Ints, Ints, list[tuple[Ints, Ints]]]:
        """With its levels reached, the rows that tie those to the choices, each stage's row that makes its weights
        whole, and each stage's choices with their weights."""
        program = milp.Program()
        reached = part.rules.add_plan(program, self._money, ordered=False)
        # The choices keep their own bounds. Freed of them here, the duals leave all slack to the stages' MILPs.
        program.lower[reached], program.upper[reached] = (-np.inf, np.inf) if boxed else (0, 1)
        link, whole = program.rows(reached.shape, lower=0, upper=0), program.rows(len(reached), lower=1, upper=1)
        program.add(link, reached)
        for sign in (1, -1) if boxed else ():
            program.add(link, program.variables(link.shape, cost=self._box + sign * part.charges), sign)
        columns = []
        for stage, (choices, terms) in enumerate(zip(self._choices, part.terms(), strict=True)):
            values = choices.values(terms)
            values[(choices.sizes == self._best_plan[stage]).all(axis=1) & np.isfinite(values)] = values.min() - 1
            kept = np.argsort(values, kind="stable")[: min(TUNING.columns, np.isfinite(values).sum())]
            weights = program.variables(len(kept), cost=choices.costs()[kept])
            program.add(whole[stage], weights)
            program.add(link[stage].ravel(), weights[:, None], -choices.reached[kept])
            columns.append((choices.sizes[kept], weights))
        return program, reached, link, whole, columns
