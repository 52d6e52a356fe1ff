"""Everything that the user wrote is used, or named."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from railbase.errors import InvalidInput
from railbase.formats.reading import read_instance
from railbase.formats.spreadsheets.archive import pack, unpack
from railbase.i18n import speaking
from railbase.instance import instance_warnings, parse_instance
from tests.formats.spreadsheets.files import (
    SHEETS,
    expected,
    notes,
    project,
    read,
    refusal,
    with_column,
    workbook,
    zipped,
)
from tests.instance.documents import faults_of, seeded

WORDS = [
    "owner",
    "toll",
    "notes",
    "Total",
    "status",
    "exclude",
    "capacty",
    "risk",
    "备注",
    "paths 2",
    "old demand",
    "costs",
]
WORDS += [
    "plan",
    "guide",
    "materials",
    "prices",
    "name",
    "unit",
    "distance",
    "K1",
    "T1",
    "R1",
    "customers",
    "type",
    "to",
]
words = st.sampled_from(WORDS) | st.text("abcxyz路桥", min_size=3, max_size=6)
cells = words | st.sampled_from([0, 1, 2, 0.3, 1200, "n/a", "yes", "x", "closed", "5%", "B2", "H1", "2030-01-01", "t"])


@st.composite
def with_a_stray(draw):
    """The project's sheets with one addition, and the texts by which a message can name it."""
    sheets, name, word = project(), draw(st.sampled_from(list(SHEETS))), draw(words)
    kind, rows = draw(st.sampled_from(["sheet", "column", "row", "setting"])), sheets[name]
    if kind == "sheet":
        stray = draw(st.lists(st.lists(cells, min_size=1, max_size=3), min_size=1, max_size=3))
        return sheets | {word: stray}, [f'"{word}']
    if kind == "column":
        at = draw(st.integers(0, len(rows[0])))
        for row in rows:
            row.insert(at, word if row is rows[0] else draw(cells))
        return sheets, [word, f"column {get_column_letter(at + 1)}"]
    if kind == "setting":
        sheets["settings"].append([word, draw(cells)])
        return sheets, [word]
    at = draw(st.integers(0, len(rows)))
    rows.insert(at, [word, *draw(st.lists(cells | st.none(), max_size=len(rows[0])))])
    return sheets, [word, f"row {at + 1}"]


@pytest.mark.slow
@seeded(500)
@given(with_a_stray(), st.sampled_from([zipped, zipped, workbook]))
def test_a_stray_changes_the_instance_or_is_named(stray, save):
    sheets, names = stray
    try:
        instance = read_instance(save(sheets))
    except InvalidInput as error:
        messages = str(error)
    else:
        if instance != expected():
            return
        messages = notes(instance)
    assert any(name in messages for name in names), messages


@pytest.mark.parametrize("save", [workbook, zipped])
def test_what_starts_with_a_hash_is_left_out_in_silence(save):
    sheets = project(
        {"# bases 2029": SHEETS["bases"]},
        settings=[*SHEETS["settings"], ["# theta", 0.3, "as agreed"]],
        bases=[["# From the survey"], *with_column("bases", "# land price", 40, 70), ["#B3", 1, 2, 3]],
        paths=[*SHEETS["paths"], ["# H1", "B2", "K2", 1]],
    )
    instance = read_instance(save(sheets))
    assert (instance, instance.notes) == (expected(), ())


