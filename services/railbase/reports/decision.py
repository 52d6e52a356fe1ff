"""The opening of a report, in the current language: what to build, when, at what cost, and how sure that is."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Comparison, Evaluation, Repricing, Study, StudyPlan
from railbase.i18n import _, ngettext
from railbase.options import Model, SolveOptions
from railbase.reports import certainty
from railbase.reports.figures import amount, percent, percent_up, signed_percent
from railbase.reports.plan_sentences import growth_closing_and_stock, what_changed, what_to_build
from railbase.reports.schedule import RunOptions, schedule
from railbase.reports.wording import Wording, sentences
from railbase.result import Result

_TIE = 1e-12
_NAMED = 5


@dataclass(frozen=True)
class Decision:
    """`details` are sentences that follow `action` and `cost`, and `sureness` those that follow `verdict`."""

    action: str
    cost: str
    verdict: str
    sureness: list[str]
    tone: Literal["proven", "caution", "neutral"]
    details: list[str] = field(default_factory=list)


def solve_decision(words: Wording, options: SolveOptions, result: Result) -> Decision:
    """The plan, its cost, and what is proven of it."""
    bases, checked = schedule(words.instance, options, result), result.validation
    doubtful = result.termination != "optimal" or (checked.materially_off if checked else certainty.is_reduced(result))
    cost = _cost(words, options, result.objective, _solve_demand(words, result), calm=result.reduction.method == "none")
    if options.penalty_factor != 1:
        scaled = _("Shortage counts at {factor} times its penalty.").format(factor=amount(options.penalty_factor))
        cost = sentences(cost, scaled)
    return Decision(
        action=what_to_build(words, bases, advice=True),
        details=[*growth_closing_and_stock(words, bases), *_runners_up(words, result)],
        cost=cost,
        verdict=certainty.verdict(options, result),
        sureness=list(certainty.proof(words, options, result)),
        tone="caution" if doubtful else "neutral" if result.model == "deterministic" else "proven",
    )


def evaluation_decision(words: Wording, options: EvaluateOptions, result: Evaluation) -> Decision:
    """The plan that was priced, and what its price rests on."""
    if options.theta or options.gamma:
        demand = _("at the worst demand found within the budget")
    elif options.surge:
        demand = _("with every demand risen by {surge} of its deviation").format(surge=percent(options.surge))
    else:
        demand = _("at forecast demand")
    cost = _cost(words, options, result.mean_cost, demand)
    if result.delay:
        late = _("That is with all work {delay} late, and includes {overstock} of overstock.")
        cost = sentences(
            cost, late.format(delay=words.time(result.delay), overstock=words.money(result.costs.overstock))
        )
    sureness = [_("The figures rest on {basis}.").format(basis=certainty.basis(result))]
    if result.method == "sampled":
        low, high = map(amount, result.confidence_interval)
        sureness.append(_("The mean's 95% interval is {low} to {high}.").format(low=low, high=high))
    sureness += certainty.unused_source(words.instance, certainty.source_of(words.instance, result))
    bases = schedule(words.instance, options, result)
    return Decision(
        action=what_to_build(words, bases, advice=False),
        details=list(growth_closing_and_stock(words, bases)),
        cost=cost,
        verdict=_("Priced, not optimised"),
        sureness=[*sureness, _("An evaluation does not say whether a cheaper plan exists.")],
        tone="neutral",
    )


def study_decision(words: Wording, options: StudyOptions, result: Study) -> Decision:
    """The recommended plan. It is said to have the least regret only if the study's own table shows that."""
    chosen, least = recommended(result), min(result.plans, key=lambda plan: plan.max_relative_regret)
    beaten = least.max_relative_regret < chosen.max_relative_regret - _TIE
    unproven = sum(plan.termination != "optimal" for plan in result.plans)
    compared = _("The {count} plans were compared on {basis}.")
    sureness = [
        _regret(result, chosen),
        *([_lower_regret(chosen, least)] if beaten else []),
        compared.format(count=len(result.plans), basis=certainty.basis(result)),
    ]
    if unproven:
        sureness.append(
            ngettext(
                "{count} of them was not proven optimal, so more time may change the advice.",
                "{count} of them were not proven optimal, so more time may change the advice.",
                unproven,
            ).format(count=unproven)
        )
        verdict = _("Provisional recommendation")
    else:
        verdict = _("Recommended") if beaten else _("Least regret among the plans compared")
    source, theta = certainty.source_of(words.instance, result), result.recommendation.theta
    caution = (
        _("Plan for {share} of the sites running over at once (θ = {theta}).")
        if theta
        else _("Plan for forecast demand (θ = 0).")
    )
    bases = schedule(words.instance, options, chosen)
    return Decision(
        action=sentences(
            caution.format(share=percent(theta), theta=amount(theta)), what_to_build(words, bases, advice=True)
        ),
        details=[*growth_closing_and_stock(words, bases), *_frontier(words, result)],
        cost=_cost(words, options, chosen.disruption.mean_cost, _("at forecast demand")),
        verdict=verdict,
        sureness=[*sureness, *certainty.rules(words, options), *certainty.unused_source(words.instance, source)],
        tone="caution" if unproven else "neutral",
    )


