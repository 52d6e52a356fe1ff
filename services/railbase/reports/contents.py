"""What each kind of report shows, beyond its result as it is. Each function gives a template's variables."""

from collections.abc import Iterable
from functools import partial

from railbase.analysis.changes import describe_change
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
from railbase.options import SolveOptions
from railbase.reports import plan_charts, study_charts
from railbase.reports.certainty import has_rules
from railbase.reports.decision import (
    comparison_decision,
    evaluation_decision,
    recommended,
    solve_decision,
    study_decision,
)
from railbase.reports.maps import supply_map
from railbase.reports.risks import main_risks, ranked_links
from railbase.reports.schedule import RunOptions, planned_stages, schedule
from railbase.reports.wording import Wording, cost_kinds
from railbase.result import Decisions, Result, TracePoint

Contents = dict[str, object]


def solve_contents(
    words: Wording, options: SolveOptions, result: Result, trace: Iterable[TracePoint], explanation: Explanation
) -> Contents:
    """For solve.html."""
    return {
        **_plan(words, options, result, explanation),
        "decision": solve_decision(words, options, result),
        "costs": result.costs,
        "kinds": cost_kinds([result.costs]),
        "fill_rate": _fill_rate(words, options, result),
        "ruled": has_rules(options),
        "draw_map": partial(supply_map, words, options, result, explanation),
        "use": {(use.id, stage.id): use for stage in result.stages for use in stage.bases},
        "material_fill_rates": {
            material.id: _fill_rate(words, options, result, material.id) for material in words.instance.materials
        },
        "cost_chart": plan_charts.costs_by_stage(words, result.stages),
        "bounds_chart": plan_charts.bounds(words, trace),
        "delays": explanation.delays,
        "delay_chart": plan_charts.cost_against_delay(words, explanation.delays),
    }


def evaluation_contents(words: Wording, options: EvaluateOptions, result: Evaluation) -> Contents:
    """For evaluation.html."""
    by_site = zip(*(stage.sites for stage in result.stages), strict=True)
    delays = result.delays or (result.explanation.delays if result.explanation else [])
    return {
        **_plan(words, options, result, result.explanation),
        "decision": evaluation_decision(words, options, result),
        "costs": result.costs,
        "kinds": cost_kinds([result.costs]),
        "draw_map": partial(supply_map, words, options, result, result.explanation),
        "fills": sorted(by_site, key=lambda stages: min(site.fill_rate for site in stages)),
        "material_fill_rates": result.material_fill_rates,
        "cost_chart": plan_charts.costs_by_kind(words, result.costs),
        "delays": delays,
        "delay_chart": plan_charts.cost_against_delay(words, delays),
    }


def study_contents(words: Wording, options: StudyOptions, result: Study) -> Contents:
    """For study.html."""
    chosen = recommended(result)
    return {
        **_plan(words, options, chosen, None),
        "decision": study_decision(words, options, result),
        "chosen": chosen,
        "figures": study_charts.paper_figures(words, result),
        "frontier_chart": study_charts.frontier(words, result),
    }


def comparison_contents(before: Wording, after: Wording, comparison: Comparison) -> Contents:
    """For comparison.html."""
    return {
        "old_words": before,
        "decision": comparison_decision(before, after, comparison),
        "kinds": cost_kinds([comparison.before.costs, comparison.after.costs]),
        "changed_inputs": list(map(describe_change, comparison.inputs)),
        "changed_options": list(map(describe_change, comparison.options)),
    }


def _plan(words: Wording, options: RunOptions, decisions: Decisions, explanation: Explanation | None) -> Contents:
    instance = words.instance
    return {
        "options": options,
        "stages": planned_stages(instance, options),
        "bases": schedule(instance, options, decisions),
        "schedule_of": lambda other: schedule(instance, options, other),
        "unbuilt": [base.id for base in instance.bases if base.id not in (*decisions.plan, *options.closed)],
        "explanation": explanation,
        "worth": {worth.id: worth for worth in explanation.bases} if explanation else {},
        "links": ranked_links(words, explanation) if explanation else [],
        "main_risks": list(main_risks(words, explanation)) if explanation else [],
    }


def _fill_rate(words: Wording, options: SolveOptions, result: Result, material: str | None = None) -> float:
    """Of one material, or of all demand. Results stored by earlier releases do not state it."""
    if material is None and result.fill_rate is not None:
        return result.fill_rate
    wanted = unmet = 0.0
    for stage, planned in zip(planned_stages(words.instance, options), result.stages, strict=True):
        for site in planned.sites:
            for supply in [site] if material is None else [one for one in site.materials if one.id == material]:
                wanted += stage.duration * supply.demand
                unmet += stage.duration * supply.expected_shortage
    return 1 - unmet / wanted if wanted else 1.0
