"""A solve's result for people at a terminal."""

from collections.abc import Sequence

from railbase.i18n import _, ngettext
from railbase.instance import Instance
from railbase.options import SolveOptions
from railbase.reports.certainty import ending
from railbase.reports.decision import Decision, solve_decision
from railbase.reports.figures import amount, column, percent, signed
from railbase.reports.schedule import PlannedBase, StockLine, schedule
from railbase.reports.wording import Wording, commas, cost_kinds, sentences
from railbase.result import Costs, Result
from railbase_cli.terminal import say, section, warn

_STYLES = {"proven": "green", "caution": "yellow", "neutral": ""}
_SHOWN_SITES = 5


def show_decision(instance: Instance, decision: Decision) -> None:
    """The sentences that a report opens with."""
    if instance.name:
        say(instance.name, "dim")
    say(decision.action, "bold")
    say(decision.cost)
    if decision.details:
        say(sentences(*decision.details))
    say(sentences(_("{verdict}.").format(verdict=decision.verdict), *decision.sureness), _STYLES[decision.tone])


def show_plan(instance: Instance, options: SolveOptions, result: Result) -> None:
    """The decision, then tables of its bases, stock, costs and runners-up, then the warnings."""
    words, bases = Wording(instance), schedule(instance, options, result)
    show_decision(instance, solve_decision(words, options, result))
    _show_bases(words, bases, result)
    show_stock(words, bases, [stage.id for stage in result.stages])
    _show_costs(result)
    _show_runners_up(words, result)
    _show_shortages(words, result)
    say()
    summary = ngettext(
        "Lower bound {lower}, upper bound {upper}, {count} iteration, {seconds} s.",
        "Lower bound {lower}, upper bound {upper}, {count} iterations, {seconds} s.",
        result.iterations,
    )
    lower, upper, seconds = amount(result.lower_bound), amount(result.upper_bound), f"{result.solve_seconds:.1f}"
    say(summary.format(lower=lower, upper=upper, count=result.iterations, seconds=seconds), "dim")
    warn(result.warnings)


def _show_bases(words: Wording, bases: Sequence[PlannedBase], result: Result) -> None:
    peaks = dict.fromkeys((planned.base.id for planned in bases), 0.0)
    for use in (use for stage in result.stages for use in stage.bases):
        peaks[use.id] = max(peaks[use.id], use.peak_throughput)

    def sizes(planned: PlannedBase) -> str:
        grown = (_("{size} from {stage}").format(size=state.size, stage=state.stage) for state in planned.growth)
        return commas([planned.first_size or _("smallest"), *grown]) if planned.base.sizes else "-"

    texts = {
        _("Base"): [words.label("bases", planned.base.id) for planned in bases],
        _("Opens"): [_("standing") if one.standing else words.label("stages", one.opens) for one in bases],
    }
    if any(planned.base.sizes for planned in bases):
        texts[_("Size")] = [sizes(planned) for planned in bases]
    if result.closing:
        texts[_("Closes")] = [words.label("stages", planned.closes) if planned.closes else "-" for planned in bases]
    figures = {
        _("Build cost"): [amount(None if one.standing and not one.growth else one.build_cost) for one in bases],
        _("Capacity"): [
            " → ".join(_("unlimited") if capacity is None else amount(capacity) for capacity in planned.capacities)
            for planned in bases
        ],
        _("Peak load"): [amount(peak) for peak in peaks.values()],
    }
    section([*texts, *figures], list(zip(*texts.values(), *figures.values(), strict=True)), left=len(texts))


def show_stock(words: Wording, bases: Sequence[PlannedBase], stages: Sequence[str]) -> None:
    """A row for each base and material, with how long the stock lasts where that is known."""

    def held(line: StockLine, stage: str) -> str:
        if not line.quantities.get(stage):
            return "-"
        cover = line.covers.get(stage)
        return amount(line.quantities[stage]) + (f" ({words.time(cover)})" if cover else "")

    labels = [words.with_unit(_("Stock"), "quantity"), *([_("Material")] if words.instance.materials else [])]
    rows = [
        [
            words.label("bases", planned.base.id),
            *([words.name("materials", line.material)] if line.material else []),
            *(held(line, stage) for stage in stages),
        ]
        for planned in bases
        for line in planned.stock
    ]
    section([*labels, *stages], rows, left=len(labels))


def _show_costs(result: Result) -> None:
    write, kinds = column([result.objective]), cost_kinds([result.costs])

    def row(name: str, costs: Costs) -> list[str]:
        return [name, *(write(getattr(costs, kind)) for kind in kinds), write(costs.total)]

    rows = [row(stage.id, stage.costs) for stage in result.stages]
    section([_("Stage"), *kinds.values(), _("Total")], rows, total=row(_("Total"), result.costs))


def _show_runners_up(words: Wording, result: Result) -> None:
    write = column([result.objective])
    rows = [
        [
            str(rank),
            commas([words.name("bases", base) for base in other.plan if base not in result.plan]) or "-",
            commas([words.name("bases", base) for base in result.plan if base not in other.plan]) or "-",
            ending(other.termination),
            write(other.objective),
            signed(write)(other.extra_cost),
            percent(other.fill_rate, 2),
        ]
        for rank, other in enumerate(result.runners_up, 1)
    ]
    headers = [_("Runner-up"), _("Adds"), _("Leaves out"), _("Ended"), _("Cost"), _("Extra cost"), _("Fill rate")]
    section(headers, rows, left=4)


def _show_shortages(words: Wording, result: Result) -> None:
    worst: dict[str, tuple[float, str]] = {}
    for stage in result.stages:
        for site in stage.sites:
            if site.shortage_probability > worst.get(site.id, (0.0,))[0]:
                worst[site.id] = site.shortage_probability, stage.id
    if worst:
        ranked = sorted(worst.items(), key=lambda item: -item[1][0])
        shown = [
            _("{site} ({chance} in {stage})").format(
                site=words.name("sites", site), chance=percent(chance), stage=words.name("stages", stage)
            )
            for site, (chance, stage) in ranked[:_SHOWN_SITES]
        ]
        say()
        sentence = _("Most likely to run short, in the scenarios planned on: {sites}.")
        say(sentence.format(sites=words.series(shown, len(ranked))))
