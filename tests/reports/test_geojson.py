import json

import pyogrio.raw
import pytest

import railbase
from railbase.reports.geojson import result_geojson
from tests.formats.maps.drawing import geojson, line, project, read
from tests.instance.documents import faults_of
from tests.reports.cases import OPTIONS, PLAN, located, valley


def of_kind(collection, kind, *fields):
    rows = (feature["properties"] for feature in collection["features"])
    return [tuple(row[field] for field in fields) for row in rows if row["kind"] == kind]


@pytest.mark.parametrize(("run", "options"), [("solve", OPTIONS), ("evaluate", OPTIONS | {"plan": PLAN})])
def test_each_stage_has_its_places_and_supply(run, options):
    result = getattr(railbase, run)(located(), options)
    whole, last = (result_geojson(located(), options, result, stage=stage) for stage in (None, "T2"))
    assert of_kind(whole, "base", "stage", "id", "state", "quantity") == [
        ("T1", "N", "new", 10),
        ("T1", "S", "unbuilt", 0),
        ("T1", "X", "unbuilt", 0),
        ("T2", "N", "open", 50),
        ("T2", "S", "new", 10),
        ("T2", "X", "unbuilt", 0),
    ]
    assert set(of_kind(last, "supply", "from", "to", "quantity")) == {
        ("H", "N", 50),
        ("N", "K", 50),
        ("H", "S", 10),
        ("S", "K", 10),
    }
    assert last["features"][-1]["geometry"] == {"type": "Point", "coordinates": [99, 30.5]}


def test_gdal_reads_the_roads_that_carry_supply():
    instance = read(geojson(line((0, 0), (10, 0), id="direct"), line((0, 0), (5, 5), (10, 0), id="around")), project())
    collection = result_geojson(instance, {}, railbase.solve(instance))
    assert dict(of_kind(collection, "road", "id", "quantity")) == {"link-H": 1, "link-B": 2, "direct": 1, "link-K": 1}
    about, _, shapes, _ = pyogrio.raw.read(json.dumps(collection, allow_nan=False).encode())
    assert (about["crs"], len(shapes)) == ("EPSG:4326", len(collection["features"]))
    assert dict(zip(about["fields"], about["dtypes"], strict=True))["quantity"] == "float64"


def test_it_needs_coordinates_and_a_stage_that_was_planned():
    result = railbase.solve(valley())
    assert faults_of(result_geojson, valley(), {}, result)[0].code == "no_coordinates"
    assert faults_of(result_geojson, located(), {}, result, stage="T9")[0].code == "unknown_id"
