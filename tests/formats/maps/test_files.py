"""Formats, coordinate systems, layers, code pages and dirty shapes."""

import json
import select
import socket
import sqlite3

import pytest
from pytest import approx

from railbase.formats.reading import load_instance, read_instance
from railbase.instance.limits import InstanceLimits
from tests.formats.maps.drawing import as_file, cheapest, geojson, line, notes, project, read, roads, saved, zipped
from tests.instance.documents import faults_of

LINES = [line((0, 0), (10, 0), road_id="A", name="Río"), line((10, 0), (10, 5), road_id="B", name="山路")]
RIVERS = [line((3, -3), (3, 3), road_id="W", name="River")]
WELL = {"type": "Feature", "properties": {"name": "Well"}, "geometry": {"type": "Point", "coordinates": [99, 0]}}
VRT = """<OGRVRTDataSource><OGRVRTLayer name="map"><SrcDataSource>{}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""


def refusal(road_map, document=None, **options):
    (fault,) = faults_of(read, road_map, document, **options)
    return fault.message


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [("kml", "EPSG:4326")]
    + [(suffix, crs) for suffix in ("shp", "gpkg", "geojson") for crs in ("EPSG:4326", "EPSG:32647", "EPSG:3857")]
    + [("shp", "EPSG:4490"), ("gpkg", "EPSG:4542"), ("shp", "+proj=tmerc +lon_0=98 +datum=WGS84 +units=ft")],
)
def test_every_format_and_coordinate_system_gives_the_same_roads(suffix, crs):
    instance = read(as_file({"roads": LINES}, suffix, crs), project(site=(10, 5)))
    assert [(road.name, road.length) for road in roads(instance).values()] == [
        ("Río", approx(10, rel=1e-5)),
        ("山路", approx(5, rel=1e-5)),
    ]
    assert cheapest(instance) == approx(15, rel=1e-4)


@pytest.mark.parametrize("suffix", ["kml", "gpkg", "geojson"])
def test_one_file_may_be_zipped(suffix):
    assert cheapest(read(zipped({f"maps/doc.{suffix}": as_file({"roads": LINES}, suffix)}))) == approx(10)


def test_a_shapefile_as_people_zip_it():
    files = {f"My roads/{name.upper()}": content for name, content in saved({"roads": LINES}, "shp").items()}
    files |= {"__MACOSX/My roads/._ROADS.SHP": b"\0\5", "readme.txt": b"", **saved({"wells": [WELL]}, "shp")}
    assert set(roads(read(zipped(files)))) == {"A", "B"}


@pytest.mark.parametrize("name", ["roads.shp", ""])
def test_a_shapefile_on_disk_need_not_be_zipped(tmp_path, name):
    for part, content in saved({"roads": LINES}, "shp").items():
        (tmp_path / part).write_bytes(content)
    (tmp_path / "project.json").write_text(json.dumps(project()))
    assert set(roads(load_instance(tmp_path / "project.json", road_map=tmp_path / name))) == {"A", "B"}


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "kml"])
def test_of_several_line_layers_the_planner_chooses(suffix):
    both = as_file({"roads": LINES, "rivers": RIVERS, "wells": [WELL]}, suffix)
    assert all(word in refusal(both) for word in ('"roads"', '"rivers"', "`layer`"))
    assert 'Did you mean "roads"' in refusal(both, project(layer="road"))
    instance = read(both, project(layer="Roads"))
    assert [road.name for road in roads(instance).values()] == ["Río", "山路"]
    assert '"rivers"' in notes(instance)["map_layers"]


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "kml", "geojson"])
def test_a_map_of_points_has_no_lines(suffix):
    assert "no lines" in refusal(as_file({"wells": [WELL]}, suffix))


def test_a_missing_coordinate_system():
    def without(crs):
        return zipped({name: body for name, body in saved({"roads": LINES}, "shp", crs).items() if "prj" not in name})

    assert "names no coordinate system" in refusal(without("EPSG:32647"))
    assert cheapest(read(without("EPSG:32647"), project(crs="epsg:32647"))) == approx(10, rel=1e-4)
    assert "WGS 84" in notes(read(without("EPSG:4326")))["map_crs_assumed"]
    metres = json.loads(as_file({"roads": LINES}, "geojson", "EPSG:32647"))
    assert "should be in degrees" in refusal(geojson(*metres["features"]))
    assert "cannot be used" in refusal(geojson(*LINES), project(crs="EPSG:1"))


@pytest.mark.parametrize(("lon", "lat"), [(77, 34), (104, 30)])
@pytest.mark.parametrize("which", ["map", "places"])
def test_swapped_latitude_and_longitude(lon, lat, which):
    order = {"map": 1, "places": 1} | {which: -1}
    road = {"type": "LineString", "coordinates": [[lon, lat][:: order["map"]], [lon + 1, lat][:: order["map"]]]}
    document = project()
    for table in ("hubs", "bases", "sites"):
        document[table][0] |= zip(("lon", "lat"), [lon, lat][:: order["places"]], strict=True)
    assert "swapped" in faults_of(read, json.dumps(road).encode(), document)[0].message


@pytest.mark.parametrize(
    ("encoding", "name"), [("GBK", "川藏公路"), ("CP1252", "Cañón del Café"), ("CP1251", "Горная дорога")]
)
@pytest.mark.parametrize("says", ["cpg", "nothing", "wrong"])
def test_names_in_a_local_code_page(encoding, name, says):
    files = saved({"roads": [line((0, 0), (10, 0), name=name)]}, "shp", encoding=encoding)
    files["roads.cpg"] = {"cpg": encoding.encode(), "nothing": b"", "wrong": b"UTF-8"}[says]
    instance = read(zipped(files))
    assert roads(instance)["R1"].name == name
    assert ("map_encoding_guessed" in notes(instance)) == (says != "cpg")


def test_the_planner_can_name_the_code_page_of_values_and_columns():
    files = saved({"roads": [line((0, 0), (10, 0), **{"路名": "臺灣大道"})]}, "shp", encoding="CP950")
    del files["roads.cpg"]
    assert roads(read(zipped(files), project(encoding="big5", columns={"name": "路名"})))["R1"].name == "臺灣大道"
    assert "no encoding" in refusal(zipped(files), project(encoding="zip"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_geojson_as_editors_save_it(encoding):
    body = geojson(line((0, 0), (10, 0), name="川藏公路")).decode().encode(encoding)
    assert roads(read(body))["R1"].name == "川藏公路"


def test_dirty_shapes_are_read_or_counted():
    def feature(kind, coordinates, id="A"):
        return {"type": "Feature", "properties": {"id": id}, "geometry": {"type": kind, "coordinates": coordinates}}

    def points(*km):
        return line(*km)["geometry"]["coordinates"]

    high = [[*point, 4000 * number] for number, point in enumerate(points((0, 0), (0, 0), (4, 0)))]
    mixed = {"type": "GeometryCollection", "geometries": [WELL["geometry"], line((8, 0), (10, 0))["geometry"]]}
    instance = read(
        geojson(
            feature("LineString", high),
            feature("MultiLineString", [points((4, 0), (6, 0)), points((6, 0), (8, 0)), []]),
            {"type": "Feature", "properties": None, "geometry": mixed},
            feature("LineString", []),
            feature("LineString", points((1, 1), (1, 1))),
            feature("LineString", [[99, None], [99, 1]]),
            {"type": "Feature", "properties": {}, "geometry": None},
            feature("Polygon", [points((0, 0), (1, 1), (1, 0), (0, 0))]),
            WELL,
        )
    )
    lengths = {id: road.length for id, road in roads(instance).items()}
    assert lengths == approx({"A_1": 4, "A_2": 2, "A_3": 2, "R3": 2})
    assert "dropped: 2." in notes(instance)["map_dropped"]
    assert "dropped: 4 (features 4, 5, 6, 7)" in notes(instance)["map_broken"]
    assert "not pairs of numbers" in refusal(geojson(feature("LineString", [[99, "n/a"], [99, 1]])))


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "kml", "geojson"])
def test_a_file_cut_short_is_refused(suffix):
    files = saved({"roads": LINES}, suffix)
    (name,) = (name for name in files if name.endswith(suffix))
    message = refusal(zipped(files | {name: files[name][: len(files[name]) * 3 // 4]}))
    assert "incomplete" in message or "Is the file complete" in message


def test_what_is_no_map_is_named():
    files = saved({"roads": LINES}, "shp")
    assert "in one zip" in refusal(files["roads.shp"])
    assert "lacks its .shx" in refusal(zipped({"roads.shp": files["roads.shp"]}))
    assert "not GeoJSON" in refusal(json.dumps(project()).encode())
    assert all("not a zipped Shapefile" in refusal(body) for body in (b"", b"id,wkt\n", zipped({"a.csv": b"id"})))
    for body in (zipped(files), geojson(*LINES)):
        assert "This is a map" in faults_of(read_instance, body)[0].message


def test_size_limits():
    small = InstanceLimits(unpacked_bytes=10_000)
    assert "limit of 10,000" in refusal(zipped({"roads.geojson": b" " * 1_000_000}), limits=small)
    assert "limit of 10,000" in refusal(b"{" + b" " * 10_000, limits=small)
    for suffix in ("shp", "gpkg", "kml", "geojson"):
        assert "limit of 1 roads" in refusal(as_file({"roads": LINES}, suffix), limits=InstanceLimits(roads=1))
        assert "limit of 3 points" in refusal(as_file({"roads": LINES}, suffix), limits=InstanceLimits(map_values=12))


@pytest.fixture
def elsewhere(tmp_path):
    """A map on disk, and the URL of a port of this test's own, which nothing may call."""
    (tmp_path / "map.geojson").write_bytes(geojson(*LINES))
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield tmp_path / "map.geojson", f"http://127.0.0.1:{server.getsockname()[1]}/map"
        assert not select.select([server], [], [], 0)[0]


