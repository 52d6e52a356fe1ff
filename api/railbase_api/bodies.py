"""A request's body as bytes, however it was sent, and never more of it than the limit."""

import zlib
from collections.abc import AsyncGenerator

from fastapi import Request
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect

from railbase.parsing import quote
from railbase_api.problems import Rejected, invalid

_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32


async def read_body(request: Request, limit: int) -> bytes:
    """The content, uncompressed. Of an upload, it is the one file. No other content type changes its meaning."""
    encoding = request.headers.get("content-encoding", "").strip().lower() or "identity"
    if encoding not in ("identity", "gzip", "x-gzip", "deflate"):
        raise Rejected(415, "unsupported_encoding", f"Content-Encoding may be gzip or deflate, not {quote(encoding)}.")
    body = await _received(request, limit)
    if encoding != "identity":
        body = _inflated(body, limit)
    is_form = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
    return await _upload(request, body) if is_form and body.lstrip().startswith(b"--") else body


def _too_large(limit: int) -> Rejected:
    return Rejected(413, "body_too_large", f"The body is larger than {limit} bytes (RAILBASE_MAX_BODY_BYTES).")


async def _received(request: Request, limit: int) -> bytes:
    if int(request.headers.get("content-length", 0)) > limit:
        raise _too_large(limit)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                raise _too_large(limit)
    except ClientDisconnect:
        raise invalid("", "invalid_body", "The connection closed before the body ended.") from None
    return bytes(body)


def _inflated(body: bytes, limit: int) -> bytes:
    inflater = zlib.decompressobj(_GZIP_OR_ZLIB)
    try:
        content = inflater.decompress(body, limit + 1)
    except zlib.error:
        raise invalid("", "invalid_body", "The body is not compressed as its Content-Encoding says.") from None
    if len(content) > limit:
        raise _too_large(limit)
    if not inflater.eof or inflater.unused_data:
        raise invalid("", "invalid_body", "The compressed body is cut short, or has more after its end.")
    return content


async def _upload(request: Request, body: bytes) -> bytes:
    async def chunks() -> AsyncGenerator[bytes, None]:
        yield body

    parser = MultiPartParser(request.headers, chunks(), max_files=20, max_fields=20, max_part_size=len(body))
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError) as error:
        raise invalid("", "invalid_body", f"The upload cannot be read: {quote(str(error))}.") from None
    try:
        parts = [part for _, part in form.multi_items()]
        if len(parts) != 1:
            message = f"Upload one file and nothing else, not {len(parts)} parts. Put several CSV files in one zip."
            raise invalid("", "invalid_body", message)
        return await parts[0].read() if isinstance(parts[0], UploadFile) else parts[0].encode()
    finally:
        await form.close()
