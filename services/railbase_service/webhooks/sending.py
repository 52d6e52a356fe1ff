"""One signed POST, by the Standard Webhooks scheme."""

import asyncio
import ssl
from contextlib import closing
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache

import httpx
from standardwebhooks import Webhook

from railbase_service.settings import Settings
from railbase_service.settings.hosts import objection


@dataclass(frozen=True)
class Message:
    id: str
    body: str
    url: str = field(repr=False)
    secret: str = field(repr=False)


def send(message: Message, settings: Settings) -> tuple[int | None, str | None]:
    """The receiver's status code if it answered, and what went wrong if anything did."""
    if refusal := objection(message.url, settings.webhook_hosts):
        return None, refusal
    limit = settings.webhook_timeout_seconds
    try:
        # httpx's own timeouts start again with every byte, so a receiver that drips could hold on for ever.
        # `asyncio.run` would wait, past the limit, for a name lookup that hangs.
        with closing(asyncio.new_event_loop()) as loop:
            status = loop.run_until_complete(asyncio.wait_for(_post(message), limit))
    except TimeoutError:
        return None, f"No answer within {limit:g} s (RAILBASE_WEBHOOK_TIMEOUT_SECONDS)."
    except httpx.ConnectError as error:
        return None, f"Could not connect: {error}."
    except httpx.HTTPError as error:  # its text may quote what the receiver sent
        return None, f"The connection broke, or the answer was not HTTP ({type(error).__name__})."
    except Exception as error:  # httpx lets some through, such as TLS alerts. Uncounted, they would be retried for ever
        return None, f"The request failed ({getattr(error, 'reason', None) or type(error).__name__})."
    if httpx.codes.is_success(status):
        return status, None
    return status, f"The receiver answered {status}." + " Redirects are not followed." * httpx.codes.is_redirect(status)


@cache
def _certificates() -> ssl.SSLContext:
    """The system's authorities, not httpx's own list: an ERP's certificate often comes from its company."""
    return ssl.create_default_context()


async def _post(message: Message) -> int:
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
        return response.status_code