def test_a_map_cannot_open_another_file_or_a_url(elsewhere):
    for source in elsewhere:
        vrt = VRT.format(source).encode()
        link = f"<kml><NetworkLink><Link><href>{source}</href></Link></NetworkLink></kml>".encode()
        entity = f'<!DOCTYPE kml [<!ENTITY map SYSTEM "{source}">]><kml>&map;</kml>'.encode()
        disguised = [zipped({f"map.{suffix}": vrt}) for suffix in ("vrt", "shp", "geojson", "gpkg", "kml")]
        for body in (vrt, str(source).encode(), b'{"a": ' + vrt, b"<kml>" + vrt + b"</kml>", link, entity, *disguised):
            assert faults_of(read, body)[0].code == "invalid_map"
        linked = {"crs": {"type": "link", "properties": {"href": str(source)}}} | json.loads(geojson(LINES[0]))
        assert set(roads(read(json.dumps(linked).encode()))) == {"A"}
        grid = f'GEOGCS["x",DATUM["x",SPHEROID["x",6378137,298],EXTENSION["PROJ4_GRIDS","{source}"]],UNIT["d",0.01745]]'
        for crs in (f"+proj=longlat +nadgrids={source}", grid):
            assert "cannot be used" in refusal(geojson(*LINES), project(crs=crs))


def test_a_view_in_a_geopackage_is_never_run():
    database = sqlite3.connect(":memory:", isolation_level=None)
    database.deserialize(as_file({"roads": LINES}, "gpkg"))
    database.execute("CREATE VIEW copy AS SELECT * FROM roads")
    database.execute("UPDATE gpkg_geometry_columns SET table_name = 'copy'")
    database.execute("UPDATE gpkg_contents SET table_name = 'copy'")
    assert "no lines" in refusal(database.serialize())
