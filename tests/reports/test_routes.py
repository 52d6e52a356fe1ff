import pytest

from tests.reports.cases import OPTIONS, PLAN, valley
from tests.reports.pages import Page

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("mode", ["embedded"])]


@pytest.mark.parametrize(
    ("path", "options", "title", "cost"),
    [
        ("/solve", OPTIONS, "Reserve base plan", "11,940"),
        ("/evaluate", {"plan": PLAN, "surge": 1}, "Plan evaluation", "11,940"),
        ("/studies", {"thetas": [1], "surges": [0, 1]}, "Study of models and budgets", "8,770"),
    ],
)
def test_each_kind_of_job_has_a_report(api, path, options, title, cost):
    id = api.solve(valley(), path, **options)["id"]
    reply = api.get(f"/jobs/{id}/report")
    assert reply.headers["content-type"] == "text/html; charset=utf-8"
    assert reply.headers["content-disposition"] == f'inline; filename="railbase-{id}.html"'
    page = Page(reply.text)
    assert page.root.find("head/title").text == f"{title} · Valley"
    assert f"It costs {cost} CNY" in page.text("decision")


def test_the_language_is_the_one_asked_for_or_the_browsers(api):
    path = f"/jobs/{api.solve(valley())['id']}/report"

    def language(**params):
        return Page(api.get(path, params=params, headers={"Accept-Language": "zh-CN,en;q=0.8"}).text).root.get("lang")

    assert (language(), language(lang="en")) == ("zh-Hans", "en")
    assert api.refused("GET", f"{path}?lang=fr", 422)["errors"][0]["pointer"] == "/lang"
