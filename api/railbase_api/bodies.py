"""A request's body, however it was sent, and never more of it than the limit."""

import zlib
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from railbase.i18n import _
from railbase.parsing import quote
from railbase_api.problems import Rejected, invalid
from railbase_api.uploads import Upload, read_upload
from railbase_service.settings import Settings

Endpoint = TypeVar("Endpoint", bound=Callable[..., object])

_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32


class _Limit(NamedTuple):
    size: int  # bytes
    setting: str

    def check(self, size: int) -> None:
        if size > self.size:
            message = _("The body is larger than {size} bytes ({setting}).")
            raise Rejected(413, "body_too_large", message.format(size=self.size, setting=self.setting))


def takes_files(endpoint: Endpoint) -> Endpoint:
    """Marks a route whose upload may hold several files and a road map."""
    vars(endpoint)["takes_files"] = True
    return endpoint


async def read_body(request: Request, settings: Settings) -> Upload:
    """The content, uncompressed. No content type but that of an upload changes its meaning."""
    encoding = request.headers.get("content-encoding", "").strip().lower() or "identity"
    if encoding not in ("identity", "gzip", "x-gzip", "deflate"):
        raise Rejected(415, "unsupported_encoding", f"Content-Encoding may be gzip or deflate, not {quote(encoding)}.")
    is_form = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
    several = is_form and hasattr(request.scope["endpoint"], "takes_files")
    limit = plain = _Limit(settings.max_body_bytes, "RAILBASE_MAX_BODY_BYTES")
    if several:
        limit = max(plain, _Limit(settings.max_upload_bytes, "RAILBASE_MAX_UPLOAD_BYTES"))
    body = await _received(request, limit)
    if encoding != "identity":
        body = await run_in_threadpool(_inflated, body, limit)
    upload = await read_upload(request.headers, body) if is_form and body.lstrip()[:2] == b"--" else Upload({"": body})
    plain.check(sum(map(len, upload.files.values())))
    if upload.only_file is None and not several:
        raise invalid("", "invalid_body", _("This route takes one file. Upload several, or a map, to POST /instances."))
    return upload


async def _received(request: Request, limit: _Limit) -> bytes:
    limit.check(int(request.headers.get("content-length", 0)))
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            limit.check(len(body))
    except ClientDisconnect:
        raise invalid("", "invalid_body", "The connection closed before the body ended.") from None
    return bytes(body)


def _inflated(body: bytes, limit: _Limit) -> bytes:
    inflater = zlib.decompressobj(_GZIP_OR_ZLIB)
    try:
        content = inflater.decompress(body, limit.size + 1)
    except zlib.error:
        raise invalid("", "invalid_body", "The body is not compressed as its Content-Encoding says.") from None
    limit.check(len(content))
    if not inflater.eof or inflater.unused_data:
        raise invalid("", "invalid_body", "The compressed body is cut short, or has more after its end.")
    return content
