import re

import pytest

import railbase
from railbase.analysis.comparison import compare
from railbase.errors import Fault
from railbase.instance import parse_instance
from railbase.options import SolveOptions
from railbase.reports.html import comparison_report, html_report
from railbase.reports.run_details import RunDetails
from tests.reports.cases import OPTIONS, full, located, named

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_saved_report_needs_no_other_file_and_fits_a_phone(page, tmp_path, language):
    instance = railbase.Instance.model_validate(named("Unbroken" * 12, located()))
    report = html_report(instance, SolveOptions(**OPTIONS), railbase.solve(instance, OPTIONS), [], language=language)
    (tmp_path / "report.html").write_text(report, encoding="utf-8")
    asked = []
    page.on("request", lambda request: request.url.startswith("data:") or asked.append(request.url))
    page.set_viewport_size({"width": 375, "height": 700})

    page.goto((tmp_path / "report.html").as_uri())

    assert asked == [page.url]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def crowded(text):
    """Eight copies of the full case side by side, with long names and many warnings."""
    one, instance = full(), full() | {"bases": [], "sites": [], "paths": []}
    for copy in "abcdefgh":
        instance["bases"] += [base | {"id": base["id"] + copy} for base in one["bases"]]
        instance["sites"] += [site | {"id": site["id"] + copy} for site in one["sites"]]
        instance["paths"] += [path | {end: path[end] + copy for end in ("base", "site")} for path in one["paths"]]
    instance = named(text, instance) | {"units": one["units"]}
    notes = [Fault(pointer="", code=f"kind_{number}", message=text * 5) for number in range(9)]
    return parse_instance(instance).with_notes(notes)


@pytest.mark.parametrize(("language", "text"), [("en", "A very long name " * 8), ("zh", "很长的名称" * 25)])
def test_the_summary_prints_on_one_page_however_much_there_is_to_say(page, language, text):
    instance, run = crowded(text), RunDetails("job_" + "0" * 26, text)
    rules = {"exclude": ["Sa"], "open": {"Sb": "T1", "Sc": "T2"}}
    options, others = SolveOptions(**rules, runners_up=1), SolveOptions()
    result, studying = railbase.solve(instance, options), rules | {"thetas": [], "surges": [0], "penalty_factors": [1]}
    revised = parse_instance(instance.document() | {"shortage_penalty": 90})
    comparison = compare((instance, options, result), (revised, others, railbase.solve(revised, others)))
    alone = {"language": language, "summary_only": True}

    for summary in (
        html_report(instance, options, result, run=run, **alone),
        html_report(instance, studying, railbase.study(instance, studying), run=run, **alone),
        comparison_report(comparison, instance, revised, runs=(run, run), **alone),
    ):
        page.set_content(summary)
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
