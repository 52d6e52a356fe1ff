"""What the algorithms solve: a network, its scenarios, the demand budgets and the planning rules."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railbase.instance.schema import Instance
from railbase.milp import Program
from railbase.network import Floats, Ints, Network, positions
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions
from railbase.planning.worst_case import Demands
from railbase.supply.recourse import Recourse

_BUDGET_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    scenarios: ScenarioSet
    gamma: Floats  # [stage], how many sites' demand may rise at once
    earliest: Ints  # [base], the first opening stage that the rules allow
    latest: Ints  # [base], the last; opening every base then is always an allowed plan
    build_budget: Floats  # [stage], infinite where there is none

    @classmethod
    def of(cls, instance: Instance, options: SolveOptions, network: Network, scenarios: ScenarioSet) -> "Problem":
        """`options` must have been checked against `instance`, and `network` made from both."""
        never = network.stage_count
        stage_at = positions(network.stage_ids)
        earliest = np.array([stage_at.get(base.earliest_stage or "", 0) for base in instance.bases], dtype=np.int64)
        earliest[np.isin(network.base_ids, options.exclude)] = never
        latest = network.opening_stages(options.open)
        earliest = np.where(latest < never, latest, earliest)
        budgets = [np.inf if stage.build_budget is None else stage.build_budget for stage in instance.stages]
        gamma = demand_budgets(options, len(instance.stages), len(instance.sites))
        return cls(network, scenarios, gamma[-never:], earliest, latest, np.array(budgets[-never:], dtype=float))

    @cached_property
    def recourse(self) -> Recourse:
        return Recourse(self.network, self.scenarios)

    def allows(self, opening_stage: Ints) -> bool:
        if (opening_stage < self.earliest).any() or (opening_stage > self.latest).any():
            return False
        spent = np.bincount(opening_stage, self.network.build_cost, self.network.stage_count + 1)[:-1]
        return bool((spent <= self.build_budget * (1 + _BUDGET_ROUNDING)).all())

    def demands(self, stage: int) -> Demands:
        return Demands(self.network.demand[stage], self.network.deviation[stage], float(self.gamma[stage]))

    def cost(self, opening_stage: Ints, rise: Floats) -> float:
        """The plan's whole cost when demand rises by `rise[stage, site]` times its deviation."""
        return self.network.fixed_cost(opening_stage) + sum(
            duration * self.recourse.supply(opening_stage <= stage, self.demands(stage).at(rise[stage])).expected_cost
            for stage, duration in enumerate(self.network.duration)
        )

    def fixed_costs(self) -> Floats:
        """[stage, base]: what being open adds to the fixed cost. The last stage carries the build cost."""
        network = self.network
        costs = np.outer(network.duration, network.operating_cost)
        costs[-1] += network.build_cost
        return costs

    def add_plan(self, program: Program, money: float) -> Ints:
        """Add the binaries `is_open[stage, base]` with their rules, and their costs in units of `money`."""
        network = self.network
        is_open = program.variables(
            (network.stage_count, len(network.base_ids)),
            cost=self.fixed_costs() / money,
            lower=network.is_open(self.latest),
            upper=network.is_open(self.earliest),
            integer=True,
        )
        stays_open = program.rows(is_open[1:].shape, lower=0)
        program.add(stays_open, is_open[1:])
        program.add(stays_open, is_open[:-1], -1)
        for stage in np.flatnonzero(np.isfinite(self.build_budget)):
            # Whatever costs more than the whole budget is equally out of reach.
            budget = self.build_budget[stage] * (1 + _BUDGET_ROUNDING)
            share = np.minimum(network.build_cost / budget, 2) if budget else 2.0 * (network.build_cost > 0)
            within_budget = program.rows(upper=1)
            program.add(within_budget, is_open[stage], share)
            if stage > 0:
                program.add(within_budget, is_open[stage - 1], -share)
        return is_open


def demand_budgets(options: SolveOptions, stages: int, sites: int) -> Floats:
    """Gamma for each of an instance's stages."""
    if options.model != "robust":
        return np.zeros(stages)
    gamma = np.multiply(options.theta or 0.0, sites) if options.gamma is None else np.asarray(options.gamma)
    # 0.3 x 10 must come to 3 sites, not to 3 and a rounding error.
    return np.full(stages, np.minimum(np.round(gamma, 12), sites), dtype=float)


def opening_stages(is_open: Floats) -> Ints:
    """The plan nearest to the values of `is_open[stage, base]`."""
    return (is_open < 0.5).sum(axis=0)


def exclude_plan(program: Program, is_open: Ints, opening_stage: Ints) -> None:
    """Forbid exactly this plan."""
    was_open = np.arange(len(is_open))[:, None] >= opening_stage
    program.add(program.rows(lower=1 - was_open.sum()), is_open, np.where(was_open, -1, 1))
