"""Editing a run's data."""

import pytest
from playwright.sync_api import expect

from railbase.instance.examples import full_example
from tests.reports.cases import valley

NAME, CAPACITY, BUILD_COST = 1, 2, 3


@pytest.fixture
def valley_tables(bench, api):
    bench.open(api.solve(valley(), theta=1), "data")


def test_a_paste_goes_by_its_ids_and_titles_and_names_what_it_leaves_out(bench, page, valley_tables):
    bench.paste_into(0, 0, 'id\tBuild cost\tname\tColour\r\nS\t2,500.5\t"South\tyard"\tred\r\nN\t900\tNorth\t\r\n')

    expect(page.locator("[data-part=faults]")).to_contain_text("This table has no column Colour.")
    expect(page.locator(".edited")).to_have_text(["900", "South yard", "2500.5"])
    bench.paste_into(2, CAPACITY, "45\t1e6\n46\t7")
    expect(page.locator("[data-part=faults]")).to_contain_text("2 pasted values had no cell to go in")
    bench.press("Solve with these changes")

    bases = bench.instance(bench.compared()[0])["bases"]
    figures = [(base["name"], base["capacity"], base["build_cost"]) for base in bases]
    assert figures == [("North", 50, 900), ("South\tyard", 40, 2500.5), ("Far", 45, 10**6)]


def test_each_fault_stands_at_its_cell(bench, page, valley_tables, complaints):
    bench.cell(1, BUILD_COST).click()
    page.keyboard.type("12 or so\n")
    expect(bench.cell(1, BUILD_COST)).to_have_attribute("title", "12 or so is not a number.")
    bench.type_into(1, BUILD_COST, "-5")
    bench.press("Demand")
    bench.type_into(0, 3, "-1")
    bench.press("Solve with these changes")

    faulty = page.locator("[aria-invalid=true]")
    expect(faulty).to_have_text(["-1"])
    assert "422" in complaints.pop()
    bench.type_into(0, 3, "41")
    bench.press("Bases, S, Build cost")
    faulty.locator("input").fill("5")
    page.keyboard.press("Enter")
    bench.press("Solve with these changes")
    revised = bench.instance(bench.compared()[0])
    assert (revised["bases"][1]["build_cost"], revised["sites"][0]["demand"]) == (5, [10, 41])


def test_a_table_is_filtered_and_edited_by_keyboard(bench, page, valley_tables):
    page.get_by_label("Filter the rows").press_sequentially("south")
    expect(page.locator(".tabulator-row")).to_have_count(1)
    page.get_by_role("button", name="Remove the selected rows").focus()
    for key in ("Tab", "x", "Enter", "ArrowRight", "ArrowRight", "Delete", "ArrowRight", "7", "Enter", "Tab"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Undo all edits")).to_be_focused()
    bench.press("Solve with these changes")

    south = bench.instance(bench.compared()[0])["bases"][1]
    assert (south["id"], south["capacity"], south["build_cost"]) == ("S", None, 7)


def test_rows_are_added_and_removed_and_edits_outlast_another_view(bench, page, valley_tables):
    bench.cell(2, NAME).click()
    bench.press("Remove the selected rows")
    bench.press("Larger sizes")
    page.get_by_label("Id of the base").fill("N")
    bench.press("Add a row")
    page.locator(".tabulator-cell input").fill("large")
    page.keyboard.press("Enter")
    bench.paste_into(0, 3, "80\t1500")
    bench.follow("Proof")
    bench.follow("Edit the data")
    bench.press("Solve with these changes")

    job, _ = bench.compared()
    north, south = bench.instance(job)["bases"]
    assert north["sizes"] == [{"id": "large", "capacity": 80, "build_cost": 1500, "operating_cost": 10}]
    assert (south["id"], list(job["result"]["growth"]["N"])) == ("S", ["large"])


def test_materials_stock_and_sizes_are_shown_and_edited(bench, page, api):
    job = api.solve(full_example().document(), model="stochastic", scenarios={"count": 8}, gap=0.05)
    before = bench.instance(job)
    held = [one for stage in job["result"]["stages"] for base in stage["bases"] for one in base["stock"]]
    bench.open(job)
    expect(bench.rows("timeline").locator("small")).to_have_count(sum(one["quantity"] > 0 for one in held))
    assert held

    bench.follow("Edit the data")
    bench.press("Demand")
    bench.type_into(1, 4, "7")
    bench.press("Solve with these changes")
    before["sites"][0]["demand"][before["materials"][1]["id"]][1] = 7
    assert bench.instance(bench.compared()[0])["sites"] == before["sites"]


def test_numbers_are_read_as_spreadsheets_write_them(bench, page):
    readable = {
        "1,234": 1234,
        "1,234,567.5": 1234567.5,
        "1.234,5": 1234.5,
        "1\u00a0234,5": 1234.5,
        "0,125": 0.125,
        "1,5": 1.5,
        "１２．５": 12.5,
        "7%": 0.07,
        "4 ‰": 0.004,
        "−3": -3,
        "2E+03": 2000,
    }
    unreadable = ["", "1,2,3", "12²", "1 2", "0x10", "1e999", "Infinity", "5 t", "%"]
    bench.open()
    script = """async (texts) => {
        const { number } = await import("./assets/tables/cell_types.js");
        return texts.map((text) => number.read(text).value ?? null);
    }"""

    assert page.evaluate(script, [*readable, *unreadable]) == [*readable.values(), *[None] * len(unreadable)]
