"""Materials, sizes, closing, stock, conditions, history, delay and rerouting, in the report, the workbook and CSV."""

import csv

import pytest

import railbase
from railbase.instance import parse_instance, read_instance
from railbase.planning.flows import flows
from railbase.reports.flows_csv import flows_csv
from railbase.reports.html import html_report
from railbase.reports.workbook import result_workbook
from tests.reports.cases import OPTIONS, PLAN, full, network, valley
from tests.reports.pages import Page, Workbook, report

STOCHASTIC = railbase.SolveOptions(model="stochastic")


@pytest.fixture(scope="module")
def result():
    return railbase.solve(full(), STOCHASTIC)


@pytest.fixture(scope="module")
def page(result):
    return Page(html_report(full(), STOCHASTIC, result))


def csv_rows(instance, result):
    table = flows_csv(flows(parse_instance(instance), STOCHASTIC, result))
    return list(csv.DictReader(table.decode("utf-8-sig").splitlines()))


def test_the_summary_says_what_how_large_until_when_and_with_how_many_days_of_stock(page):
    assert page.rows("brief") == {
        "North": ["standing", "-", "T3", "4 days of cement and 4 days of steel", "50", "-"],
        "South": ["T2", "smallest large from T3", "-", "-", "40 → 100", "5,000"],
    }
    assert "Costs are present values, discounted by 1% for every 30 days." in page.text("decision")
    assert "not discounted" not in page.root.find(".//footer").text


def test_the_timeline_and_the_stock_by_stage(page):
    timeline = page.rows("timeline")
    assert timeline["North N"][:3] == ["standing", "", "Closed"]
    assert timeline["South S"][:3] == ["", "Opens", "↑ large"]
    assert page.rows("stock") == {
        "North N": ["cement", "40 4 days", "40 4 days", "-"],
        "": ["steel", "20 4 days", "-", "-"],
    }
    assert page.rows("base-use")["South S"][:4] == ["40 → 100", "", "75%", "90%"]


def test_the_costs_shown_add_up_with_purchase_and_holding(page, result):
    *parts, total = (float(cell.replace(",", "")) for cell in page.rows("costs")["Total"])
    assert "Stage Build Operating Purchase Transport Holding Shortage Total" in page.text("costs")
    assert sum(parts) == pytest.approx(total, abs=3)
    assert total == round(result.objective)


def test_materials_and_conditions(page):
    assert page.rows("materials") == {
        "cement C": ["100%", "100", "0.1", "1", "1"],
        "steel": ["100%", "300", "0.1", "1", "1"],
    }
    assert page.rows("conditions") == {"wet": ["25%", "2.5", "-"], "dry": ["75%", "1", "pass 5%"]}


def test_the_workbook_has_each_decision_and_reads_back(result):
    content = result_workbook(full(), STOCHASTIC, result)
    book = Workbook(content)
    assert book.columns("plan", "base", "grows to", "closed from stage", "build cost") == [
        ("N", None, "T3", 0),
        ("S", "large: T3", None, 5000),
    ]
    assert book.columns("stock", "material", "stage") == [("C", "T1"), ("C", "T2"), ("steel", "T1")]
    assert [row["lasts, in days"] for row in book.rows("stock")] == pytest.approx([4, 4, 4])
    _, *parts, total = book.rows("costs")[-1].values()
    assert (sum(parts), total) == pytest.approx((result.objective,) * 2)
    assert set(book.columns("flows", "material", "from stock")) == {
        (material, stocked) for material in ("C", "steel") for stocked in ("yes", None)
    }
    again = read_instance(content)
    assert (again, again.notes) == (parse_instance(full()), ())


def test_an_evaluation_and_a_study_give_days_of_stock_too(result):
    priced, compared = result.decisions().model_dump(), {"thetas": [0.5], "surges": [0], "penalty_factors": [2]}
    for options, run in ((priced, railbase.evaluate), (compared, railbase.study)):
        outcome = run(full(), options)
        page, book = Page(html_report(full(), options, outcome)), Workbook(result_workbook(full(), options, outcome))
        assert page.rows("stock")["North N"] == ["cement", "40 4 days", "40 4 days", "-"]
        assert "how long it would last" in page.text("stock")
        assert {round(row["lasts, in days"], 6) for row in book.rows("stock")} == {4}


def test_the_summary_sheet_wraps_its_sentences_and_formats_its_figures(result):
    cells = {label.value: cell for label, cell in Workbook(result_workbook(full(), STOCHASTIC, result)).book["summary"]}
    assert cells["decision"].alignment.wrap_text
    assert [cells[label].number_format for label in ("cost", "gap", "fill rate")] == ["#,##0.00##", "0.0000%", "0.00%"]


def test_the_csv_names_the_material_and_what_came_from_stock(result):
    steel = [row for row in csv_rows(full(), result) if row["material"] == "steel"]
    assert sorted((row["from_stock"], round(float(row["quantity"]), 6)) for row in steel) == [("no", 5), ("yes", 5)]


def test_an_evaluation_shows_cost_against_delay():
    instance, options = valley(holding_cost=0.5), {"plan": PLAN, "delay": 2}
    result = railbase.evaluate(instance, options)
    page = Page(html_report(instance, options, result))
    # 500 t are bought to schedule, and wait for 2 days at 0.5 a day.
    assert "all work 2 days late, and includes 500 CNY of overstock" in page.text("decision")
    assert {delay: page.rows("delay")[delay][2] for delay in "024"} == {"0": "0", "2": "500", "4": "1,000"}
    assert page.part("delay").find(".//svg").get("aria-label") == "Cost against delay (CNY)"
    book = Workbook(result_workbook(instance, options, result))
    assert book.rows("costs")[0]["overstock cost"] == pytest.approx(500)
    assert book.rows("delay")[-1]["overstock cost"] == pytest.approx(1000)


def test_what_a_closure_history_gave_is_shown():
    spans = [("01-01", "01-05"), ("01-03", "01-07"), ("02-01", "02-05")]
    closures = [{"road": "pass", "start": f"2030-{start}", "end": f"2030-{end}"} for start, end in spans]
    history = {"from": "2030-01-01", "to": "2030-04-11", "days_per_time_unit": 1}  # 100 days
    instance = valley(roads=[{"id": "pass"}], closures=closures, history=history)
    result = railbase.solve(instance, OPTIONS)
    assert Page(html_report(instance, OPTIONS, result)).rows("history") == {"pass": ["3", "2", "10%", "5", "6"]}
    derived = Workbook(result_workbook(instance, OPTIONS, result)).rows("derived risks")
    assert [list(row.values()) for row in derived] == [["pass", pytest.approx(0.1), 3, 2, 5, 6]]


def test_a_stretch_is_ranked_as_one_under_its_name():
    risks = Page(report("solve", network(), STOCHASTIC)).rows("risks")
    # It is closed 28% of the time, and then 500 t cost 10 more each.
    assert risks == {"Pass road lower · a stretch of 2 roads · 5 km": ["28%", "1,400"]}


def test_rerouted_shipments_have_their_roads_and_the_workbook_has_no_derived_path():
    result = railbase.solve(network(), STOCHASTIC)
    book, routes = Workbook(result_workbook(network(), STOCHASTIC, result)), {"in; upper; lower", "in; round"}
    assert {row["roads"] for row in book.rows("flows")} == routes
    assert {row["roads"] for row in csv_rows(network(), result)} == routes
    assert book.rows("paths") == []

    book.edit("roads", 15, 5)  # the way round is then as short as the stretch
    assert railbase.solve(read_instance(book.saved()), STOCHASTIC).objective == pytest.approx(result.objective - 1400)
