"""Replies that are files: their media types, their names, and how the OpenAPI document describes them."""

from typing import Annotated

from fastapi import Depends, Request, Response

JSON = "application/json"
GEOJSON = "application/geo+json"
CSV = "text/csv"
HTML = "text/html"
EVENTS = "text/event-stream"
BYTES = "application/octet-stream"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

BINARY_SCHEMA = {"type": "string", "format": "binary"}

_SCHEMAS = {XLSX: BINARY_SCHEMA, BYTES: BINARY_SCHEMA, GEOJSON: {"type": "object"}}


def file_reply(*media_types: str) -> dict[int | str, dict]:
    """The `responses` of a route that answers with a file of one of these types."""
    return {200: {"content": {kind: {"schema": _SCHEMAS.get(kind, {"type": "string"})} for kind in media_types}}}


async def _workbook_type(request: Request) -> str:
    return BYTES if request.headers.get("accept", "").startswith(BYTES) else XLSX


WorkbookType = Annotated[str, Depends(_workbook_type)]
WORKBOOK_REPLY = file_reply(XLSX, BYTES)  # client generators know no binary type but the second


def download(content: bytes, media_type: str, name: str) -> Response:
    """A browser shows a page, and saves anything else. `name` must hold no user's text."""
    disposition = "inline" if media_type == HTML else "attachment"
    return Response(content, 200, {"Content-Disposition": f'{disposition}; filename="{name}"'}, media_type)
