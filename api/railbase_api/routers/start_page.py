"""The start page and its files. They hold no data, and the page works through the API like any other client."""

from functools import cache
from importlib.resources import files

from fastapi import APIRouter, Response

from railbase_api.service import Service
from railbase_service.settings import is_loopback
from railbase_service.store.errors import NotFound
from railbase_service.store.keys import keys_in_use

public_router = APIRouter(include_in_schema=False)

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    # A report opened with a key inherits this policy, and its styles are inline.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'",
    "Cache-Control": "no-cache",
}


@cache
def _files() -> dict[str, str]:
    found = files("railbase_api").joinpath("start_page").iterdir()
    return {file.name: file.read_text(encoding="utf-8") for file in found if file.name.rpartition(".")[2] in _TYPES}


@public_router.get("/")
def start_page(service: Service) -> Response:
    """The page is told whether to ask for a key, which it could otherwise learn only by being refused."""
    with service.database.read() as session:
        needs_key = not is_loopback(service.settings.host) or keys_in_use(session)
    page = _files()["index.html"].replace("<body>", "<body data-needs-key>" if needs_key else "<body>")
    return Response(page, headers=_HEADERS, media_type=_TYPES["html"])


@public_router.get("/assets/{name}")
async def asset(name: str) -> Response:
    if name not in _files():
        raise NotFound("The start page has no such file.")
    return Response(_files()[name], headers=_HEADERS, media_type=_TYPES[name.rpartition(".")[2]])
