"""How any plan holds up against all the ways in which roads can fail."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from railbase.analysis.checks import parse_evaluate_options
from railbase.analysis.draws import Draws, draws_in
from railbase.analysis.explanation import explain_plan, risk_draws
from railbase.analysis.options import EvaluateOptions
from railbase.analysis.pricing import Priced, fill_rate, price
from railbase.analysis.results import Evaluation, EvaluationCosts, SiteFill, StageFill, Step
from railbase.analysis.worst_demand import worst_demand
from railbase.clock import Clock, StopSignal
from railbase.errors import Fault, pointer
from railbase.instance import Instance, instance_warnings, parse_instance
from railbase.network import Floats, Ints, Network
from railbase.options import SolveOptions
from railbase.parsing import quote
from railbase.planning.problem import demand_budgets
from railbase.scenarios.failures import can_fail
from railbase.supply.recourse import Recourse

DEFAULT_DRAWS = 10_000
_SEARCH_CELLS = 2_500_000  # the worst-case search holds its draws at once
_PROOF_CELLS = 1e7


def evaluate(
    instance: Instance | Mapping[str, Any],
    options: EvaluateOptions | Mapping[str, Any],
    *,
    on_progress: Callable[[Step], None] | None = None,
    stop: StopSignal | None = None,
) -> Evaluation:
    """Price `options.plan`. Raises InvalidInput for bad input, and Cancelled once `stop` returns true."""
    instance = parse_instance(instance)
    options = parse_evaluate_options(instance, options)
    network, clock = Network.of(instance, options.from_stage, options.built), Clock(stop=stop)
    opening_stage = network.opening_stages(options.plan)
    if can_fail(network):
        draws = Draws.for_plan(network, opening_stage, options.draws, DEFAULT_DRAWS, options.seed)
    else:
        draws = Draws.listed(network, instance.scenarios, options.seed)

    def report(phase: str, done: int = 0) -> None:
        if on_progress:
            on_progress(Step(phase=phase, done=done, total=draws.sampling.draws))

    budget = SolveOptions(theta=options.theta or 0.0, gamma=options.gamma)
    gamma = demand_budgets(budget, len(instance.stages), len(instance.sites))[-network.stage_count :]
    rise, ceiling = np.full(network.demand.shape, options.surge or 0.0), None
    if gamma.any():
        report("worst_case")
        rise, ceiling = _worst_rise(draws, opening_stage, gamma, clock)
    demand = network.demand + rise * network.deviation
    (priced,) = price(draws, opening_stage, [demand], clock, lambda done: report("pricing", done))
    spread = priced.spread()

    explanation = None
    if options.explain:
        report("explaining", draws.sampling.draws)
        if not gamma.any():
            network = replace(network, demand=demand)
        few = risk_draws(network, [] if can_fail(network) else instance.scenarios, opening_stage, options.seed)
        explanation = explain_plan(few, None, opening_stage, gamma, rise * gamma.any(), clock)
    return Evaluation(
        **dict(draws.sampling),
        **dict(spread),
        plan=network.plan(opening_stage),
        costs=EvaluationCosts(**dict(priced.costs)),
        upper_bound=None if ceiling is None else max(ceiling, spread.mean_cost),
        stages=[_stage_fill(network, priced, stage, rise[stage]) for stage in range(network.stage_count)],
        explanation=explanation,
        warnings=[*instance_warnings(instance), *_broken_rules(instance, network, opening_stage)],
    )


def _worst_rise(draws: Draws, opening_stage: Ints, gamma: Floats, clock: Clock) -> tuple[Floats, float | None]:
    """The worst rise and its proven ceiling. Where the draws are too many to hold, a sample finds the rise alone."""
    network, sampling = draws.network, draws.sampling
    room = draws_in(network, _SEARCH_CELLS)
    held = (
        draws if sampling.method == "listed" or sampling.draws <= room else Draws.sampled(network, room, sampling.seed)
    )
    recourse = Recourse(network, held.whole(opening_stage < network.stage_count).scenarios)
    worst = worst_demand(recourse, opening_stage, gamma, _PROOF_CELLS, clock)
    return worst.rise, worst.ceiling if held is draws else None


def _stage_fill(network: Network, priced: Priced, stage: int, rise: Floats) -> StageFill:
    demand, shortage = priced.demand[stage], priced.shortage[stage]
    return StageFill(
        id=network.stage_ids[stage],
        raised_sites={
            network.site_ids[site]: round(rise[site], 12) for site in np.flatnonzero(rise * network.deviation[stage])
        },
        fill_rate=fill_rate(shortage.sum(), demand.sum()),
        shortage_probability=priced.stage_chance[stage],
        sites=[
            SiteFill(
                id=name,
                demand=demand[site],
                expected_shortage=shortage[site],
                fill_rate=fill_rate(shortage[site], demand[site]),
                shortage_probability=priced.site_chance[stage, site],
            )
            for site, name in enumerate(network.site_ids)
        ],
    )


def _broken_rules(instance: Instance, network: Network, opening_stage: Ints) -> Iterator[Fault]:
    """A planner's own plan is priced as it is, even where a solve could not have chosen it."""
    for base, stage, standing in zip(instance.bases, opening_stage, network.standing, strict=True):
        if not standing and base.earliest_stage in network.stage_ids[stage + 1 :]:
            message = f"Base {quote(base.id)} opens before its `earliest_stage` {quote(base.earliest_stage)}."
            yield Fault(pointer=pointer("plan", base.id), code="breaks_rule", message=message)
    spending = np.bincount(opening_stage, network.build_cost, network.stage_count + 1)[:-1].tolist()
    for stage, spent in zip(instance.stages[-network.stage_count :], spending, strict=True):
        if stage.build_budget is not None and spent > stage.build_budget * (1 + 1e-9):
            message = (
                f"The plan builds for {quote(spent)} in stage {quote(stage.id)}, "
                f"above its `build_budget` of {quote(stage.build_budget)}."
            )
            yield Fault(pointer="/plan", code="breaks_rule", message=message)
