"""What holds of every report: it is whole in itself, users' text stays text, and both languages are complete."""

import re
from pathlib import Path
from string import Formatter

import pytest

import railbase
from railbase.reports.html import html_report
from railbase.reports.wording import phrases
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


def test_every_phrase_is_translated_with_the_same_values():
    def values(language):
        own = {key: phrase for key, phrase in phrases(language).items() if not re.search("^warning_|_one$", key)}
        return {key: {part[1] for part in Formatter().parse(phrase)} - {None} for key, phrase in own.items()}

    assert values("zh") == values("en")


def test_every_kind_of_warning_is_translated():
    sources = ["instance/warnings.py", "solving.py", "analysis/*.py"]
    files = [file for pattern in sources for file in Path(railbase.__file__).parent.glob(pattern)]
    codes = {code for file in files for code in re.findall(r'code="(\w+)"', file.read_text(encoding="utf-8"))}
    translated = {key.removeprefix("warning_") for key in phrases("zh") if key.startswith("warning_")}
    assert codes - {"contradiction"} == translated  # that one is a refusal
