"""Messages that were stored in one language, such as a result's warnings, worded again in the reader's.

A stored message is plain text. It is matched against the catalogue's entries, and the values of its fields move into
the same entry's other wording.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from string import Formatter

from railbase.i18n import Language, _, current_language, translations

_FULL_STOPS = (".", "。", "?", "？")
_FEWEST_LETTERS = 5  # an entry with less fixed text than this would match other messages by chance
_LONGEST_MESSAGE = 2_000

# How the spreadsheet reader says where a fault is, in order. It starts with a sheet or a file.
_PLACE_STARTS = ("Sheet {name}", "File {name}")
_PLACE_PARTS = (*_PLACE_STARTS, "{place}, row {row}", "{place}, column {column}", "{place} ({name})")
_PLACED = "{place}: {message}"
_PLACE_FIELDS = {
    "place": "",
    "name": r'(?P<name>"(?:[^"\\]|\\.)*"…?)',
    "row": r"(?P<row>\d+)",
    "column": "(?P<column>[A-Z]+)",
}


@dataclass(frozen=True)
class _Entry:
    """A sentence of the catalogue, or several. In the other language, `fields` stand between its `fixed` texts."""

    fixed: tuple[str, ...]
    fields: tuple[str, ...]
    wording: str

    def reworded_start(self, message: str) -> tuple[str, str] | None:
        """If the message starts with this entry: that part reworded, and the rest."""
        if not message.startswith(self.fixed[0]):
            return None
        rest, values = message[len(self.fixed[0]) :], {}
        for field, after in zip(self.fields, self.fixed[1:], strict=True):
            end = _find(after, rest)
            if end < 0:
                return None
            values[field], rest = rest[:end], rest[end + len(after) :]
        parts = Formatter().parse(self.wording)
        return "".join(text + values.get(field or "", "") for text, field, *_style in parts), rest.lstrip()


def reword(message: str) -> str:
    """The message in the current language, or as it is unless each of its sentences is in the catalogue."""
    if len(message) > _LONGEST_MESSAGE:
        return message
    language = current_language()
    place, rest = _reworded_place(message, language)
    parts = []
    while rest:
        found = next(filter(None, (entry.reworded_start(rest) for entry in _entries(language))), None)
        if found is None:
            return message
        parts.append(found[0])
        rest = found[1]
    reworded = (" " if language == "en" else "").join(parts)
    return _(_PLACED).format(place=place, message=reworded) if place else reworded


def _reworded_place(message: str, language: Language) -> tuple[str, str]:
    """The sheet and cell that head a message, if any do, and the rest of it."""
    stored = translations("en" if language == "zh" else "zh").gettext
    place, rest = "", message
    for part in _PLACE_PARTS:
        pieces = Formatter().parse(stored(part))
        pattern = "".join(re.escape(text) + _PLACE_FIELDS[field or "place"] for text, field, *_style in pieces)
        if (place or part in _PLACE_STARTS) and (found := re.match(pattern, rest)):
            place, rest = _(part).format(place=place, **found.groupdict()), rest[found.end() :]
    colon = stored(_PLACED).format(place="", message="")
    return (place, rest.removeprefix(colon)) if place and rest.startswith(colon) else ("", message)


def _find(fixed: str, text: str) -> int:
    """Where `fixed` first stands, or -1. A decimal point, or one inside a file's name, is no full stop."""
    at = text.find(fixed)
    while at >= 0 and fixed.endswith(".") and text[at + len(fixed) : at + len(fixed) + 1].strip():
        at = text.find(fixed, at + 1)
    return at


@cache
def _entries(language: Language) -> list[_Entry]:
    """The entries that lead into `language`, those with most fixed text first."""
    pairs = _pairs() if language == "zh" else ((chinese, english) for english, chinese in _pairs())
    entries = [_entry(stored, wording) for stored, wording in pairs if stored.endswith(_FULL_STOPS)]
    telling = [entry for entry in entries if len("".join(entry.fixed).encode()) >= _FEWEST_LETTERS]
    return sorted(telling, key=lambda entry: -len("".join(entry.fixed)))


def _entry(stored: str, wording: str) -> _Entry:
    fixed, fields = [""], []
    for text, field, *_style in Formatter().parse(stored):
        fixed[-1] += text
        if field is not None:
            fields.append(field)
            fixed.append("")
    return _Entry(tuple(fixed), tuple(fields), wording)


def _pairs() -> Iterator[tuple[str, str]]:
    """Each English message with its Chinese. A plural comes before its singular, as Chinese has one form for both."""
    from babel.messages.pofile import read_po

    with files(__package__).joinpath("zh.po").open("rb") as source:
        catalogue = read_po(source)
    for message in catalogue:
        if message.id and message.string and not message.fuzzy:
            chinese = message.string if isinstance(message.string, str) else message.string[0]
            for english in [message.id] if isinstance(message.id, str) else reversed(message.id):
                yield english, chinese
