"""A report's words in one language, and the names and units of the instance that it is about."""

import re
import tomllib
from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from railbase.errors import Fault
from railbase.formats.spreadsheets.vocabulary import Language
from railbase.instance.schema import Instance
from railbase.reports.figures import amount

Unit = Literal["currency", "quantity", "time", "rate"]

# Control characters but the line feed, line separators, the marks that reorder text, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_NAMED = ("stages", "hubs", "bases", "sites", "roads")


def safe(text: str) -> str:
    """The text with what a terminal or a browser would act on spelt as a JSON escape. JSON stays the same JSON."""
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def shorten(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


@cache
def phrases(language: Language) -> dict[str, str]:
    return tomllib.loads(files(__package__).joinpath("words", f"{language}.toml").read_text(encoding="utf-8"))


class Wording:
    def __init__(self, instance: Instance, language: Language) -> None:
        self.instance, self.language = instance, language
        self._phrases = phrases(language)
        self._names = {table: {item.id: item.name for item in getattr(instance, table)} for table in _NAMED}
        self._uses = {table: Counter(names.values()) for table, names in self._names.items()}

    def __call__(self, key: str, **values: Any) -> str:
        """The phrase with its values filled in. For a `count` of 1 it is the one under `key_one`, if there is one."""
        singular = self._phrases.get(f"{key}_one") if values.get("count") == 1 else None
        return (singular or self._phrases[key]).format(**values)

    def name(self, table: str, id: str) -> str:
        """What a sentence calls it: its name if that tells it apart, or else its id."""
        name = self._names[table][id]
        return shorten(name if name and self._uses[table][name] == 1 else id, 60)

    def label(self, table: str, id: str) -> str:
        """What a table calls it: its id and its name."""
        name = self._names[table][id]
        return f"{id} ({name})" if name and name != id else id

    def series(self, items: Sequence[str], total: int = 0) -> str:
        """ "A, B and C", ending with how many more there are if `total` is above their number."""
        if total > len(items):
            items = [*items, self("more", count=total - len(items))]
        if len(items) < 2:
            return "".join(items)
        return self("and", first=self("comma").join(items[:-1]), last=items[-1])

    def titled(self, key: str, unit: Unit, **values: Any) -> str:
        """The phrase, with the unit after it if the instance names one."""
        what = self(key, **values)
        return self("in_unit", what=what, unit=self.unit(unit)) if self.unit(unit) else what

    def unit(self, kind: Unit) -> str:
        """The instance's label for a unit, or nothing."""
        if kind == "rate":
            quantity, time = self.unit("quantity"), self.unit("time")
            return f"{quantity}/{time}" if quantity and time else ""
        return shorten(getattr(self.instance.units, kind, None) or "", 30)

    def money(self, value: float | None) -> str:
        unit = self.unit("currency")
        return f"{amount(value)} {'× ' if unit[:1].isdigit() else ''}{unit}".rstrip()

    def warning(self, fault: Fault) -> tuple[str, str]:
        """The warning in this language and, if that is a translation of its kind only, the English with the detail."""
        known = self._phrases.get(f"warning_{fault.code}")
        return (known, fault.message) if known else (fault.message, "")
