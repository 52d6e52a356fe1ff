"""The program that mixes each stage's known choices into a plan (Dantzig and Wolfe, 1960), in the master's units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.milp.relaxation import Relaxation
from railbase.network import Flags, Floats, Ints
from railbase.planning.listing import Terms
from railbase.planning.master import LEAN_SCIP
from railbase.planning.rules import Rules, sizes_in
from railbase.planning.stage_choices import StageChoices
from railbase.planning.tuning import TUNING


class Mix(NamedTuple):
    """The cheapest mix of the known choices."""

    cost: float
    share: Floats  # [stage, base, level]
    used: list[Ints]  # by stage, the choices in it as [choice, base]
    charges: Floats  # its duals
    rest: float  # what the bound at those charges has beside the stages' values
    held: Flags  # [stage, base, level]: the box keeps that charge from going further


class Mixing:
    """It starts with each stage's best choices on its `terms`, and those of `plan`. It is solved in one way only."""

    def __init__(
        self, rules: Rules, choices: Sequence[StageChoices], terms: Sequence[Terms], plan: Ints, money: float
    ) -> None:
        self._choices, self._program = choices, milp.Program()
        program = self._program
        self._reached = rules.add_plan(program, money, ordered=False)
        self._link = program.rows(self._reached.shape, lower=0, upper=0)  # ties the levels reached to the choices
        self._whole = program.rows(len(choices), lower=1, upper=1)  # each stage's weights add up to 1
        program.add(self._link, self._reached)
        self._taken: list[Ints] = []  # by stage, places among its choices
        self._weights: list[Ints] = []  # their variables
        for stage, (known, own) in enumerate(zip(choices, terms, strict=True)):
            values = known.values(own)
            values[(known.sizes == plan[stage]).all(axis=1) & np.isfinite(values)] = values.min() - 1
            kept = np.argsort(values, kind="stable")[: min(TUNING.columns, np.isfinite(values).sum())]
            weights = program.variables(len(kept), cost=known.costs()[kept])
            program.add(self._whole[stage], weights)
            program.add(self._link[stage].ravel(), weights[:, None], -known.reached[kept])
            self._taken.append(kept)
            self._weights.append(weights)
        self._seen = [len(known.sizes) for known in choices]
        self._relaxation: Relaxation | None = None

    def cheapest_plan(self, solver: str, clock: Clock) -> Ints | None:
        """With one choice in each stage."""
        program = self._program
        program.lower[self._reached], program.upper[self._reached] = 0, 1
        values = milp.solve(program, milp.SolverSettings(solver, 1e-6, None, 500, LEAN_SCIP), clock).values
        return None if values is None else sizes_in(values[self._reached])

    def cheapest_mix(self, terms: Sequence[Terms], box: Floats) -> Mix | None:
        """With duals within `box` of the terms' charges, and the best choices that have been found since last time."""
        program, charges = self._program, np.array([own.charge for own in terms])
        if self._relaxation is None:
            # The choices keep their own bounds. Freed of them here, the duals leave all slack to the stages.
            program.lower[self._reached], program.upper[self._reached] = -np.inf, np.inf
            self._outside = program.variables((2, *charges.shape))
            program.add(self._link, self._outside, np.array([1, -1])[:, None, None, None])
            self._relaxation = Relaxation(program, primal=True)
        relaxation = self._relaxation
        relaxation.set_costs(self._outside, np.array([box + charges, box - charges]))
        for stage, (known, own) in enumerate(zip(self._choices, terms, strict=True)):
            relaxation.set_costs(self._weights[stage], known.costs()[self._taken[stage]])
            self._take_in(relaxation, stage, own)
        if (values := relaxation.solve(np.inf)) is None:
            return None
        cost, prices = float(program.cost @ values), relaxation.prices
        used = [
            known.sizes[taken[values[weights] > 1e-6]]
            for known, taken, weights in zip(self._choices, self._taken, self._weights, strict=True)
        ]
        held = values[self._outside].sum(axis=0) > 1e-6
        return Mix(cost, values[self._reached], used, prices[self._link], cost - prices[self._whole].sum(), held)

    def _take_in(self, relaxation: Relaxation, stage: int, terms: Terms) -> None:
        known, taken = self._choices[stage], self._taken[stage]
        values = known.values(terms)
        wanted = np.arange(len(values)) >= self._seen[stage]
        wanted[np.argsort(values, kind="stable")[: TUNING.columns]] = True
        wanted[taken] = False
        new, self._seen[stage] = np.flatnonzero(wanted & np.isfinite(values)), len(values)
        rows = np.append(self._link[stage], self._whole[stage])
        coefficients = np.column_stack([-known.reached[new], np.ones(len(new))])
        self._weights[stage] = np.append(
            self._weights[stage], relaxation.add_columns(rows, coefficients, known.costs()[new])
        )
        self._taken[stage] = np.append(taken, new)
