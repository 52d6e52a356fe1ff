"""Maps, variations of a run, the event stream and webhooks."""

import json
import uuid

import httpx
import pytest

from railbase.client import ApiError, Client, InvalidRequest
from railbase.formats.maps.example import example_map, example_project, mapped_example
from tests.api.valley import VALLEY
from tests.harness import eventually
from tests.harness.receiver import Receiver


def test_a_map_is_uploaded_beside_its_places(client, tmp_path):
    (tmp_path / "roads.geojson").write_bytes(example_map())
    key = str(uuid.uuid4())
    stored = client.create_instance(example_project(), road_map=tmp_path / "roads.geojson", idempotency_key=key)
    assert client.get_instance(stored).instance == mapped_example()
    assert client.create_instance(example_project(), road_map=example_map(), idempotency_key=key) == stored


def test_a_variation_is_labelled_found_and_compared(client):
    first, label = client.wait(client.solve(VALLEY, {"model": "stochastic"})), f"Without near {uuid.uuid4()}"
    options = first.options | {"exclude": ["near"]}
    second = client.wait(client.solve(first.instance_id, options, label=label, based_on=first))

    for query in ({"search": label.upper()}, {"based_on": first}, {"since": second.created_at}):
        assert [job.id for job in client.list_jobs(**query)] == [second.id]
    assert client.comparison(second).cost_change == pytest.approx(second.objective - first.objective)
    assert client.comparison(first, second.id).after.plan == {"near": "T1"}
    assert label in client.comparison_report(second) and client.comparison_workbook(second).startswith(b"PK")
    assert client.relabel(second, "Far only").label == "Far only"

    assert [client.flows(first, closed=roads).shipments[0].unit_cost for roads in ([], ["pass"], "pass")] == [3, 9, 9]
    assert client.geojson(first)["type"] == "FeatureCollection"


def test_faults_come_in_the_clients_language(service):
    with Client(service.url, language="zh") as client, pytest.raises(InvalidRequest, match="最多"):
        client.solve("example", {"time_limit": 1e9})


def test_events_run_to_the_end_and_resume_after_any(client):
    job = client.solve(VALLEY, label="Line\u2028break")
    events = list(client.events(job))
    ended = client.get_job(job)
    assert [event.data for event in events if event.name == "trace"] == ended.trace
    assert (events[-1].name, events[-1].data.label, events[-1].data.status) == ("end", job.label, "succeeded")
    assert list(client.events(job.id, after=events[-2].id)) == events[-1:]
    assert list(client.events(job, after=events[-1].id)) == []
    with pytest.raises(ApiError, match="job_not_found"):
        client.events("job_0")


def test_a_broken_stream_is_taken_up_where_it_stopped(client):
    job, resumed_after = client.wait(client.solve(VALLEY)), []

    def block(id, name, data):
        return f"id: {id}\nevent: {name}\ndata: {data}\n\n".encode()

    def broken():
        yield b": ping\n\n" + block(1, "trace", json.dumps({"iteration": 1, "seconds": 0}))
        yield block(2, "trace", "{}")[:-3]
        raise httpx.ReadError("reset")

    def answer(request):
        resumed_after.append(request.headers.get("last-event-id"))
        whole = block(3, "end", job.model_dump_json())
        bodies = [(200, broken()), (503, b""), (200, iter([whole[:30], whole[30:]]))]
        status, content = bodies[len(resumed_after) - 1]
        return httpx.Response(status, content=content)

    with Client(transport=httpx.MockTransport(answer), retries=0) as shaky:
        assert [event.id for event in shaky.events(job)] == [1, 3]
    assert resumed_after == [None, "1", "1"]


def test_webhooks_from_creation_to_a_retried_delivery(deployment):
    deployment.serve(webhook_hosts="127.0.0.1", webhook_max_attempts=1)
    with Receiver(500) as receiver, Client(deployment.url) as client:
        created = client.webhooks.create(receiver.url, ["job.succeeded"], description="ERP")
        job = client.solve(VALLEY)
        (failed,) = eventually(lambda: list(client.webhooks.deliveries(created, status="failed")))
        client.webhooks.retry(failed)
        eventually(lambda: list(client.webhooks.deliveries(created, status="delivered")))
        assert receiver.received[-1].event(created.secret)["data"]["job_id"] == job.id

        changed = client.webhooks.update(created, enabled=False)
        assert (changed.enabled, changed.description, changed.events) == (False, "ERP", ["job.succeeded"])
        assert list(client.webhooks.list()) == [client.webhooks.get(created.id)] == [changed]
        client.webhooks.delete(created)
        assert list(client.webhooks.list()) == []
