"""A plan in a few sentences. However large the plan, they stay short."""

from collections.abc import Iterator, Sequence

from railbase.analysis.results import BaseDecisions, BaseDifference
from railbase.i18n import _, ngettext
from railbase.reports.schedule import PlannedBase, by_material
from railbase.reports.wording import Wording, semicolons, sentences, shorten

_NAMED_IN_PLAN, _NAMED_IN_STAGE = 10, 4  # more than both, and a sentence gives only their number
_MOST_STEPS = 6
_MOST_LETTERS = 240
_NAMED = 3


def what_to_build(words: Wording, bases: Sequence[PlannedBase], *, advice: bool) -> str:
    """As `advice` it says "Build ...", and otherwise "This plan builds ..."."""
    new = [planned for planned in bases if not planned.standing]
    count, steps = len(new), _steps(words, new)
    if not new:
        sentence = _("Build no new base.") if advice else _("This plan builds no new base.")
    elif count > _NAMED_IN_PLAN and new[0].opens == new[-1].opens:
        sentence = (
            _("Build {count} bases, all in {stage}.")
            if advice
            else _("This plan builds {count} bases, all in {stage}.")
        )
    elif count == 1:
        sentence = _("Build {steps}.") if advice else _("This plan builds {steps}.")
    else:
        sentence = _("Build {count} bases: {steps}.") if advice else _("This plan builds {count} bases: {steps}.")
    stage = words.name("stages", new[0].opens) if new else ""
    staying = sum(planned.standing and not planned.closes for planned in bases)
    stay = ngettext("{count} standing base stays open.", "{count} standing bases stay open.", staying)
    return sentences(
        sentence.format(count=count, steps=steps, stage=stage), stay.format(count=staying) if staying else ""
    )


def _steps(words: Wording, new: Sequence[PlannedBase]) -> str:
    by_stage: dict[str, list[str]] = {}
    for planned in new:
        name, size = words.name("bases", planned.base.id), planned.first_size
        sized = _("{base} ({size})").format(base=name, size=shorten(size, 20)) if size else name
        by_stage.setdefault(planned.opens, []).append(sized)
    shown = list(by_stage.items())[:_MOST_STEPS]
    later = len(new) - sum(len(names) for _stage, names in shown)

    def worded(most_named: int) -> str:
        steps = [
            _("{bases} in {stage}").format(
                bases=words.series(names) if len(names) <= most_named else _count_of_bases(len(names)),
                stage=shorten(words.name("stages", stage), 30),
            )
            for stage, names in shown
        ]
        return semicolons([*steps, _("{count:,} more later").format(count=later)] if later else steps)

    named = worded(_NAMED_IN_PLAN if len(new) <= _NAMED_IN_PLAN else _NAMED_IN_STAGE)
    return named if len(named) <= _MOST_LETTERS else worded(0)


def _count_of_bases(count: int) -> str:
    return ngettext("{count:,} base", "{count:,} bases", count).format(count=count)


def growth_closing_and_stock(words: Wording, bases: Sequence[PlannedBase]) -> Iterator[str]:
    """A sentence on each of the three that the plan has."""
    growth = [
        _("{base} grows to {size} in {stage}").format(
            base=words.name("bases", planned.base.id),
            size=shorten(state.size or "", 20),
            stage=words.name("stages", state.stage),
        )
        for planned in bases
        for state in planned.growth
    ]
    closing = [
        _("{base} closes before {stage}").format(
            base=words.name("bases", one.base.id), stage=words.name("stages", one.closes)
        )
        for one in bases
        if one.closes
    ]
    for steps in filter(None, (growth, closing)):
        sentence = _("{steps}, and {count:,} more like these.") if steps[_NAMED:] else _("{steps}.")
        yield sentence.format(steps=semicolons(steps[:_NAMED]), count=len(steps) - _NAMED)
    if keeping := [planned.base.id for planned in bases if planned.stock]:
        most = [words.of_material(quantity, material) for material, quantity in _largest_stocks(bases).items()]
        yield _("Stock is kept at {bases}: in all, up to {quantities}.").format(
            bases=words.names("bases", keeping, _NAMED), quantities=words.series(most[:_NAMED], len(most))
        )


def _largest_stocks(bases: Sequence[PlannedBase]) -> dict[str | None, float]:
    """By material: the most that all bases together hold in one stage."""
    totals: dict[str | None, dict[str, float]] = {}
    for line in (line for planned in bases for line in planned.stock):
        by_stage = totals.setdefault(line.material, {})
        for stage, quantity in line.quantities.items():
            by_stage[stage] = by_stage.get(stage, 0.0) + quantity
    return {material: max(by_stage.values()) for material, by_stage in totals.items()}


def what_changed(before: Wording, after: Wording, changes: Sequence[BaseDifference]) -> str:
    """How a second plan differs from a first."""
    added = [change.id for change in changes if not change.before]
    dropped = [change.id for change in changes if not change.after]
    altered = [change.id for change in changes if change.before and change.after]
    clauses = [
        clause.format(bases=words.names("bases", ids, _NAMED))
        for clause, words, ids in (
            (_("adds {bases}"), after, added),
            (_("drops {bases}"), before, dropped),
            (_("changes the dates, size or stock of {bases}"), after, altered),
        )
        if ids
    ]
    return _("The new plan {changes}.").format(changes=semicolons(clauses)) if clauses else _("The plan is the same.")


def base_decisions(words: Wording, decisions: BaseDecisions | None) -> Iterator[str]:
    """One base's part of a plan, a line for each decision."""
    if decisions is None:
        yield _("Not built")
        return
    yield _("Open from {stage}").format(stage=words.name("stages", decisions.opening_stage))
    for size, stage in decisions.growth.items():
        yield _("{size} from {stage}").format(size=shorten(size, 60), stage=words.name("stages", stage))
    if decisions.closing_stage:
        yield _("Closed from {stage}").format(stage=words.name("stages", decisions.closing_stage))
    for stage, held in decisions.stock.items():
        if quantities := [words.of_material(quantity, material) for material, quantity in by_material(held)]:
            yield _("Stock in {stage}: {quantities}").format(
                stage=words.name("stages", stage), quantities=words.series(quantities)
            )
