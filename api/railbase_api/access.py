"""Who may call: the holder of a key, or, until the first key is made, a program on this machine."""

import re
from collections.abc import Collection
from urllib.parse import urlsplit

from fastapi import Request
from sqlalchemy.orm import Session

from railbase.i18n import _
from railbase_api.problems import Rejected
from railbase_api.service import Parts
from railbase_service.keys.repository import keys_in_use, valid_key
from railbase_service.settings import Settings, is_loopback
from railbase_service.store.database import DEFAULT_WORKSPACE

READING = ("GET", "HEAD")

_CHALLENGE = {"WWW-Authenticate": "Bearer"}
_PROXY_HEADERS = re.compile(r"forwarded|via|cdn-loop|x-(forwarded|original|envoy)-.*|.*-(real|client|connecting)-ip")


def keys_required(session: Session, settings: Settings) -> bool:
    """Whether a caller without a key is turned away: the address is public, or a key was ever made."""
    return not is_loopback(settings.host) or keys_in_use(session)


def authorise(request: Request, service: Parts, secret: str | None) -> str:
    """The caller's workspace. The database is asked every time, so that a revoked key stops working at once."""
    with service.database.read() as session:
        key = None if secret is None else valid_key(session, secret)
        needs_key = key is None and keys_required(session, service.settings)
    if key is not None:
        if key.read_only and request.method not in READING:
            raise Rejected(403, "read_only_key", _("This API key may only read."))
        return key.workspace
    if secret is not None:
        raise Rejected(401, "invalid_key", _("The API key is unknown or revoked."), _CHALLENGE)
    if needs_key:
        message = "Send an API key as `Authorization: Bearer KEY`. The operator makes one with `railbase keys create`."
        raise Rejected(401, "key_required", message, _CHALLENGE)
    _require_local(request, service.settings.cors_origins)
    return DEFAULT_WORKSPACE


def _require_local(request: Request, trusted_origins: Collection[str]) -> None:
    """A browser on this machine reaches loopback too, on behalf of any page, but it says where the page is from."""
    headers, advice = request.headers, "For other uses, make an API key with `railbase keys create`."
    host = headers.get("host", "")
    # With its defaults nginx adds no header and rewrites Host. Only its HTTP/1.0 gives it away.
    if request.scope["http_version"] == "1.0" or any(map(_PROXY_HEADERS.fullmatch, headers)):
        message = "This request seems to have come through a proxy, and behind a proxy the service needs API keys."
        raise Rejected(403, "forbidden_host", f"{message} Make one with `railbase keys create`.")
    if request.client is None or not is_loopback(request.client.host) or not _names_loopback(host):
        message = f"Without a key, the service answers only this machine, as localhost or 127.0.0.1. {advice}"
        raise Rejected(403, "forbidden_host", message)
    if (origin := headers.get("origin")) != "*" and origin in trusted_origins:  # `*` opens no keyless service
        return
    foreign = headers.get("origin", f"http://{host}").lower() != f"http://{host}".lower()
    # A page's images and scripts are fetched without an Origin. Following its link only shows the user the reply.
    embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site")
    followed = request.method in READING and headers.get("sec-fetch-dest") == "document"
    if foreign or (embedded and not followed):
        raise Rejected(403, "forbidden_origin", f"Without a key, other web pages may not use the service. {advice}")


def _names_loopback(host: str) -> bool:
    try:
        parts = urlsplit(f"//{host}")
        return parts.netloc == host and "@" not in host and parts.port != 0 and is_loopback(parts.hostname or "")
    except ValueError:
        return False
