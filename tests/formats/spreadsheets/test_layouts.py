"""Files as planners have them: matrices, legs, the words of logistics, and figures on sheets of their own."""

import pytest

from railbase.formats.reading import read_files, read_instance
from railbase.instance import parse_instance
from tests.formats.spreadsheets.files import (
    SHEETS,
    csv_bytes,
    expected,
    notes,
    project,
    read,
    refusal,
    workbook,
    zipped,
)

SETTINGS = {"settings": [["penalty", 90]]}
WAREHOUSES = [["Warehouse ID", "Supply", "Fixed Cost"], ["W1", 60, 500], ["W2", 80, 700]]
CUSTOMERS = [["Customer ID", "Demand"], ["C1", 10], ["C2", 20], ["C3", 30]]
MATRIX = [[None, "C1", "C2", "C3"], ["W1", 4, 5, 6], ["W2", 7, 8, 9]]
LIST = [[row[0], site, cost] for row in MATRIX[1:] for site, cost in zip(MATRIX[0][1:], row[1:], strict=True)]
PLACES = {"warehouses": WAREHOUSES, "customers": CUSTOMERS}


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def trips(instance):
    return {(path.hub, path.base, path.site): path.unit_cost for path in instance.paths}


LAYOUTS = {
    "a matrix": PLACES | {"costs": MATRIX},
    "turned": PLACES | {"Transportation Costs": turned(MATRIX)},
    "with a title and a corner": PLACES | {"paths": [["Line 3"], [], ["from \\ to", *MATRIX[0][1:]], *MATRIX[1:]]},
    "in another case and order": PLACES
    | {"costs": [["c1", "c2", "c3", None], *([*row[1:], row[0]] for row in MATRIX[1:])]},
    "under any name": {"Sheet1": WAREHOUSES, "Sheet2": CUSTOMERS, "Sheet3": MATRIX},
    "a list": PLACES | {"shipping_costs": [["warehouse_id", "customer_id", "CostPerUnit"], *LIST]},
    "storage for capacity": PLACES
    | {"warehouses": [["id", "storage_capacity", "cost"], *WAREHOUSES[1:]], "costs": MATRIX},
    "from and to": PLACES | {"lanes": [["Origin", "Destination", "Rate"], *LIST]},
    "plants that can be built": {
        "plants": [["plant", "capacity", "opening cost"], *WAREHOUSES[1:]],
        "markets": [["market", "quantity"], *CUSTOMERS[1:]],
        "routes": [["plant", "market", "cost"], *LIST],
    },
    "sites that are candidates": {
        "sites": [["site", "capacity", "fixed_cost"], *WAREHOUSES[1:]],
        "clients": [["name", "demand"], *CUSTOMERS[1:]],
        "cost": [["site", "client", "cost"], *LIST],
    },
    "a sheet for each figure": {
        "capacity": [[None, "capacity"], ["W1", 60], ["W2", 80]],
        "fixed_costs": [["depot", "cost"], ["W2", 700], ["W1", 500]],
        "demand": CUSTOMERS,
        "variable costs": MATRIX,
    },
    "figures across": {
        "facilities": [["facility"], ["W1"], ["W2"]],
        "supply": [["facility", "W1", "W2"], ["supply", 60, 80]],
        "fixed cost": [["facility", "value"], ["W1", 500], ["W2", 700]],
        "customers": CUSTOMERS,
        "costs": MATRIX,
    },
    "a transport tableau": {
        "Sheet1": [
            [*MATRIX[0], "Capacity", "Fixed cost"],
            [*MATRIX[1], 60, 500],
            [*MATRIX[2], 80, 700],
            ["Demand", 10, 20, 30],
        ]
    },
    "costs beside the customers": {
        "warehouses": WAREHOUSES,
        "customers": [[*row, *costs[1:]] for row, costs in zip(CUSTOMERS, turned(MATRIX), strict=True)],
    },
    "one list of places": {
        "nodes": [
            ["id", "type", "capacity", "fixed_cost", "demand"],
            *([name, "warehouse", capacity, cost, 0] for name, capacity, cost in WAREHOUSES[1:]),
            *([name, "Customer", None, None, demand] for name, demand in CUSTOMERS[1:]),
        ],
        "edges": [["source", "target", "cost"], *LIST],
    },
    "distances": PLACES
    | {
        "settings": [["penalty", 90], ["cost per km", 0.5]],
        "distances": [["warehouse", "store", "distance_km"], *([base, site, 2 * cost] for base, site, cost in LIST)],
    },
    "chinese": {
        "仓库": [["仓库编号", "供应量", "固定成本"], *WAREHOUSES[1:]],
        "客户": [["客户", "需求量"], *CUSTOMERS[1:]],
        "运费矩阵": MATRIX,
    },
    "german": {
        "Lager": [["Lager", "Kapazität", "Fixkosten"], *WAREHOUSES[1:]],
        "Kunden": [["Kunde", "Bedarf"], *CUSTOMERS[1:]],
        "Transportkosten": MATRIX,
    },
}


