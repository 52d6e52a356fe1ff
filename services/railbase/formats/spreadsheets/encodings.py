"""Which encoding each file of a set is in: UTF-8, UTF-16 or GB18030."""

import json
import re
from collections.abc import Iterable

from railbase.formats.spreadsheets.grid import refusal
from railbase.i18n import _
from railbase.parsing import quote

_WIDE = re.compile("[^\0-\x7f]")
# What common characters of GB18030 become when their two bytes happen to be valid UTF-8.
_TWO_BYTES = re.compile("[\0-\u07ff]*")


def chinese_characters(bodies: Iterable[bytes]) -> set[str]:
    """The characters of those files that can only be GB18030."""
    sure = (body for body in bodies if _encoding(body) == "utf-8" and _decode(body, "utf-8") is None)
    return {one for body in sure if _reads_as_chinese(body) for one in set(body.decode("gb18030")) if not one.isascii()}


def file_text(name: str, body: bytes, chinese: set[str]) -> str:
    """`chinese` are the `chinese_characters` of this file and those beside it."""
    encoding = _encoding(body)
    text = _decode(body, encoding)
    if chinese and encoding == "utf-8" and _TWO_BYTES.fullmatch(text or "") and (other := _decode(body, "gb18030")):
        if text and (unseen := next((one for one in _WIDE.findall(other) if one not in chinese), None)):
            row = other.count("\n", 0, other.index(unseen))
            first, second = (quote(reading.split("\n")[row].strip()) for reading in (text, other))
            message = _('File {name}, row {row}: This could be {one} or {other}. Save it as "CSV UTF-8".')
            raise refusal(message.format(name=quote(name), row=row + 1, one=first, other=second), "ambiguous")
        text = other
    if text is None:
        row = next((n for n, line in enumerate(body.splitlines(), 1) if _decode(line, "utf-8") is None), 1)
        message = _('File {name}, row {row}: Not UTF-8, UTF-16 or GB18030 text. Save it as "CSV UTF-8".')
        raise refusal(message.format(name=quote(name), row=row))
    return text.removesuffix("\x1a")


def _decode(body: bytes, encoding: str) -> str | None:
    try:
        return body.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError:
        return None


def _encoding(body: bytes) -> str:
    """What a byte-order mark says. UTF-16 without one shows by its line ends; anything else is tried as UTF-8."""
    encoding = json.detect_encoding(body)
    if b"\0" in body and encoding in ("utf-8", "utf-16-le", "utf-16-be"):
        for order in ("utf-16-le", "utf-16-be"):
            if re.search("[\r\n]", _decode(body, order) or ""):
                return order
    return encoding


def _reads_as_chinese(body: bytes) -> bool:
    """Western and Cyrillic code pages often decode as GB18030 too, but to its rare characters."""
    text = _decode(body, "gb18030")
    marked = text is not None and body.startswith("\ufeff".encode("gb18030"))
    wide = _WIDE.findall(text or "")[:1000]
    common = sum(0xA1 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in (one.encode("gb18030") for one in wide))
    return marked or (common > 0 and 2 * common >= len(wide))
