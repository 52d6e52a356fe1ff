"""The report: one HTML file with no script, that fetches nothing."""

from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import version
from operator import contains
from unicodedata import east_asian_width

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from pydantic import BaseModel

from railbase.analysis.checks import parse_evaluate_options, parse_study_options
from railbase.analysis.explanation import explain
from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
from railbase.i18n import Language, _, ngettext, pgettext
from railbase.instance import Instance, parse_instance
from railbase.options.checks import parse_options
from railbase.reports import certainty, decision, figures, wording
from railbase.reports.contents import (
    Contents,
    comparison_contents,
    evaluation_contents,
    solve_contents,
    study_contents,
)
from railbase.reports.inputs import main_warnings, run_warnings, what_was_read
from railbase.reports.plan_charts import COST_COLOURS
from railbase.reports.plan_sentences import base_decisions
from railbase.reports.run_details import RunDetails
from railbase.reports.wording import Wording, in_language, safe
from railbase.result import Result, TracePoint

# Measured in Chromium, in printed pixels: the room for a summary on an A4 page, and what its parts take of that.
_ROOM, _FRAME, _ROW, _ITEM, _LETTER = 900, 430, 20, 6, 0.13


def html_report(
    instance: Instance | Mapping[str, object],
    options: BaseModel | Mapping[str, object] | None,
    result: Result | Evaluation | Study,
    trace: Sequence[TracePoint] = (),
    *,
    language: Language = "en",
    run: RunDetails | None = None,
    explanation: Explanation | None = None,
    summary_only: bool = False,
) -> str:
    """The report of a solve, an evaluation or a study. `instance` and `options` are those that gave `result`.

    `trace` is a job's trace, or what a solve gave its `on_progress`. A solve's `explanation` is worked out unless it is
    given. With `summary_only` the report is just its first page.
    """
    with in_language(language):
        instance = parse_instance(instance)
        words = Wording(instance)
        if isinstance(result, Result):
            solving = parse_options(instance, options)
            explanation = explanation or explain(instance, solving, result)
            kind, contents = "solve", solve_contents(words, solving, result, trace, explanation)
        elif isinstance(result, Evaluation):
            kind, contents = "evaluation", evaluation_contents(words, parse_evaluate_options(instance, options), result)
        else:
            kind, contents = "study", study_contents(words, parse_study_options(instance, options), result)
        warnings, read = main_warnings(instance, run_warnings(instance, result)), what_was_read(instance, result)
        contents |= {"result": result, "warnings": warnings, "read": read}
        return _page(kind, words, [run or RunDetails()], summary_only, contents)


def comparison_report(
    comparison: Comparison,
    before: Instance,
    after: Instance,
    *,
    language: Language = "en",
    runs: tuple[RunDetails, RunDetails] | None = None,
    summary_only: bool = False,
) -> str:
    """The report of how two solves differ. `before` and `after` are their instances, and `runs` are in that order."""
    with in_language(language):
        words = Wording(after)
        contents = comparison_contents(Wording(before), words, comparison)
        warnings = main_warnings(after, comparison.repriced.warnings if comparison.repriced else [])
        contents |= {"result": comparison, "warnings": warnings}
        return _page("comparison", words, runs or (RunDetails(), RunDetails()), summary_only, contents)


def _page(kind: str, words: Wording, runs: Sequence[RunDetails], summary_only: bool, contents: Contents) -> str:
    template = _templates().get_template(f"{kind}.html")
    return safe(template.render(contents, instance=words.instance, words=words, runs=runs, summary_only=summary_only))


def _print_zoom(summary: Markup) -> str:
    """The scale at which a summary fits on one page. The report has no script, so its height is estimated here."""
    letters = sum(2 if east_asian_width(letter) in "WF" else 1 for letter in summary.striptags())
    height = _FRAME + _ROW * summary.count("<tr") + _ITEM * summary.count("<li") + _LETTER * letters
    return f"{min(1.0, _ROOM / height):.2f}"


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        extensions=["jinja2.ext.i18n"],
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.install_gettext_callables(_, ngettext, pgettext=pgettext)  # type: ignore[attr-defined]
    filters = (figures.amount, figures.percent, figures.percent_up, figures.signed_percent, wording.shorten)
    functions = (
        *(figures.column, figures.signed, wording.commas, wording.semicolons, wording.sentences),
        *(certainty.basis, certainty.ending, decision.model_name, decision.plan_name, base_decisions),
    )
    environment.filters.update({function.__name__: function for function in filters})
    environment.globals.update({function.__name__: function for function in functions})
    environment.tests.update(has=contains)
    environment.globals.update(version=version("railbase"), print_zoom=_print_zoom, cost_colours=COST_COLOURS)
    return environment
