"""Wording faults, and keeping the work spent on a hopeless document small."""

import difflib
import json
import unicodedata
from collections.abc import Collection, Iterable
from itertools import islice

from railbase.errors import Fault, InvalidInput
from railbase.i18n import _

MAX_FAULTS = 1000
_QUOTED_LENGTH = 60
_LISTED_IDS = 8


def printable(text: str) -> str:
    """The text without what a database or a UTF-8 reply cannot hold."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\u0000")


def quote(value: object) -> str:
    """A user's value as a message shows it: short, and safe to store and send."""
    if isinstance(value, dict):
        return _("an object")
    if isinstance(value, list):
        return _("a list")
    if isinstance(value, str):
        short = value if len(value) <= _QUOTED_LENGTH else value[:_QUOTED_LENGTH] + "…"
        return printable(json.dumps(short, ensure_ascii=False))
    if isinstance(value, float):
        return f"{value:.12g}"
    return json.dumps(value) if value is None or isinstance(value, bool) else printable(str(value)[:_QUOTED_LENGTH])


def quote_some(ids: Collection[str]) -> str:
    """The first few of `ids`, and how many more there are."""
    shown = _(", ").join(map(quote, islice(ids, _LISTED_IDS)))
    more = len(ids) - _LISTED_IDS
    return _("{ids} and {count} more").format(ids=shown, count=f"{more:,}") if more > 0 else shown


def refuse(faults: Iterable[Fault], at: str = "") -> None:
    """Raise InvalidInput if there is any fault, with pointers under `at`. Faults past the cap are never computed."""
    found = list(islice(faults, MAX_FAULTS + 1))
    if len(found) > MAX_FAULTS:
        message = _("Only the first {count} faults are listed.").format(count=MAX_FAULTS)
        found[-1] = Fault(pointer="", code="too_many_faults", message=message)
    if found:
        raise InvalidInput(fault.model_copy(update={"pointer": at + fault.pointer}) for fault in found)


def did_you_mean(meant: str) -> str:
    """The sentence that follows a fault with a suggestion."""
    return _("Did you mean {name}?").format(name=quote(meant))


def _folded(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text[:_QUOTED_LENGTH]).casefold()))


class Suggester:
    """Finds what a misspelt key or id meant. Use one per document: it stops trying once its allowance is spent."""

    def __init__(self) -> None:
        self._characters_left = 300_000
        self._found: dict[tuple[str, str], str | None] = {}

    def closest(self, kind: str, text: str, known: Collection[str]) -> str | None:
        if (kind, text) not in self._found and len(known) <= self._characters_left:
            spelt = {_folded(name): name for name in known}
            self._characters_left -= len(known) + sum(map(len, spelt))
            cheap = self._characters_left >= 0
            close = difflib.get_close_matches(_folded(text), spelt, n=1) if cheap else []
            self._found[kind, text] = spelt[close[0]] if close else spelt.get(_folded(text))
        return self._found.get((kind, text))

    def unknown_id(self, pointer: str, kind: str, text: str, known: Collection[str]) -> Fault:
        """The fault of naming a `kind` of thing, such as "base", that is not among the `known` ids."""
        meant = self.closest(kind, text, known)
        message = _("There is no {kind} {id}.").format(kind=_(kind), id=quote(text))
        if meant is not None:
            message += " " + did_you_mean(meant)
        elif 0 < len(known) <= _LISTED_IDS:
            message += " " + _("Choose from {ids}.").format(ids=quote_some(known))
        return Fault(pointer=pointer, code="unknown_id", message=message, suggestion=meant)
