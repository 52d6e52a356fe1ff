"""How two solves differ, for people at a terminal."""

from railbase.analysis.results import BaseDecisions, Comparison
from railbase.i18n import _
from railbase.instance import Instance
from railbase.reports.decision import comparison_decision
from railbase.reports.figures import column, percent, signed
from railbase.reports.plan_sentences import base_decisions
from railbase.reports.wording import Wording, cost_kinds, semicolons
from railbase_cli.plan_text import show_decision
from railbase_cli.terminal import say, section

_SHOWN = 12


def show_comparison(before: Instance, after: Instance, comparison: Comparison) -> None:
    """What changed, and what that did to the bases, the costs and the fill rates."""
    old_words, words = Wording(before), Wording(after)
    show_decision(after, comparison_decision(old_words, words, comparison))
    changes = [*comparison.options, *comparison.inputs]
    section([_("What changed")], [[change.message] for change in changes[:_SHOWN]])
    if len(changes) > _SHOWN:
        say(_("There are {count} more changes. --json lists them all.").format(count=len(changes) - _SHOWN), "dim")

    def described(wording: Wording, decisions: BaseDecisions | None) -> str:
        return semicolons(list(base_decisions(wording, decisions)))

    bases = [
        [
            (words if base.after else old_words).label("bases", base.id),
            described(old_words, base.before),
            described(words, base.after),
        ]
        for base in comparison.decisions
    ]
    section([_("Base"), _("Before"), _("After")], bases, left=3)
    old, new = comparison.before, comparison.after
    write = column([old.objective, new.objective])

    def row(name: str, first: float, second: float) -> list[str]:
        return [name, write(first), write(second), signed(write)(second - first)]

    kinds = cost_kinds([old.costs, new.costs])
    costs = [row(name, getattr(old.costs, kind), getattr(new.costs, kind)) for kind, name in kinds.items()]
    section(
        [_("Cost"), _("Before"), _("After"), _("Change")], costs, total=row(_("Total"), old.objective, new.objective)
    )
    sites = [
        [words.label("sites", site.id), percent(site.before, 2), percent(site.after, 2)]
        for site in comparison.sites[:_SHOWN]
    ]
    section([_("Fill rate"), _("Before"), _("After")], sites)