@pytest.mark.parametrize("name", ["#1", "#north", "Total", "Sum", "All"])
def test_an_id_that_paths_name_is_no_comment_or_total(name):
    sheets = {key: [[name if cell == "B2" else cell for cell in row] for row in rows] for key, rows in SHEETS.items()}
    assert read(sheets) == expected({"/bases/1/id": name, "/paths/2/base": name, "/paths/3/base": name})


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (project(Contacts=[["who", "phone"], ["Survey team", 12345]]), 'Sheet "Contacts": It is not used'),
        (project({"bases old": SHEETS["bases"]}), 'Sheet "bases old": It is not used'),
        (project(suppliers=[["name", "phone"], ["Quarry", 12345]]), 'Sheet "suppliers": It is not used'),
        (project(plan=[["base", "capacity"], ["B1", 5]]), 'Sheet "plan": It is not used'),
        (project(materials=[["id", "name"], [1, "Cement"], [2, "Steel"]]), 'Sheet "materials": It is not used'),
        (
            project(roads=with_column("roads", "WKT", "POINT (1 2)", "LINESTRING (500100 3400000, 500200 3400100)")),
            '"WKT"',
        ),
        (project(settings=[*SHEETS["settings"], ["location", "Sichuan"]]), 'Unknown setting "location"'),
        (project(Schedule=[["name", "duration"], ["Survey", 3]]), 'Sheet "Schedule": It is not used'),
        (project(senarios=[["to do"]]), 'Did you mean "scenarios"?'),
        (project(bases=with_column("bases", "owner", "state", "lease")), 'column E ("owner"): This column is not used'),
        (project(bases=with_column("bases", "status", "surveyed", "visited")), 'column E ("status")'),
        (project(bases=with_column("bases", "zip code", 10115, 80331)), 'column E ("zip code")'),
        (project(paths=with_column("paths", "distance (km)", 1, 2, 3, 4)), 'column F ("distance (km)")'),
        (project(sites=with_column("sites", "material", "cement", "steel")), 'column B ("material")'),
        (project(bases=[["Line 3"], *SHEETS["bases"]]), 'row 1: Not used: "Line 3"'),
        (project(bases=[*SHEETS["bases"], ["Source: survey"]]), 'row 4: Not used: "Source: survey"'),
        (project(settings=[*SHEETS["settings"], ["author", "Survey team"]]), 'Unknown setting "author"'),
        (project(settings=[*SHEETS["settings"], ["solver", "cbc"]]), "--solver"),
        (project(settings=with_column("settings", "high case", 1500)), "1500"),
        (project(settings=[*SHEETS["settings"], ["discount", "ask finance"]]), '("discount"): Not used: "ask finance"'),
        (project(settings=[*SHEETS["settings"], ["history start", "unknown"]]), 'Not used: "unknown"'),
        (project(bases=with_column("bases", "can_close", "after review", "ask the county")), '("can_close")'),
        (project(bases=with_column("bases", "storage", "covered: two sheds", "yard")), '("storage")'),
        (project(bases=with_column("bases", "storage type", "covered", "yard")), '("storage type")'),
        (project(bases=with_column("bases", "rent", "by the county", "to be agreed")), '("rent")'),
        (project(bases=with_column("bases", "available from", "spring", "on request")), '("available from")'),
        (project(bases=with_column("bases", "contact", 5521, "site office")), '("contact")'),
        (project(roads=with_column("roads", "length", 12, "not surveyed")), '("length")'),
        (project(roads=with_column("roads", "repair time", "weeks", "short")), '("repair time")'),
        (project(demand=with_column("demand", "penalty", "see contract", "high")), '("penalty")'),
        (project(paths=with_column("paths", "supplier", "Acme", "Acme", "Birch", "Birch")), '("supplier")'),
    ],
)
def test_what_cannot_change_the_plan_is_named_in_a_warning(sheets, words):
    instance = read(sheets)
    assert instance == expected()
    assert words in notes(instance)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (project(bases=with_column("bases", "exsting", "yes", None)), 'Did you mean "existing"?'),
        (project(bases=with_column("bases", "kind of base", "existing", "new")), "Unknown column"),
        (project(bases=with_column("bases", "status", "existing", "sold")), 'row 3, column E ("status")'),
        (project(roads=[["id", "失效概律"], ["R1", 0.3], ["R2", "未知"], ["R3", "未知"]]), 'Did you mean "失效概率"?'),
        (project(paths=with_column("paths", "toll", 2, "-", "n/a", None)), 'column F ("toll"): Unknown column'),
        (project(roads=with_column("roads", "reliability", 0.9, 0.8)), "Give 1 minus this figure"),
        (project(bases=with_column("bases", "variable_cost", 2, 3)), "each unit handled"),
        (project(bases=with_column("bases", "earliest stgae", "later", None)), 'Did you mean "earliest_stage"?'),
        (project(paths=with_column("paths", "via", "R9", None, None, None)), 'column F ("via"): There is no road "R9"'),
        (project(hubs=with_column("hubs", "code", "A")), 'An earlier column holds this too: "id"'),
        (project(Hazards=[["road", "probability"], ["R1", 0.3]]), 'Sheet "Hazards": Unknown name'),
        (project(Sheet7=[["hub", "base", "site", "cost"], ["H1", "B1", "K1", 3]]), 'Sheet "Sheet7": Unknown name'),
        (project(Upside=SHEETS["deviation"]), 'Sheet "Upside": Unknown name'),
        (project({"paths (2)": SHEETS["paths"]}), "both hold paths"),
        (project(settings=[*SHEETS["settings"], ["exclude", "B2"]]), "as --exclude to the command"),
        (project(settings=[*SHEETS["settings"], ["From stage", "T2"]]), 'as "from_stage" in the options'),
        (project(bases=with_column("bases", "can_close", "yes", "after review")), "Must be yes or no"),
        (project(bases=with_column("bases", "storage", 400, "large")), "Must be a number"),
        (project(settings=[*SHEETS["settings"], ["holding_cost", "2²"]]), "Must be a number"),
        (project(stages=None), 'each stage that the sheet "stages" lists'),
        (project(scenarios=[["id", "probability", "R1"], ["wet", 0.5, 1], ["dry", 0.5, 0]]), '"open" or "closed"'),
    ],
)
def test_what_could_change_the_plan_is_refused(sheets, words):
    assert words in refusal(sheets)


