"""Uploads of several files and of maps, what their replies say was read, and the files to start from."""

import io
import json

import openpyxl
import pytest

from railbase.formats.writing import csv_files, write_instance
from railbase.instance import parse_instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase_service.instances.examples import EXAMPLES

CHINESE = {"Accept-Language": "zh"}
CSV_PARTS = [("file", part) for part in csv_files(parse_instance(TINY_EXAMPLE), "en").items()]


@pytest.fixture
def mode():
    return "embedded"


def has_chinese(text):
    return any("\u4e00" <= letter <= "\u9fff" for letter in text)


def test_several_csv_files_are_one_instance_and_one_request(api):
    def upload(parts, status):
        reply = api.post("/instances", files=parts, headers={"Idempotency-Key": "several files"})
        assert reply.status_code == status, reply.text
        return reply.json()

    created = upload([*CSV_PARTS, ("road_map", ("", b""))], 201)  # as a form sends a map that was not chosen
    assert api.ok("GET", f"/instances/{created['id']}")["instance"] == TINY_EXAMPLE
    assert upload(CSV_PARTS[::-1], 201) == created
    assert upload(CSV_PARTS[1:], 422)["code"] == "idempotency_key_reused"


@pytest.mark.parametrize(
    ("path", "parts", "words"),
    [
        ("/instances", [*CSV_PARTS, ("roadmap", ("roads.zip", b"PK"))], '"roadmap"'),
        ("/instances", [*CSV_PARTS, CSV_PARTS[0]], CSV_PARTS[0][1][0]),
        ("/instances", [("road_map", ("roads.geojson", b"{}"))], "`file`"),
        ("/solve", CSV_PARTS, "one file"),
    ],
)
def test_no_part_of_an_upload_is_dropped_in_silence(api, path, parts, words):
    assert words in api.refused("POST", path, 422, files=parts)["detail"]


def test_what_was_read_and_ignored_is_told_kept_and_repeated_in_results(api):
    book, saved = openpyxl.load_workbook(io.BytesIO(write_instance(parse_instance(TINY_EXAMPLE), "xlsx"))), io.BytesIO()
    book.create_sheet("Telephones").append(["Ask the depot"])
    book.save(saved)

    created = api.ok("POST", "/instances", files={"file": ("plan.xlsx", saved.getvalue())}, headers=CHINESE)
    (note,) = created["summary"]["notes"]
    assert "Telephones" in note["message"] and has_chinese(note["message"]) and created["warnings"][0] == note
    assert [stage["demand"] for stage in created["summary"]["stages"]] == [30, 75]

    path = f"/instances/{created['id']}"
    assert api.ok("GET", path, headers=CHINESE)["summary"] == created["summary"]
    english = api.ok("GET", path)
    assert english["summary"]["stages"] == created["summary"]["stages"]
    assert not has_chinese(json.dumps(english, ensure_ascii=False))

    job = api.solve(created["id"])
    assert job["result"]["warnings"][0] == english["warnings"][0]
    assert api.ok("GET", f"/jobs/{job['id']}", headers=CHINESE)["result"]["warnings"][0] == note
    assert "Telephones" in api.get(f"/jobs/{job['id']}/report").text


def test_the_map_template_and_its_map_give_a_rerouted_plan(api):
    files = {"file": ("plan.xlsx", api.get("/template?kind=map").content)}
    created = api.ok("POST", "/instances", files=files | {"road_map": ("a.json", api.get("/template/map").content)})
    assert created["counts"] == api.ok("GET", "/instances/example-map")["counts"]
    assert created["summary"]["transport"] == "rerouted"
    assert api.solve(created["id"], model="deterministic")["result"]["rerouted"]

    no_lines = {"road_map": ("a.json", b'{"type": "FeatureCollection", "features": []}')}
    assert has_chinese(api.refused("POST", "/instances", 422, files=files | no_lines, headers=CHINESE)["detail"])


def test_each_template_has_its_own_file_name_and_is_read_without_a_warning(api):
    names = set()
    for kind in ("plain", "roads", "map", "full"):
        for language in ("en", "zh"):
            reply = api.get("/template", params={"kind": kind, "lang": language}).raise_for_status()
            names.add(reply.headers["content-disposition"])
            if kind != "map":
                assert api.ok("POST", "/instances", content=reply.content)["warnings"] == [], (kind, language)
    assert len(names) == 8
    assert "railbase-template-roads.xlsx" in api.get("/template?roads=true").headers["content-disposition"]


@pytest.mark.parametrize("id", EXAMPLES)
def test_a_job_on_an_example_stores_a_copy(api, id):
    example, job = api.ok("GET", f"/instances/{id}"), api.job(api.submit(id, model="deterministic"))
    assert has_chinese(job["instance_name"]) == id.endswith("-zh")
    assert api.ok("GET", f"/instances/{job['instance_id']}")["instance"] == example["instance"]
    assert job["instance_id"] != id
    api.refused("DELETE", f"/instances/{id}", 409)
