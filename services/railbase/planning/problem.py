"""What the algorithms solve: a network, its scenarios, the demand budgets and the planning rules."""

from dataclasses import dataclass, field

import numpy as np

from railbase.clock import Clock
from railbase.instance.schema import Instance
from railbase.network import Floats, Network, Plan, ScenarioSet
from railbase.options import SolveOptions
from railbase.planning.rules import Rules
from railbase.planning.worst_case import Demands
from railbase.supply.recourse import Recourse


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    scenarios: ScenarioSet
    gamma: Floats  # [stage], how many sites' demand may rise at once
    rules: Rules
    _recourse: list[Recourse] = field(init=False, default_factory=list)

    @classmethod
    def of(cls, instance: Instance, options: SolveOptions, network: Network, scenarios: ScenarioSet) -> "Problem":
        """`options` must have been checked against `instance`, and `network` made from both."""
        gamma = demand_budgets(options, len(instance.stages), len(instance.sites))
        return cls(network, scenarios, gamma[-network.stage_count :], Rules.of(instance, options, network))

    @property
    def recourse(self) -> Recourse:
        return self._recourse[0] if self._recourse else self.recourse_within(Clock())

    def recourse_within(self, clock: Clock) -> Recourse:
        """The `recourse`, made once. From here on its long work raises Interrupted when `clock` runs out."""
        if not self._recourse:
            self._recourse.append(Recourse(self.network, self.scenarios, self.rules.largest.max(axis=0) > 0, clock))
        self._recourse[0].clock = clock
        return self._recourse[0]

    def recourse_in(self, stage: int) -> Recourse:
        return self.recourse

    def demands(self, stage: int) -> Demands:
        return Demands.of(self.network, stage, self.gamma[stage])

    def cost(self, plan: Plan, rise: Floats) -> float:
        """The plan's whole cost when demand rises by `rise[stage, site]` times its deviation."""
        return plan.fixed_cost + sum(
            self.network.weight[stage] * self.recourse.supply(plan.setup(stage), demand).expected_cost
            for stage, demand in enumerate(self.network.demand_at(rise))
        )


def demand_budgets(options: SolveOptions, stages: int, sites: int) -> Floats:
    """Gamma for each of an instance's stages."""
    if options.model != "robust":
        return np.zeros(stages)
    gamma = np.multiply(options.theta or 0.0, sites) if options.gamma is None else np.asarray(options.gamma)
    # 0.3 x 10 must come to 3 sites, not to 3 and a rounding error.
    return np.full(stages, np.minimum(np.round(gamma, 12), sites), dtype=float)
