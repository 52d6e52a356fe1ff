"""What holds for every route: the path prefix, HEAD, and the language of messages."""

import re

import anyio
from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from railbase.i18n import Language, speaking

_LANGUAGES: dict[str, Language] = {"en": "en", "zh": "zh"}
_LANGUAGE_RANGE = re.compile(r"(en|zh)(?:[-_][\w-]*)?\s*(?:;\s*q=([01](?:\.\d*)?))?")


class PathPrefix:
    """Serves under `prefix`, whether or not the proxy strips it, and puts it before each `Location`."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_prefixed(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("location", "").startswith("/"):
                    headers["Location"] = self._prefix + headers["location"]
            await send(message)

        path = scope["path"]
        whole = path if f"{path}/".startswith(f"{self._prefix}/") else self._prefix + path
        await self._app({**scope, "path": whole, "root_path": self._prefix}, receive, send_prefixed)


class HeadAsGet:
    """Answers HEAD with the headers of GET. The server leaves the body out; an endless one is cut off here."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "HEAD":
            return await self._app(scope, receive, send)

        async def send_headers(message: Message) -> None:
            if answering.cancel_called:
                return
            await send({**message, "more_body": False})
            if message.get("more_body"):
                answering.cancel()

        with anyio.CancelScope() as answering:
            await self._app({**scope, "method": "GET"}, receive, send_headers)


class RequestLanguage:
    """Words each reply in the language of the query's `lang`, or else of Accept-Language."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_varying(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).add_vary_header("Accept-Language")
            await send(message)

        named = _LANGUAGES.get(QueryParams(scope["query_string"]).get("lang", ""))
        with speaking(named or preferred_language(Headers(scope=scope).get("accept-language", ""))):
            await self._app(scope, receive, send_varying)


def preferred_language(accept_language: str) -> Language:
    """Of the languages that Railbase speaks, the first with the highest weight (RFC 9110, 12.5.4), or English."""
    ranges = (_LANGUAGE_RANGE.fullmatch(entry.strip()) for entry in accept_language.lower().split(","))
    weighted = [(float(found[2] or 1), _LANGUAGES[found[1]]) for found in ranges if found]
    weight, language = max(weighted, key=lambda entry: entry[0], default=(0.0, "en"))
    return language if weight else "en"