@pytest.mark.parametrize(
    "sheets",
    [
        project({"Paths (cont.)": [SHEETS["paths"][0], *SHEETS["paths"][3:]]}, paths=SHEETS["paths"][:3]),
        project({"路径续": [SHEETS["paths"][0], *SHEETS["paths"][3:]]}, paths=SHEETS["paths"][:3]),
        project({"bases_2": [SHEETS["bases"][0], SHEETS["bases"][2]]}, bases=SHEETS["bases"][:2]),
        project({"demand 2": [SHEETS["demand"][0], SHEETS["demand"][2]]}, demand=SHEETS["demand"][:2]),
        project({"Road risks": [["Road ID", "value"], *SHEETS["roads"][1:]]}, roads=[["id"], ["R1"], ["R2"]]),
        project({"Demand deviation by stage": SHEETS["deviation"]}, deviation=None),
        project(
            {
                "demand T1": [["site", "demand"], ["K1", 200], ["K2", 100]],
                "demand T2": [["site", "t"], ["K1", 400], ["K2", 300]],
            },
            demand=None,
        ),
        project(demand=[["stage", "K1", "K2"], ["T1", 200, 100], ["T2", 400, 300]]),
        project(paths=with_column("paths", "carrier", "Total", "Total", "Sum", "Acme")),
    ],
)
def test_tables_that_lie_elsewhere_are_used(sheets):
    assert read(sheets) == expected()


@pytest.mark.parametrize(
    "rows",
    [
        [["id", "probability", "Roads closed"], ["dry", 0.7, "none"], ["wet", 0.3, "R1 and R2"]],
        [["情景", "概率", "封闭道路"], ["dry", 0.7, "无"], ["wet", 0.3, "R1、R2"]],
        [["id", "probability", "R1", "R2"], ["dry", 0.7, "open", "畅通"], ["wet", 0.3, "Closed", "中断"]],
        [["id", "probability", "R1", "R2"], ["dry", 0.7], ["wet", 0.3, "x", "X"]],
        [["id", "probability", "R1 closed", "R2 closed"], ["dry", 0.7, 0, "no"], ["wet", 0.3, 1, "yes"]],
        [["scenario", "dry", "wet"], ["probability", 0.7, 0.3], ["R1", "open", "closed"], ["R2", "open", "closed"]],
    ],
)
def test_ways_to_say_which_roads_close(rows):
    scenarios = [{"id": "dry", "probability": 0.7}, {"id": "wet", "probability": 0.3, "closed_roads": ["R1", "R2"]}]
    assert read(project(scenarios=rows)) == expected({"/scenarios": scenarios})


