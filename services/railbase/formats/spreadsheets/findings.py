"""Faults and warnings with their places in the sheets."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from railbase.errors import Fault
from railbase.formats.spreadsheets.grid import Cell
from railbase.formats.spreadsheets.headings import sheet_name_of
from railbase.formats.spreadsheets.synonyms import SHEETS
from railbase.i18n import _
from railbase.parsing import quote
from railbase.parsing.faults import MAX_FAULTS, printable


class Finding(NamedTuple):
    place: Cell | None
    code: str
    message: str
    suggestion: str | None = None
    at: str = ""
    """The JSON pointer to what it is about, if the document has that."""


class Findings:
    """Faults refuse the file. Warnings name what was not used, or was used in a way that its author may not expect."""

    def __init__(self) -> None:
        self.faults: list[Finding] = []
        self.warnings: list[Finding] = []

    def refuse(self, place: Cell | None, code: str, message: str, suggestion: str | None = None, at: str = "") -> None:
        if len(self.faults) <= MAX_FAULTS:
            self.faults.append(Finding(place, code, message, suggestion, at))

    def warn(self, place: Cell | None, code: str, message: str, suggestion: str | None = None) -> None:
        if len(self.warnings) <= MAX_FAULTS:
            self.warnings.append(Finding(place, code, message, suggestion))

    def add(self, other: "Findings") -> None:
        self.faults += other.faults
        self.warnings += other.warnings


def in_sheet_order(findings: Iterable[Finding]) -> list[Fault]:
    """Each finding once, its message headed by its place. Those that have none come last."""
    ordered = sorted(findings, key=lambda found: (found.place is None, found.place.order if found.place else ()))
    faults = [
        Fault(
            pointer=at,
            code=code,
            message=_("{place}: {message}").format(place=place, message=message) if place else message,
            suggestion=suggestion and printable(suggestion),
            place=printable(place.address) if place else _sheet_for(at),
        )
        for place, code, message, suggestion, at in ordered
    ]
    return list({fault.message: fault for fault in faults}.values())


def _sheet_for(at: str) -> str | None:
    """Where something that the file lacks would go."""
    key = at.split("/")[1] if at else ""
    return sheet_name_of(key if key in SHEETS else "settings") if key else None


def sentences(*parts: str | None) -> str:
    """Joined by spaces, which Chinese does without."""
    return " ".join(filter(None, parts)).replace("。 ", "。").replace("？ ", "？")


def not_used(values: Iterable[object]) -> str:
    """The warning for cells that are left out, with the first few of them."""
    texts = ", ".join(map(quote, islice(values, 4)))
    return _('Not used: {texts}. To have it ignored without a warning, start it with "#".').format(texts=texts)


def did_you_mean(name: str | None) -> str | None:
    """The question, if there is a name to suggest."""
    return name and _("Did you mean {name}?").format(name=quote(name))
