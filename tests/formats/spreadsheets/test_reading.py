"""Files as people save them: each gives the clean file's instance, or a message that names the cell."""

import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railbase.errors import InvalidInput
from railbase.formats.spreadsheets.archive import pack, unpack
from railbase.instance import load_instance, parse_instance, read_instance
from railbase.instance.limits import InstanceLimits
from tests.formats.spreadsheets.files import csv_bytes, workbook, zipped
from tests.instance.documents import faults_of, seeded

CLEAN = {
    "settings": [["setting", "value"], ["shortage_penalty", 1200]],
    "stages": [["id", "duration"], [1, 12], [2, 1.5]],
    "hubs": [["id"], ["山"]],
    "bases": [
        ["id", "capacity", "build_cost", "operating_cost", "existing"],
        ["基地 1, 北", 60, 2000, 50.5, "yes"],
        [2, "unlimited", 1234567, 80, None],
    ],
    "sites": [["id"], ["K1"], ["K2"]],
    "demand": [["site", 1, 2], ["K1", 30, 1500], ["K2", 0, 2.5]],
    "deviation": [["site", 1, 2], ["K1", 10, None]],
    "roads": [["id", "failure_probability"], ["old pass", 0.1], ["ford", 0.025]],
    "paths": [
        ["hub", "base", "site", "unit_cost", "roads"],
        ["山", "基地 1, 北", "K1", 20.5, "old pass; ford"],
        ["山", 2, "K2", 26, None],
    ],
}
EXPECTED = parse_instance(
    {
        "shortage_penalty": 1200,
        "stages": [{"id": "1", "duration": 12}, {"id": "2", "duration": 1.5}],
        "hubs": [{"id": "山"}],
        "bases": [
            {"id": "基地 1, 北", "capacity": 60, "build_cost": 2000, "operating_cost": 50.5, "existing": True},
            {"id": "2", "capacity": None, "build_cost": 1234567, "operating_cost": 80},
        ],
        "sites": [{"id": "K1", "demand": [30, 1500], "deviation": [10, 0]}, {"id": "K2", "demand": [0, 2.5]}],
        "roads": [{"id": "old pass", "failure_probability": 0.1}, {"id": "ford", "failure_probability": 0.025}],
        "paths": [
            {"hub": "山", "base": "基地 1, 北", "site": "K1", "unit_cost": 20.5, "roads": ["old pass", "ford"]},
            {"hub": "山", "base": "2", "site": "K2", "unit_cost": 26},
        ],
    }
)


def changed(**sheets):
    return {name: rows for name, rows in (CLEAN | sheets).items() if rows is not None}


def each_sheet(change):
    return {name: change(rows) for name, rows in CLEAN.items()}


def each_cell(change):
    return each_sheet(lambda rows: [[None if cell is None else change(cell) for cell in row] for row in rows])


def with_cell(sheet, row, column, value):
    sheets = each_sheet(lambda rows: [list(row) for row in rows])
    sheets[sheet][row - 1][ord(column) - ord("A")] = value
    return sheets


def grouped(marks):
    return each_cell(lambda cell: cell if isinstance(cell, str) else f"{cell:,}".translate(str.maketrans(",.", marks)))


LONG = [["site", "stage", "demand", "deviation"], ["K1", 1, 30, 10], ["K2", 2, 2.5], ["K1", 2, 1500], ["K2", 1, 0]]
TWO_ROWS = [["id", "demand", None, "deviation", None], [None, 1, 2, 1, 2], ["K1", 30, 1500, 10], ["K2", 0, 2.5]]
CHINESE = {
    "参数": [["缺货惩罚（元/吨）", 1200]],
    "1. 阶段": [["阶段", "持续时间"], *CLEAN["stages"][1:]],
    "集散中心": [["集散中心"], ["编号"], ["山"]],
    "储备基地表": [
        ["基地编号", "最大容量/万t", "建设成本", "运营成本", "已建成"],
        *with_cell("bases", 2, "E", "是")["bases"][1:],
    ],
    "施工点": [["序号", "施工点", "备注"], [1, "K1", "进口 2 号"], [2, "K2", 5]],
    "需求": [["施工点", "阶段1", "阶段2"], *CLEAN["demand"][1:], ["合计", 30, 1502.5]],
    "需求波动": [["施工点", 1, 2], ["K1", 10, 0]],
    "道路": [["编号", "中断概率（%）"], ["old pass", 10], ["ford", "２．５％"], ["注：按雨季估计"]],
    "路径": [
        ["集散中心", "基地", "工点", "运费", "途经道路"],
        *with_cell("paths", 2, "E", "old pass、ford")["paths"][1:],
    ],
}
SAME = {
    "clean": CLEAN,
    "thousands commas": grouped(",."),
    "decimal commas": grouped(".,"),
    "thousands spaces": grouped("\xa0,"),
    "full-width digits": each_cell(lambda cell: str(cell).translate({48 + n: 0xFF10 + n for n in range(10)})),
    "padded cells": each_cell(lambda cell: f" {cell}\xa0"),
    "percentages": with_cell("roads", 3, "B", "2,5 %"),
    "a reference as a float": with_cell("paths", 3, "B", "2.0"),
    "headings in words": each_sheet(lambda rows: [[f" {h}".upper().replace("_", "  ") for h in rows[0]], *rows[1:]]),
    "titles and gaps": each_sheet(lambda rows: [["Line 3 data"], ["Version", 2], [], rows[0], [], *rows[1:], [], []]),
    "an empty first column": each_sheet(lambda rows: [[None, *row] for row in rows]),
    "columns reversed": each_sheet(lambda rows: [row[::-1] for row in rows]),
    "notes": each_sheet(lambda rows: [["Notes", "Owner", *rows[0]], *([7, "Survey team", *row] for row in rows[1:])]),
    "a row of units": changed(stages=[["id", "duration"], [None, "months"], [1, 12], [2, 1.5]]),
    "long demand": changed(demand=LONG, deviation=None),
    "demand beside the sites": changed(
        demand=None, deviation=None, sites=[["id", "Demand 1", "stage 2", "1 deviation", "deviation_2"], *TWO_ROWS[2:]]
    ),
    "a header of two rows": changed(demand=None, deviation=None, sites=TWO_ROWS),
    "settings across": changed(settings=[["Shortage penalty", "name"], [1200, None]]),
    "a sheet of one's own": CLEAN | {"Contacts": [["id", "name"], [1, "Survey team"]]},
    "chinese": CHINESE,
}


