"""The sheets that show a solve, an evaluation, a study or a comparison, in the current language."""

from collections.abc import Iterator, Sequence

from railbase.analysis.changes import describe_change
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.i18n import _
from railbase.i18n.stored import reword
from railbase.options import SolveOptions
from railbase.reports import plan_sheets
from railbase.reports.decision import (
    Decision,
    comparison_decision,
    evaluation_decision,
    solve_decision,
    study_decision,
)
from railbase.reports.inputs import run_warnings, worded_warnings
from railbase.reports.plan_sentences import base_decisions
from railbase.reports.plan_sheets import COSTS, INTERVAL, Fact, facts, run_facts
from railbase.reports.run_details import RunDetails
from railbase.reports.schedule import schedule
from railbase.reports.wording import Wording
from railbase.reports.workbook_columns import Row, fields, heading, item_sheet, sheet
from railbase.result import Decisions, Result, RunnerUp, TracePoint

# A workbook is made within a request, at some 5,000 rows a second. So many roads on a route take as long as a row.
_MOST_FLOWS = 20_000
_ROADS_PER_ROW = 20
_SPREAD = f"mean_cost {INTERVAL} coefficient_of_variation percentile_95 cvar_95 shortage_probability fill_rate"


def solve_sheets(
    words: Wording,
    options: SolveOptions,
    result: Result,
    trace: Sequence[TracePoint],
    run: RunDetails,
    explanation: Explanation | None,
) -> Iterator[OutputSheet]:
    """With an `explanation`, also what each road and base is worth."""
    flows, shown = _flows(words, options, result)
    figures = facts("model termination objective lower_bound upper_bound gap fill_rate", result)
    figures.append((heading("seconds"), result.solve_seconds))
    if result.model == "robust" and options.theta is not None:
        figures.insert(1, (heading("theta"), options.theta))
    if result.validation:
        figures += facts(f"mean_cost {INTERVAL} draws", result.validation)
    if result.shared_bases is not None:
        figures.append((_("bases that all runners-up share"), result.shared_bases))
    note = _("Flows and shortages are at the worst demand found. Flows cover the {shown} likeliest of {all} scenarios.")
    figures.append((_("note"), note.format(shown=shown, all=len(result.scenarios))))
    yield _summary(words, result, run, solve_decision(words, options, result), figures)
    yield from plan_sheets.base_sheets(words, {None: schedule(words.instance, options, result)})
    if result.runners_up:
        yield _runners_up(result)
    costs = [{"stage": stage.id, **fields(stage.costs)} for stage in result.stages]
    yield sheet("costs", f"stage {COSTS}", [*costs, {"stage": heading("total"), **fields(result.costs)}])
    yield flows
    yield plan_sheets.shortage_sheet(words, result)
    use = [
        {"stage": stage.id, "base": base.id, "name": words.own_name("bases", base.id), **dict(base)}
        for stage in result.stages
        for base in stage.bases
    ]
    yield sheet("base_use", "stage base name? size? throughput peak_throughput utilisation", use)
    if explanation:
        yield from plan_sheets.explanation_sheets(words, explanation)
        yield from plan_sheets.delay_sheets(explanation.delays)
    scenarios = [{"scenario": scenario.id, **dict(scenario)} for scenario in result.scenarios]
    yield sheet("planned_on", "scenario probability closed_roads closed_paths durations?", scenarios)
    yield sheet("trace", "iteration lower_bound upper_bound gap seconds", map(fields, trace))
    yield from plan_sheets.reading_sheets(words, result)


def evaluation_sheets(
    words: Wording, options: EvaluateOptions, result: Evaluation, run: RunDetails
) -> Iterator[OutputSheet]:
    """The plan as priced, its costs and its shortages."""
    figures = facts(f"{_SPREAD} upper_bound draws seed {'delay' if result.delay else ''}", result)
    yield _summary(words, result, run, evaluation_decision(words, options, result), figures)
    yield from plan_sheets.base_sheets(words, {None: schedule(words.instance, options, result)})
    yield sheet("costs", COSTS, [fields(result.costs)])
    yield plan_sheets.shortage_sheet(words, result)
    if result.explanation:
        yield from plan_sheets.explanation_sheets(words, result.explanation)
    yield from plan_sheets.delay_sheets(result.delays or (result.explanation.delays if result.explanation else []))
    yield from plan_sheets.reading_sheets(words, result)


def study_sheets(words: Wording, options: StudyOptions, study: Study, run: RunDetails) -> Iterator[OutputSheet]:
    """The plans side by side, and the frontier if there is one."""
    figures: list[Fact] = [
        (_("recommended theta"), study.recommendation.theta),
        (_("chosen by"), reword(study.recommendation.rule)),
        (_("value of planning for disruption"), study.value_of_planning_for_disruption.amount),
        *facts("draws seed", study),
    ]
    if study.frontier:
        note = _("The frontier holds only the plans that some penalty makes best.")
        figures += [(heading("highest_fill_rate"), study.highest_fill_rate), (_("note"), note)]
    yield _summary(words, study, run, study_decision(words, options, study), figures)
    rows = [
        {**dict(plan), **fields(plan.disruption)}
        | {"price_of_robustness": plan.price_of_robustness and plan.price_of_robustness.amount}
        for plan in study.plans
    ]
    columns = f"key termination objective gap {_SPREAD} price_of_robustness max_regret max_relative_regret"
    yield sheet("comparison", columns, rows)
    points = {f"penalty-{point.factor:g}": point for point in study.frontier}
    if points:
        rows = [{"key": key, "cost_without_penalties": point.cost, **fields(point)} for key, point in points.items()]
        columns = f"key factor cost_without_penalties {INTERVAL} fill_rate shortage_probability termination dominated"
        yield sheet("frontier", columns, rows)
    plans: list[tuple[str, Decisions]] = [*((plan.key, plan) for plan in study.plans), *points.items()]
    yield from plan_sheets.base_sheets(words, {key: schedule(words.instance, options, plan) for key, plan in plans})
    yield sheet("costs", f"key {COSTS}", [{"key": plan.key, **fields(plan.costs)} for plan in study.plans])
    surges = [{"key": plan.key, **fields(surge)} for plan in study.plans for surge in plan.surges]
    yield sheet("surges", f"key surge calm_cost mean_cost {INTERVAL} shortage_probability regret", surges)
    yield from plan_sheets.reading_sheets(words, study)


