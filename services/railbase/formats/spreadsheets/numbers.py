"""Numbers, dates and yes or no, as people type them. What could mean two things is refused, not guessed."""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from railbase.formats.spreadsheets.grid import Broken, Percent, Unreadable
from railbase.formats.spreadsheets.vocabulary import NO, YES, plain
from railbase.parsing import quote

_LONGEST = 100
_DECORATION = re.compile(r"^'|[$€£¥°\u200b\ufeff]")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d{{1,3}})?", re.ASCII)


_BY_DECIMAL_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_NUMERIC_DATE = re.compile(r"(\d{1,4})\s*([-/.年])\s*(\d{1,2})\s*[-/.月]\s*(\d{1,4})日?")
_TIME_OF_DAY = re.compile(r"[t ]\s*\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?$")
_OTHER_DATES = ("%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


def _readings(text: str) -> dict[str, Decimal]:
    """The number that the text is with each decimal mark that it can have."""
    text = _DECORATION.sub("", plain(text)).replace("−", "-").replace("。", ".").removesuffix("%").strip()
    return {
        mark: Decimal(re.sub(rf"[^\de+\-{mark}]", "", text).replace(mark, "."))
        for mark, pattern in _BY_DECIMAL_MARK.items()
        if len(text) <= _LONGEST and pattern.fullmatch(text)
    }


def looks_numeric(value: Any) -> bool:
    return isinstance(value, int | float) or (isinstance(value, str) and bool(_readings(value)))


def looks_typed(value: Any) -> bool:
    """A number or a date, as against free text."""
    return looks_numeric(value) or bool(_dates(value))


def decimal_marks(values: Iterable[Any]) -> set[str]:
    """The marks that these values show beyond doubt, as 0,5 and 1,234.5 do and 1,234 does not."""
    texts = {value for value in values if isinstance(value, str)}
    return {mark for readings in map(_readings, texts) if len(readings) == 1 for mark in readings}


def is_percentage(value: Any) -> bool:
    return isinstance(value, Percent) or (isinstance(value, str) and plain(value).endswith("%"))


def read_number(value: Any, mark: str | None, *, small: bool = False, hundredths: bool = False) -> float:
    """`mark` is the sheet's decimal mark, if it is known. A `small` number is below 1,000, so has no thousands."""
    if isinstance(value, Broken):
        raise Unreadable(value.reason, "invalid_value")
    if isinstance(value, Percent):
        return float(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = Decimal(repr(value))
    elif isinstance(value, str) and (readings := _readings(value)):
        choices = sorted(set(readings.values()), key=abs)
        if len(choices) > 1 and not small and mark is None:
            raise Unreadable(
                f"{quote(value)} could be {choices[0]} or {choices[1]}. Write it without a thousands separator, "
                "or with one more decimal.",
                "ambiguous",
            )
        number = choices[0] if len(choices) == 1 or small else readings[mark or "."]
    else:
        raise Unreadable(f"Must be a number, not {'the date ' if isinstance(value, date) else ''}{quote(value)}.")
    return float(number.scaleb(-2) if hundredths or is_percentage(value) else number)


def read_flag(value: Any) -> bool:
    word = plain(str(value))
    if word not in YES and word not in NO:
        raise Unreadable(value.reason if isinstance(value, Broken) else f"Must be yes or no, not {quote(value)}.")
    return word in YES


def _dates(value: Any) -> dict[str, date]:
    """The date that the text is in each order of day, month and year that it can have."""
    text = _TIME_OF_DAY.sub("", plain(str(value))[:_LONGEST])
    found = {}
    if parts := _NUMERIC_DATE.fullmatch(text):
        first, second, third = (int(parts[index]) for index in (1, 3, 4))
        orders = {"year first": (first, second, third)} if len(parts[1]) == 4 else {}
        if len(parts[4]) == 4:
            orders["day first"] = (third, second, first)
            if parts[2] != ".":
                orders["month first"] = (third, first, second)
        for order, numbers in orders.items():
            with contextlib.suppress(ValueError):
                found[order] = date(*numbers)
    elif 8 <= len(text) <= 20 and text[-2:].isdigit():
        for layout in _OTHER_DATES:
            with contextlib.suppress(ValueError):
                found["named"] = datetime.strptime(" ".join(re.split(r"[-,.\s]+", text)), layout).date()
    return found


def date_orders(values: Iterable[Any]) -> set[str]:
    """Whether these dates show beyond doubt that the day comes first, or the month, as 25/12/2030 does."""
    return {order for dates in map(_dates, values) if len(dates) == 1 for order in dates} & {"day first", "month first"}


def read_date(value: Any, orders: set[str]) -> str:
    dates = _dates(value)
    if not dates:
        raise Unreadable(f"Must be a date such as 2030-03-01, not {quote(getattr(value, 'reason', value))}.")
    choices = sorted(set(dates.values()))
    if len(choices) > 1 and len(orders) != 1:
        raise Unreadable(f"{quote(value)} could be {choices[0]} or {choices[1]}. Write the year first.", "ambiguous")
    return (choices[0] if len(choices) == 1 else dates[next(iter(orders))]).isoformat()
