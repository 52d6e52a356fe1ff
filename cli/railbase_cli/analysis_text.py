"""Evaluations and studies for people at a terminal."""

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import DelayCost, Evaluation, Explanation, Study
from railbase.i18n import _
from railbase.instance import Instance
from railbase.reports.certainty import basis
from railbase.reports.decision import evaluation_decision, study_decision
from railbase.reports.figures import amount, column, percent
from railbase.reports.risks import ranked_links
from railbase.reports.schedule import schedule
from railbase.reports.wording import Wording, cost_kinds
from railbase_cli.plan_text import show_decision, show_stock
from railbase_cli.terminal import say, section, warn

_SHOWN = 8


def show_evaluation(instance: Instance, options: EvaluateOptions, result: Evaluation) -> None:
    """The plan's cost and its spread, its fill rates and, if they were asked for, delays and reasons."""
    words, write = Wording(instance), column([result.cvar_95])
    show_decision(instance, evaluation_decision(words, options, result))
    show_stock(words, schedule(instance, options, result), [stage.id for stage in result.stages])
    low, high = map(write, result.confidence_interval)
    interval = [_("Its 95% interval"), _("{low} to {high}").format(low=low, high=high)]
    costs = [
        *([name, write(getattr(result.costs, kind))] for kind, name in cost_kinds([result.costs]).items()),
        [_("Mean cost"), write(result.mean_cost)],
        *([interval] if result.method == "sampled" else []),
        [_("95th percentile"), write(result.percentile_95)],
        [_("Mean of the costliest 5%"), write(result.cvar_95)],
        [_("Coefficient of variation"), f"{result.coefficient_of_variation:.3f}"],
    ]
    section([_("Cost"), ""], costs)
    stages = []
    for stage in result.stages:
        worst = min(stage.sites, key=lambda site: site.fill_rate)
        least = f"{worst.id} ({percent(worst.fill_rate, 2)})" if worst.expected_shortage else "-"
        stages.append([stage.id, percent(stage.shortage_probability, 2), percent(stage.fill_rate, 2), least])
    stages.append([_("All stages"), percent(result.shortage_probability, 2), percent(result.fill_rate, 2), ""])
    section([_("Stage"), _("Chance of a shortage"), _("Fill rate"), _("Least filled site")], stages)
    materials = [[words.label("materials", id), percent(rate, 2)] for id, rate in result.material_fill_rates.items()]
    section([_("Material"), _("Fill rate")], materials)
    _show_delays(words, result.delays or (result.explanation.delays if result.explanation else []))
    if result.explanation:
        _show_explanation(words, result.explanation)
    warn(result.warnings)


def _show_delays(words: Wording, delays: list[DelayCost]) -> None:
    write = column(late.mean_cost for late in delays)
    rows = [
        [words.time(late.delay), write(late.mean_cost), write(late.overstock), percent(late.fill_rate, 2)]
        for late in delays
    ]
    section([_("Delay"), _("Mean cost"), _("Overstock"), _("Fill rate")], rows)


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
    headers = [_("Base"), _("Opens"), _("If lost, not replaced"), _("A stage later"), _("Value of a unit of capacity")]
    section(headers, bases, left=2)
    roads = [
        [
            f"{link.name} ({link.detail})" if link.detail else link.name,
            percent(link.risk.failure_probability, 2),
            amount(link.risk.saving),
        ]
        for link in ranked_links(words, why)[:_SHOWN]
    ]
    section([_("Road"), _("Fails"), _("Saved if safe")], roads)
    sites = [
        [
            words.label("sites", site.id),
            site.worst_stage,
            percent(site.shortage_probability, 2),
            amount(site.shortage_cost),
        ]
        for site in why.sites[:_SHOWN]
    ]
    section([_("Site at risk"), _("Worst stage"), _("Chance then"), _("Shortage cost")], sites, left=2)
    say(_("The reasons rest on {basis}.").format(basis=basis(why)), "dim")


def show_study(instance: Instance, options: StudyOptions, study: Study) -> None:
    """The recommendation, the plans side by side, and the frontier if there is one."""
    show_decision(instance, study_decision(Wording(instance), options, study))
    write = column(surge.mean_cost for plan in study.plans for surge in plan.surges)
    openings = [
        [plan.key, *(" ".join(base for base in plan.plan if plan.plan[base] == stage) for stage in plan.open_bases)]
        for plan in study.plans
    ]
    stages = list(study.plans[0].open_bases)
    section([_("Opens in"), *stages], openings, left=1 + len(stages))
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
    highest = _("At surge {surge}").format(surge=f"{study.surges[-1]:g}")
    headers = [_("Plan"), _("Objective"), _("Mean cost"), _("Variation"), _("Price of robustness"), highest]
    section([*headers, _("Worst regret")], figures)
    _show_frontier(study)
    say()
    say(_value_of_planning(study))
    say(study.recommendation.rule, "dim")
    warn(study.warnings)


def _show_frontier(study: Study) -> None:
    write = column(point.cost for point in study.frontier)
    rows = [
        [
            amount(point.factor),
            " ".join(point.plan) or "-",
            write(point.cost),
            percent(point.fill_rate, 2),
            _("another is better") if point.dominated else "",
        ]
        for point in study.frontier
    ]
    section([_("Penalty factor"), _("Bases"), _("Cost without penalties"), _("Fill rate"), ""], rows, left=2)


def _value_of_planning(study: Study) -> str:
    saving = study.value_of_planning_for_disruption
    low, high = saving.confidence_interval
    figure = amount(saving.amount)
    if low < high:
        figure = _("{amount} (95% interval {low} to {high})").format(amount=figure, low=amount(low), high=amount(high))
    sentence = _("Planning for disruption saves {amount}, which is {share} of the stochastic plan's cost.")
    return sentence.format(amount=figure, share=percent(saving.share))
