"""One signed POST, by the Standard Webhooks scheme."""

import asyncio
import ssl
from contextlib import closing
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from railbase_service.settings import Settings
from railbase_service.settings.hosts import objection

if TYPE_CHECKING:
    import httpx

LONGEST_RETRY_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class Message:
    id: str
    body: str
    url: str = field(repr=False)
    secret: str = field(repr=False)


class Answer(NamedTuple):
    """The receiver's status code if it answered, what went wrong if anything did, and the pause that it asked for."""

    status: int | None
    error: str | None
    retry_after: timedelta | None = None

    @property
    def gone(self) -> bool:
        """It wants no more events."""
        return self.status == 410

    @property
    def overloaded(self) -> bool:
        """It wants fewer requests for a while."""
        return self.status in (429, 502, 504) or self.retry_after is not None


def send(message: Message, settings: Settings) -> Answer:
    """Post the message once, if its host is allowed. A failure is an answer too, and never raises."""
    import httpx  # a worker without webhooks never loads it

    if refusal := objection(message.url, settings.webhook_hosts):
        return Answer(None, refusal)
    limit = settings.webhook_timeout_seconds
    try:
        # httpx's own timeouts start again with every byte, so a receiver that drips could hold on for ever.
        # `asyncio.run` would wait, past the limit, for a name lookup that hangs.
        with closing(asyncio.new_event_loop()) as loop:
            response = loop.run_until_complete(asyncio.wait_for(_post(message), limit))
    except TimeoutError:
        return Answer(None, f"No answer within {limit:g} s (RAILBASE_WEBHOOK_TIMEOUT_SECONDS).")
    except httpx.ConnectError as error:
        return Answer(None, f"Could not connect: {error}.")
    except httpx.HTTPError as error:  # its text may quote what the receiver sent
        return Answer(None, f"The connection broke, or the answer was not HTTP ({type(error).__name__}).")
    except Exception as error:  # httpx lets some through, such as TLS alerts. Uncounted, they would be retried for ever
        return Answer(None, f"The request failed ({getattr(error, 'reason', None) or type(error).__name__}).")
    if response.is_success:
        return Answer(response.status_code, None)
    failure = f"The receiver answered {response.status_code}."
    if response.is_redirect:
        failure += " Redirects are not followed."
    elif response.status_code == httpx.codes.GONE:
        failure += " It wants no more events, so the webhook is disabled."
    return Answer(response.status_code, failure, read_retry_after(response.headers.get("retry-after", "")))


def read_retry_after(header: str) -> timedelta | None:
    """The pause in a Retry-After header of seconds or a date, at most a day. None if it is neither."""
    if header.isascii() and header.isdecimal():
        return timedelta(seconds=min(float(header), LONGEST_RETRY_AFTER.total_seconds()))
    try:
        moment = parsedate_to_datetime(header)
        pause = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - datetime.now(UTC)
    except (ValueError, OverflowError):
        return None
    return min(max(pause, timedelta()), LONGEST_RETRY_AFTER)


@cache
def _certificates() -> ssl.SSLContext:
    """The system's authorities, not httpx's own list: an ERP's certificate often comes from its company."""
    return ssl.create_default_context()


async def _post(message: Message) -> "httpx.Response":
    import httpx
    from standardwebhooks import Webhook

    moment = datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "user-agent": "Railbase",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(moment.timestamp())),
        "webhook-signature": Webhook(message.secret).sign(message.id, moment, message.body),
    }
    request = httpx.Request("POST", message.url, headers=headers, content=message.body.encode())
    # A bare transport knows neither proxies nor redirects. The answer's body, of whatever size, is never read.
    async with httpx.AsyncHTTPTransport(verify=_certificates(), trust_env=False) as transport:
        response = await transport.handle_async_request(request)
        await response.aclose()
        return response
