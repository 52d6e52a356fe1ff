"""Materials, sizes, conditions, road maps and logs of closures in sheets."""

import pytest

from railbase.formats.reading import read_instance
from railbase.formats.spreadsheets.fields import FIELDS
from railbase.formats.spreadsheets.headings import heading_of, sheet_name_of
from railbase.formats.spreadsheets.sheets_of import instance_sheets
from railbase.formats.spreadsheets.synonyms import COLUMNS, SHEETS
from railbase.formats.spreadsheets.template import template_workbook
from railbase.formats.writing import write_instance
from railbase.i18n import speaking
from railbase.instance import parse_instance
from railbase.instance.examples import template
from tests.formats.spreadsheets import files
from tests.formats.spreadsheets.files import expected, notes, project, read, with_column
from tests.instance.documents import tiny

HISTORY = {"from": "2020-01-01", "to": "2024-01-01", "days_per_time_unit": 30.4}
PARTS = {
    "/materials": [
        {"id": "steel", "name": "Rebar", "shortage_penalty": 1200, "holding_cost": 0, "space": 0.5, "freight": 1.234},
        {"id": "sand; fine"},
    ],
    "/holding_cost": 0.25,
    "/discount": {"rate": 0.08, "per": 12},
    "/hubs": [{"id": "H1", "supplies": {"steel": 500, "sand; fine": 0}}, {"id": "H2", "supplies": {}}, {"id": "H3"}],
    "/bases/0/storage": 900,
    "/bases/0/can_close": True,
    "/bases/0/sizes": [
        {"id": "large", "capacity": 900, "build_cost": 30000, "operating_cost": 60},
        {"id": "Total", "capacity": None, "build_cost": 50000, "operating_cost": 110, "storage": 2000},
    ],
    "/bases/1/sizes": [{"id": "large", "capacity": 900, "build_cost": 50000, "operating_cost": 80}],
    "/bases/1/materials": ["sand; fine"],
    "/sites/0/demand": {"steel": [1, 2], "sand; fine": 3},
    "/sites/0/deviation": {"steel": 0.5},
    "/sites/0/shortage_penalty": {"steel": 2000},
    "/sites/1/demand": {"steel": 0},
    "/sites/1/deviation": {},
    "/sites/1/shortage_penalty": 700,
    "/roads/0/closure_duration": [1.234, 2],
    "/roads/0/trunk": True,
    "/roads/0/length": 12.5,
    "/roads/0/geometry": [[100 + step / 7e4, -31 - step / 3e4] for step in range(1500)],
    "/roads/1/closure_duration": [2],
    "/roads/1/geometry": [[1e-7, 0], [1, 2]],
    "/conditions": [
        {"id": "wet", "name": "Monsoon", "probability": 0.25, "risk_factor": 3, "roads": {"R1": 0.5}},
        {"id": "dry", "probability": 0.75},
    ],
    "/scenarios": [{"id": "cut", "probability": 1, "closed_roads": ["R1"], "durations": {"R1": 1.5}}],
}
DOCUMENTS = {
    "every part": PARTS,
    "a log": {
        "/roads/0/closure_duration": [2, 5, 9],
        "/roads/1/closure_duration": 3,
        "/history": HISTORY | {"seasons": {"wet": [6, 7, 8], "dry": [9, 10, 11, 12, 1, 2, 3, 4, 5]}},
        "/closures": [
            {"road": "R1", "start": "2021-06-01T08:30:00.250", "end": "2021-06-03"},
            {"road": "R2", "start": "2022-01-05T23:00:00+08:00"},
        ],
    },
    "legs": {
        "/paths": [],
        "/legs": [
            {"from": "H1", "to": "B1", "unit_cost": 3, "roads": ["R1"]},
            {"from": "B1", "to": "K1", "unit_cost": 4},
        ],
    },
    "legs from the bases alone": {"/paths": [], "/hubs": [], "/legs": [{"from": "B1", "to": "K1", "unit_cost": 4}]},
    "no hubs": {"/hubs": [], "/paths": [{"base": "B1", "site": "K1", "unit_cost": 4}]},
    "a road map": {
        "/paths": [],
        "/freight_rate": 0.12,
        "/circuity": 1.3,
        "/routing": {"reroute": True},
        "/roads": [{"id": "R1", "ends": ["H1", "B1"], "length": 5}, {"id": "R2", "ends": ["B1", "K1"], "length": 7}],
        "/road_map": {
            "join_within": 100,
            "failure_probability_per_km": 0.0004,
            "closure_duration": [1, 2.5],
            "class_column": "category",
            "classes": [{"id": "NH", "freight_rate": 0.08, "closure_duration": 2}, {"id": "track", "excluded": True}],
            "columns": {"id": "OSM:ID", "name": "名称"},
            "layer": "lines",
            "crs": "EPSG:32643",
            "encoding": "GBK",
        },
    },
    "listed paths only": {"/routing": {"reroute": False}},
}


@pytest.mark.parametrize(("format", "language"), [("xlsx", "en"), ("xlsx", "zh"), ("zip", "en"), ("zip", "zh")])
@pytest.mark.parametrize("name", DOCUMENTS)
def test_every_field_comes_back_exactly(name, format, language):
    instance = expected(DOCUMENTS[name])
    again = read_instance(write_instance(instance, format, language))
    assert (again, again.notes) == (instance, ())


