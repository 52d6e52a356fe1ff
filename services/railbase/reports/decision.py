"""The opening of a report: what to build, when, at what cost, and how sure that is."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Evaluation, Study, StudyPlan
from railbase.options import SolveOptions
from railbase.reports.figures import amount, percent, percent_up
from railbase.reports.wording import Wording
from railbase.result import Result
from railbase.result.estimates import Sampling, Validation

# Past this gap a plan is called "within" it and not "optimal", whatever gap was asked for.
_TIGHT_GAP = SolveOptions().gap
_NAMED_IN_PLAN, _NAMED_IN_STAGE = 10, 4  # more than both, and a sentence gives only their number


@dataclass(frozen=True)
class Decision:
    action: str
    cost: str
    verdict: str
    sureness: list[str]
    tone: Literal["proven", "caution", "neutral"]
    details: list[str] = field(default_factory=list)


def standing_bases(words: Wording, built: Collection[str]) -> set[str]:
    return {base.id for base in words.instance.bases if base.existing or base.id in built}


def solve_decision(words: Wording, options: SolveOptions, result: Result) -> Decision:
    finished, gap = result.termination == "optimal", result.gap
    reduced = result.reduction.method in ("sampled", "minimal")
    off = result.validation is not None and result.validation.materially_off
    if not finished:
        verdict = words(f"verdict_{result.termination}")
    elif off:
        verdict = words("verdict_off")
    elif gap is not None and gap > _TIGHT_GAP:
        verdict = words("verdict_within", gap=percent_up(gap))
    elif result.model == "deterministic":
        verdict = words("verdict_calm")
    else:
        verdict = words("verdict_reduced" if reduced else "verdict_optimal")
    doubtful = not finished or off or (reduced and result.validation is None)
    return Decision(
        action=_action(words, "build", result.plan, options.built),
        cost=_solve_cost(words, options, result),
        verdict=verdict,
        sureness=list(_sureness(words, result, reduced)),
        tone="caution" if doubtful else "neutral" if result.model == "deterministic" else "proven",
    )


def evaluation_decision(words: Wording, options: EvaluateOptions, result: Evaluation) -> Decision:
    if options.theta or options.gamma:
        demand = words("demand_worst")
    else:
        demand = words("demand_surge", surge=percent(options.surge)) if options.surge else words("demand_nominal")
    sureness = [words("priced_on", basis=basis(words, result))]
    if result.method == "sampled":
        low, high = result.confidence_interval
        sureness.append(words("priced_interval", low=amount(low), high=amount(high)))
    return Decision(
        action=_action(words, "builds", result.plan, options.built),
        cost=_cost(words, "cost_mean", result.mean_cost, demand, options.from_stage),
        verdict=words("verdict_priced"),
        sureness=[*sureness, words("priced_only")],
        tone="neutral",
    )


def study_decision(words: Wording, options: StudyOptions, result: Study) -> Decision:
    chosen = recommended(result)
    unproven = sum(plan.termination != "optimal" for plan in result.plans)
    low, high = percent(min(result.surges)), percent(max(result.surges))
    regret = percent(chosen.max_relative_regret).removeprefix("<")  # the sentence says "within"
    sureness = [
        words("regret_at" if low == high else "regret", regret=regret, low=low, high=high),
        words("compared_on", count=len(result.plans), basis=basis(words, result)),
    ]
    if unproven:
        sureness.append(words("unproven_plans", count=unproven))
    theta = words("plan_for", theta=amount(result.recommendation.theta))
    return Decision(
        action=theta + words("space") + _action(words, "build", chosen.plan, options.built),
        cost=_cost(words, "cost_mean", chosen.disruption.mean_cost, words("demand_nominal"), options.from_stage),
        verdict=words("verdict_provisional" if unproven else "verdict_recommended"),
        sureness=sureness,
        tone="caution" if unproven else "neutral",
    )


def recommended(study: Study) -> StudyPlan:
    return next(plan for plan in study.plans if plan.key == study.recommendation.key)


def basis(words: Wording, sampling: Sampling) -> str:
    """What a set of figures rests on."""
    return words(f"basis_{sampling.method}", count=sampling.draws, seed=sampling.seed)


def _action(words: Wording, verb: str, plan: Mapping[str, str], built: Collection[str]) -> str:
    standing = standing_bases(words, built)
    new: dict[str, list[str]] = {stage.id: [] for stage in words.instance.stages}
    for base, stage in plan.items():
        if base not in standing:
            new[stage].append(words.name("bases", base))
    count = sum(map(len, new.values()))
    most = _NAMED_IN_PLAN if count <= _NAMED_IN_PLAN else _NAMED_IN_STAGE
    steps = [
        (words.series(bases) if len(bases) <= most else words("bases", count=len(bases)), words.name("stages", stage))
        for stage, bases in new.items()
        if bases
    ]
    if not steps:
        sentence = words(f"{verb}_nothing")
    elif len(steps) == 1 and count > most:
        sentence = words(f"{verb}_at_once", count=count, stage=steps[0][1])
    else:
        listed = words("semicolon").join(words("step", bases=bases, stage=stage) for bases, stage in steps)
        sentence = words(verb, count=count, steps=listed)
    return sentence + words("space") + words("standing_stay", count=len(standing)) if standing else sentence


def _solve_cost(words: Wording, options: SolveOptions, result: Result) -> str:
    budgets = {stage.gamma for stage in result.stages}
    if budgets == {0} or not any(site.deviation for site in words.instance.sites):
        demand = words("demand_nominal")
    elif len(budgets) == 1:
        demand = words("demand_budget", gamma=amount(max(budgets)), sites=len(words.instance.sites))
    else:
        demand = words("demand_worst")
    key = "cost_calm" if result.reduction.method == "none" else "cost_mean"
    return _cost(words, key, result.objective, demand, options.from_stage)


def _cost(words: Wording, key: str, cost: float, demand: str, from_stage: str | None) -> str:
    span = words("span_from", stage=words.name("stages", from_stage)) if from_stage else words("span_all")
    return words(key, cost=words.money(cost), span=span, demand=demand)


def _sureness(words: Wording, result: Result, reduced: bool) -> Iterator[str]:
    scope = words(f"scope_{result.reduction.method}", count=result.reduction.count)
    if result.gap is None:
        yield words("no_bound")
    else:
        yield words("gap_within" if result.gap else "gap_none", gap=percent_up(result.gap), scope=scope)
    if result.upper_bound is not None and result.upper_bound > result.objective * (1 + _TIGHT_GAP):
        yield words("ceiling", ceiling=words.money(result.upper_bound))
    if result.model == "deterministic":
        yield words("ignores_risk")
    if result.validation:
        yield from _checks(words, result.validation)
    elif reduced:
        yield words("unchecked")


def _checks(words: Wording, validation: Validation) -> Iterator[str]:
    low, high = map(amount, validation.confidence_interval)
    interval = words("interval", low=low, high=high) if validation.method == "sampled" else ""
    yield words("checked", basis=basis(words, validation), cost=words.money(validation.mean_cost), interval=interval)
    if validation.materially_off:
        yield words("stated_high" if validation.error > 0 else "stated_low", error=percent(abs(validation.error)))
    if validation.optimality:
        yield words("replicated", bound=percent_up(validation.optimality.relative_bound))