def comparison_decision(before: Wording, after: Wording, comparison: Comparison) -> Decision:
    """How the second run's plan and cost differ from the first's, and whether changing the plan pays."""
    old, new = comparison.before, comparison.after
    cost = _("The cost goes from {before} to {after} ({change}), and the demand met from {low} to {high}.").format(
        before=before.money(old.objective),
        after=after.money(new.objective),
        change=signed_percent(comparison.relative_cost_change),
        low=percent(old.fill_rate, 2),
        high=percent(new.fill_rate, 2),
    )
    if comparison.repriced is None:
        verdict, sureness = _("Same inputs"), [_("Each cost is under its own run's options.")]
    elif not comparison.decisions:
        verdict, sureness = _("Keep the plan"), [_("The changed inputs lead to the same decisions.")]
    else:
        verdict, sureness = _worth_changing(after, comparison.repriced)
    unproven = {old.termination, new.termination} != {"optimal"}
    if unproven:
        sureness.append(_("Not both runs were proven optimal, so part of the difference may come from stopping early."))
    action = what_changed(before, after, comparison.decisions)
    return Decision(action, cost, verdict, sureness, "caution" if unproven else "neutral")


def recommended(study: Study) -> StudyPlan:
    """The plan that the study recommends."""
    return next(plan for plan in study.plans if plan.key == study.recommendation.key)


def model_name(model: Model, theta: str | None = None) -> str:
    """A model's name, with the theta of a robust one if that is given."""
    if model == "robust" and theta:
        return _("Robust θ = {theta}").format(theta=theta)
    return {"deterministic": _("Deterministic"), "stochastic": _("Stochastic"), "robust": _("Robust")}[model]


def plan_name(plan: StudyPlan) -> str:
    """What a study's report calls one of its plans."""
    return model_name(plan.model, amount(plan.theta))


def _solve_demand(words: Wording, result: Result) -> str:
    budgets = {stage.gamma for stage in result.stages}
    if budgets == {0} or not any(site.deviation for site in words.instance.sites):
        return _("at forecast demand")
    if len(budgets) > 1 or len(words.instance.sites) == 1:
        return _("at the worst demand found within the budget")
    demand = _("at the worst demand found when up to {gamma} of the {sites} sites run over at once")
    return demand.format(gamma=amount(max(budgets)), sites=len(words.instance.sites))


def _cost(words: Wording, options: RunOptions, cost: float, demand: str, *, calm: bool = False) -> str:
    sentence = (
        _("It costs {cost} {span}, with every road open, {demand}.")
        if calm
        else _("It costs {cost} {span}, on average over road closures, {demand}.")
    )
    start = options.from_stage
    span = _("from {stage} on").format(stage=words.name("stages", start)) if start else _("over all stages")
    return sentences(sentence.format(cost=words.money(cost), span=span, demand=demand), words.discounting())


def _runners_up(words: Wording, result: Result) -> Iterator[str]:
    if result.runners_up:
        extra = result.runners_up[0].extra_cost
        if extra >= 0:
            more = _("The next-best choice of bases found costs {extra} more.")
        else:  # within the gap, or after a stop
            more = _("Another choice of bases was found that costs {extra} less.")
        shared = _("All {count} plans have {bases}.") if result.shared_bases else _("No base is in all {count} plans.")
        names = words.names("bases", result.shared_bases or [], _NAMED)
        yield sentences(
            more.format(extra=words.money(abs(extra))), shared.format(count=len(result.runners_up) + 1, bases=names)
        )


def _frontier(words: Wording, study: Study) -> Iterator[str]:
    if study.frontier:
        best = max(study.frontier, key=lambda point: (point.fill_rate, -point.cost))
        fullest = _("The best-supplied plan on the frontier meets {fill_rate} of demand for {cost}, penalties aside.")
        yield fullest.format(fill_rate=percent(best.fill_rate, 2), cost=words.money(best.cost))
    if study.highest_fill_rate is not None:
        highest = _("With everything built that the rules allow, {fill_rate} of demand is met. No plan does better.")
        yield highest.format(fill_rate=percent(study.highest_fill_rate, 2))


def _regret(study: Study, chosen: StudyPlan) -> str:
    low, high = percent(min(study.surges)), percent(max(study.surges))
    if low == high:
        sentence = _(
            "If demand rises by {low} of its deviation, its mean cost is within {regret} of the best plan compared."
        )
    else:
        sentence = _(
            "Whether demand rises by {low} or {high} of its deviation, or by any step tried between, "
            "its mean cost is within {regret} of the best plan compared for that rise."
        )
    return sentence.format(low=low, high=high, regret=percent_up(chosen.max_relative_regret))


def _lower_regret(chosen: StudyPlan, least: StudyPlan) -> str:
    if least.theta is None:
        sentence = _(
            "The plan “{plan}” has a lower regret, {lower} against {regret}, "
            "but only a plan that allows for closures is recommended."
        )
    else:
        sentence = _(
            "The plan “{plan}” has a lower regret, {lower} against {regret}, "
            "but of such near ties the lowest θ is recommended."
        )
    lower, regret = (percent(plan.max_relative_regret, 3) for plan in (least, chosen))
    return sentence.format(plan=plan_name(least), lower=lower, regret=regret)


def _worth_changing(words: Wording, repriced: Repricing) -> tuple[str, list[str]]:
    extra = repriced.extra_cost
    low, high = extra.confidence_interval
    sentence = (
        _("On the new inputs, keeping the old plan would cost {amount} ({share}) more than the new one.")
        if extra.amount >= 0
        else _("On the new inputs, keeping the old plan would cost {amount} ({share}) less than the new one.")
    )
    sureness = [
        sentence.format(amount=words.money(abs(extra.amount)), share=percent(abs(extra.share))),
        _("Both were priced on {basis}.").format(basis=certainty.basis(repriced)),
    ]
    if repriced.warnings:
        return _("The old plan does not fit the new run"), [*sureness, _("The warnings are about the old plan.")]
    if low <= 0 <= high:
        return _("No clear gain from changing the plan"), sureness
    return _("Changing the plan pays") if low > 0 else _("The old plan costs less"), sureness
