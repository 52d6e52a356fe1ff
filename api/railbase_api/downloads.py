"""Replies that are files: their media types, their names, and how the OpenAPI document describes them."""

from fastapi import Response

JSON = "application/json"
GEOJSON = "application/geo+json"
CSV = "text/csv"
HTML = "text/html"
EVENTS = "text/event-stream"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

BINARY_SCHEMA = {"type": "string", "format": "binary"}

_SCHEMAS = {XLSX: BINARY_SCHEMA, GEOJSON: {"type": "object"}}


def file_reply(media_type: str) -> dict[int | str, dict]:
    """The `responses` of a route that answers with a file of this type."""
    return {200: {"content": {media_type: {"schema": _SCHEMAS.get(media_type, {"type": "string"})}}}}


def download(content: bytes, media_type: str, name: str) -> Response:
    """A browser shows a page, and saves anything else. `name` must hold no user's text."""
    disposition = "inline" if media_type == HTML else "attachment"
    return Response(content, 200, {"Content-Disposition": f'{disposition}; filename="{name}"'}, media_type)