def comparison_sheets(
    before: Wording, after: Wording, comparison: Comparison, runs: tuple[RunDetails, RunDetails]
) -> Iterator[OutputSheet]:
    """What differed in the inputs, then in decisions, costs and fill rates."""
    repriced = comparison.repriced
    about: list[Fact] = [
        (heading(side), [value for _name, value in run_facts(run)])
        for side, run in zip(("before", "after"), runs, strict=True)
    ]
    decision = comparison_decision(before, after, comparison)
    warnings = worded_warnings(after.instance, repriced.warnings if repriced else [])
    yield plan_sheets.summary_sheet(after, about, decision, [], warnings)
    changes = [(_("Inputs"), change) for change in comparison.inputs]
    changes += [(_("Options"), change) for change in comparison.options]
    yield item_sheet("changes", [(kind, describe_change(change)) for kind, change in changes])
    bases = [
        {
            "base": base.id,
            "name": (after if base.after else before).own_name("bases", base.id),
            "old_plan": list(base_decisions(before, base.before)),
            "new_plan": list(base_decisions(after, base.after)),
        }
        for base in comparison.decisions
    ]
    yield sheet("plan", "base name old_plan new_plan", bases)
    priced = {heading("before"): comparison.before, heading("after"): comparison.after}
    rows: list[Row] = [{"key": key, **dict(one), **fields(one.costs)} for key, one in priced.items()]
    if repriced:
        anew = {_("old plan on the new inputs"): repriced.old_plan, _("new plan on the same draws"): repriced.new_plan}
        rows += [{"key": key, **fields(one), **fields(one.costs)} for key, one in anew.items()]
    yield sheet("costs", f"key {COSTS} fill_rate termination gap", rows)
    sites = [
        {
            "site": site.id,
            "name": after.own_name("sites", site.id),
        }
        | {"old_fill_rate": site.before, "new_fill_rate": site.after}
        for site in comparison.sites
    ]
    yield sheet("shortages", "site name old_fill_rate new_fill_rate", sites)


def _summary(
    words: Wording, result: Result | Evaluation | Study, run: RunDetails, decision: Decision, figures: list[Fact]
) -> OutputSheet:
    note = _("The sheets from “settings” on are the input. Edit them and send this file again to plan anew.")
    warnings = worded_warnings(words.instance, run_warnings(words.instance, result))
    return plan_sheets.summary_sheet(words, run_facts(run), decision, [*figures, (_("note"), note)], warnings)


def _runners_up(result: Result) -> OutputSheet:
    plans: list[Result | RunnerUp] = [result, *result.runners_up]
    rows = [
        {"rank": rank, "bases": plan.plan, "extra_cost": 0.0, **dict(plan), **fields(plan.costs)}
        | {"growth": [f"{base} {size}: {at}" for base, sizes in plan.growth.items() for size, at in sizes.items()]}
        | {"closing_stage": plan.closing}
        for rank, plan in enumerate(plans, 1)
    ]
    figures = "objective extra_cost lower_bound upper_bound gap termination fill_rate"
    return sheet("runners_up", f"rank bases growth? closing_stage? {figures} {COSTS}", rows)


def _flows(words: Wording, options: SolveOptions, result: Result) -> tuple[OutputSheet, int]:
    """The sheet, and how many scenarios it covers. The likeliest scenario shows how many there is room for."""
    from railbase.planning.flows import flows  # Loads the compiled kernels, which other workbooks do without.

    likeliest = sorted(result.scenarios, key=lambda scenario: -scenario.probability)
    shipments = flows(words.instance, options, result.model_copy(update={"scenarios": likeliest[:1]})).shipments
    roads = sum(len(shipment.roads) for shipment in shipments) if result.rerouted else 0
    chosen = likeliest[: max(1, _MOST_FLOWS // (1 + len(shipments) + roads // _ROADS_PER_ROW))]
    if len(chosen) > 1:
        shipments = flows(words.instance, options, result.model_copy(update={"scenarios": chosen})).shipments
    probability = {scenario.id: scenario.probability for scenario in chosen}
    rows = [
        dict(shipment)
        | {
            "probability": probability[shipment.scenario],
            "base_name": words.own_name("bases", shipment.base),
            "site_name": words.own_name("sites", shipment.site),
        }
        for shipment in shipments
    ]
    columns = "stage scenario probability path hub base site quantity unit_cost cost material? from_stock?"
    return sheet("flows", f"{columns} base_name? site_name? {'roads' if result.rerouted else ''}", rows), len(chosen)