@pytest.mark.parametrize("save", [workbook, zipped, lambda sheets: zipped(sheets, delimiter=";")])
@pytest.mark.parametrize("variant", SAME)
def test_gives_the_clean_files_instance(variant, save):
    assert read_instance(save(SAME[variant])) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
@pytest.mark.parametrize(("delimiter", "newline"), [(",", "\n"), (";", "\r"), ("\t", "\r\n")])
@pytest.mark.parametrize("sheets", [CLEAN, CHINESE])
def test_encodings_and_delimiters(sheets, encoding, delimiter, newline):
    assert read_instance(zipped(sheets, encoding=encoding, delimiter=delimiter, newline=newline)) == EXPECTED


def test_a_folder_and_its_zip_with_what_systems_leave_in_them(tmp_path):
    files = {
        f"Line 3-{name.title()}.CSV": b"sep=;\r\n" + csv_bytes(rows, delimiter=";") for name, rows in CLEAN.items()
    }
    files |= {"._bases.csv": b"\0\5\26\7", "readme.txt": b'caf\xe9 "', "map.png": b"\x89PNG"}
    for name, body in files.items():
        (tmp_path / name).write_bytes(body)
    assert load_instance(tmp_path) == read_instance(pack({f"data/{n}": body for n, body in files.items()})) == EXPECTED


def test_file_names_zipped_by_chinese_windows():
    body = zipped(changed(roads=None) | {"@@@@": CLEAN["roads"]})
    assert read_instance(body.replace(b"@@@@", "道路".encode("gbk"))) == EXPECTED


def test_merged_cells_and_percent_formats():
    def finish(book):
        book["demand"].merge_cells("A2:A3")
        book["roads"]["B1"] = "failure probability (%)"
        book["roads"]["B2"].number_format = book["roads"]["B3"].number_format = "0.0%"

    merged = [LONG[0], LONG[1], [None, 2, 1500], LONG[2], LONG[4]]
    assert read_instance(workbook(changed(demand=merged, deviation=None), finish)) == EXPECTED


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "words"),
    [
        ("settings", 2, "B", -1, "at least 0"),
        ("bases", 2, "B", None, 'write "unlimited"'),
        ("bases", 2, "C", None, "The cell is empty"),
        ("bases", 2, "C", "1,200", "could be 1.200 or 1200"),
        ("bases", 2, "C", "#REF!", 'the error "#REF!"'),
        ("bases", 2, "C", "=A1*2", "no saved result"),
        ("bases", 2, "E", "maybe", "yes or no"),
        ("demand", 3, "C", "lots", "Must be a number"),
        ("demand", 3, "C", None, "Write 0"),
        ("demand", 3, "B", -4, "at least 0"),
        ("deviation", 2, "A", "K11", 'Did you mean "K1"'),
        ("deviation", 2, "B", "20%", "not a percentage"),
        ("roads", 2, "B", 10, "at most 1"),
        ("roads", 1, "B", "failure probabilty", 'Did you mean "failure_probability"'),
        ("roads", 1, "B", "risk", "Unknown column"),
        ("roads", 1, "B", "probability (%)", "every number is below 1"),
        ("paths", 1, "E", "passes", "Unknown column"),
        ("paths", 2, "E", "old pas; ford", 'Did you mean "old pass"'),
        ("paths", 3, "C", "K3", 'no site "K3"'),
    ],
)
def test_one_wrong_cell_is_one_fault_that_names_it(sheet, row, column, value, words):
    [fault] = faults_of(read_instance, workbook(with_cell(sheet, row, column, value)))
    assert fault.message.startswith(f'Sheet "{sheet}", row {row}, column {column}')
    assert words in fault.message


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (changed(hubs=None), 'no sheet or CSV file of "hubs"'),
        (changed(settings=None), 'no "shortage_penalty"'),
        (changed(stages=[["id"], [1], [2]]), 'row 1: There is no column "duration"'),
        (changed(roads=CLEAN["roads"][1:]), "There is no header"),
        (changed(roads=[*CLEAN["roads"], ["ford", 0]]), 'row 4, column A ("id"): An earlier road'),
        (changed(demand=LONG[:-1], deviation=None), 'row 3: Site "K2" has no demand for stage "1"'),
        (changed(demand=[*LONG, LONG[-1]], deviation=None), 'row 6, column C ("demand"): Given already'),
        (changed(sites=[["id", "demand"], ["K1", None], ["K2", None], ["K3", None]]), 'Site "K3" has no demand'),
        (CLEAN | {"道路": CLEAN["roads"]}, "both hold roads"),
        (CLEAN | {"Storms": [["id", "probability", "closed roads"], ["S", 1, "ford"]]}, 'call it "scenarios"'),
        (changed(scenarios=[["id", "probability"], ["S", 0.5]]), 'column B ("probability"): The scenarios\''),
    ],
)
def test_faults_of_layout(sheets, words):
    [fault] = faults_of(read_instance, zipped(sheets))
    assert words in fault.message


