"""The workbench's files. They hold no data: the page works through the API like any other client."""

import json
import mimetypes
from functools import cache
from html import escape
from importlib.resources import files
from urllib.parse import urlsplit

from babel.messages.pofile import read_po
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from railbase_api.access import keys_required
from railbase_api.service import Service

public_router = APIRouter(include_in_schema=False)

mimetypes.add_type("text/javascript", ".js")  # Windows may list it as plain text, which no browser runs as a module

_OWN_FILES = StaticFiles(packages=[("railbase_api", "workbench")])
_LIBRARIES = StaticFiles(
    packages=[("js_lib_leaflet", "static/js_lib_leaflet"), ("js_lib_tabulator", "static/tabulator")]
)
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def _headers(styles: str = "'self'", images: str = "'self' data:") -> dict[str, str]:
    return {
        "Content-Security-Policy": f"{_POLICY}; style-src {styles}; img-src {images}",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }


@cache
def _page(name: str) -> str:
    return files("railbase_api").joinpath("workbench", name).read_text(encoding="utf-8")


@cache
def _chinese_messages() -> str:
    """Keyed as gettext does: by the singular, after any context and U+0004. Chinese has one plural form."""
    with files("railbase.i18n").joinpath("zh.po").open("rb") as source:
        catalogue = read_po(source)
    messages = {}
    for message in catalogue:
        key, text = (form[0] if isinstance(form, tuple | list) else form for form in (message.id, message.string))
        if key and text:
            messages[f"{message.context}\x04{key}" if message.context else key] = text
    return json.dumps(messages, ensure_ascii=False)


def _tile_origin(template: str) -> str:
    """The tile server as a source of the content security policy. Leaflet puts a subdomain in place of `{s}`."""
    address = urlsplit(template)
    host = address.netloc.rpartition("@")[2]
    return f"{address.scheme}://{'*.' + host.partition('.')[2] if '{s}' in host else host}"


async def _file(folder: StaticFiles, path: str, request: Request) -> Response:
    reply = await folder.get_response(path, request.scope)
    reply.headers.update(_headers())
    return reply


@public_router.get("/")
def workbench(service: Service) -> HTMLResponse:
    """The page is told of the tile server, and whether to ask for a key, so that it need not be refused first."""
    settings = service.settings
    with service.database.read() as session:
        needs_key = keys_required(session, settings)
    facts, headers = {"needs-key": "true"} if needs_key else {}, _headers()
    if settings.tile_url:
        facts |= {"tile-url": settings.tile_url, "tile-attribution": settings.tile_attribution}
        headers = _headers(images=f"'self' data: {_tile_origin(settings.tile_url)}")
    attributes = "".join(f' data-{name}="{escape(value)}"' for name, value in facts.items())
    return HTMLResponse(_page("index.html").replace("<body>", f"<body{attributes}>"), headers=headers)


@public_router.get("/assets/viewer.html")
async def report_viewer() -> HTMLResponse:
    """Shows a report, which a plain link could not fetch with a key. A report's styles are inline."""
    return HTMLResponse(_page("viewer.html"), headers=_headers(styles="'unsafe-inline'"))


@public_router.get("/assets/messages/zh.json")
def chinese_messages() -> Response:
    """The service's catalogue, from which the page takes its Chinese."""
    return Response(_chinese_messages(), headers=_headers(), media_type="application/json")


@public_router.get("/assets/libraries/{path:path}")
async def library_file(path: str, request: Request) -> Response:
    """A file of Leaflet or Tabulator, from its installed package."""
    return await _file(_LIBRARIES, path, request)


@public_router.get("/assets/{path:path}")
async def workbench_file(path: str, request: Request) -> Response:
    """One of the page's own modules and style sheets."""
    return await _file(_OWN_FILES, path, request)
