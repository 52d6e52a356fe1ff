"""What holds of every report: it is whole in itself, users' text stays text, and both languages are complete."""

import re
from datetime import date

import pytest

import railbase
from railbase.errors import Fault
from railbase.instance import parse_instance
from railbase.reports.html import html_report
from railbase.reports.run_details import RunDetails
from tests.reports.cases import AWKWARD, OPTIONS, PLAN, located, named, valley
from tests.reports.pages import Page, report, text

KINDS = {"solve": OPTIONS, "evaluate": {"plan": PLAN, "explain": True}, "study": {"thetas": [1], "surges": [0, 1]}}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("language", "make"), [("en", valley), ("zh", located)])
def test_names_stay_text_and_nothing_is_fetched(kind, language, make):
    html = report(kind, named(AWKWARD, make()), KINDS[kind], language)
    page = Page(html)
    elements = list(page.root.iter())
    assert not {element.tag for element in elements} & {"img", "script", "iframe", "object", "a", "image"}
    assert text(page.root.find(".//h1")) == AWKWARD.replace("\x1b", "\\u001b").replace("\u202e", "\\u202e")
    assert "<img src=x>" in page.text("warnings")

    ids = [element.get("id") for element in elements if element.get("id")]
    assert len(ids) == len(set(ids))
    links = [value for element in elements for name, value in element.items() if name.endswith(("href", "src"))]
    assert {*links, *re.findall(r"url\((.*?)\)", html)} <= {"data:,", *(f"#{id}" for id in ids)}
    assert "@import" not in html


def test_the_same_result_gives_the_same_file():
    result = railbase.solve(valley(), OPTIONS)
    assert html_report(valley(), OPTIONS, result) == html_report(valley(), OPTIONS, result)


def test_an_unknown_language_is_refused():
    with pytest.raises(railbase.InvalidInput, match=r'/language: .*"fr"'):
        html_report(valley(), OPTIONS, railbase.solve(valley(), OPTIONS), language="fr")


@pytest.mark.parametrize("kind", KINDS)
def test_a_chinese_report_has_no_english_but_the_users_own(kind):
    instance = valley(name="山谷", units={"currency": "元", "quantity": "吨", "time": "天"}, shortage_penalty=4)
    body = Page(report(kind, named("名", instance), KINDS[kind], "zh")).root.find("body")
    for unread in [*body.iter("style"), *body.iter("footer")]:
        unread.clear()
    assert set(re.findall("[A-Za-z]{3,}", text(body))) <= {"pass", "img", "src", "ccg", "SCIP"}


def test_a_warning_stored_in_one_language_is_shown_in_the_other():
    english = "Flows and shortages are at the worst demand found. Flows cover the 2 likeliest of 1,000 scenarios."
    chinese = "运量与缺货按找到的最不利需求计算。运量表列出 1,000 个情景中概率最大的 2 个。"
    result = railbase.solve(valley(), OPTIONS)

    def shown(message, language):
        warned = result.model_copy(update={"warnings": [Fault(pointer="", code="any", message=message)]})
        return text(Page(html_report(valley(), OPTIONS, warned, language=language)).part("warnings").find("ul"))

    assert (shown(english, "zh"), shown(chinese, "en")) == (chinese, english)
    assert shown("No entry has this. " + english, "zh") == "No entry has this. " + english


def test_what_the_reader_ignored_is_named_and_many_warnings_of_one_kind_hide_no_other():
    notes = [Fault(pointer="", code="column", message=f"Column {number}") for number in range(30)]
    instance = parse_instance(valley()).with_notes([*notes, Fault(pointer="", code="sheet", message="A sheet")])
    page = Page(html_report(instance, {"plan": PLAN}, railbase.evaluate(valley(), {"plan": PLAN})))
    assert list(map(text, page.part("warnings").iter("li")))[:2] == ["Column 0", "A sheet"]
    assert page.text("all-warnings").endswith("Column 19 And 10 more of that kind.")


def test_the_summary_carries_the_date_the_run_and_its_label_and_can_stand_alone():
    run = RunDetails("job_1", "<b>Wet year", date(2031, 5, 4))
    page = Page(html_report(valley(), OPTIONS, railbase.solve(valley(), OPTIONS), run=run, summary_only=True))
    assert "<b>Wet year 2031-05-04 Run job_1" in page.text("summary")
    assert [child.tag for child in page.root.find(".//main")] == ["div", "footer"]