def test_an_instance_without_the_new_parts_has_no_sheet_or_column_for_them():
    sheets = {sheet.name: sheet for sheet in instance_sheets(parse_instance(tiny()), "en")}
    assert list(sheets) == [*files.SHEETS, "scenarios"]
    assert [row[0] for row in sheets["settings"].rows] == [
        "name",
        "shortage_penalty",
        "currency",
        "quantity_unit",
        "time_unit",
    ]
    assert sheets["roads"].header == ["id", "name", "failure_probability"]
    assert len(sheets["bases"].header) == 9


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("kind", [{}, {"roads": True}, {"full": True}])
def test_templates_are_read_without_a_warning(kind, language):
    instance = read_instance(template_workbook(language, **kind))
    assert (instance, instance.notes) == (parse_instance(template(language, **kind)), ())


@pytest.mark.parametrize(("language", "rank"), [("en", 0), ("zh", 1)])
def test_the_catalogues_headings_lead_the_synonyms(language, rank):
    with speaking(language):
        assert {field: heading_of(field) for fields in FIELDS.values() for field in fields} == {
            field: COLUMNS[field][rank] for fields in FIELDS.values() for field in fields
        }
        assert list(map(sheet_name_of, SHEETS)) == [names[rank] for names in SHEETS.values()]


MATERIALS = {"materials": [["id"], ["steel"], ["sand"]], "deviation": None}
BY_MATERIAL = {
    "/materials": [{"id": "steel"}, {"id": "sand"}],
    "/sites": [{"id": "K1", "demand": {"steel": [1, 2], "sand": [3, 4]}}, {"id": "K2", "demand": {"sand": [5, 6]}}],
}
LONG = [["K1", "steel", "T1", 1], ["K1", "steel", "T2", 2], ["K1", "sand", "T1", 3], ["K1", "sand", "T2", 4]]
LONG += [["K2", "sand", "T1", 5], ["K2", "sand", "T2", 6]]
WIDE = [["K1", 1, 2, 3, 4], ["K2", None, None, 5, 6]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"demand": [["customer", "product", "period", "quantity"], *LONG]},
        {"demand": [["site", "material", "stage", "demand"], *LONG], "materials": None, "sites": None},
        {"demand": [["site", "steel T1", "T2 steel", "Demand sand T1", "sand (T2)"], *WIDE]},
        {"demand": [["site", "steel", None, "sand"], [None, "T1", "T2", "T1", "T2"], *WIDE]},
        {
            "demand": [
                ["site", "stage", "steel", "sand"],
                ["K1", "T1", 1, 3],
                ["K1", "T2", 2, 4],
                ["K2", "T1", None, 5],
                ["K2", "T2", None, 6],
            ]
        },
        {
            "demand": None,
            "demand steel": [["site", "T1", "T2"], ["K1", 1, 2]],
            "需求（sand）": [["site", "T1", "T2"], ["K1", 3, 4], ["K2", 5, 6]],
        },
    ],
)
def test_layouts_of_demand_by_material(sheets):
    assert read(project(MATERIALS | sheets)) == expected(BY_MATERIAL)


@pytest.mark.parametrize(
    "sheets",
    [
        {"hubs": [["id", "supplies"], ["H1", "steel: 500; sand: 20"]]},
        {"hubs": [["id", "price of steel", "sand"], ["H1", 500, 20]]},
        {"prices": [["material", "H1"], ["steel", 500], ["sand", 20]]},
    ],
)
def test_layouts_of_prices(sheets):
    demand = {"demand": [["site", "material", "stage", "demand"], *LONG]}
    prices = {"/hubs/0/supplies": {"steel": 500, "sand": 20}}
    assert read(project(MATERIALS | demand | sheets)) == expected(BY_MATERIAL | prices)


def test_a_log_as_a_highway_office_keeps_it():
    sheets = project(
        settings=[*files.SHEETS["settings"], ["history from", "2020-01-01"], ["history to", "1 Jan 2024"]],
        closures=[
            ["District", "Route", "Road_Name", "Begin_MP", "Reported_On", "End_Date", "Duration_Hours"],
            [6, "R1", "Pass Road", 81.1, "3/4/2021 5:30 PM", "3/25/2021 08:00", 494.5],
            [6, "R2", "River Road", 3, "2022年1月5日 23:00", None, None],
        ],
        seasons=[["season", "months"], ["wet", "Jun-Aug"], ["dry", "9月至5月"]],
    )
    seasons = {"wet": [6, 7, 8], "dry": [9, 10, 11, 12, 1, 2, 3, 4, 5]}
    closures = [
        {"road": "R1", "start": "2021-03-04T17:30", "end": "2021-03-25T08:00"},
        {"road": "R2", "start": "2022-01-05T23:00"},
    ]
    instance = read(sheets)
    history = {"from": "2020-01-01", "to": "2024-01-01", "seasons": seasons}
    assert instance == expected({"/closures": closures, "/history": history})
    assert '"Duration_Hours"' in notes(instance)


def test_lengths_and_durations_in_their_own_units():
    rows = [
        [*row, *more]
        for row, more in zip(
            with_column("roads", "length (m)", 1500, 250), (["closure duration (years)"], ["0,5; 1"], [2]), strict=True
        )
    ]
    instance = read(project(roads=rows, stages=[["id", "duration (months)"], *files.SHEETS["stages"][1:]]))
    assert [(road.length, road.closure_duration) for road in instance.roads] == [(1.5, [6, 12]), (0.25, 24)]
