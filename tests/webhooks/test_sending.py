import base64
import hmac
import socket
import ssl
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import httpx
import pytest

from railbase_service.settings import Settings
from railbase_service.webhooks.sending import Message, read_retry_after, send
from tests.harness.processes import PATIENCE
from tests.harness.receiver import Receiver

KEY = b"a key of thirty-two bytes, truly"
BODY = '{"base":"西段"}'


def post(receiver, **settings):
    message = Message("msg_1", BODY, receiver.url, "whsec_" + base64.b64encode(KEY).decode())
    answer = send(message, Settings(**{"webhook_hosts": receiver.host, "webhook_timeout_seconds": PATIENCE} | settings))
    return answer.status, answer.error


def test_the_signature_is_the_standard_one():
    with Receiver() as receiver:
        assert post(receiver) == (204, None)
    (request,) = receiver.received
    headers = request.headers
    digest = hmac.digest(KEY, f"msg_1.{headers['webhook-timestamp']}.{BODY}".encode(), "sha256")
    assert (headers["webhook-id"], request.body) == ("msg_1", BODY.encode())
    assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()


def test_a_receiver_that_is_not_listed_is_not_called():
    with Receiver() as receiver, Receiver() as listed:
        for hosts in ("", listed.host):
            status, error = post(receiver, webhook_hosts=hosts)
            assert status is None and "RAILBASE_WEBHOOK_HOSTS" in error
    assert receiver.received == listed.received == []


def test_neither_a_redirect_nor_a_proxy_from_the_environment_is_followed(monkeypatch):
    def redirect(handler):
        handler.send_response(307)
        handler.send_header("Location", elsewhere.url)
        handler.end_headers()

    with Receiver(redirect) as receiver, Receiver() as elsewhere:
        for name in ("http_proxy", "all_proxy"):
            monkeypatch.setenv(name, f"http://{elsewhere.host}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        assert post(receiver, webhook_hosts="127.0.0.1") == (
            307,
            "The receiver answered 307. Redirects are not followed.",
        )
    assert (len(receiver.received), elsewhere.received) == (1, [])


@pytest.mark.parametrize(
    ("start", "piece", "expected"),
    [
        (b"HTTP/1.1 200 OK\r\nX-Slow: ", b"a", (None, "No answer within 0.5 s (RAILBASE_WEBHOOK_TIMEOUT_SECONDS).")),
        (
            b"HTTP/1.1 200 OK\r\nX-Huge: ",
            b"a" * 10**6,
            (None, "The connection broke, or the answer was not HTTP (RemoteProtocolError)."),
        ),
        (b"HTTP/1.1 200 OK\r\n\r\n", b"a" * 10**6, (200, None)),
    ],
    ids=["slow header", "huge header", "huge body"],
)
def test_an_answer_without_end_is_cut_off(start, piece, expected):
    def go_on(handler):
        with suppress(OSError):
            handler.wfile.write(start)
            while not receiver.closed.wait(0.05):
                handler.wfile.write(piece)

    with Receiver(go_on) as receiver:
        assert post(receiver, webhook_timeout_seconds=0.5 if len(piece) == 1 else PATIENCE) == expected


def test_a_receiver_that_has_stopped_is_an_error_not_a_crash():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{deaf.getsockname()[1]}"
        status, error = post(SimpleNamespace(host=host, url=f"http://{host}/"))
    assert status is None and error.startswith("Could not connect")


def test_an_error_that_httpx_lets_through_is_a_failed_attempt(monkeypatch):
    async def alert(*_):
        raise ssl.SSLError

    monkeypatch.setattr(httpx.AsyncHTTPTransport, "handle_async_request", alert)
    with Receiver() as receiver:
        assert post(receiver) == (None, "The request failed (SSLError).")


def test_the_time_limit_covers_the_name_lookup(monkeypatch):
    released, answered = threading.Event(), threading.Event()

    def hang(*_, **__):
        released.wait(PATIENCE)
        answered.set()
        raise socket.gaierror

    with Receiver() as receiver:
        monkeypatch.setattr(socket, "getaddrinfo", hang)
        named = SimpleNamespace(host="localhost", url=f"http://localhost:{receiver.port}/")
        _, error = post(named, webhook_timeout_seconds=0.5)
        assert error.startswith("No answer") and not answered.is_set()
        released.set()


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("120", 120),
        ("9" * 5000, 86_400),
        ("Sunday, 06-Nov-94 08:49:37 GMT", 0),
        ("Fri Dec 31 23:59:59 9999", 86_400),
        *((nonsense, None) for nonsense in ("", "-5", "soon", "²", "Fri, 99 Dec 2030 00:00:00 GMT")),
    ],
    ids=lambda value: str(value)[:12],
)
def test_retry_after_is_read_up_to_a_day(header, seconds):
    assert read_retry_after(header) == (None if seconds is None else timedelta(seconds=seconds))


def test_retry_after_may_be_a_date():
    header = format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True)
    assert read_retry_after(header).total_seconds() == pytest.approx(3600, abs=60)
