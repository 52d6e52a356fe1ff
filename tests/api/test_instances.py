import gzip
import json
import zlib

import pytest

from railbase.formats.writing import write_instance
from railbase.instance import parse_instance
from railbase.instance.examples import TINY_EXAMPLE

TEXT = json.dumps(TINY_EXAMPLE | {"name": "川藏线"}, ensure_ascii=False)
embedded_only = pytest.mark.parametrize("mode", ["embedded"])


def stored(api, **request):
    created = api.post("/instances", **request)
    assert created.status_code == 201, created.text
    return api.ok("GET", created.headers["location"])["instance"]


def pointers(problem):
    return {fault["pointer"] for fault in problem["errors"]}


@embedded_only
@pytest.mark.parametrize(
    "request_",
    [
        {"content": TEXT.encode()},
        {"content": TEXT.encode("utf-8-sig"), "headers": {"Content-Type": "application/json"}},
        {"content": TEXT.encode("utf-16"), "headers": {"Content-Type": "text/plain"}},
        {"content": TEXT.encode(), "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
        {"content": TEXT.encode(), "headers": {"Content-Type": "multipart/form-data"}},
        {"content": gzip.compress(TEXT.encode()), "headers": {"Content-Encoding": "gzip"}},
        {"content": zlib.compress(TEXT.encode()), "headers": {"Content-Encoding": "deflate"}},
        {"files": {"file": ("计划.json", TEXT.encode("utf-16"))}},
        {"files": {"anything": (None, TEXT)}},
    ],
)
def test_json_is_read_however_it_is_sent(api, request_):
    assert stored(api, **request_) == json.loads(TEXT)


@embedded_only
@pytest.mark.parametrize("format", ["xlsx", "zip"])
def test_a_workbook_or_zip_is_read_as_the_body_or_an_upload(api, format):
    content = write_instance(parse_instance(TINY_EXAMPLE), format)
    assert stored(api, content=content) == stored(api, files={"file": (f"plan.{format}", content)}) == TINY_EXAMPLE


def test_warnings_are_given_and_kept(api):
    lonely = TINY_EXAMPLE | {"sites": [*TINY_EXAMPLE["sites"], {"id": "lonely", "demand": 1}]}
    created = api.ok("POST", "/instances", lonely)
    assert any("lonely" in warning["message"] for warning in created["warnings"])
    assert created["counts"]["sites"] == 3
    assert api.ok("GET", "/instances?limit=1")["items"] == [created]


def test_a_revision_records_its_parent_and_leaves_it_as_it_was(api):
    parent = api.store(TINY_EXAMPLE)
    path = f"/instances/{parent}/revisions"
    child = api.ok("POST", path, {"sites": [{"id": "tunnel", "demand": {"T2": 60}}]}, 201)
    assert child["parent_id"] == parent
    assert api.ok("GET", f"/instances/{parent}")["instance"] == TINY_EXAMPLE
    assert pointers(api.refused("POST", path, 422, {"sites": [{"id": "tunel", "demand": 1}]})) == {"/sites/0/id"}

    api.ok("DELETE", f"/instances/{parent}")
    assert api.ok("GET", f"/instances/{child['id']}")["instance"]["sites"][0]["demand"] == [20, 60]


@embedded_only
def test_every_fault_of_an_inline_instance_and_its_options_comes_at_once(api):
    instance = TINY_EXAMPLE | {"shortage_penalty": -1, "paths": [TINY_EXAMPLE["paths"][0] | {"site": "tunel"}]}
    jobs = api.ok("GET", "/jobs")
    problem = api.refused("POST", "/solve", 422, {"instance": instance, "thetta": 0.3, "solver": "gurobi"})
    suggestions = {fault["pointer"]: fault.get("suggestion") for fault in problem["errors"]}
    assert suggestions == {
        "/instance/shortage_penalty": None,
        "/instance/paths/0/site": "tunnel",
        "/thetta": "theta",
        "/solver": None,
    }
    assert api.ok("GET", "/jobs") == jobs


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (b"", {"/instance_id"}),
        (b"{", {""}),
        (b"[]", {""}),
        (b"\xff\xfe\x00", {""}),
        (b"[" * 100_000, {""}),
        (TEXT.encode(), {"/instance"}),
        (b'{"instanceId": "example"}', {"/instance_id", "/instanceId"}),
        (b'{"instance_id": ["example"]}', {"/instance_id"}),
        (b'{"instance_id": "a\\u0000b"}', {"/instance_id"}),
        (b'{"instance_id": "\\ud800"}', {"/instance_id"}),
        (b'{"instance_id": "example", "instance_id": "example"}', {"/instance_id"}),
        (b'{"instance_id": "example", "instance": {}}', {"/instance"}),
        (b'{"instance_id": "example", "theta": NaN, "gap": 1e999}', {"/theta", "/gap"}),
        (b'{"instance_id": "example", "theta": [0.1]}', {"/theta"}),
        (b'{"instance_id": "example", "time_limit": 1e9, "exclude": ["nowhere"]}', {"/time_limit", "/exclude/0"}),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, bytes) else "",
)
def test_a_bad_body_gets_a_422_that_points_at_its_faults(api, body, expected):
    assert pointers(api.refused("POST", "/solve", 422, content=body)) == expected


@embedded_only
@pytest.mark.parametrize(
    ("request_", "status"),
    [
        ({"content": b"plain", "headers": {"Content-Encoding": "gzip"}}, 422),
        ({"content": gzip.compress(TEXT.encode())[:-9], "headers": {"Content-Encoding": "gzip"}}, 422),
        ({"content": TEXT.encode(), "headers": {"Content-Encoding": "br"}}, 415),
        ({"content": b"--x\r\nbroken", "headers": {"Content-Type": "multipart/form-data; boundary=x"}}, 422),
        ({"content": b"--x\r\n", "headers": {"Content-Type": "multipart/form-data"}}, 422),
        ({"files": {"one": ("a.csv", b"id"), "two": ("b.csv", b"id")}}, 422),
        ({"content": b"PK\x03\x04 cut short"}, 422),
    ],
)
def test_a_body_that_cannot_be_unpacked_is_refused(api, request_, status):
    api.refused("POST", "/instances", status, **request_)


def test_bad_paths_and_parameters_get_problem_documents(api):
    for path in ("/jobs/%00", "/instances/%00", "/instances/%F0%9F%9A%82", "/jobs/" + "x" * 5000, "/nowhere"):
        api.refused("GET", path, 404)
    assert api.refused("PUT", "/solve", 405)["code"] == "method_not_allowed"
    assert pointers(api.refused("GET", "/jobs?limit=0&status=done&cursor=%00", 422)) == {"/limit", "/status", "/cursor"}
    assert pointers(api.refused("GET", "/jobs/latest?wait=nan", 422)) == {"/wait"}
    api.refused("DELETE", "/instances/example", 409)
