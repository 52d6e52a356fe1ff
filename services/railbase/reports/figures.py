"""Numbers as a reader wants them. Rounding never turns a small risk into none, or a gap into a smaller one."""

import math
from collections.abc import Callable, Iterable

UNKNOWN = "-"
_DIGITS = 4
_MOST_DECIMALS = 9
_NOISE = 1e-9  # a smaller share of a column's largest figure is floating-point error


def _decimals(size: float, digits: int = _DIGITS) -> int:
    return max(0, digits - 1 - math.floor(math.log10(size))) if size else 0


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float | None, digits: int = _DIGITS) -> str:
    """To the unit, or to `digits` significant digits where that shows more."""
    if value is None:
        return UNKNOWN
    decimals = _decimals(abs(value), digits)
    return f"{value:.{digits}g}" if decimals > _MOST_DECIMALS else _trimmed(f"{value + 0.0:,.{decimals}f}")


def column(values: Iterable[float]) -> Callable[[float], str]:
    """Writes numbers to the decimal place that suits the largest of `values`. One too small for that gets one digit."""
    largest = max(map(abs, values), default=0.0)
    decimals = _decimals(largest, _DIGITS - 1)

    def write(value: float) -> str:
        if abs(value) <= _NOISE * largest:
            return "0"
        if decimals > _MOST_DECIMALS:
            return amount(value)
        return f"{value:,.{decimals}f}" if round(value, decimals) else amount(value, 1)

    return write


def percent(share: float | None, decimals: int = 1) -> str:
    """A share that is not quite none or all never reads as 0% or 100%."""
    if share is None:
        return UNKNOWN
    step, share = 10.0**-decimals, round(share, 12)  # closer than this to 0 or 1 is floating-point error
    if 0 < 100 * abs(share) < step:
        return f"<{step:.{decimals}f}%" if share > 0 else f">-{step:.{decimals}f}%"
    if 100 - step < 100 * share < 100:
        return f">{100 - step:.{decimals}f}%"
    return _trimmed(f"{100 * share + 0.0:,.{decimals}f}") + "%"


def percent_up(share: float | None) -> str:
    """A gap or a bound, rounded up to two significant digits, or to a thousandth of a percent."""
    if share is None:
        return UNKNOWN
    decimals = min(_decimals(abs(100 * share), 2), 3)
    return _trimmed(f"{math.ceil(round(100 * share * 10**decimals, 6)) / 10**decimals:,.{decimals}f}") + "%"


def signed_percent(share: float) -> str:
    """A change, with a plus sign where it is a rise large enough to show."""
    text = percent(share)
    return f"+{text}" if share > 0 and text[0].isdigit() and text != "0%" else text


def signed(write: Callable[[float], str]) -> Callable[[float], str]:
    """Writes as `write` does, with a plus sign before a rise."""
    return lambda value: f"+{write(value)}" if value > 0 and write(value) != write(0) else write(value)