@pytest.mark.parametrize(
    "column",
    [
        ("existing", "x", None),
        ("existing", "X", "no"),
        ("existing", "✓", "x"),
        ("已建成", "√", "×"),
        ("existing", "✔", "✘"),
        ("Status", "Operating", "Planned"),
        ("状态", "既有", "新建"),
    ],
)
def test_ways_to_say_that_a_base_exists(column):
    assert read(project(bases=with_column("bases", *column))) == expected({"/bases/0/existing": True})


@pytest.mark.parametrize("marks", [("yes", "x"), ("✗", None)])
def test_a_cross_that_could_mean_either_is_refused(marks):
    assert "could mean yes or no" in refusal(project(bases=with_column("bases", "existing", *marks)))


@pytest.mark.parametrize(("language", "start"), [("en", 'Sheet "bases", row 4: '), ("zh", "工作表")])
def test_a_warning_about_the_instance_cites_its_row(language, start):
    instance = read(project(bases=[*SHEETS["bases"], ["B3", 10, 20, 30]]))
    with speaking(language):
        [warning] = instance_warnings(instance)
    assert (warning.code, warning.pointer, warning.place) == ("unused_base", "/bases/2", "bases!4:4")
    assert warning.message.startswith(start)
    [moved] = instance_warnings(parse_instance(instance.model_copy(update={"bases": instance.bases[::-1]})))
    assert (moved.pointer, moved.place) == ("/bases/0", None)


CONSTANT = {"demand": None, "deviation": None, "sites": [["id", "demand"], ["K1", 5], ["K2", 7]]}


@pytest.mark.parametrize("label", ["Totals", "SUM", "Gesamt", "总工期", "共计：", "Whole project", "All stages", None])
def test_a_totals_row_is_known_by_its_name_or_its_sums(label):
    instance = read(project(stages=[*SHEETS["stages"], [label, 36]], **CONSTANT))
    assert [stage.id for stage in instance.stages] == ["T1", "T2"]
    assert "row 4" in notes(instance)


@pytest.mark.parametrize(
    "sheets",
    [
        project(bases=[*SHEETS["bases"], ["Both", 1400, 65000, 120]]),
        project(demand=[*SHEETS["demand"], ["Line 3", 300, 700]]),
        project(
            paths=[
                *SHEETS["paths"][:3],
                ["H1", "B1 subtotal", None, 23],
                *SHEETS["paths"][3:],
                ["Total", None, None, 50],
            ]
        ),
    ],
)
def test_totals_of_other_tables(sheets):
    instance = read(sheets)
    assert instance == expected()
    assert "totals" in notes(instance)


def test_an_entry_that_happens_to_be_a_sum_stays():
    assert len(read(project(stages=[*SHEETS["stages"], ["T3", 36]], **CONSTANT)).stages) == 3
    named = read(project(stages=[["id", "duration"], ["prepare", 6], ["dig", 6], ["lay", 12]], **CONSTANT))
    assert len(named.stages) == 3
    assert "Delete it if it is a total" in notes(named)
    both = project(stages=[*SHEETS["stages"], ["Whole", 36]], demand=with_column("demand", "Whole", 600, 400))
    assert "Delete it if it is a total" in notes(read(both | {"deviation": []}))
    assert len(read(project(stages=[["id", "duration"], ["overall", 6]], **CONSTANT)).stages) == 1
    scenarios = [["id", "probability"], ["S1", 0.25], ["S2", 0.25], ["calm", 0.5]]
    assert len(read(project(scenarios=scenarios)).scenarios) == 3


def test_a_merged_cell_holds_for_its_whole_range():
    def finish(book):
        book["deviation"].merge_cells("B2:C3")
        book["bases"].merge_cells("A1:D1")
        book["stages"].merge_cells("B1:C1")
        book["stages"].merge_cells("B2:C2")
        book["settings"].merge_cells("A1:B1")

    sheets = project(bases=[["Line 3"], *SHEETS["bases"]], settings=[["shortage penalty", None, 900]])
    assert read(sheets, finish) == expected({"/sites/0/deviation": [20, 20], "/sites/1/deviation": [20, 20]})