@pytest.mark.parametrize(
    ("name", "body", "words"),
    [
        ("roads", b"id,probability\nold pass,0,1\nford,0\n", "row 2, column C: This column has no heading"),
        ("roads", b"id,probability,notes\nold pass,0,1,\nford,0,\n", "row 2: More cells than the header"),
        ("roads", b'id,probability\n"old pass,0.1\nford,0\n', "row 2: A quotation mark is never closed"),
        ("settings", b"shortage_penalty,1,200\n", "A second number"),
        ("settings", "name,Müller\nshortage_penalty,1\n".encode("cp1252"), "row 1: Not UTF-8"),
        ("settings", "shortage_penalty,1\nname,Северная линия\n".encode("cp1251"), "row 2: Not UTF-8"),
        ("scenarios", b"", "is empty"),
    ],
)
def test_faults_of_csv_text(name, body, words):
    [fault] = faults_of(read_instance, pack(unpack(zipped(CLEAN), 10**6) | {f"{name}.csv": body}))
    assert fault.message.startswith(f'File "{name}.csv"')
    assert words in fault.message


def test_faults_of_cells_and_of_the_instance_come_together():
    sheets = with_cell("bases", 3, "D", "dear") | {"paths": with_cell("paths", 2, "A", "川")["paths"]}
    assert [fault.pointer for fault in faults_of(read_instance, zipped(sheets))] == [
        "/bases/1/operating_cost",
        "/paths/0/hub",
    ]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (workbook(CLEAN)[:900], "damaged"),
        (pack({"[Content_Types].xml": b"<"}), "damaged"),
        (pack({"mimetype": b"ods"}), "Save it as xlsx"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as xlsx"),
        (pack({"map.png": b""}), "no CSV file"),
        (pack({"bases.csv": b"id"}, zipfile.ZIP_BZIP2), "compression"),
        (csv_bytes(CLEAN["bases"]), "in a zip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_something_else(body, words):
    [fault] = faults_of(read_instance, body)
    assert words in fault.message


@pytest.mark.parametrize("save", [workbook, zipped])
@pytest.mark.parametrize("limits", [{"unpacked_bytes": 300}, {"values": 30}, {"bases": 1}])
def test_limits(save, limits):
    [fault] = faults_of(read_instance, save(CLEAN), InstanceLimits(**limits))
    assert fault.code == "limit_exceeded"


def test_a_zip_that_understates_its_size_is_not_unpacked():
    body = pack({"bases.csv": b"0" * 1_000_000}).replace((1_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    assert "damaged" in faults_of(unpack, body, 1000)[0].message


CELLS = [
    (name, row, column) for name, rows in CLEAN.items() for row in range(len(rows)) for column in range(len(rows[0]))
]
ODD = [None, 0, 1, -1.5, "1e999", "1,234", "5%", "id", "site", "stage", "demand", "from", "K1", "Total", '""', "[[1]]"]
ODD += ["[null]", '"\\ud800"', '"\\u0000"', "metadata", "alternatives", "starts_on", "2030-01-01", "unlimited"]


@pytest.mark.slow
@seeded(400)
@given(st.lists(st.tuples(st.sampled_from(CELLS), st.sampled_from(ODD)), min_size=1, max_size=4))
def test_any_edit_gives_a_checked_instance_or_faults_that_can_be_sent(edits):
    sheets = each_sheet(lambda rows: [list(row) for row in rows])
    for (name, row, column), value in edits:
        sheets[name][row][column] = value
    try:
        instance = read_instance(zipped(sheets))
    except InvalidInput as error:
        assert all(
            fault.model_dump_json() and fault.message.startswith(("File", "There is no")) for fault in error.faults
        )
    else:
        assert parse_instance(instance.document()) == instance
