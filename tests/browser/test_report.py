import pytest

import railbase
from railbase.options import SolveOptions
from railbase.reports.html import html_report
from tests.reports.cases import OPTIONS, located, named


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
