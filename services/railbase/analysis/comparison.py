"""How two solves differ, and whether changing from the first one's plan to the second's is worth it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from railbase.analysis.changes import changes_between
from railbase.analysis.results import BaseDecisions, BaseDifference, Comparison, FillChange, RunFigures
from railbase.analysis.sample import ratio
from railbase.clock import StopSignal
from railbase.instance import Instance, parse_instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.result import Decisions, Result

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
    return Comparison(
        **dict(changes),
        before=_figures(old, old_fill),
        after=_figures(new, new_fill),
        decisions=list(_base_changes(old, new)),
        cost_change=new.objective - old.objective,
        relative_cost_change=ratio(new.objective - old.objective, old.objective),
        fill_rate_change=new_fill - old_fill,
        sites=sorted(sites, key=lambda site: -abs(site.after - site.before)),
        repriced=None,
    )


def _checked(run: Run) -> tuple[Instance, SolveOptions, Result]:
    given, options, result = run
    instance = parse_instance(given)
    return instance, parse_options(instance, options), result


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
