"""Workbooks for planners: a result with its input, and a comparison of two runs."""

from collections.abc import Mapping, Sequence

from pydantic import BaseModel

from railbase.analysis.checks import parse_evaluate_options, parse_study_options
from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
from railbase.formats.spreadsheets.sheets_of import instance_sheets
from railbase.formats.spreadsheets.template import template_workbook
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.i18n import Language
from railbase.instance import Instance, parse_instance
from railbase.instance.routing import without_derived_paths
from railbase.options.checks import parse_options
from railbase.reports.result_sheets import comparison_sheets, evaluation_sheets, solve_sheets, study_sheets
from railbase.reports.run_details import RunDetails
from railbase.reports.wording import Wording, in_language
from railbase.result import Result, TracePoint

__all__ = ["XLSX_TYPE", "comparison_workbook", "result_workbook", "template_workbook"]

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def result_workbook(
    instance: Instance | Mapping[str, object],
    options: BaseModel | Mapping[str, object] | None,
    result: Result | Evaluation | Study,
    trace: Sequence[TracePoint] = (),
    *,
    language: Language = "en",
    run: RunDetails | None = None,
    explanation: Explanation | None = None,
) -> bytes:
    """The result's sheets, then the instance's, so that the file can be edited and read as an instance again.

    `instance` and `options` are those that gave `result`. Given a solve's `explanation`, it has those sheets too.
    Paths that were derived are left out, so that an edited road counts.
    """
    with in_language(language):
        instance, run = parse_instance(instance), run or RunDetails()
        words = Wording(instance)
        if isinstance(result, Result):
            shown = solve_sheets(words, parse_options(instance, options), result, trace, run, explanation)
        elif isinstance(result, Evaluation):
            shown = evaluation_sheets(words, parse_evaluate_options(instance, options), result, run)
        else:
            shown = study_sheets(words, parse_study_options(instance, options), result, run)
        return write_xlsx([*shown, *instance_sheets(without_derived_paths(instance), language)])


def comparison_workbook(
    comparison: Comparison,
    before: Instance,
    after: Instance,
    *,
    language: Language = "en",
    runs: tuple[RunDetails, RunDetails] | None = None,
) -> bytes:
    """How two solves differ. `before` and `after` are their instances, and `runs` are in that order."""
    with in_language(language):
        runs = runs or (RunDetails(), RunDetails())
        return write_xlsx(comparison_sheets(Wording(before), Wording(after), comparison, runs))
