"""How sure a result is, in sentences that claim no more than it proves."""

from collections.abc import Iterator
from typing import Literal

from railbase.analysis.options import StudyOptions
from railbase.analysis.results import DrawBasis
from railbase.i18n import _, ngettext
from railbase.instance.risk import has_failure_probabilities
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.reports.figures import amount, percent, percent_up
from railbase.reports.wording import Wording, semicolons
from railbase.result import Reduction, Result, Termination
from railbase.result.estimates import Sampling, Validation

Source = Literal["failure_probabilities", "listed_scenarios", "none"]

# Past this gap a plan is called "within" it and not "optimal", whatever gap was asked for.
_TIGHT_GAP = SolveOptions().gap
_NAMED = 3


def ending(termination: Termination) -> str:
    """Why a solve ended."""
    return {
        "optimal": _("Proven optimal"),
        "time_limit": _("Not proven optimal: time ran out"),
        "cancelled": _("Not proven optimal: the solve was cancelled"),
    }[termination]


def has_rules(options: SolveOptions | StudyOptions) -> bool:
    """Whether bases were forced or forbidden, so that every bound holds only for the plans that comply."""
    return bool(options.open or options.exclude)


def is_reduced(result: Result) -> bool:
    """Whether the scenarios planned on only stand for the ways in which roads can fail."""
    return result.reduction.method in ("sampled", "minimal")


def verdict(options: SolveOptions, result: Result) -> str:
    """The claim in a few words."""
    if result.termination != "optimal":
        return ending(result.termination)
    if result.validation and result.validation.materially_off:
        return _("The stated cost is not reliable")
    if result.gap is not None and result.gap > _TIGHT_GAP:
        claim = _("Within {gap} of the best").format(gap=percent_up(result.gap))
    elif result.model == "deterministic":
        claim = _("Optimal only if nothing goes wrong")
    else:
        claim = _("Optimal on the scenarios planned on") if is_reduced(result) else ending("optimal")
    return _("{claim}, under your rules").format(claim=claim) if has_rules(options) else claim


def proof(words: Wording, options: SolveOptions, result: Result) -> Iterator[str]:
    """What a solve has proven, and how that was checked."""
    if result.gap is None:
        yield _(
            "The solve stopped before it had both bounds, so a much cheaper plan may exist, "
            "and this one may cost more than stated."
        )
    else:
        yield _gap_sentence(result.gap, has_rules(options)).format(
            scope=_scope(result.reduction), gap=percent_up(result.gap)
        )
    yield from rules(words, options)
    if result.upper_bound is not None and result.upper_bound > result.objective * (1 + _TIGHT_GAP):
        ceiling = words.money(result.upper_bound)
        yield _("A worse demand may exist, but the plan is proven to cost at most {ceiling}.").format(ceiling=ceiling)
    if result.model == "deterministic":
        yield _("This model ignores road closures and rises in demand.")
    yield from unused_source(words.instance, source_of(words.instance, result))
    if result.validation:
        yield from _checks(words, result.validation)
    elif is_reduced(result):
        yield _("It was not checked on fresh draws, so its true cost may differ.")


def _gap_sentence(gap: float, ruled: bool) -> str:
    if ruled and gap:
        return _("{scope}, no plan that keeps to your rules is more than {gap} cheaper.")
    if ruled:
        return _("{scope}, no plan that keeps to your rules is cheaper.")
    return _("{scope}, no plan is more than {gap} cheaper.") if gap else _("{scope}, no plan is cheaper.")


def rules(words: Wording, options: SolveOptions | StudyOptions) -> Iterator[str]:
    """A sentence on the bases that were forced or forbidden, if any were."""
    forced = [
        _("{bases} in {stage}").format(bases=words.name("bases", base), stage=words.name("stages", stage))
        for base, stage in options.open.items()
    ]
    clauses = [_("build {bases}").format(bases=words.series(forced[:_NAMED], len(forced)))] if forced else []
    if options.exclude:
        clauses.append(_("do not build {bases}").format(bases=words.names("bases", options.exclude, _NAMED)))
    if clauses:
        yield _("Your rules: {rules}. A plan that breaks them may cost less.").format(rules=semicolons(clauses))


def _scope(reduction: Reduction) -> str:
    count = reduction.count
    return {
        "none": _("With every road open"),
        "listed": ngettext("On the {count:,} listed scenario", "On the {count:,} listed scenarios", count),
        "exact": _("Over all the ways roads can fail"),
        "sampled": ngettext("On {count:,} sampled scenario", "On {count:,} sampled scenarios", count),
        "minimal": _("On the {count:,} scenarios that match each road's failure probability"),
    }[reduction.method].format(count=count)


def _checks(words: Wording, validation: Validation) -> Iterator[str]:
    low, high = map(amount, validation.confidence_interval)
    checked = (
        _("Checked on {basis}, it costs {cost} (95% interval {low} to {high}).")
        if validation.method == "sampled"
        else _("Checked on {basis}, it costs {cost}.")
    )
    yield checked.format(basis=basis(validation), cost=words.money(validation.mean_cost), low=low, high=high)
    if validation.materially_off:
        yield (
            _("The stated cost is {error} too high, so another plan may be better.")
            if validation.error > 0
            else _("The stated cost is {error} too low, so another plan may be better.")
        ).format(error=percent(abs(validation.error)))
    if validation.optimality:
        bound = percent_up(validation.optimality.relative_bound)
        yield _("With 95% confidence it is within {bound} of the best plan over all closures.").format(bound=bound)


def basis(sampling: Sampling) -> str:
    """What a set of figures rests on."""
    return {
        "exact": _("all the ways the roads can fail"),
        "listed": ngettext("{count:,} scenario", "the {count:,} listed scenarios", sampling.draws),
        "sampled": _("{count:,} random draws (seed {seed})"),
    }[sampling.method].format(count=sampling.draws, seed=sampling.seed)


def source_of(instance: Instance, result: Result | DrawBasis) -> Source:
    """The part of the instance that said which roads close."""
    if isinstance(result, DrawBasis) and result.source:
        return result.source
    method = result.reduction.method if isinstance(result, Result) else result.method
    if method in ("none", "listed"):
        return "listed_scenarios" if method == "listed" and instance.scenarios else "none"
    return "failure_probabilities"


def source_name(source: Source) -> str:
    """The source of closures in a few words."""
    return {
        "failure_probabilities": _("the failure probabilities"),
        "listed_scenarios": _("the listed scenarios"),
        "none": _("nothing closes"),
    }[source]


def unused_source(instance: Instance, source: Source) -> Iterator[str]:
    """Where an instance has both listed scenarios and failure probabilities, a sentence on which were used."""
    if source == "listed_scenarios" and has_failure_probabilities(instance):
        yield _("Closures come from the listed scenarios, and the failure probabilities were not used.")
    elif source == "failure_probabilities" and instance.scenarios:
        yield _("Closures come from the failure probabilities, and the listed scenarios were not used.")
