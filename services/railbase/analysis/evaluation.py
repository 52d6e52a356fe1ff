"""How any plan holds up against all the ways in which roads can fail."""

from collections.abc import Callable, Mapping

import numpy as np

from railbase.analysis.checks import parse_evaluate_options
from railbase.analysis.draws import Draws
from railbase.analysis.explanation import explain_plan, risk_draws
from railbase.analysis.fill import material_fill_rates, stage_fill
from railbase.analysis.options import EvaluateOptions
from railbase.analysis.pricing import Workload, price
from railbase.analysis.results import Evaluation, Step
from railbase.analysis.rules import broken_rules, plan_under
from railbase.analysis.worst_demand import worst_demand
from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, instance_warnings, parse_instance
from railbase.network import Floats, Network, Plan
from railbase.options import SolveOptions
from railbase.planning.problem import demand_budgets
from railbase.scenarios.failures import can_fail
from railbase.scenarios.work import draws_in
from railbase.supply.recourse import Recourse

DEFAULT_DRAWS = 10_000
_SEARCH_CELLS = 2_500_000  # the worst-case search holds its draws at once
_PROOF_CELLS = 1e7
_DELAYS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0)  # times the delay asked for


def evaluate(
    instance: Instance | Mapping[str, object],
    options: EvaluateOptions | Mapping[str, object],
    *,
    on_progress: Callable[[Step], None] | None = None,
    stop: StopSignal | None = None,
) -> Evaluation:
    """Price the plan in `options`. Raises InvalidInput for bad input, and Cancelled once `stop` returns true."""
    instance = parse_instance(instance)
    options = parse_evaluate_options(instance, options)
    network, clock = Network.under(instance, options), Clock(stop=stop)
    plan = plan_under(network, options.decisions(), options)
    if can_fail(network):
        draws = Draws.for_plan(plan, options.draws, DEFAULT_DRAWS, options.seed)
    else:
        draws = Draws.listed(network, instance.scenarios, options.seed)

    def report(phase: str, done: int = 0) -> None:
        if on_progress:
            on_progress(Step(phase=phase, done=done, total=draws.basis.draws))

    budget = SolveOptions(theta=options.theta or 0.0, gamma=options.gamma)
    gamma = demand_budgets(budget, len(instance.stages), len(instance.sites))[-network.stage_count :]
    rise, ceiling = np.full((network.stage_count, len(network.site_ids)), options.surge or 0.0), None
    if gamma.any():
        report("worst_case")
        rise, ceiling = _worst_rise(draws, plan, gamma, options.delay, clock)
    demand, delays = network.demand_at(rise), sorted({share * options.delay for share in _DELAYS})
    curve = price(
        draws, plan, [Workload(demand, delay) for delay in delays], clock, lambda done: report("pricing", done)
    )
    priced = curve[delays.index(options.delay)]

    explanation = None
    if options.explain:
        report("explaining", draws.basis.draws)
        few = risk_draws(plan, [] if can_fail(network) else instance.scenarios, options.seed)
        explanation = explain_plan(few, None, plan, gamma, rise, clock)
    return Evaluation(
        **dict(draws.basis),
        **dict(priced.spread()),
        **dict(plan.decisions()),
        stock_cover=priced.stock_cover,
        rerouted=network.graph is not None,
        costs=priced.all_costs,
        delay=options.delay,
        delays=[point.delay_cost() for point in curve] if options.delay else [],
        material_fill_rates=material_fill_rates(network, priced),
        upper_bound=None if ceiling is None else max(ceiling, priced.mean_cost),
        stages=[stage_fill(network, priced, stage, rise[stage]) for stage in range(network.stage_count)],
        explanation=explanation,
        warnings=[*instance_warnings(instance), *broken_rules(instance, options.decisions(), options)],
    )


def _worst_rise(draws: Draws, plan: Plan, gamma: Floats, delay: float, clock: Clock) -> tuple[Floats, float | None]:
    """The worst rise and its proven ceiling. Where the draws are too many to hold, a sample finds the rise alone."""
    held = draws.at_most(draws_in(plan.network, _SEARCH_CELLS))
    recourse = Recourse(plan.network, held.whole(plan.bases).scenarios, plan.bases, clock)
    worst = worst_demand(recourse, plan, gamma, _PROOF_CELLS, clock, delay)
    return worst.rise, worst.ceiling if held is draws else None
