"""Reading RAILBASE_BROKER_URL. No message repeats a part of it: a misplaced password could be any of them.

kombu would find a mistake only as it connects, takes few of the options that Redis URLs have, and verifies no
certificate unless it is told to.
"""

import ssl
from dataclasses import dataclass, field
from typing import Annotated, Literal
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlsplit

from pydantic import (
    AliasChoices,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    DirectoryPath,
    Field,
    FilePath,
    NonNegativeInt,
    PositiveInt,
    ValidationError,
)

from railbase_service.settings.database_url import ENCODING_ADVICE

SQLITE_SCHEME = "sqla+sqlite:///"

_SCHEMES = ("redis://", "rediss://", "redis+socket://", SQLITE_SCHEME)
_MALFORMED = f"Must look like redis://:password@host:6379/0. {ENCODING_ADVICE}"
_VERIFY_MODES = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}

_Seconds = Annotated[float, Field(gt=0, le=1e6, allow_inf_nan=False)]
_VerifyMode = Annotated[
    Literal["required", "optional", "none"], BeforeValidator(lambda name: name.lower().removeprefix("cert_"))
]


class _RedisQuery(BaseModel):
    """The options after a URL's `?`, under redis-py's names."""

    model_config = ConfigDict(extra="forbid")

    db: NonNegativeInt = Field(default=0, validation_alias=AliasChoices("db", "virtual_host"))
    username: str = ""
    password: str = ""

    socket_timeout: _Seconds = 2
    socket_connect_timeout: _Seconds = Field(
        default=1, validation_alias=AliasChoices("socket_connect_timeout", "connect_timeout")
    )
    socket_keepalive: bool = True
    retry_on_timeout: bool | None = None
    health_check_interval: NonNegativeInt | None = None
    max_connections: PositiveInt | None = None
    client_name: str | None = Field(default=None, pattern="^[!-~]+$")
    global_keyprefix: str | None = None
    visibility_timeout: _Seconds | None = None

    ssl_cert_reqs: _VerifyMode = "required"
    ssl_check_hostname: bool = True
    ssl_ca_certs: FilePath | None = None
    ssl_ca_path: DirectoryPath | None = None
    ssl_certfile: FilePath | None = None
    ssl_keyfile: FilePath | None = None
    ssl_password: str | None = None
    ssl_ciphers: str | None = None
    ssl_min_version: ssl.TLSVersion | None = None


_IN_THE_URL = {"db", "username", "password"}
_TLS = {name for name in _RedisQuery.model_fields if name.startswith("ssl_")}


@dataclass(frozen=True, repr=False)
class BrokerAddress:
    """A broker as Celery wants it: a URL without options, the transport's options, and those of TLS if it is on."""

    url: str
    options: dict[str, object] = field(default_factory=dict)
    tls: dict[str, object] | None = None


def parse_broker_url(text: str) -> BrokerAddress:
    """Raises ValueError for a URL that could never work."""
    if not text.startswith(_SCHEMES):
        raise ValueError(f"Must start with one of {', '.join(_SCHEMES)}")
    if text.startswith(SQLITE_SCHEME):
        if text.removeprefix(SQLITE_SCHEME) in ("", ":memory:"):
            raise ValueError("Must name a file, which the API and the workers can share")
        return BrokerAddress(text)
    parts = _split(text)
    query = _query(parts)
    login = f"{quote(query.username, safe='')}:{quote(query.password, safe='')}@".removeprefix(":@")
    if parts.scheme == "redis+socket":
        url = f"redis+socket://{login}{parts.path}?virtual_host={query.db}"
    else:
        url = f"{parts.scheme}://{login}{parts.netloc.rpartition('@')[2]}/{query.db}"
    options = query.model_dump(exclude=_IN_THE_URL | _TLS, exclude_none=True)
    return BrokerAddress(url, options, _tls(query) if parts.scheme == "rediss" else None)


def _split(text: str) -> SplitResult:
    try:
        parts = urlsplit(text)
        port = parts.port
    except ValueError:
        raise ValueError(_MALFORMED) from None
    if parts.scheme == "redis+socket":
        if parts.hostname or not parts.path.strip("/"):
            raise ValueError("Must look like redis+socket:///run/redis.sock?db=0")
    elif port == 0 or parts.fragment or not (parts.path.strip("/") or "0").isdecimal():
        raise ValueError(_MALFORMED)
    if any(mark in (parts.hostname or "") for mark in ",; "):
        raise ValueError("Must name one server")
    return parts


def _query(parts: SplitResult) -> _RedisQuery:
    given = dict(parse_qsl(parts.query, keep_blank_values=True))
    given |= {name: unquote(value) for name in ("username", "password") if (value := getattr(parts, name))}
    if parts.scheme != "redis+socket" and parts.path.strip("/") and "virtual_host" not in given:
        given.setdefault("db", parts.path.strip("/"))
    try:
        query = _RedisQuery.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        if fault["type"] != "extra_forbidden":
            raise ValueError(f"Its option {fault['loc'][0]} is wrong. {fault['msg']}") from None
        known = ", ".join(_RedisQuery.model_fields)
        raise ValueError(f"After its `?` it may have only {known}. {ENCODING_ADVICE}") from None
    if parts.scheme != "rediss" and query.model_fields_set & _TLS:
        raise ValueError("Its ssl_ options need the scheme rediss://")
    return query


def _tls(query: _RedisQuery) -> dict[str, object]:
    return query.model_dump(mode="json", include=_TLS, exclude_none=True) | {
        "ssl_cert_reqs": _VERIFY_MODES[query.ssl_cert_reqs],
        "ssl_check_hostname": query.ssl_check_hostname and query.ssl_cert_reqs != "none",
    }
