"""Workbooks for planners: a result with its input, and a template to fill in."""

from collections.abc import Sequence
from typing import Any

from railbase.analysis.results import Evaluation, Explanation, Study
from railbase.formats.spreadsheets.grid import Page
from railbase.formats.spreadsheets.pages import instance_pages
from railbase.formats.spreadsheets.vocabulary import OUTPUT_SHEETS, SHEETS, Language, spelt
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.instance.examples import template
from railbase.instance.schema import Instance
from railbase.reports.run_details import RunDetails
from railbase.reports.workbook_pages import Pages
from railbase.reports.workbook_words import GUIDE, GUIDE_FOR_ROADS, GUIDE_HEADER
from railbase.result import Result, TracePoint

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def result_workbook(
    instance: Instance,
    options: Any,
    result: Result | Evaluation | Study,
    trace: Sequence[TracePoint] = (),
    *,
    language: Language = "en",
    run: RunDetails | None = None,
    explanation: Explanation | None = None,
) -> bytes:
    """The result's sheets, then the instance's, so that the file can be edited and read as an instance again.

    `options` are those that gave the result.
    """
    pages = Pages(instance, language)
    if isinstance(result, Result):
        shown = pages.of_solve(options, result, trace)
    elif isinstance(result, Evaluation):
        shown = pages.of_evaluation(result, options.built)
    else:
        shown = pages.of_study(result)
    return write_xlsx([*shown, *instance_pages(instance, language)])


def template_workbook(language: Language = "en", *, roads: bool = False) -> bytes:
    """A small instance to overwrite, after a sheet that explains the others. With `roads` it needs no paths."""
    chinese = language == "zh"
    guide = GUIDE | GUIDE_FOR_ROADS if roads else {sheet: text for sheet, text in GUIDE.items() if sheet != "junctions"}
    rows = [[spelt(sheet, SHEETS, language), text[chinese]] for sheet, text in guide.items()]
    first = Page(spelt("guide", OUTPUT_SHEETS, language), GUIDE_HEADER[chinese], rows)
    return write_xlsx([first, *instance_pages(template(language, roads=roads), language)])
