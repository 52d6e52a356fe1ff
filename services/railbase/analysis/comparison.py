"""How two solves differ, and whether changing from the first one's plan to the second's is worth it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from railbase.analysis.changes import changes_between
from railbase.analysis.decisions import carried_over
from railbase.analysis.draws import Draws
from railbase.analysis.explanation import worst_rise_of
from railbase.analysis.pricing import Workload, price
from railbase.analysis.results import (
    BaseDecisions,
    BaseDifference,
    Comparison,
    FillChange,
    PricedPlan,
    Repricing,
    RunFigures,
)
from railbase.analysis.rules import broken_rules, plan_under
from railbase.analysis.sample import ratio
from railbase.analysis.worst_demand import worst_demand
from railbase.clock import Clock, StopSignal
from railbase.instance import Instance, parse_instance
from railbase.network import Network, Plan, ScenarioSet
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.result import Decisions, Result
from railbase.scenarios.work import affordable_draws
from railbase.supply.recourse import Recourse

_PRICING_OPTIONS = ("model", "theta", "gamma", "penalty_factor", "from_stage", "built", "built_sizes", "closed")
_DRAW_CELLS = 4e6
_PROOF_CELLS = 2e6
_SAME_FILL = 1e-9
_SAME_STOCK_DIGITS = 6


class Run(NamedTuple):
    """A solve: what it was given, and what came of it."""

    instance: Instance | Mapping[str, object]
    options: SolveOptions | Mapping[str, object] | None
    result: Result


def compare(before: Run, after: Run, *, stop: StopSignal | None = None) -> Comparison:
    """How `after` differs from `before`. Raises Cancelled once `stop` returns true."""
    (old_instance, old_options, old), (instance, options, new) = _checked(before), _checked(after)
    changes = changes_between(old_instance, old_options, instance, options)
    (old_fill, old_sites), (new_fill, new_sites) = _fill_rates(old_instance, old), _fill_rates(instance, new)
    sites = [
        FillChange(id=site, before=old_sites[site], after=rate)
        for site, rate in new_sites.items()
        if abs(rate - old_sites.get(site, rate)) > _SAME_FILL
    ]
    differently_priced = changes.inputs or any(change.field in _PRICING_OPTIONS for change in changes.options)
    return Comparison(
        **dict(changes),
        before=_figures(old, old_fill),
        after=_figures(new, new_fill),
        decisions=list(_base_changes(old, new)),
        cost_change=new.objective - old.objective,
        relative_cost_change=ratio(new.objective - old.objective, old.objective),
        fill_rate_change=new_fill - old_fill,
        sites=sorted(sites, key=lambda site: -abs(site.after - site.before)),
        repriced=_repricing(instance, options, old, new, Clock(stop=stop)) if differently_priced else None,
    )


def _checked(run: Run) -> tuple[Instance, SolveOptions, Result]:
    given, options, result = run
    instance = parse_instance(given)
    return instance, parse_options(instance, options), result


def _repricing(instance: Instance, options: SolveOptions, old: Result, new: Result, clock: Clock) -> Repricing:
    """The draws are fresh, since the new plan was fitted to its own scenarios. Those find each plan's worst demand."""
    network, seed = Network.under(instance, options, new.rerouted), options.scenarios.seed
    decisions, warnings = carried_over(instance, old)
    old_plan, new_plan = plan_under(network, decisions, options), Plan.of(network, new)
    old_rise = new_rise = worst_rise_of(network, new)
    gamma = np.array([stage.gamma for stage in new.stages])
    if gamma.any() and old_plan.decisions() != new_plan.decisions():
        recourse = Recourse(network, ScenarioSet.of(network, new.scenarios), old_plan.bases, clock)
        old_rise = worst_demand(recourse, old_plan, gamma, _PROOF_CELLS, clock).rise
    if new.reduction.method in ("none", "listed"):
        draws = Draws.listed(network, new.scenarios if new.reduction.method == "listed" else [], seed)
    else:
        draws = Draws.common(network, affordable_draws(network, _DRAW_CELLS, 200, 10_000), seed)
    kept, changed = (
        price(draws, plan, [Workload(network.demand_at(rise))], clock)[0]
        for plan, rise in ((old_plan, old_rise), (new_plan, new_rise))
    )
    return Repricing(
        **dict(draws.basis),
        old_plan=PricedPlan(**dict(kept.spread()), costs=kept.costs),
        new_plan=PricedPlan(**dict(changed.spread()), costs=changed.costs),
        extra_cost=kept.less(changed),
        warnings=[*warnings, *broken_rules(instance, decisions, options)],
    )


def _figures(result: Result, fill_rate: float) -> RunFigures:
    shared = {field: getattr(result, field) for field in RunFigures.model_fields}
    return RunFigures(**shared | {"fill_rate": fill_rate})


def _fill_rates(instance: Instance, result: Result) -> tuple[float, dict[str, float]]:
    """The share of demand met over the stages planned: in all, and by site."""
    duration = {stage.id: stage.duration for stage in instance.stages}
    wanted, unmet = (dict.fromkeys((site.id for site in instance.sites), 0.0) for _ in range(2))
    for stage in result.stages:
        for site in stage.sites:
            wanted[site.id] += duration[stage.id] * site.demand
            unmet[site.id] += duration[stage.id] * site.expected_shortage
    by_site = {site: 1 - ratio(unmet[site], wanted[site]) for site in wanted}
    return 1 - ratio(sum(unmet.values()), sum(wanted.values())), by_site


def _base_changes(old: Decisions, new: Decisions) -> Iterator[BaseDifference]:
    for base in old.plan | new.plan:
        before, after = _base_decisions(old, base), _base_decisions(new, base)
        if before != after:
            yield BaseDifference(id=base, before=before, after=after)


def _base_decisions(decisions: Decisions, base: str) -> BaseDecisions | None:
    def rounded(quantity: float) -> float:
        return float(f"{quantity:.{_SAME_STOCK_DIGITS}g}")

    if base not in decisions.plan:
        return None
    return BaseDecisions(
        opening_stage=decisions.plan[base],
        growth=decisions.growth.get(base, {}),
        closing_stage=decisions.closing.get(base),
        stock={
            stage: {material: rounded(held[material]) for material in held} if isinstance(held, dict) else rounded(held)
            for stage, held in decisions.stock.get(base, {}).items()
        },
    )
