"""The names and units of an instance as a reader sees them, and lists and sentences in the current language."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import reduce
from typing import Literal, get_args

from railbase.i18n import Language, _, ngettext, pgettext, speaking
from railbase.instance.schema import Instance
from railbase.parsing import Suggester, refuse
from railbase.reports.figures import amount, percent
from railbase.result import Costs

Unit = Literal["currency", "quantity", "time", "rate"]

# Control characters but the line feed, line separators, the marks that reorder text, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_DAYS_IN = {
    name: days
    for days, names in {
        1 / 24: "hour hours h 小时",
        1.0: "day days d 天 日",
        7.0: "week weeks wk 周 星期",
        365.25 / 12: "month months mo 月 个月",
        365.25 / 4: "quarter quarters 季 季度",
        365.25: "year years yr 年",
    }.items()
    for name in names.split()
}
_NAMED = ("stages", "hubs", "bases", "sites", "junctions", "roads", "materials", "conditions")


def in_language(language: Language) -> AbstractContextManager[None]:
    """A block that speaks `language`. One that the catalogue lacks raises `InvalidInput`."""
    if language not in get_args(Language):
        refuse([Suggester().unknown_id("/language", "language", str(language), get_args(Language))])
    return speaking(language)


def safe(text: str) -> str:
    """The text with what a terminal or a browser would act on spelt as a JSON escape. JSON stays the same JSON."""
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def shorten(text: str, most: int) -> str:
    """The text on one line of at most `most` characters."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def sentences(*parts: str) -> str:
    """The sentences that are not empty, one after the other. Chinese puts no space between them."""
    return _joined(pgettext("two sentences", "{first} {second}"), [part for part in parts if part])


def commas(items: Sequence[str]) -> str:
    """The items as "A, B, C"."""
    return _joined(pgettext("two items of a list", "{first}, {second}"), items)


def semicolons(clauses: Sequence[str]) -> str:
    """The clauses as "A; B; C"."""
    return _joined(pgettext("two clauses", "{first}; {second}"), clauses)


def _joined(pair: str, items: Sequence[str]) -> str:
    return reduce(lambda first, second: pair.format(first=first, second=second), items) if items else ""


def cost_names() -> dict[str, str]:
    """A short name for each kind of cost, in the order in which tables show them."""
    return {
        "build": pgettext("cost", "Build"),
        "operating": pgettext("cost", "Operating"),
        "purchase": pgettext("cost", "Purchase"),
        "transport": pgettext("cost", "Transport"),
        "holding": pgettext("cost", "Holding"),
        "overstock": pgettext("cost", "Overstock"),
        "shortage": pgettext("cost", "Shortage"),
    }


def cost_kinds(costs: Iterable[Costs]) -> dict[str, str]:
    """The names of the kinds of cost to show: the four that every plan has, and the others where these have them."""
    used = {kind for parts in costs for kind, cost in parts if cost} | {"build", "operating", "transport", "shortage"}
    return {kind: name for kind, name in cost_names().items() if kind in used}


class Wording:
    """Speaks of one instance by its own names and units."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._names = {table: {item.id: item.name for item in getattr(instance, table)} for table in _NAMED}
        self._uses = {table: Counter(names.values()) for table, names in self._names.items()}

    def name(self, table: str, id: str) -> str:
        """What a sentence calls it: its name if that tells it apart, or else its id."""
        name = self.own_name(table, id)
        return shorten(name if name and self._uses[table][name] == 1 else id, 60)

    def own_name(self, table: str, id: str) -> str | None:
        """The name that the user gave it, if any."""
        return self._names[table].get(id)

    def label(self, table: str, id: str) -> str:
        """What a table calls it: its id and its name."""
        name = self.own_name(table, id)
        return f"{id} ({name})" if name and name != id else id

    def series(self, items: Sequence[str], total: int = 0) -> str:
        """The items as "A, B and C", ending with how many more there are if `total` is above their number."""
        if total > len(items):
            items = [*items, _("{count:,} more").format(count=total - len(items))]
        if len(items) < 2:
            return "".join(items)
        return pgettext("the end of a list", "{first} and {last}").format(first=commas(items[:-1]), last=items[-1])

    def names(self, table: str, ids: Sequence[str], most: int = 10) -> str:
        """A series of the first `most` of these by name."""
        return self.series([self.name(table, id) for id in ids[:most]], len(ids))

    def with_unit(self, text: str, kind: Unit) -> str:
        """A heading, with the unit after it if the instance names one."""
        unit = self.unit(kind)
        return pgettext("a heading and its unit", "{text} ({unit})").format(text=text, unit=unit) if unit else text

    def unit(self, kind: Unit) -> str:
        """The instance's label for a unit, or nothing."""
        if kind == "rate":
            quantity, time = self.unit("quantity"), self.unit("time")
            return f"{quantity}/{time}" if quantity and time else ""
        return shorten(getattr(self.instance.units, kind, None) or "", 30)

    def quantity(self, value: float | None, kind: Unit = "quantity") -> str:
        """The figure and its unit. A unit such as "10k t" is set off by a multiplication sign."""
        unit = self.unit(kind)
        return f"{amount(value)} {'× ' if unit[:1].isdigit() else ''}{unit}".rstrip()

    def money(self, value: float | None) -> str:
        """The figure and the instance's currency."""
        return self.quantity(value, "currency")

    def of_material(self, quantity: float, material: str | None) -> str:
        """A quantity, and what it is of if the instance has materials."""
        text = self.quantity(quantity)
        if material is None:
            return text
        return _("{quantity} of {material}").format(quantity=text, material=self.name("materials", material))

    def days(self, time: float) -> float | None:
        """So many time units in days, where the instance says how long its time unit is."""
        history = self.instance.history
        days = (history and history.days_per_time_unit) or _DAYS_IN.get(self.unit("time").casefold())
        return None if days is None else time * days

    def time(self, time: float) -> str:
        """So many time units: in days where their length is known."""
        days = self.days(time)
        if days is not None:
            text = amount(days, 2)
            return ngettext("{count} day", "{count} days", 1 if text == "1" else 2).format(count=text)
        if self.unit("time"):
            return self.quantity(time, "time")
        return ngettext("{count} time unit", "{count} time units", 1 if time == 1 else 2).format(count=amount(time, 3))

    def discounting(self) -> str:
        """A sentence on the discount rate, or nothing if there is none."""
        discount = self.instance.discount
        if not discount or not discount.rate:
            return ""
        sentence = _("Costs are present values, discounted by {rate} for every {time}.")
        return sentence.format(rate=percent(discount.rate, 2), time=self.time(discount.per))
