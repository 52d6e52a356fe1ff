"""Names, ids and lists of ids in cells.

Reading forgives what people leave in a cell, such as a space at its end. Text that this would alter is written as a
JSON string, quotation marks and all, so that every id and name comes back exactly.
"""

import contextlib
import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from datetime import date, time, timedelta

from railbase.formats.spreadsheets.grid import Broken, Unreadable
from railbase.formats.spreadsheets.spelling import RAISED, fold
from railbase.i18n import _
from railbase.parsing.fields import as_text

FORMULA_START = re.compile(r"['\s]*[=+\-@＝＋－＠]|'*[\t\r]")
# A row that starts so sums up or explains the table, and is no part of it.
TOTAL = re.compile(
    r"(?:(?:.{0,40}\s)?(?:sub-?)?totals?(?:\s.{0,40})?|sums?(?: of .{0,40})?|all(?: [a-z]+s)?|overall|[σ∑]|totale[s]?"
    r"|totaux|totaal|somme|suma|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|итого|всего|합계"
    r"|.{0,20}[合总總小共累]\s*[计計].{0,10}|[汇加]总|总[和量额数]|全部)\s*[:：]?",
    re.IGNORECASE,
)
FOOTNOTE = re.compile(r"[#*] |[-=_`]{3,}$|(notes?|sources?|注|备注|说明|(数据|资料)?来源)\s*[:：]", re.IGNORECASE)

_OUTER_SPACE = re.compile(r"^[\s\u200b\ufeff]+|(?<![\s\u200b\ufeff])[\s\u200b\ufeff]+$")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(128) if chr(code).isalnum()}
# What XML cannot hold, and the underscore of "_x000D_", which spreadsheets read as an escape of their own.
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]|(?<=x[0-9A-Fa-f]{4})_")
_SEPARATORS = ("[;；|\n]", "[,，、]", r"\s(?:and|und|et|[&+])\s|[和与及]", r"\s+")


def _trimmed(text: str) -> str:
    return _OUTER_SPACE.sub("", text)


def _tidy_id(text: str) -> str:
    return _trimmed(text).translate(_FULL_WIDTH)


def _needs_escape(text: str, tidy: Callable[[str], str]) -> bool:
    # An id stands first in its row, where it could have the row taken for a total or a comment.
    skipped = tidy is _tidy_id and (TOTAL.fullmatch(text) or FOOTNOTE.match(text) or text.startswith(("#", "＃")))
    return bool(not text or tidy(text) != text or skipped or _UNWRITABLE.search(text) or _unescaped(text) is not None)


def _unescaped(text: str) -> str | None:
    """A name that merely stands in quotation marks keeps them."""
    if text.startswith('"') and text.endswith('"'):
        with contextlib.suppress(ValueError):
            inner = json.loads(text)
            return inner if _needs_escape(inner, _tidy_id) else None
    return None


def json_text(value: object) -> str:
    """JSON that a cell can hold."""
    return _UNWRITABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(value, ensure_ascii=False))


def written_id(text: str) -> str:
    """As a cell that `read_id` reads back exactly."""
    return json_text(text) if _needs_escape(text, _tidy_id) else text


def written_name(text: str) -> str:
    """As a cell that `read_name` reads back exactly."""
    return json_text(text) if _needs_escape(text, _trimmed) else text


def _read(value: object, tidy: Callable[[str], str]) -> str:
    if isinstance(value, Broken):
        raise Unreadable(value.reason, "invalid_value")
    if isinstance(value, date | time | timedelta):
        raise Unreadable(_("The spreadsheet made a date or time of this. Format the cell as text and type it again."))
    if isinstance(value, bool):
        return str(value).upper()
    text = _trimmed(str(as_text(value)))
    inner = _unescaped(text)
    return tidy(text) if inner is None else inner


def read_name(value: object) -> str:
    """The text without outer spaces. Raises Unreadable for an error or a date."""
    return _read(value, _trimmed)


def read_id(value: object) -> str:
    """As `read_name`, and with full-width letters and digits made plain."""
    return _read(value, _tidy_id)


def _as_seen(text: str) -> str:
    if RAISED.search(text):
        return text  # B1¹ is not B11.
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(unicodedata.normalize("NFKC", text).split()))


class Known:
    """The ids of one table. A reference may differ from its id in ways that cannot be seen, or as 7.0 does from 7."""

    def __init__(self, ids: Iterable[str], names: Mapping[str, str] | None = None) -> None:
        self.ids = dict.fromkeys(ids)
        self.names = names or {}
        """The id for each name that only one entry has."""
        self._indexes: dict[Callable[[str], str], dict[str, str | None]] = {}

    def _only_one(self, text: str, key: Callable[[str], str]) -> str | None:
        if key not in self._indexes:
            index = self._indexes[key] = {}
            for name in self.ids:
                index[key(name)] = None if key(name) in index else name
        return self._indexes[key].get(key(text)) if key(text) else None

    def find(self, text: str) -> str | None:
        return text if text in self.ids else self._only_one(text, _as_seen)

    def by_letters(self, text: str) -> str | None:
        """For headings, where case and spacing do not count."""
        return self._only_one(text, fold)

    def named(self, value: object) -> str | None:
        """The id that a cell refers to, by that id or by its entry's name."""
        if not isinstance(value, str | int | float):
            return None
        text = read_id(value)
        return self.find(text) or self.names.get(text)

    def headed(self, value: object) -> str | None:
        """The id that a heading refers to, in whatever case."""
        return self.named(value) or (self.by_letters(value) if isinstance(value, str) and "#" not in value else None)

    def one(self, value: object) -> str:
        return self.named(value) or read_id(value)

    def several(self, value: object) -> list[object]:
        """Ids parted by semicolons, commas or spaces, or a JSON list. An id may itself hold any of those."""
        text = read_id(value)
        if text.startswith("["):
            with contextlib.suppress(ValueError, RecursionError):
                return list(json.loads(read_name(value)))
        return list(self._split(text, _SEPARATORS))

    def _split(self, text: str, separators: tuple[str, ...]) -> list[str]:
        if (whole := self.find(text) or self.names.get(text)) or not separators:
            return [whole or text]
        parts = [_trimmed(part) for part in re.split(separators[0], text)]
        if len(separators) <= 2 and len(parts) > 1 and not any(map(self.find, parts)):
            return [text]  # A misspelt id with a space or an "and" in it.
        return [name for part in parts if part for name in self._split(part, separators[1:])]

    def written(self, ids: list[str]) -> str:
        text = "; ".join(ids)
        return text if written_id(text) == text and self.several(text) == ids else json_text(ids)
