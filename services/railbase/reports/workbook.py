"""Workbooks for planners: a result with its input, and a comparison of two runs."""

from collections.abc import Mapping, Sequence

from pydantic import BaseModel

from railbase.analysis.checks import parse_evaluate_options, parse_study_options
from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.sheets_of import instance_sheets
from railbase.formats.spreadsheets.vocabulary import OUTPUT_SHEETS, SHEETS, spelt
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.i18n import Language
from railbase.instance import Instance, parse_instance
from railbase.instance.examples import template
from railbase.instance.routing import without_derived_paths
from railbase.options.checks import parse_options
from railbase.reports.result_sheets import comparison_sheets, evaluation_sheets, solve_sheets, study_sheets
from railbase.reports.run_details import RunDetails
from railbase.reports.wording import Wording, in_language
from railbase.reports.workbook_words import GUIDE, GUIDE_FOR_ROADS, GUIDE_HEADER
from railbase.result import Result, TracePoint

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


def template_workbook(language: Language = "en", *, roads: bool = False) -> bytes:
    """A small instance to overwrite, after a sheet that explains the others. With `roads` it needs no paths."""
    chinese = language == "zh"
    guide = GUIDE | GUIDE_FOR_ROADS if roads else {sheet: text for sheet, text in GUIDE.items() if sheet != "junctions"}
    rows = [[spelt(sheet, SHEETS, language), text[chinese]] for sheet, text in guide.items()]
    first = OutputSheet(spelt("guide", OUTPUT_SHEETS, language), GUIDE_HEADER[chinese], rows)
    return write_xlsx([first, *instance_sheets(template(language, roads=roads), language)])
