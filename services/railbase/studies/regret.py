"""Plans side by side on common draws: differences, regrets and the recommended theta."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from railbase.analysis.draws import Draws
from railbase.analysis.pricing import Priced, Workload, price
from railbase.analysis.results import CostSpread, Recommendation, StudyPlan, SurgeCost
from railbase.analysis.sample import ratio
from railbase.clock import Clock
from railbase.i18n import N_, _
from railbase.network import Plan
from railbase.options import SolveOptions
from railbase.result import Result

_SHOWN_DRAWS = 50  # as in the paper's Figure 3
_NEAR_TIE = 0.001
_RULE = N_(
    "A plan's largest regret is how far its mean cost lies above the best plan's, in percent, at the surge where it "
    "does worst. The lowest theta is recommended whose largest regret is within 0.1 points of the least of any theta."
)


@dataclass(frozen=True, eq=False)
class Trial:
    """One plan on the study's draws."""

    nominal: Priced
    sample_costs: list[float]
    calm: dict[float, float]  # by surge
    drawn: dict[float, CostSpread]  # by surge

    @classmethod
    def of(cls, draws: Draws, plan: Plan, surges: Sequence[float], clock: Clock) -> "Trial":
        network, seed, levels = draws.network, draws.basis.seed, sorted({0.0, *surges})
        works = [Workload(network.demand + surge * network.deviation) for surge in levels]
        drawn = dict(zip(levels, price(draws, plan, works, clock), strict=True))
        calm = dict(zip(levels, price(Draws.listed(network, [], seed), plan, works, clock), strict=True))
        nominal = drawn[0.0]
        shown = np.random.default_rng(seed).choice(len(nominal.cost), _SHOWN_DRAWS, p=nominal.sample.weight)
        return cls(
            nominal,
            nominal.cost[shown].tolist(),
            {surge: calm[surge].cost.item() for surge in surges},
            {surge: drawn[surge].spread() for surge in surges},
        )


def study_plan(key: str, options: SolveOptions, result: Result, trials: Mapping[str, Trial]) -> StudyPlan:
    """The plan under `key`, with its regrets against all the `trials`."""
    trial, surges = trials[key], []
    for surge, spread in trial.drawn.items():
        best = min(other.drawn[surge].mean_cost for other in trials.values())
        surges.append(
            SurgeCost(
                surge=surge,
                calm_cost=trial.calm[surge],
                mean_cost=spread.mean_cost,
                confidence_interval=spread.confidence_interval,
                shortage_probability=spread.shortage_probability,
                regret=spread.mean_cost - best,
                relative_regret=ratio(spread.mean_cost - best, best),
            )
        )
    assert not isinstance(options.theta, list)
    return StudyPlan(
        key=key,
        model=options.model,
        theta=None if options.model == "deterministic" else options.theta,
        termination=result.termination,
        **dict(result.decisions()),
        stock_cover=trial.nominal.stock_cover,
        open_bases={stage.id: stage.open_bases for stage in result.stages},
        objective=result.objective,
        lower_bound=result.lower_bound,
        upper_bound=result.upper_bound,
        gap=result.gap,
        costs=result.costs,
        solve_seconds=result.solve_seconds,
        disruption=trial.nominal.spread(),
        sample_costs=trial.sample_costs,
        surges=surges,
        max_regret=max(surge.regret for surge in surges),
        max_relative_regret=max(surge.relative_regret for surge in surges),
        price_of_robustness=trial.nominal.less(trials["stochastic"].nominal) if options.model == "robust" else None,
    )


def recommend(plans: Sequence[StudyPlan]) -> Recommendation:
    """`plans` come by rising theta."""
    candidates = [(plan.theta, plan) for plan in plans if plan.theta is not None]
    least = min(plan.max_relative_regret for _theta, plan in candidates)
    theta, chosen = next(pair for pair in candidates if pair[1].max_relative_regret <= least + _NEAR_TIE)
    return Recommendation(
        theta=theta,
        key=chosen.key,
        max_relative_regret=chosen.max_relative_regret,
        rule=_(_RULE),
        least_regret_key=min([chosen, *plans], key=lambda plan: plan.max_relative_regret).key,
    )
