"""Runners-up, the frontier and the comparison of two runs."""

import pytest

import railbase
from railbase.analysis.comparison import compare
from railbase.instance import parse_instance
from railbase.reports.html import comparison_report, html_report
from railbase.reports.run_details import RunDetails
from railbase.reports.workbook import comparison_workbook, result_workbook
from tests.reports.cases import AWKWARD, OPTIONS, named, valley
from tests.reports.pages import Page, Workbook


def test_runners_up_show_how_they_differ_and_what_all_share():
    options = OPTIONS | {"runners_up": 1}
    result = railbase.solve(valley(), options)
    page = Page(html_report(valley(), options, result))
    # North alone costs 19,900.
    assert page.rows("runners-up")["Runner-up 1"][:5] == ["-", "South", "-", "19,900", "+7,960 +66.7%"]
    assert "found costs 7,960 CNY more. All 2 plans have North." in page.text("decision")
    book = Workbook(result_workbook(valley(), options, result))
    assert book.columns("runners-up", "rank", "bases") == [(1, "N: T1; S: T2"), (2, "N: T1")]
    assert [row["extra cost"] for row in book.rows("runners-up")] == pytest.approx([0, 7960])


def test_the_frontier_says_what_it_leaves_out():
    options = {"thetas": [], "surges": [0], "penalty_factors": [0.01, 1, 100]}
    study = railbase.study(valley(), options)
    page = Page(html_report(valley(), options, study))
    rows = page.rows("frontier")
    assert rows["× 0.01"] == ["0", "0%", "100%"]
    assert rows["× 1"] == ["3,450", "90%", "10%"]  # North alone: 1,200 and 0.9 x 2,500
    assert "holds only the plans that some penalty makes best" in page.text("frontier")
    assert "100% of demand is met. No plan does better." in page.text("frontier")
    assert page.rows("frontier-plans")["× 1"] == ["North 1 open", "1 open"]
    book = Workbook(result_workbook(valley(), options, study))
    assert [row["fill rate"] for row in book.rows("frontier")] == pytest.approx([0, 0.9, 1])
    assert ("penalty-1", "N") in book.columns("plan", "plan", "base")


def compared(before, after, options=OPTIONS):
    before, after = parse_instance(before), parse_instance(after)
    runs = [(before, railbase.SolveOptions(**OPTIONS)), (after, railbase.SolveOptions(**options))]
    return compare(*((*run, railbase.solve(*run)) for run in runs)), before, after


def test_a_comparison_says_whether_changing_the_plan_pays():
    comparison = compared(valley(shortage_penalty=20), valley())
    runs = RunDetails("job_1", "Low penalty"), RunDetails("job_2", "True penalty")
    page = Page(comparison_report(*comparison, runs=runs))
    assert page.text("decision").startswith("The new plan adds South.")
    assert "Changing the plan pays On the new inputs, keeping the old plan would cost 7,960 CNY" in page.text(
        "decision"
    )
    assert "Old run Low penalty" in page.text("summary")
    assert "20 → 100" in page.text("changes")
    assert page.rows("decisions") == {"South S": ["Not built", "Open from T2"]}
    assert page.rows("repriced")["Mean cost"] == ["19,900", "11,940", "-7,960"]
    book = Workbook(comparison_workbook(*comparison, runs=runs))
    assert [row["total"] for row in book.rows("costs")][1:] == pytest.approx([11_940, 19_900, 11_940])


def test_runs_on_the_same_inputs_differ_in_their_options():
    page = Page(comparison_report(*compared(valley(), valley(), OPTIONS | {"exclude": ["S"]})))
    assert page.text("decision").startswith("The new plan drops South. The cost goes from 11,940 CNY to 19,900 CNY")
    assert page.part("repriced") is None


def test_an_old_plan_that_breaks_a_new_rule_is_not_called_the_cheaper_choice():
    page = Page(comparison_report(*compared(valley(), valley(shortage_penalty=101), OPTIONS | {"exclude": ["S"]})))
    assert "The old plan does not fit the new run" in page.text("decision")
    assert "`exclude`" in page.text("warnings")


@pytest.mark.parametrize("language", ["en", "zh"])
def test_names_stay_text_in_a_comparison_whose_base_has_gone(language):
    without = valley(bases=valley()["bases"][::2], paths=valley()["paths"][::2])
    comparison = compared(named("=" + AWKWARD), named("=" + AWKWARD, without))
    page = Page(comparison_report(*comparison, language=language))
    assert page.root.find(".//img") is None
    assert "1=</title></svg><img src=x>" in page.text("decisions")
    book = Workbook(comparison_workbook(*comparison, language=language)).book
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
