"""Zip files, which workbooks are too, unpacked within a limit."""

import contextlib
import io
import zipfile
import zlib

from railbase.errors import InvalidInput
from railbase.formats.spreadsheets.grid import refusal
from railbase.i18n import _
from railbase.parsing import quote

_MOST_FILES = 1000
_UTF8_NAME = 0x800


def check_unpacked_size(size: int, files: int, limit: int) -> None:
    """Refuses too many files, or more than `limit` bytes."""
    if size > limit:
        message = _("Unpacked, this is {size:,} bytes: more than the limit of {limit:,}.")
        raise refusal(message.format(size=size, limit=limit), "limit_exceeded")
    if files > _MOST_FILES:
        raise refusal(
            _("This holds more than the limit of {limit:,} files.").format(limit=_MOST_FILES), "limit_exceeded"
        )


def unpack(body: bytes, limit: int) -> dict[str, bytes]:
    """Each file's content by its name. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            check_unpacked_size(sum(member.file_size for member in members), len(members), limit)
            files: dict[str, bytes] = {}
            for member in members:
                name = _name(member)
                if name in files:
                    raise refusal(_("The zip holds two files called {name}.").format(name=quote(name)))
                files[name] = _content(archive, member)
            return files
    except InvalidInput:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError):
        raise refusal(_("The workbook or zip is damaged or incomplete. Save it again.")) from None


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise refusal(_("The zip has a password. Save it without one."))
    # Only these two methods can be unpacked a bounded piece at a time.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise refusal(_("The zip uses an unusual compression method. Save it with the usual one, Deflate."))
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _name(member: zipfile.ZipInfo) -> str:
    """macOS and Chinese Windows write names in their own encoding and do not say so."""
    if not member.flag_bits & _UTF8_NAME:
        for encoding in ("utf-8", "gb18030"):
            with contextlib.suppress(UnicodeError):
                return member.filename.encode("cp437").decode(encoding).replace("\\", "/")
    return member.filename.replace("\\", "/")


def pack(files: dict[str, bytes], compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    """A zip of these files."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