@pytest.mark.parametrize("save", [workbook, lambda sheets: zipped(sheets, delimiter=";")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_problem_in_many_layouts(layout, save):
    instance = read_instance(save(SETTINGS | LAYOUTS[layout]))
    assert [[base.id, base.capacity, base.build_cost] for base in instance.bases] == WAREHOUSES[1:]
    assert [[site.id, site.demand] for site in instance.sites] == CUSTOMERS[1:]
    assert trips(instance) == {(None, base, site): cost for base, site, cost in LIST}
    assert ([stage.duration for stage in instance.stages], instance.hubs) == ([1], [])
    assert {base.operating_cost for base in instance.bases} == {0}
    assert 'no column "operating_cost". It is taken to be 0' in notes(instance)


HUBS = {"hubs": [["id"], ["H1"], ["H2"]]}
INBOUND = [[None, "W1", "W2"], ["H1", 1, 2], ["H2", 3, "-"]]
INBOUND_LIST = [["H1", "W1", 1], ["H1", "W2", 2], ["H2", "W1", 3]]


def plus(extra, *rows):
    return [MATRIX[0], *([row[0], *(cost + more for cost in row[1:])] for row, more in zip(rows, extra, strict=True))]


@pytest.mark.parametrize(
    "sheets",
    [
        {"inbound": INBOUND, "outbound": MATRIX},
        {"legs": turned(INBOUND), "legs 2": turned(MATRIX)},
        {"hub to base": INBOUND, "base to site": MATRIX},
        {"legs": [["from", "to", "unit_cost"], *INBOUND_LIST, *LIST]},
        {"costs": [["from", "to", "cost"], *INBOUND_LIST, *LIST]},
        {
            "inbound costs": [["supplier", "warehouse", "cost"], *INBOUND_LIST],
            "costs": [["dc", "store", "cost"], *LIST],
        },
        {
            "legs": [
                [None, "W1", "W2", *MATRIX[0][1:]],
                *INBOUND[1:],
                *([row[0], None, None, *row[1:]] for row in MATRIX[1:]),
            ]
        },
        {"paths H1": plus([1, 2], *MATRIX[1:]), "paths H2": turned(plus([3], MATRIX[1]))},
        {"paths": [["From H1"], *plus([1, 2], *MATRIX[1:])], "paths 2": [["From H2"], *plus([3], MATRIX[1])]},
        {
            "paths": [
                ["hub", "base", "C1", "C2", "C3"],
                ["H1", "W1", 5, 6, 7],
                ["H1", "W2", 9, 10, 11],
                ["H2", "W1", 7, 8, 9],
            ]
        },
    ],
    ids=", ".join,
)
def test_legs_or_each_hubs_matrix_give_the_paths(sheets):
    paths = {
        (hub, base, site): first + cost for hub, to, first in INBOUND_LIST for base, site, cost in LIST if to == base
    }
    assert trips(read(SETTINGS | PLACES | HUBS | sheets)) == paths


def numbered(corner, costs):
    return SETTINGS | {
        "bases": [["id", "capacity", "build cost"], [1, 5, 5], [2, 5, 5]],
        "sites": [["id", "demand"], [1, 3], [2, 3]],
        "costs": [[corner, 1, 2], [1, *costs[:2]], [2, *costs[2:]]],
    }


def test_where_bases_and_sites_share_ids_the_corner_says_which_are_the_rows():
    assert "whether the rows or the columns are the bases" in refusal(numbered(None, [4, 5, 6, 7]))
    assert trips(read(numbered("depot", [4, 5, 6, 7])))[None, "1", "2"] == 5
    assert trips(read(numbered("customer / depot", [4, 5, 6, 7])))[None, "1", "2"] == 6
    assert trips(read(numbered(None, [0, 5, 5, 0])))[None, "1", "2"] == 5


def test_the_order_of_a_matrixs_columns_does_not_count():
    backwards = [row[::-1] for row in MATRIX]
    assert read(SETTINGS | PLACES | {"costs": backwards}) == read(SETTINGS | PLACES | {"costs": MATRIX})


def test_figures_that_equal_ids_make_no_matrix():
    assert "as a list or a matrix" in refusal(
        numbered(None, [4, 5, 6, 7]) | {"costs": [], "sites": [["id", "demand"], [3, 1], [2, 2]]}
    )


def test_an_empty_cell_of_a_matrix_is_no_way_and_is_named():
    instance = read(SETTINGS | PLACES | {"costs": [*MATRIX[:2], ["W2", None, "n/a", 0]]})
    assert {trip[2]: cost for trip, cost in trips(instance).items() if trip[1] == "W2"} == {"C3": 0}
    assert 'row 3, column B ("C1"): The empty cells of this matrix (1)' in notes(instance)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"costs": [[None, "C1", "C2", "C33"], *MATRIX[1:]]}, 'column D ("C33"): Unknown column. Did you mean "C3"?'),
        ({"costs": [*MATRIX[:2], ["W22", 7, 8, 9]]}, 'row 3, column A: There is no base "W22". Did you mean "W2"?'),
        ({"costs": [*MATRIX[:2], ["W2", 7, -8, 9]]}, 'row 3, column C ("C2"): Must be at least 0'),
        ({"distances": MATRIX}, 'add "freight_rate"'),
        ({"costs": MATRIX, "capacity": [["id", "capacity"], ["W1", 61]]}, "Given already"),
        ({"costs": MATRIX, "settings": [["name", "Line 3"]]}, 'It goes on a sheet called "settings"'),
        ({"costs": MATRIX, "warehouses": [["id", "capacity"], ["W1", 1], ["W2", 2]]}, 'no column "build_cost"'),
        ({"costs": [[4, 5, 6], [7, 8, 9]]}, "No trips were found here"),
        ({}, "as a list or a matrix"),
    ],
)
def test_one_slip_is_one_fault(sheets, words):
    [message] = refusal(SETTINGS | PLACES | sheets).splitlines()
    assert words in message


