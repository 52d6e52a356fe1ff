"""Labels, search, variations of a run, and comparing them."""

import csv
import io
import uuid
from datetime import datetime, timedelta

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from tests.api.valley import VALLEY

embedded_only = pytest.mark.parametrize("mode", ["embedded"])


def found(api, **query):
    return [job["id"] for job in api.ok("GET", "/jobs", params=query)["items"]]


def test_a_search_finds_every_word_in_a_label_or_an_instances_name_in_any_case(api):
    mark = uuid.uuid4().hex
    instance = api.store(TINY_EXAMPLE | {"name": f"Ürümqi 川藏线 {mark}"})
    plain = api.solve(instance)["id"]
    priced = api.solve(instance, "/evaluate", plan={"B1": "T1"}, label="Straße 100% shut")["id"]
    named = api.wait(api.ok("POST", f"/instances/{instance}/solve", {"label": "Straße 1000_"})["id"])["id"]

    for words, ids in {
        "üRÜMQI": [named, priced, plain],
        "川藏 STRASSE": [named, priced],
        "100%": [priced],
        "0_": [named],
        "ＳＨＵＴ": [priced],
        "shut 1000": [],
    }.items():
        assert found(api, search=f"{words} {mark}") == ids, words
    assert found(api, search=plain) == [plain]
    first = api.ok("GET", "/jobs", params={"search": mark, "limit": 2})
    assert found(api, search=mark, cursor=first["next_cursor"]) == [plain]
    api.refused("GET", "/jobs?search=%00", 422)

    assert api.ok("PATCH", f"/jobs/{priced}", {})["label"] == "Straße 100% shut"
    assert api.ok("PATCH", f"/jobs/{priced}", {"label": "Winter"})["label"] == "Winter"
    assert (found(api, search=f"winter {mark}"), found(api, search=f"shut {mark}")) == ([priced], [])
    assert api.ok("PATCH", f"/jobs/{priced}", {"label": None})["label"] is None

    made = datetime.fromisoformat(api.job(priced)["created_at"])
    assert found(api, search=mark, since=made.isoformat()) == [named, priced]
    assert found(api, search=mark, until=made.isoformat()) == [plain]
    assert found(api, search=mark, since=str(made.date() + timedelta(days=2))) == []


@embedded_only
def test_a_listed_run_shows_its_cost_and_how_it_ended(api):
    instance = api.store(TINY_EXAMPLE | {"units": {"currency": "CNY"}})
    solve = api.solve(instance)
    evaluation = api.solve(instance, "/evaluate", plan={"B1": "T1"})
    api.solve(instance, "/studies", thetas=[0.5], surges=[0], draws=10, label="Budgets")

    listed = api.ok("GET", "/jobs", params={"instance_id": instance})["items"]
    assert [(job["label"], job["objective"], job["termination"]) for job in listed] == [
        ("Budgets", None, "optimal"),
        (None, evaluation["result"]["mean_cost"], None),
        (None, solve["result"]["objective"], "optimal"),
    ]
    assert {(job["instance_name"], job["currency"]) for job in listed} == {(TINY_EXAMPLE["name"], "CNY")}


@embedded_only
def test_a_variation_says_what_was_changed_and_is_compared_with_its_origin(api):
    first = api.solve(VALLEY, model="stochastic")
    revised = api.ok("POST", f"/instances/{first['instance_id']}/revisions", {"shortage_penalty": 200})["id"]
    second = api.solve(revised, model="stochastic", exclude=["near"], based_on=first["id"], label="Without near")

    assert found(api, based_on=first["id"]) == [second["id"]]
    assert [(change["field"], change["after"]) for change in second["changes"]["inputs"]] == [("shortage_penalty", 200)]
    assert [change["field"] for change in second["changes"]["options"]] == ["exclude"]

    path = f"/jobs/{second['id']}/comparison"
    compared = api.ok("GET", path)
    assert compared == api.ok("GET", path, params={"with": first["id"]})
    assert (compared["before"]["plan"], compared["after"]["plan"]) == ({"near": "T1"}, {"far": "T1"})
    assert compared["cost_change"] == pytest.approx(second["objective"] - first["objective"])
    backwards = api.ok("GET", f"/jobs/{first['id']}/comparison", params={"with": second["id"]})
    assert backwards["cost_change"] == pytest.approx(-compared["cost_change"])
    assert "Without near" in api.get(f"{path}/report").raise_for_status().text
    assert api.get(f"{path}/workbook").content.startswith(b"PK")

    assert api.refused("GET", f"/jobs/{first['id']}/comparison", 422)["errors"][0]["pointer"] == "/with"
    evaluation = api.solve(revised, "/evaluate", plan={}, based_on=second["id"])
    assert evaluation["changes"] == {"inputs": [], "options": []}
    assert api.refused("GET", path, 409, params={"with": evaluation["id"]})["code"] == "wrong_kind"
    api.refused("POST", "/solve", 404, {"instance_id": revised, "based_on": "job_0"})

    api.ok("DELETE", f"/jobs/{first['id']}")
    assert api.job(second["id"])["changes"] == second["changes"]
    api.refused("GET", path, 404)


@embedded_only
def test_a_misspelt_label_is_named(api):
    for path, body in (("/solve", {"instance_id": "example"}), ("/instances/example/solve", {})):
        (fault,) = api.refused("POST", path, 422, body | {"lable": "A"})["errors"]
        assert fault["suggestion"] == "label"
        assert api.refused("POST", path, 422, body | {"label": ["A"]})["errors"][0]["pointer"] == "/label"
    api.refused("POST", "/instances/example/solve", 422, {"instance_id": "example"})


@embedded_only
def test_closing_a_road_shows_the_detour(api):
    path = f"/jobs/{api.solve(VALLEY, model='stochastic')['id']}/flows"

    def routes(*closed):
        flows = api.ok("GET", path, params={"closed": closed})
        return [(shipment["scenario"], shipment["roads"], shipment["unit_cost"]) for shipment in flows["shipments"]]

    assert routes("") == [("calm", ["trunk", "pass"], 3)]
    assert routes("pass") == [("closed", ["trunk", "link", "valley"], 9)]
    assert routes("pass", "valley") == []
    assert api.refused("GET", f"{path}?closed=pas", 422)["errors"][0]["suggestion"] == "pass"
    api.refused("GET", f"{path}?closed=pass&scenario=S1", 422)
    (row,) = csv.DictReader(io.StringIO(api.get(f"{path}.csv?closed=pass").content.decode("utf-8-sig")))
    assert float(row["unit_cost"]) == 9


@embedded_only
def test_a_plan_is_exported_as_geojson(api):
    reply = api.get(f"/jobs/{api.solve(VALLEY)['id']}/geojson").raise_for_status()
    assert reply.headers["content-type"] == "application/geo+json"
    shapes = [feature["geometry"] for feature in reply.json()["features"]]
    assert {"type": "Point", "coordinates": [91.2, 30.0]} in shapes
    assert "LineString" in {shape["type"] for shape in shapes}
    assert "coordinates" in api.refused("GET", f"/jobs/{api.solve(TINY_EXAMPLE)['id']}/geojson", 422)["detail"]
