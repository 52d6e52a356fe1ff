"""The client on a bad line to the real service."""

import time
from types import SimpleNamespace

import httpx
import pytest

from railbase.client import ApiError, Client, InvalidRequest, JobFailed, Unreachable, connection
from railbase.errors import InvalidInput
from tests.harness.processes import PATIENCE
from tests.reports.cases import OPTIONS, PLAN, valley

LOST = "the service acts, and its reply is lost"


class Line(httpx.HTTPTransport):
    """Each request meets the next of `mishaps`: LOST, or a proxy's reply. When they run out, the line is good."""

    def __init__(self):
        super().__init__()
        self.mishaps, self.requests = [], []

    def handle_request(self, request):
        self.requests.append(request)
        mishap = self.mishaps.pop(0) if self.mishaps else None
        if isinstance(mishap, httpx.Response):
            return mishap
        reply = super().handle_request(request)
        if mishap is LOST:
            reply.close()
            raise httpx.ReadError("Connection reset by peer")
        return reply


@pytest.fixture
def line():
    return Line()


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The client's pauses, noted and not waited for."""
    noted = []
    monkeypatch.setattr(connection, "time", SimpleNamespace(sleep=noted.append, monotonic=time.monotonic))
    return noted


@pytest.fixture
def client(service, line):
    with Client(service.url, timeout=PATIENCE, retries=2, transport=line) as made:
        yield made


def jobs_of(client, stored):
    return [job.id for job in client.list_jobs(instance_id=stored.id)]


def test_lost_replies_start_one_job(client, line):
    stored = client.create_instance(valley())
    line.mishaps = [LOST, LOST]
    job = client.solve(stored, OPTIONS)
    assert not line.mishaps
    assert jobs_of(client, stored) == [job.id]
    assert client.wait(job).result.plan == PLAN


def test_after_the_last_try_the_errors_key_finds_the_job(client, line):
    stored = client.create_instance(valley())
    line.mishaps = [LOST] * 3
    with pytest.raises(Unreachable, match="Connection reset by peer") as failure:
        client.solve(stored)
    key = failure.value.idempotency_key
    assert jobs_of(client, stored) == [client.wait(client.solve(stored, idempotency_key=key)).id]
    with pytest.raises(InvalidRequest) as refusal:
        client.solve(stored, {"theta": 0.9}, idempotency_key=key)
    assert refusal.value.code == "idempotency_key_reused"


def test_a_lost_reply_advances_a_project_once(client, line):
    stages = [{"id": f"T{number}", "duration": 10} for number in (1, 2, 3)]
    project = client.projects.wait(client.projects.create(valley(stages=stages, sites=[{"id": "K", "demand": 10}])))
    line.mishaps = [LOST]
    assert client.projects.wait(client.projects.advance(project.id)).stage == "T2"


def test_a_delete_whose_reply_was_lost_has_succeeded(client, line):
    stored = client.create_instance(valley())
    line.mishaps = [LOST]
    client.delete_instance(stored)
    with pytest.raises(ApiError, match="404"):
        client.delete_instance(stored)


def test_it_pauses_as_long_as_it_is_asked_to(client, line, pauses):
    line.mishaps = [httpx.Response(502), httpx.Response(429, headers={"Retry-After": "7"})]
    assert client.create_instance(valley()).name == "Valley"
    assert pauses == [pytest.approx(0.25, rel=0.25), 7]


def test_a_refusal_is_not_tried_again(client, line):
    with pytest.raises(InvalidRequest):
        client.create_instance({})
    assert len(line.requests) == 1


def test_a_wait_outlasts_an_outage_longer_than_the_retries(client, line):
    job = client.solve(valley(), OPTIONS)
    line.mishaps = [httpx.Response(503) for _ in range(10)]
    assert client.wait(job).result.plan == PLAN
    assert not line.mishaps


def test_a_failed_job_raises_with_its_cause(client, line):
    job = client.wait(client.solve(valley()))
    error = {"code": "out_of_memory", "message": "It passed the memory cap."}
    failed = job.model_dump(mode="json") | {"status": "failed", "result": None, "error": error}
    line.mishaps = [httpx.Response(200, json=failed)]
    with pytest.raises(JobFailed, match="passed the memory cap") as failure:
        client.wait(job)
    assert (failure.value.code, failure.value.job.id) == ("out_of_memory", job.id)


@pytest.mark.parametrize("status", [200, 404])
def test_another_servers_page_is_named_as_such(client, line, status):
    line.mishaps = [httpx.Response(status, html="<h1>Welcome</h1>")]
    with pytest.raises(ApiError, match="did not answer as Railbase does"):
        client.get_job("latest")


@pytest.mark.parametrize("key", ["订单 7", "order 7\n", " 7", "7" * 256])
def test_a_key_that_no_header_can_carry_is_refused_unsent(client, line, key):
    with pytest.raises(InvalidInput, match="idempotency key"):
        client.solve("example", idempotency_key=key)
    assert not line.requests


@pytest.mark.parametrize("url", ["", "railbase:8000", "http://"])
def test_an_address_must_be_a_url(url):
    with pytest.raises(InvalidInput, match="must be a URL"):
        Client(url)
