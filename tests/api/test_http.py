"""HTTP's own rules, a path prefix, other origins and languages."""

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase_api.middleware import preferred_language
from tests.harness.jobs import submit_endless

PAGE = "https://erp.example"
PREFIX = "/tools/railbase"


@pytest.fixture
def mode():
    return "embedded"


@pytest.fixture(scope="module")
def prefixed(deploy):
    with deploy("embedded", root_path=PREFIX, cors_origins=PAGE) as deployment:
        deployment.api()
        yield deployment.client()


def test_head_gives_the_headers_of_get(api):
    job = api.solve(TINY_EXAMPLE)["id"]
    for path in ("/", "/health/live", "/docs", f"/jobs/{job}", f"/jobs/{job}/flows.csv", "/jobs/job_0"):
        head, get = api.head(path), api.get(path)
        assert (head.status_code, head.content) == (get.status_code, b""), path
        assert all(head.headers[name] == get.headers[name] for name in ("content-type", "content-length")), path


def test_head_of_an_endless_stream_ends_and_frees_the_connection(api):
    job = submit_endless(api)
    assert api.head(f"/jobs/{job}/events").headers["content-type"].startswith("text/event-stream")
    assert api.job(job)["finished_at"] is None


@pytest.mark.parametrize(
    ("path", "methods"),
    [
        ("/instances", "GET, HEAD, OPTIONS, POST"),
        ("/jobs/latest", "DELETE, GET, HEAD, OPTIONS, PATCH"),
        ("/solve", "OPTIONS, POST"),
        ("/openapi.json", "GET, HEAD, OPTIONS"),
    ],
)
def test_allow_names_every_method(api, path, methods):
    replies = api.put(path), api.options(path)
    assert [(reply.status_code, reply.headers["allow"]) for reply in replies] == [(405, methods), (204, methods)]


def test_an_unknown_query_parameter_is_named_and_the_request_still_works(api):
    reply = api.get("/jobs?staus=failed&limit=1&语言%0d%0a=1")
    assert reply.json() == api.ok("GET", "/jobs?limit=1")
    warning = reply.headers["railbase-warning"]
    assert "'staus' is unknown and was ignored. Did you mean 'status'?" in warning and "%0D%0A" in warning
    for path in ("/jobs?limit=1&lang=zh", "/jobs/job_0/comparison?with=job_1", "/jobs/job_0/flows?closed="):
        assert "railbase-warning" not in api.get(path).headers


@pytest.mark.parametrize("sent", ["", PREFIX], ids=["stripped", "passed on"])
def test_behind_a_prefix_every_link_carries_it(prefixed, sent):
    for _ in range(2):  # the second is a repeat of the stored reply
        created = prefixed.post(f"{sent}/instances", json=TINY_EXAMPLE, headers={"Idempotency-Key": f"key{sent}"})
        assert created.headers["location"] == f"{PREFIX}/instances/{created.json()['id']}"
    assert prefixed.ok("GET", f"{sent}/openapi.json")["servers"] == [{"url": PREFIX}]
    assert f"{PREFIX}/static-offline-docs/swagger-ui.css" in prefixed.get(f"{sent}/docs").text
    assert prefixed.get(f"{sent}/static-offline-docs/swagger-ui.css").status_code == 200
    assert prefixed.get(f"{sent}/jobs/").next_request.url.path == f"{PREFIX}/jobs"
    assert prefixed.put(f"{sent}/solve").headers["allow"] == "OPTIONS, POST"
    assert prefixed.get(sent or "/", follow_redirects=True).status_code == 200


def test_only_a_listed_page_may_call(prefixed, api):
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,idempotency-key",
    }
    allowed = prefixed.options("/solve", headers=asking | {"Origin": PAGE}).raise_for_status()
    assert allowed.headers["access-control-allow-origin"] == PAGE
    for body, status in ((TINY_EXAMPLE, 201), ({}, 422)):
        reply = prefixed.post("/instances", json=body, headers={"Origin": PAGE, "Sec-Fetch-Site": "cross-site"})
        assert (reply.status_code, reply.headers["access-control-allow-origin"]) == (status, PAGE)
        assert "Location" in reply.headers["access-control-expose-headers"]

    for client, origin in ((prefixed, "https://other.example"), (api, PAGE)):
        assert (
            "access-control-allow-origin" not in client.options("/solve", headers=asking | {"Origin": origin}).headers
        )
        client.refused("GET", "/jobs", 403, headers={"Origin": origin})


@pytest.mark.parametrize(
    ("header", "language"),
    [
        ("", "en"),
        ("zh-CN,zh;q=0.9,en;q=0.8", "zh"),
        ("en-GB, zh", "en"),
        ("fr, en;q=0.2, ZH-Hant ; q=0.7", "zh"),
        ("zh;q=0", "en"),
        ("zh;q=high, zhuang, *", "en"),
    ],
)
def test_the_preferred_language(header, language):
    assert preferred_language(header) == language


def test_faults_come_in_the_requests_language(api):
    def message(**request):
        return api.refused("POST", "/solve", 422, {}, **request)["detail"]

    chinese = {"Accept-Language": "zh-CN"}
    assert "算例" in message(headers=chinese) == message(params={"lang": "zh"})
    assert "Give `instance_id`" in message() == message(headers=chinese, params={"lang": "en"})
