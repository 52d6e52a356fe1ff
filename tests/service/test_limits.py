import gzip
import json
from itertools import count

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import generate
from tests.harness import MODES
from tests.harness.jobs import metric

LIMITS = {
    "max_body_bytes": 20_000,
    "max_depth": 10,
    "limits_sites": 2,
    "max_time_limit": 50,
    "max_queued_jobs": 3,
    "requests_per_minute": 30,
}
_workspaces = count()


@pytest.fixture(scope="module", params=MODES)
def strict(request, deploy):
    """An API with low limits and no worker."""
    with deploy(request.param, **LIMITS) as deployment:
        deployment.api()
        yield deployment


def in_new_workspace(deployment):
    return deployment.client(deployment.key(f"workspace {next(_workspaces)}"))


def test_a_large_body_is_refused_plain_chunked_or_compressed(strict):
    api, body = in_new_workspace(strict), json.dumps(TINY_EXAMPLE).encode()
    api.ok("POST", "/instances", content=iter([body.ljust(20_000)]))
    for request in (
        {"content": body.ljust(20_001)},
        {"content": iter([body, *[b" " * 1000] * 20])},
        {"content": gzip.compress(body.ljust(10_000_000)), "headers": {"Content-Encoding": "gzip"}},
        {"files": {"file": ("plan.json", body.ljust(20_001))}},
    ):
        assert "20000 bytes (RAILBASE_MAX_BODY_BYTES)" in api.refused("POST", "/instances", 413, **request)["detail"]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"instance": TINY_EXAMPLE | {"metadata": json.loads("[" * 12 + "]" * 12)}}, "10"),
        ({"instance": generate("tiny", 1).document()}, "2 sites"),
        ({"instance": TINY_EXAMPLE, "time_limit": 51}, "50 seconds"),
    ],
    ids=["nesting", "entities", "time"],
)
def test_a_request_past_a_limit_is_told_which(strict, body, words):
    (fault,) = in_new_workspace(strict).refused("POST", "/solve", 422, body)["errors"]
    assert fault["code"] == "limit_exceeded" and words in fault["message"]


def test_a_full_queue_stops_only_its_own_workspace_and_shows_in_the_metrics(strict):
    api = in_new_workspace(strict)
    ids = [api.submit(TINY_EXAMPLE) for _ in range(3)]
    assert api.job(ids[0])["options"]["time_limit"] == 50
    assert (metric(api, "railbase_queue_depth"), metric(api, "railbase_workers_live")) == (3, 0)
    assert metric(api, "railbase_queue_age_seconds") > 0

    reply = api.post("/solve", json={"instance": TINY_EXAMPLE})
    assert (reply.status_code, reply.json()["code"]) == (429, "too_many_jobs") and "retry-after" in reply.headers
    assert len(api.ok("GET", "/instances")["items"]) == 3

    in_new_workspace(strict).submit(TINY_EXAMPLE)
    assert api.ok("POST", f"/jobs/{ids[0]}/cancel")["status"] == "cancelled"
    api.submit(TINY_EXAMPLE)


def test_the_request_rate_stops_only_its_own_workspace(strict):
    api = in_new_workspace(strict)
    replies = [api.get("/jobs") for _ in range(45)]
    assert {reply.status_code for reply in replies[:30]} == {200}
    refusal = next(reply for reply in replies if reply.status_code == 429)
    assert "RAILBASE_REQUESTS_PER_MINUTE" in refusal.json()["detail"] and refusal.headers["retry-after"] in ("1", "2")
    in_new_workspace(strict).ok("GET", "/jobs")


@pytest.mark.parametrize("mode", ["embedded"])
def test_the_default_limits_are_well_above_the_huge_case(api):
    body = json.dumps(generate("huge", 1).document(), indent=4).encode()
    api.ok("POST", "/instances", content=body.ljust(10 * len(body)))
