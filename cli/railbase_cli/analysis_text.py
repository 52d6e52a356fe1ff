"""Evaluations and studies for people at a terminal."""

from collections.abc import Sequence

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Difference, Evaluation, Explanation, Study
from railbase.instance import Instance
from railbase.reports.decision import basis, evaluation_decision, study_decision
from railbase.reports.figures import amount, column, percent
from railbase.reports.wording import Wording
from railbase_cli.plan_text import show_decision
from railbase_cli.terminal import say, show, table, warn

_SHOWN = 8


def show_evaluation(instance: Instance, options: EvaluateOptions, result: Evaluation) -> None:
    words, write = Wording(instance, "en"), column([result.cvar_95])
    show_decision(instance, evaluation_decision(words, options, result))
    low, high = result.confidence_interval
    costs = [[kind.capitalize(), write(cost)] for kind, cost in result.costs]
    costs += [
        ["Mean cost", write(result.mean_cost)],
        *([["Its 95% interval", f"{write(low)} to {write(high)}"]] if result.method == "sampled" else []),
        ["95th percentile", write(result.percentile_95)],
        ["Mean of the dearest 5%", write(result.cvar_95)],
        ["Coefficient of variation", f"{result.coefficient_of_variation:.3f}"],
    ]
    _section(["Cost", ""], costs)
    stages = []
    for stage in result.stages:
        worst = min(stage.sites, key=lambda site: site.fill_rate)
        least = f"{worst.id} ({percent(worst.fill_rate, 2)})" if worst.expected_shortage else "-"
        stages.append([stage.id, percent(stage.shortage_probability, 2), percent(stage.fill_rate, 2), least])
    stages.append(["All stages", percent(result.shortage_probability, 2), percent(result.fill_rate, 2), ""])
    _section(["Stage", "Chance of a shortage", "Fill rate", "Least filled site"], stages)
    if result.explanation:
        _show_explanation(words, result.explanation)
    warn(result.warnings)


def _show_explanation(words: Wording, why: Explanation) -> None:
    write = column(base.extra_cost_without for base in why.bases)
    bases = [
        [
            words.label("bases", base.id),
            base.opening_stage,
            write(base.extra_cost_without),
            "-" if base.extra_cost_later is None else write(base.extra_cost_later),
            amount(base.capacity_value),
        ]
        for base in why.bases
    ]
    _section(["Base", "Opens", "Extra cost without", "A stage later", "Value of a unit of capacity"], bases, left=2)
    for kind, risks in (("Road", why.roads), ("Path", why.paths)):
        rows = [[risk.id, percent(risk.failure_probability, 2), amount(risk.saving)] for risk in risks if risk.saving]
        _section([kind, "Fails", "Saved if safe"], rows[:_SHOWN])
    sites = [
        [
            words.label("sites", site.id),
            site.worst_stage,
            percent(site.shortage_probability, 2),
            amount(site.shortage_cost),
        ]
        for site in why.sites[:_SHOWN]
    ]
    _section(["Site at risk", "Worst stage", "Chance then", "Shortage cost"], sites, left=2)
    say(f"The reasons rest on {basis(words, why)}.", "dim")


def show_study(instance: Instance, options: StudyOptions, study: Study) -> None:
    show_decision(instance, study_decision(Wording(instance, "en"), options, study))
    write = column(surge.mean_cost for plan in study.plans for surge in plan.surges)
    openings = [
        [plan.key, *(" ".join(base for base in plan.plan if plan.plan[base] == stage) for stage in plan.open_bases)]
        for plan in study.plans
    ]
    stages = list(study.plans[0].open_bases)
    _section(["Opens in", *stages], openings, left=1 + len(stages))
    figures = [
        [
            plan.key,
            write(plan.objective),
            write(plan.disruption.mean_cost),
            f"{plan.disruption.coefficient_of_variation:.3f}",
            percent(plan.price_of_robustness.share) if plan.price_of_robustness else "-",
            write(plan.surges[-1].mean_cost),
            percent(plan.max_relative_regret),
        ]
        for plan in study.plans
    ]
    highest = f"At surge {study.surges[-1]:g}"
    _section(["Plan", "Objective", "Mean cost", "Variation", "Price of robustness", highest, "Worst regret"], figures)
    say()
    say(f"Planning for disruption saves {_difference(study.value_of_planning_for_disruption)}.")
    say(study.recommendation.rule, "dim")
    warn(study.warnings)


def _difference(difference: Difference) -> str:
    low, high = difference.confidence_interval
    interval = f" (95% interval {amount(low)} to {amount(high)})" if low < high else ""
    return f"{amount(difference.amount)}{interval}, which is {percent(difference.share)} of the stochastic plan's cost"


def _section(headers: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    if rows:
        say()
        show(table(headers, rows, left=left))
