"""Reading RAILBASE_DATABASE_URL. No message repeats a part of it: a misplaced password could be any of them."""

import re
from urllib.parse import unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

ENCODING_ADVICE = "In a password, write / as %2F, @ as %40, ? as %3F, # as %23 and % as %25"

_SCHEMES = ("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///")
# A password may hold / and ? as they are, unless that makes it look like a port, a name and a query.
_PARTS = re.compile(
    r"[^/]*//(?:(?P<user>[^:/?@]*)(?::(?![0-9]*(?:/[^@]*)?\?\w+=)(?P<password>[^@]*))?@)?"
    r"(?P<hosts>[^/?@]*)(?:/(?P<name>[^?@]*))?(?:\?(?P<query>\w+=.*)?)?"
)
_HOST = re.compile(r"(?:\[(?P<ipv6>[^\]]+)\]|(?P<name>[^:@\[\]\s]*))(?::(?P<port>[0-9]{0,5}))?")
_MALFORMED = f"Must look like postgresql://user:password@host:5432/name. {ENCODING_ADVICE}"


def parse_database_url(text: str) -> URL:
    """A SQLite file's URL, or a Postgres URL as libpq reads it: it may have several hosts, or a socket's folder."""
    if not text.startswith(_SCHEMES):
        raise ValueError(f"Must start with one of {', '.join(_SCHEMES)}")
    if not text.startswith("sqlite"):
        return _postgres(text)
    url = make_url(text)
    if url.database in (None, "", ":memory:"):
        raise ValueError("Must name a file, which the API and the workers can share")
    return url


def _postgres(text: str) -> URL:
    if (parts := _PARTS.fullmatch(text)) is None:
        raise ValueError(_MALFORMED)
    user, password, name = (unquote(parts[part] or "") or None for part in ("user", "password", "name"))
    url = URL.create("postgresql+psycopg", user, password, database=name).update_query_string(parts["query"] or "")
    names, ports = zip(*map(_host, parts["hosts"].split(",")), strict=True)
    # SQLAlchemy takes one plain host before the path. In the query it takes all that libpq does.
    if len(names) == 1:
        url = url.set(host=names[0] or None, port=int(ports[0]) if ports[0] else None)
    else:
        hosts = {"host": ",".join(names), **({"port": ",".join(ports)} if any(ports) else {})}
        url = url.set(query={**hosts, **url.query})
    _check_parameters(url)
    return url


def _host(text: str) -> tuple[str, str]:
    """The name and the port. Either may be empty."""
    found = _HOST.fullmatch(text)
    if found is None or (found["port"] and not 0 < int(found["port"]) < 2**16):
        raise ValueError(_MALFORMED)
    return unquote(found["ipv6"] or found["name"]), found["port"] or ""


def _check_parameters(url: URL) -> None:
    import psycopg.conninfo  # an embedded service never loads the driver

    try:
        _, parameters = url.get_dialect()().create_connect_args(url)
        psycopg.conninfo.make_conninfo(**parameters)
        psycopg.conninfo.timeout_from_conninfo(dict(parameters))
    except (ArgumentError, psycopg.Error, ValueError, TypeError):
        message = "After its `?` it may have only libpq's parameters with valid values, such as sslmode=require"
        raise ValueError(f"{message}. {ENCODING_ADVICE}") from None
