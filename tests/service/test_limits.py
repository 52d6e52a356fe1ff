import gzip
import json
from itertools import count

import pytest

from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.generator import generate
from railbase.instance.limits import InstanceLimits
from tests.harness import MODES
from tests.harness.jobs import metric

LIMITS = {
    "max_body_bytes": 20_000,
    "max_upload_bytes": 50_000,
    "limits_values": 5000,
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


def test_a_map_has_a_limit_of_its_own(strict):
    api, places = in_new_workspace(strict), ("plan.json", json.dumps(TINY_EXAMPLE))
    too_large = {"file": places, "road_map": ("roads.zip", bytes(60_000))}
    assert "RAILBASE_MAX_UPLOAD_BYTES" in api.refused("POST", "/instances", 413, files=too_large)["detail"]
    assert "RAILBASE_MAX_BODY_BYTES" in api.refused("POST", "/solve", 413, files=too_large)["detail"]
    api.refused("POST", "/instances", 422, files={"file": places, "road_map": ("roads.zip", bytes(40_000))})


@pytest.mark.parametrize("path", ["/instances", "/solve", "/evaluate", "/studies", "/projects"])
def test_too_many_values_are_refused_before_the_body_is_parsed(strict, path):
    unparsable = b'{"instance": {"metadata": [' + b"0," * 6000
    (fault,) = in_new_workspace(strict).refused("POST", path, 422, content=unparsable)["errors"]
    assert fault["code"] == "limit_exceeded"


@pytest.mark.parametrize("mode", ["embedded"])
def test_what_a_raised_limit_accepted_solves_and_opens_under_the_default(deployment):
    stages = [{"id": f"T{number}", "duration": 1} for number in range(InstanceLimits().stages + 1)]
    long = TINY_EXAMPLE | {"stages": stages, "sites": [{"id": id, "demand": 5} for id in ("tunnel", "bridge")]}
    generous = deployment.api(limits_stages=len(stages))
    instance = deployment.client().store(long)
    queued = deployment.client().submit(instance, model="deterministic")
    generous.stop()

    deployment.serve()
    api = deployment.client()
    api.refused("POST", "/instances", 422, long)
    assert api.wait(queued)["status"] == "succeeded"
    for part in ("flows", "explanation", "report", "workbook", f"comparison?with={queued}"):
        assert api.get(f"/jobs/{queued}/{part}").status_code == 200, part
    api.solve(instance, model="deterministic", scenarios={"count": 2})
    api.solve(instance, "/evaluate", plan={"B1": "T1"})
    api.solve(instance, "/studies", thetas=[0.5], surges=[0], draws=10)
