import csv
import io
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

import railbase
from railbase.formats.spreadsheets.grid import OutputSheet
from railbase.formats.spreadsheets.template import template_workbook
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.formats.writing import csv_files, write_instance
from railbase.instance import example, load_instance, parse_instance, read_instance
from railbase.instance.examples import template
from railbase.options import SolveOptions
from railbase.reports.workbook import result_workbook
from tests.harness.programs import LIBREOFFICE
from tests.instance.documents import seeded, tiny

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "'=1", " =1", "\t=1", "\r=1", "＝1"]
AWKWARD = [
    *FORMULAS,
    *("007", "7", "7.0", "1e5", "1,200", "TRUE", "#N/A", "2030-01-01", "１号", "基地 1, 北", "a;b", "a", "A", "a b"),
    *("a ", " ", "two\nlines", "\x1b[0m", "_x000D_", "x005F_", '"quoted"', '" "', '["a"]', '="7"', "none", "-", "\\"),
    *("id", "site", "name", "demand", "notes", "Total", "Note: x", "# 1", "---", "sep=;", "unlimited", "\ufeffa"),
    *("#a", "All", "Sum", "B1 total", "%", "t", "T1 (%)", "B1¹", "a and b", "material", "quantity"),
]


def named(ids, name=None, amount=1.0):
    """An instance in which every kind of thing goes by each of these ids."""
    return parse_instance(
        {
            "name": name,
            "shortage_penalty": amount,
            "metadata": {"ids": ids},
            "stages": [{"id": one, "name": name, "duration": 1} for one in ids],
            "hubs": [{"id": one} for one in ids],
            "bases": [
                {"id": one, "capacity": amount, "build_cost": 1, "operating_cost": 1, "earliest_stage": one}
                for one in ids
            ],
            "sites": [{"id": one, "name": name, "demand": [amount] * len(ids), "deviation": amount} for one in ids],
            "roads": [{"id": one} for one in ids],
            "paths": [{"id": one, "hub": one, "base": one, "site": one, "unit_cost": 1, "roads": [one]} for one in ids],
            "scenarios": [{"id": ids[0], "probability": 1, "closed_roads": ids, "closed_paths": ids[::-1]}],
        }
    )


@pytest.mark.slow
@pytest.mark.parametrize("format", ["json", "xlsx", "zip"])
@pytest.mark.parametrize("language", ["en", "zh"])
def test_files_read_back_to_the_same_instance(format, language):
    for instance in (example(), parse_instance(template(roads=True)), parse_instance(tiny(paths=[])), named(AWKWARD)):
        assert read_instance(write_instance(instance, format, language)) == instance


texts = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=4
)
amounts = st.floats(1e-30, 1e15) | st.sampled_from([1.234, 1234.0, 0.1 + 0.2])


@pytest.mark.slow
@seeded(250)
@given(
    st.lists(texts.filter(bool), min_size=1, max_size=3, unique=True),
    texts,
    amounts,
    st.sampled_from(["zip", "zip", "zip", "xlsx"]),
)
def test_any_text_and_number_comes_back_exactly(ids, name, amount, format):
    instance = named(ids, name, amount)
    assert read_instance(write_instance(instance, format)) == instance


def test_what_outgrows_a_cell_goes_on_in_the_next():
    roads = [{"id": f"road number {number}"} for number in range(2500)]
    scenario = {"id": "all", "probability": 1, "closed_roads": [road["id"] for road in roads]}
    instance = parse_instance(tiny(roads=[*roads, {"id": "pass"}], scenarios=[scenario], metadata=["a b " * 10_000]))
    assert read_instance(write_instance(instance, "xlsx")) == instance


def test_a_sheet_of_labels_and_values_is_wrapped_and_formatted_by_row():
    sheet = OutputSheet(
        "summary", ["item", "value"], [["note", "long " * 50], ["gap", 4e-5]], row_formats={1: "0.000%"}
    )
    cell = load_workbook(io.BytesIO(write_xlsx([sheet])))["summary"]["B3"]
    assert cell.parent.row_dimensions[2].height == 45
    assert (cell.number_format, cell.alignment.horizontal, cell.alignment.wrap_text) == ("0.000%", "left", True)


def test_no_text_becomes_a_formula():
    instance = named(FORMULAS, "=A1")
    book = load_workbook(io.BytesIO(write_instance(instance, "xlsx")))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value is not None} == {"s", "n"}
    cells = [
        cell for body in csv_files(instance).values() for row in csv.reader(io.StringIO(body.decode())) for cell in row
    ]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))]


@pytest.mark.slow
def test_workbooks_saved_again_by_libreoffice_give_the_same_instance(tmp_path):
    office = LIBREOFFICE.require()
    small, awkward = parse_instance(tiny()), named(AWKWARD, "=A1")
    calculated = load_workbook(io.BytesIO(write_instance(small, "xlsx")))
    calculated["bases"]["D3"], calculated["bases"]["F3"] = "=3*D2", '=IF(D2>0,"","yes")'
    calculated.save(tmp_path / "formulas.xlsx")
    files = {
        "example": (write_instance(example(), "xlsx"), example()),
        "awkward": (write_instance(awkward, "xlsx"), awkward),
        "template": (template_workbook("zh", roads=True), parse_instance(template("zh", roads=True))),
        "full": (template_workbook(full=True), parse_instance(template(full=True))),
        "result": (result_workbook(small, SolveOptions(), railbase.solve(small)), small),
        "formulas": ((tmp_path / "formulas.xlsx").read_bytes(), small),
    }
    for name, (body, _) in files.items():
        (tmp_path / f"{name}.xlsx").write_bytes(body)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        office,
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "again",
        *(f"{n}.xlsx" for n in files),
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=240)
    for name, (_, instance) in files.items():
        again = load_instance(tmp_path / "again" / f"{name}.xlsx")
        assert (again, again.notes) == (instance, ()), name
