import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from railbase.instance.examples import TINY_EXAMPLE


@pytest.fixture
def key():
    return {"Idempotency-Key": str(uuid.uuid4())}


def test_a_retry_gets_the_first_reply_even_after_its_subject_is_gone(api, key):
    body = {"instance_id": api.store(TINY_EXAMPLE)}
    first = api.post("/solve", json=body, headers=key)
    api.wait(first.json()["id"])
    api.ok("DELETE", first.headers["location"])
    api.ok("DELETE", f"/instances/{body['instance_id']}")

    again = api.post("/solve", json=body, headers=key)

    assert (again.status_code, again.content) == (202, first.content)
    assert again.headers["location"] == first.headers["location"]
    assert again.headers["idempotent-replayed"] == "true" and "idempotent-replayed" not in first.headers


def test_requests_that_race_make_one_job(api, key):
    instance_id = api.store(TINY_EXAMPLE)
    with ThreadPoolExecutor(12) as pool:
        replies = list(pool.map(lambda _: api.post(f"/instances/{instance_id}/solve", headers=key), range(12)))

    assert {(reply.status_code, reply.content) for reply in replies} == {(202, replies[0].content)}
    (job,) = api.ok("GET", "/jobs", params={"instance_id": instance_id})["items"]
    assert api.wait(job["id"])["status"] == "succeeded"


def test_another_request_under_the_key_is_refused(api, key):
    api.ok("POST", "/instances", TINY_EXAMPLE, headers=key)
    for path, body in [("/instances", TINY_EXAMPLE | {"name": "Another"}), ("/solve", TINY_EXAMPLE)]:
        assert api.refused("POST", path, 422, body, headers=key)["code"] == "idempotency_key_reused"


def test_a_refused_request_does_not_use_up_its_key(api, key):
    api.refused("POST", "/instances", 422, {}, headers=key)
    api.ok("POST", "/instances", TINY_EXAMPLE, headers=key)


def test_an_upload_is_the_same_request_under_a_new_boundary(api, key):
    upload = {"file": ("plan.json", api.build_request("POST", "/", json=TINY_EXAMPLE).content)}
    first, again = (api.ok("POST", "/instances", files=upload, headers=key) for _ in range(2))
    assert first == again


def test_a_key_that_is_too_long_is_refused(api):
    problem = api.refused("POST", "/instances", 422, TINY_EXAMPLE, headers={"Idempotency-Key": "k" * 256})
    assert problem["errors"][0]["pointer"] == "/Idempotency-Key"