def test_what_is_hidden_or_struck_through_is_used_and_named():
    def finish(book):
        book["paths"].row_dimensions[2].hidden = book["paths"].row_dimensions[4].hidden = True
        book["demand"].column_dimensions["C"].hidden = True
        book["roads"].sheet_state = "hidden"
        book["bases"]["A3"].font = Font(strike=True)

    instance = read(project(), finish)
    assert instance == expected()
    assert [note.place for note in instance.notes] == ["bases!3:3", "demand!C1", "roads", "paths!2:2"]
    assert "1 more: 4" in notes(instance)


RAISED_ONE = CellRichText("600", TextBlock(InlineFont(vertAlign="superscript"), "1"))


@pytest.mark.parametrize("value", ["600¹", "10³", "600①", "600*", "600 [1]", "1½", RAISED_ONE], ids=str)
def test_footnote_marks_and_powers_are_no_digits(value):
    def finish(book):
        book["bases"]["B2"] = value

    assert 'row 2, column B ("capacity"): Must be a number' in refusal(project(), finish)


def with_saved_results(results, *, stale):
    """As programs save formulas that they cannot calculate."""
    files = unpack(workbook(project(deviation=[["site", "T1", "T2"], ["K1", "=A9", "=A9"]])), 10**6)
    saved = iter(results)
    for name in files:
        files[name] = re.sub(rb"</f><v ?/>|</f><v></v>", lambda _: b"</f><v>%d</v>" % next(saved), files[name])
        files[name] = files[name] if stale else files[name].replace(b'fullCalcOnLoad="1"', b"")
    return pack(files)


def test_placeholders_for_formulas():
    assert [fault.place for fault in faults_of(read_instance, with_saved_results([0, 0], stale=True))] == [
        "deviation!B2",
        "deviation!C2",
    ]
    assert "may never have been calculated" in notes(read_instance(with_saved_results([0, 5], stale=True)))
    calculated = read_instance(with_saved_results([0, 5], stale=False))
    assert (calculated.sites[0].deviation, calculated.notes) == ([0, 5], ())


def test_coordinates_do_not_decide_the_decimal_mark():
    rows = [
        [*SHEETS["bases"][0], "lat", "lon"],
        ["B1", 600, "20.000", 50, 47.25, 11.5],
        ["B2", 800, "45.000", 70, 47, 11],
    ]
    sheets = project(bases=rows, roads=[["id"], ["R1"], ["R2"]])
    assert "could be 20.000 or 20000" in faults_of(read_instance, zipped(sheets, delimiter=";"))[0].message
    sheets["roads"] = [["id", "probability"], ["R1", "0,1"], ["R2", 0]]
    assert read_instance(zipped(sheets, delimiter=";")).bases[0].build_cost == 20000


def test_files_beside_the_tables_are_named():
    files = unpack(zipped(project()), 10**6) | {"extra.xlsx": b"PK", ".DS_Store": b"", "readme.txt": b"Line 3"}
    assert [note.place for note in read_instance(pack(files)).notes] == ["extra.xlsx", "readme.txt"]


def test_faults_come_in_sheet_order_with_their_cells_in_the_users_language():
    sheets = {"paths": [*SHEETS["paths"][:2], ["H1", "B11", "K2", -1]]} | project(paths=None)
    sheets["bases"][1][1], sheets["settings"][1][1] = "lots", -4
    with speaking("zh"):
        faults = faults_of(read, sheets)
    assert [fault.place for fault in faults] == ["paths!B3", "paths!D3", "settings!B2", "bases!B2"]
    assert str(faults[3]) == '工作表 "bases"，第 2 行，B 列 ("capacity")：应为数字，不能是 "lots"。'
    assert faults[0].suggestion == "B1"
    assert not [fault for fault in faults if re.search("Must|There|mean", fault.message)]


def test_a_name_stands_for_its_id_and_a_near_one_is_suggested():
    sheets = project(bases=with_column("bases", "name", "North yard", "South yard"))
    sheets["paths"][1][1] = "North yard"
    assert read(sheets) == expected({"/bases/0/name": "North yard", "/bases/1/name": "South yard"})
    sheets["paths"][1][1] = "Nort yard"
    assert 'Did you mean "North yard"?' in refusal(sheets)
