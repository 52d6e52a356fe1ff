"""Numbers, dates and yes or no, as people type them. What could mean two things is refused, not guessed."""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction

from railbase.formats.spreadsheets.grid import Broken, Percent, Unreadable
from railbase.formats.spreadsheets.spelling import RAISED, plain
from railbase.formats.spreadsheets.synonyms import CANDIDATE, CROSSES, EXISTING, NO, TICKS, YES
from railbase.i18n import _
from railbase.parsing import quote

_LONGEST = 100
_DECORATION = re.compile(r"^'|[$€£¥₹°\u200b\ufeff]")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d{{1,3}})?", re.ASCII)


_BY_DECIMAL_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_NUMERIC_DATE = re.compile(r"(\d{1,4})\s*([-/.年])\s*(\d{1,2})\s*[-/.月]\s*(\d{1,4})日?")
_TIME_OF_DAY = re.compile(
    r"(?:[t ]|(?<=日))\s*(\d{1,2}):(\d\d)(?::(\d\d)(\.\d+)?)?(?: ?([ap])m)? ?(z|[+-]\d\d:?\d\d)?$"
)
_SHARE_SIGNS = {"%": Fraction(1, 100), "‰": Fraction(1, 1000), "‱": Fraction(1, 10_000)}
_OTHER_DATES = ("%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


def _readings(text: str) -> dict[str, Decimal]:
    """The number that the text is with each decimal mark that it can have."""
    if len(text) > 2 * _LONGEST or RAISED.search(text):
        return {}
    text = _DECORATION.sub("", plain(text)).replace("−", "-").replace("。", ".")
    text = (text[:-1] if text[-1:] in _SHARE_SIGNS else text).strip()
    return {
        mark: Decimal(re.sub(rf"[^\de+\-{mark}]", "", text).replace(mark, "."))
        for mark, pattern in _BY_DECIMAL_MARK.items()
        if len(text) <= _LONGEST and pattern.fullmatch(text)
    }


def looks_numeric(value: object) -> bool:
    """A number, or text that can be read as one."""
    return isinstance(value, int | float) or (isinstance(value, str) and bool(_readings(value)))


def looks_typed(value: object) -> bool:
    """A number or a date, as against free text."""
    return looks_numeric(value) or bool(_dates(value))


def decimal_marks(values: Iterable[object]) -> set[str]:
    """The marks that these values show beyond doubt, as 0,5 and 1,234.5 do and 1,234 does not."""
    texts = {value for value in values if isinstance(value, str)}
    return {mark for readings in map(_readings, texts) if len(readings) == 1 for mark in readings}


def is_percentage(value: object) -> bool:
    """Whether the cell itself shows a percent or per mille sign."""
    return isinstance(value, Percent) or (isinstance(value, str) and plain(value)[-1:] in _SHARE_SIGNS)


def read_number(value: object, mark: str | None, *, small: bool = False, factor: Fraction | int = 1) -> float:
    """`mark` is the sheet's decimal mark, if it is known. A `small` number is below 1,000, so has no thousands.

    `factor` converts the column's unit. It does not apply to a cell with a percent sign of its own.
    """
    if isinstance(value, Broken):
        raise Unreadable(value.reason, "invalid_value")
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = Decimal(repr(value))
    elif isinstance(value, str) and (readings := _readings(value)):
        choices = sorted(set(readings.values()), key=abs)
        if len(choices) > 1 and not small and mark is None:
            message = _(
                "{text} could be {one} or {other}. Write it without a thousands separator, or with one more decimal."
            )
            raise Unreadable(message.format(text=quote(value), one=choices[0], other=choices[1]), "ambiguous")
        number = choices[0] if len(choices) == 1 or small else readings[mark or "."]
    elif isinstance(value, str) and RAISED.search(value):
        message = _(
            "Must be a number, not {text}. Write a power in full, and move a footnote mark to a column of notes."
        )
        raise Unreadable(message.format(text=quote(value)))
    else:
        message = (
            _("Must be a number, not the date {text}.")
            if isinstance(value, date)
            else _("Must be a number, not {text}.")
        )
        raise Unreadable(message.format(text=quote(value)))
    if is_percentage(value):
        factor = _SHARE_SIGNS[plain(value)[-1]] if isinstance(value, str) else 1
    return float(number if factor == 1 else number * factor.numerator / factor.denominator)


def flag_words(values: Iterable[object]) -> dict[str, bool]:
    """What each word or mark means in a column of these values. A cross can mean either, so the others decide."""
    words = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
    used = {plain(str(value)) for value in values}
    if not used.isdisjoint(TICKS):
        return words | dict.fromkeys(("x", *CROSSES), False)
    return words | ({"x": True} if used.isdisjoint(YES) else {})


STATUS_WORDS = dict.fromkeys(EXISTING, True) | dict.fromkeys(CANDIDATE, False)


def read_flag(value: object, words: dict[str, bool]) -> bool:
    """`words` are the `flag_words` of its column."""
    if isinstance(value, Broken):
        raise Unreadable(value.reason, "invalid_value")
    word = plain(str(value))
    if word in words:
        return words[word]
    if word in ("x", *CROSSES):
        raise Unreadable(_("{text} could mean yes or no here. Write which.").format(text=quote(value)), "ambiguous")
    raise Unreadable(_("Must be yes or no, not {text}.").format(text=quote(value)))


def _dates(value: object) -> dict[str, date]:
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


def date_orders(values: Iterable[object]) -> set[str]:
    """Whether these dates show beyond doubt that the day comes first, or the month, as 25/12/2030 does."""
    return {order for dates in map(_dates, values) if len(dates) == 1 for order in dates} & {"day first", "month first"}


def read_date(value: object, orders: set[str]) -> str:
    """In ISO form. `orders` are the `date_orders` of its table."""
    dates = _dates(value)
    if not dates:
        message = _("Must be a date such as 2030-03-01, not {text}.").format(text=quote(value))
        raise Unreadable(value.reason if isinstance(value, Broken) else message)
    choices = sorted(set(dates.values()))
    if len(choices) > 1 and len(orders) != 1:
        message = _("{text} could be {one} or {other}. Write the year first.")
        raise Unreadable(message.format(text=quote(value), one=choices[0], other=choices[1]), "ambiguous")
    return (choices[0] if len(choices) == 1 else dates[next(iter(orders))]).isoformat()


def read_moment(value: object, orders: set[str]) -> str:
    """A date with its time of day, if it has one, in ISO form."""
    day = read_date(value, orders)
    clock = _TIME_OF_DAY.search(plain(str(value))[:_LONGEST])
    if not clock:
        return day
    hour = int(clock[1]) % 12 + 12 * (clock[5] == "p") if clock[5] else int(clock[1])
    try:
        moment = time(hour, int(clock[2]), int(clock[3] or 0), int((clock[4] or ".")[1:7].ljust(6, "0")))
    except ValueError:
        raise Unreadable(_("{text} has no valid time of day.").format(text=quote(value))) from None
    return f"{day}T{moment.isoformat()}{(clock[6] or '').upper()}"
