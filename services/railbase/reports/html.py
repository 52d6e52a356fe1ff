"""The report: one HTML file with no script, that fetches nothing."""

from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from typing import Any, get_args

from jinja2 import Environment, PackageLoader, StrictUndefined

from railbase.analysis.checks import parse_evaluate_options, parse_study_options
from railbase.analysis.results import Evaluation, Explanation, Study
from railbase.i18n import Language, _, ngettext, pgettext, speaking
from railbase.instance import parse_instance
from railbase.options.checks import parse_options
from railbase.parsing import Suggester, refuse
from railbase.reports import figures
from railbase.reports.contents import evaluation_contents, solve_contents, study_contents
from railbase.reports.decision import basis
from railbase.reports.run_details import RunDetails
from railbase.reports.wording import Wording, safe, sentences, shorten
from railbase.result import Result, TracePoint


def html_report(
    instance: Any,
    options: Any,
    result: Result | Evaluation | Study,
    trace: Sequence[TracePoint] = (),
    *,
    language: Language = "en",
    run: RunDetails | None = None,
    explanation: Explanation | None = None,
) -> str:
    """The report of a solve, an evaluation or a study. `instance` and `options` are those that gave `result`.

    `trace` is a job's trace, or what a solve gave its `on_progress`. A solve's report works out the plan's risks anew.
    """
    if language not in get_args(Language):
        refuse([Suggester().unknown_id("/language", "language", str(language), get_args(Language))])
    with speaking(language):
        return _report(parse_instance(instance), options, result, trace, language)


def _report(instance: Any, options: Any, result: Any, trace: Any, language: Language) -> str:
    words = Wording(instance, language)
    if isinstance(result, Result):
        kind, contents = "solve", solve_contents(words, parse_options(instance, options), result, trace)
    elif isinstance(result, Evaluation):
        kind, contents = "evaluation", evaluation_contents(words, parse_evaluate_options(instance, options), result)
    else:
        kind, contents = "study", study_contents(words, parse_study_options(instance, options), result)
    template = _templates().get_template(f"{kind}.html")
    return safe(template.render(kind=kind, instance=instance, words=words, result=result, **contents))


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
    environment.filters.update(
        amount=figures.amount, percent=figures.percent, percent_up=figures.percent_up, shorten=shorten
    )
    environment.globals.update(version=version("railbase"), column=figures.column, basis=basis, sentences=sentences)
    return environment
