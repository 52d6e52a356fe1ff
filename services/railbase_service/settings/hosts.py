"""Hosts in the settings: those that webhooks may call, and the web pages that may call the API.

httpx reads them, so the host that is checked is the host that is called.
"""

import ipaddress
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

from pydantic import BeforeValidator
from pydantic_settings import NoDecode

if TYPE_CHECKING:
    import httpx

_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*\.?|[0-9a-f:.]+")


def _parsed(text: str) -> "httpx.URL":
    import httpx  # a service without webhooks never loads it

    try:
        return httpx.URL(text)
    except httpx.InvalidURL:
        raise ValueError from None


def web_address(text: str) -> "httpx.URL":
    """An http or https URL without a login, or ValueError. No message repeats the URL, which may hold a token."""
    try:
        url = _parsed(text)
        readable = bool(url.host and _HOST.fullmatch(_host(url))) and 0 < _port(url) < 2**16
    except (ValueError, KeyError):
        readable = False
    if not readable or url.scheme not in _PORTS:
        raise ValueError("Must be an http or https address, such as https://erp.example.com/railbase")
    if url.userinfo:
        raise ValueError("Must not hold a user name or password")
    return url


def checked_url(text: str) -> str:
    """The text, if it is a `web_address`."""
    web_address(text)
    return text


def _host(url: "httpx.URL") -> str:
    return url.raw_host.decode("ascii").lower()


def _port(url: "httpx.URL") -> int:
    return _PORTS[url.scheme] if url.port is None else url.port


def _entry(text: str) -> tuple[bool, str, int | None]:
    """Whether it stands for subdomains, the host, and the port if it names one."""
    address = text.removeprefix("*.")
    if address.count(":") > 1 and "[" not in address:
        address = f"[{address}]"
    try:
        if re.search("[/?#]", address):
            raise ValueError
        checked_url(f"http://{address}")
    except ValueError:
        raise ValueError(
            "Must be hosts separated by commas, as in erp.example.com,10.0.0.5:8443,*.example.org"
        ) from None
    url = _parsed(f"any://{address}")  # under a known scheme httpx would drop that scheme's own port
    return text.startswith("*."), _host(url), url.port


def _listed(value: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(value.replace(",", " ").split() if isinstance(value, str) else value)


def _entries(value: str | Iterable[str]) -> tuple[str, ...]:
    for entry in (entries := _listed(value)):
        _entry(entry)
    return entries


def _origin(text: str) -> str:
    """As a browser writes it in `Origin`: in lower case, and without the scheme's own port."""
    with suppress(ValueError):
        url = web_address(text)
        if url.raw_path == b"/" and not url.fragment:
            host = f"[{_host(url)}]" if ":" in _host(url) else _host(url)
            return f"{url.scheme}://{host}" + ("" if _port(url) == _PORTS[url.scheme] else f":{_port(url)}")
    raise ValueError("Must be * or origins separated by commas, as in https://erp.example.com,http://localhost:3000")


def _origins(value: str | Iterable[str]) -> tuple[str, ...]:
    # A JSON list is the usual way to give pydantic-settings several values.
    entries = _listed(json.loads(value) if isinstance(value, str) and value.startswith("[") else value)
    return ("*",) if "*" in entries else tuple(dict.fromkeys(_origin(str(entry)) for entry in entries))


AllowedHosts = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_entries)]
Origins = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_origins)]


def objection(text: str, allowed: Iterable[str]) -> str | None:
    """Why this checked URL may not be called, or None if it may."""
    url = _parsed(text)
    for subdomains, host, port in map(_entry, allowed):
        if (_host(url).endswith(f".{host}") if subdomains else _host(url) == host) and port in (None, _port(url)):
            return None
    return f"The operator has not allowed webhooks to {url.host} port {_port(url)} (RAILBASE_WEBHOOK_HOSTS)."


def is_loopback(host: str) -> bool:
    """Whether this name or address can only mean the machine itself."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback
