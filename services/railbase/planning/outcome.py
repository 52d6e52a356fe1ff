"""What an algorithm ends with."""

import math
from dataclasses import dataclass

from railbase.clock import Clock
from railbase.network import Floats, Ints, Plan
from railbase.planning.incumbent import ROUNDING, Incumbent
from railbase.planning.problem import Problem
from railbase.planning.proof import prove_plan
from railbase.result import Bounds, Termination
from railbase.supply.recourse import Recourse


@dataclass(frozen=True, eq=False)
class Outcome:
    termination: Termination
    plan: Plan
    rise: Floats  # [stage, site], the plan's worst demand found
    bounds: Bounds
    iterations: int
    timings: dict[str, float]
    recourse: Recourse  # that prices the plan
    runners_up: tuple["Outcome", ...] = ()

    @property
    def opening_stage(self) -> Ints:
        return self.plan.opening_stage

    def within_bounds(self, cost: float) -> float:
        """The plan's cost, less any rounding error that puts it outside the bounds."""
        nearest = min(max(cost, self.bounds.lower_bound or 0.0), self.bounds.upper_bound or cost)
        return nearest if math.isclose(nearest, cost, rel_tol=2 * ROUNDING) else cost


def outcome_of(problem: Problem, incumbent: Incumbent, finished: bool, clock: Clock) -> Outcome:
    """The incumbent as it stands. `finished` says that its bounds closed before the clock cut any step short."""
    if incumbent.has_rise:
        recourse = problem.recourse
    else:
        # Time ran out before a plan was priced. The least plan, or a resumed one, is quick to price on its own bases.
        plan = incumbent.plan
        recourse = Recourse(problem.network, problem.scenarios, plan.bases)
        incumbent.raise_floor(problem.rules.least_fixed_cost)
        proofs = prove_plan(recourse, plan, problem.gamma, 1, Clock(0))
        incumbent.offer(plan, proofs.rise, proofs.ceiling)
        incumbent.end_iteration("first_plan")
    termination: Termination = "optimal" if finished else "cancelled" if clock.cancelled else "time_limit"
    timings = dict(incumbent.timings)
    return Outcome(
        termination, incumbent.plan, incumbent.rise, incumbent.bounds(), incumbent.iteration, timings, recourse
    )
