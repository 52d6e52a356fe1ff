"""Which encoding a map's texts are in."""

import codecs
import contextlib
import re
from collections.abc import Iterable

from railbase.errors import Fault
from railbase.formats.maps.layer import note, refusal
from railbase.i18n import _
from railbase.parsing import quote

_SAMPLE = 200_000  # bytes


def choose_encoding(texts: Iterable[bytes], asked: str | None, declared: Iterable[str]) -> tuple[str, list[Fault]]:
    """The encoding that the user `asked` for, else UTF-8 or a `declared` one that fits, else a guess with a note."""
    if asked is not None:
        if not (encoding := _codec(asked)):
            message = _("There is no encoding {name}. Usual ones are UTF-8, GBK and CP1252.")
            raise refusal(message.format(name=quote(asked)), "encoding")
        return encoding, []
    wide = [text for text in texts if not text.isascii()]
    codes = [codec for name in declared if (codec := _codec(name))]
    # Text in another encoding is valid UTF-8 only by chance, which short words of two-byte characters have.
    sure = any(re.search(rb"[\xe0-\xef][\x80-\xbf]{2}", text) for text in wide) or not any(map(_is_wide, codes))
    for encoding in ("utf-8", *codes) if sure else (*codes, "utf-8"):
        if all(_fits(text, encoding) for text in wide):
            return encoding, []
    encoding = _guess(wide)
    message = _(
        "The map does not say rightly how its texts are encoded. They were read as {encoding}, as in {example}. "
        "If that is garbled, set `encoding` in `road_map`."
    ).format(encoding=encoding.upper(), example=quote(decode(wide[0], encoding)))
    return encoding, [note(message, "map_encoding_guessed", "encoding")]


def decode(text: bytes, encoding: str) -> str:
    """The text, without half a character at its end: a Shapefile cuts long values at a number of bytes."""
    return text.decode(encoding, errors="replace").rstrip("\ufffd")


def _codec(name: str) -> str | None:
    """Python's name for an encoding as people and .cpg files spell it: UTF-8, 936, ANSI 1251, 88591."""
    name = re.sub(r"^(ANSI|OEM)\s*", "", name.strip("\ufeff \r\n\t\0"), flags=re.IGNORECASE)
    name = re.sub(r"^8859-?", "iso8859-", name) if name != "65001" else "utf-8"
    with contextlib.suppress(LookupError, ValueError):
        codec = codecs.lookup(f"cp{name}" if name.isdigit() else name).name
        if b"a\\n+-\xff".decode(codec, errors="replace").startswith("a\\n+-"):
            return "gb18030" if codec in ("gb2312", "gbk") else codec
    return None


def _is_wide(encoding: str) -> bool:
    return len(b"\xb0\xa1".decode(encoding, errors="replace")) == 1


def _fits(text: bytes, encoding: str) -> bool:
    try:
        whole = codecs.getincrementaldecoder(encoding)().decode(text)
    except UnicodeDecodeError:
        return False
    return not whole.isascii()  # Or else its one other character is the cut one, as the é of a Western word would be.


def _guess(texts: list[bytes]) -> str:
    """Chinese has its common characters in one block, and Cyrillic, unlike Western text, has whole words above 127."""
    sample = b" ".join(texts)[:_SAMPLE]
    high = len(re.findall(rb"[\x80-\xff]", sample))
    if 2 * len(re.findall(rb"[\xa1-\xd7][\xa1-\xfe]", b" ".join(re.findall(rb"[\x80-\xff]{2,}", sample)))) > 0.8 * high:
        return "gb18030"
    return "cp1251" if 2 * sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", sample))) > high else "cp1252"
