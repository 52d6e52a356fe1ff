"""Naming the query parameters that a route does not know. They are not refused: a cache-buster is one too."""

import difflib
from collections.abc import Iterator
from urllib.parse import quote

from fastapi import Request
from fastapi.dependencies.models import Dependant

WARNING_HEADER = "Railbase-Warning"

_MOST_NAMED = 5
_LONGEST_NAME = 60


def query_warning(request: Request) -> str | None:
    """The header's text, in ASCII, if the request has any such parameter."""
    known = {"lang", *_declared(request.scope["route"].dependant)}
    unknown = [name[:_LONGEST_NAME] for name in request.query_params if name not in known]
    return " ".join(_ignored(name, known) for name in unknown[:_MOST_NAMED]) or None


def _declared(dependant: Dependant) -> Iterator[str]:
    yield from (parameter.alias for parameter in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _declared(inner)


def _ignored(name: str, known: set[str]) -> str:
    meant = difflib.get_close_matches(name.lower(), sorted(known), n=1)
    advice = f" Did you mean '{meant[0]}'?" if meant else ""
    return f"The query parameter '{quote(name, safe='', errors='replace')}' is unknown and was ignored.{advice}"
