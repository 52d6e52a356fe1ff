"""The parts of a multipart upload: an instance's files, and a road map."""

import asyncio
import io
import zipfile
from collections.abc import AsyncGenerator
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import NamedTuple

from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from railbase.errors import InvalidInput
from railbase.i18n import _
from railbase.parsing import quote
from railbase_api.problems import invalid

_MOST_PARTS = 64
_CHUNK_BYTES = 2**20


class _Part(NamedTuple):
    field: str
    file_name: str
    content: bytes


@dataclass(frozen=True)
class Upload:
    """`files` are by name, and a body that is no upload is one file without a name."""

    files: dict[str, bytes]
    road_map: bytes | None = None

    @property
    def only_file(self) -> bytes | None:
        """The content, if the request has just one file."""
        return next(iter(self.files.values())) if len(self.files) == 1 and self.road_map is None else None


async def read_upload(headers: Headers, body: bytes) -> Upload:
    """One part under any name, or parts named `file` and `road_map`. A Shapefile's loose files are zipped."""
    parts = await _parts(headers, body)
    if len(parts) == 1 and parts[0].field != "road_map":
        return Upload({parts[0].file_name: parts[0].content})
    if strays := [part.field for part in parts if part.field not in ("file", "road_map")]:
        message = _("An upload has parts named `file` and `road_map`, not {names}.")
        raise _refusal(message.format(names=", ".join(map(quote, strays[:8]))))
    files, maps = _by_name(parts, "file"), _by_name(parts, "road_map")
    if not files:
        raise _refusal(_("The upload has no part named `file`, with the instance."))
    return Upload(files, _zipped(maps) if len(maps) > 1 else next(iter(maps.values()), None))


async def _parts(headers: Headers, body: bytes) -> list[_Part]:
    async def chunks() -> AsyncGenerator[bytes, None]:
        for start in range(0, len(body), _CHUNK_BYTES):
            yield body[start : start + _CHUNK_BYTES]
            await asyncio.sleep(0)  # other requests go on while a large map is unpacked

    parser = MultiPartParser(headers, chunks(), max_files=_MOST_PARTS, max_fields=_MOST_PARTS, max_part_size=len(body))
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError) as error:
        raise _refusal(_("The upload cannot be read: {cause}.").format(cause=quote(str(error)))) from None
    try:
        parts = [
            _Part(field, PureWindowsPath(value.filename or "").name, await value.read())
            if isinstance(value, UploadFile)
            else _Part(field, "", value.encode())
            for field, value in form.multi_items()
        ]
    finally:
        await form.close()
    # A form sends an empty part for a file that was not chosen.
    return [part for part in parts if part.file_name or part.content] or parts


def _by_name(parts: list[_Part], field: str) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for part in parts:
        if part.field == field:
            if part.file_name in files:
                raise _refusal(_("Two files of the upload are named {name}.").format(name=quote(part.file_name)))
            files[part.file_name] = part.content
    return files


def _zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name[-200:]), content)
    return packed.getvalue()


def _refusal(message: str) -> InvalidInput:
    return invalid("", "invalid_body", message)