def test_coordinates_alone():
    places = [["A", 31, 100], ["B", 31.5, 101]]
    document = {
        "shortage_penalty": 900,
        "freight_rate": 0.2,
        "bases": [
            {"id": name, "lat": lat, "lon": lon, "capacity": None, "build_cost": 70, "operating_cost": 0}
            for name, lat, lon in places
        ],
        "sites": [{"id": name, "lat": lat, "lon": lon, "demand": 5} for name, lat, lon in places],
    }
    settings = {"settings": [["penalty", 900], ["freight rate", 0.2]]}
    both = {"towns": [["city", "Latitude", "Longitude", "demand", "fixed_cost"], *([*row, 5, 70] for row in places)]}
    apart = {
        "depots": [["id", "fixed cost"], ["A", 70], ["B", 70]],
        "customers": [["id", "demand"], ["A", 5], ["B", 5]],
        "coordinates": [["location", "lat", "lng"], *places],
    }
    assert read(settings | both) == read(settings | apart) == parse_instance(document)
    assert "taken to be unlimited" in notes(read(settings | both))


@pytest.mark.parametrize(
    "pattern",
    ["plan({}).csv", "plan[{}].csv", "line3_{}.csv", "site plan - {}.csv", "{} (1).csv", "2030 demand study {} v2.CSV"],
)
def test_csv_files_with_more_in_their_names(pattern):
    instance = read_files({pattern.format(name): csv_bytes(rows) for name, rows in SHEETS.items()})
    assert (instance, instance.notes) == (expected(), ())


def test_a_planners_own_costs_are_not_taken_for_a_results():
    assert read(project(paths=None, costs=SHEETS["paths"], summary=[["Line 3"]])) == expected()
