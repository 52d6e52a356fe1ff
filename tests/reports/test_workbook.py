from datetime import date

import pytest

import railbase
from railbase.instance import parse_instance, read_instance
from railbase.reports.run_details import RunDetails
from railbase.reports.workbook import result_workbook
from tests.reports.cases import OPTIONS, PLAN, named, valley
from tests.reports.pages import Workbook

JOBS = {
    "solve": (railbase.solve, railbase.SolveOptions(**OPTIONS)),
    "evaluate": (railbase.evaluate, railbase.EvaluateOptions(plan=PLAN, surge=1, explain=True)),
    "study": (railbase.study, railbase.StudyOptions(thetas=[1], surges=[0, 1])),
}


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["embedded"])
def test_a_jobs_workbook_has_its_figures_and_can_be_edited_and_posted_again(api):
    job = api.solve(valley(), **OPTIONS)
    book = Workbook(api.get(f"/jobs/{job['id']}/workbook").content)

    assert {row["base"]: row["opens in stage"] for row in book.rows("plan")} == PLAN
    assert list(book.rows("costs")[-1].values()) == pytest.approx(["total", 4000, 1200, 3740, 3000, 11_940])
    assert sum(row["probability"] * row["cost in the stage"] for row in book.rows("flows")) == pytest.approx(3740)
    assert [row["expected shortage per time unit"] for row in book.rows("shortages")] == pytest.approx([1, 2])
    assert [row["iteration"] for row in book.rows("trace")] == [point["iteration"] for point in job["trace"]]

    book.edit("bases", 3000, 2500)
    stored = api.ok("POST", "/instances", content=book.saved())
    assert api.solve(stored["id"], **OPTIONS)["result"]["objective"] == pytest.approx(11_440)


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("kind", JOBS)
def test_each_kind_of_workbook_holds_no_formula_and_reads_back_as_its_input(kind, language):
    document = named("=SUM(A1)")
    document["sites"][0]["id"] = "=1+1"
    document["paths"] = [path | {"site": "=1+1"} for path in document["paths"]]
    instance, (work, options) = parse_instance(document), JOBS[kind]

    content = result_workbook(instance, options, work(instance, options), language=language)

    cells = [cell for sheet in Workbook(content).book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "=SUM(A1)")} == {"s"}
    assert "f" not in {cell.data_type for cell in cells}
    assert read_instance(content) == instance


def test_the_summary_names_the_run_and_does_not_call_a_stopped_solve_optimal():
    stopped = railbase.solve(valley(), OPTIONS).model_copy(update={"termination": "time_limit"})
    book = Workbook(result_workbook(valley(), OPTIONS, stopped, run=RunDetails("job_1", "=Wet year", date(2031, 5, 4))))
    expected = {
        "label": "=Wet year",
        "date": "2031-05-04",
        "run id": "job_1",
        "verdict": "Not proven optimal: time ran out",
    }
    assert dict(book.columns("summary", "item", "value")).items() >= expected.items()
