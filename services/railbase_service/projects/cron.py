"""When a cron expression or a stage's date falls due in a time zone. Every moment returned is in UTC."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from difflib import get_close_matches
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

from railbase.i18n import _
from railbase.parsing import quote

_SHORTHANDS = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}
_DAYS = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_RANGE = re.compile(r"(?P<first>[A-Z]{3}|[0-9]{1,2})-(?P<last>[A-Z]{3}|[0-9]{1,2})(?:/(?P<step>[1-9][0-9]?))?")
# Dates beyond these overflow when they are moved between zones.
_FIRST_DAY, _LAST_DAY = date(2, 1, 1), date(9998, 12, 31)


def _fields(cron: str) -> list[str]:
    fields = _SHORTHANDS.get(cron.strip().lower(), cron).upper().split()
    if len(fields) == 5:
        fields[3] = ",".join(_unwrapped(term, _MONTHS, range(1, 13)) for term in fields[3].split(","))
        fields[4] = ",".join(_unwrapped(term, _DAYS, range(8)) for term in fields[4].split(","))
    return fields


def _unwrapped(term: str, names: tuple[str, ...], numbers: range) -> str:
    """A range that runs over the end of the week or year, as MON-SUN and NOV-FEB do, as a list that cronsim reads."""
    values = dict(zip(names, numbers, strict=False)) | {f"{n:0{width}}": n for n in numbers for width in (1, 2)}
    found = _RANGE.fullmatch(term)
    if found is None or not {found["first"], found["last"]} <= values.keys():
        return term
    first, last = values[found["first"]], values[found["last"]]
    if first <= last:
        return term
    steps = range(first, last + len(names) + 1, int(found["step"] or 1))
    return ",".join(str((step - numbers.start) % len(names) + numbers.start) for step in steps)


def checked_cron(cron: str) -> str:
    """The expression, or ValueError if it is malformed or never falls due."""
    fields = _fields(cron)
    form = _('Give minute, hour, day of month, month and day of week, as in "30 6 * * MON"')
    if len(fields) != 5:
        message = _("A cron expression has 5 fields, and {cron} has {count}. {form}")
        raise ValueError(message.format(cron=quote(cron), count=len(fields), form=form))
    try:
        comes = next(CronSim(" ".join(fields), datetime.now(UTC)), None) is not None
    except CronSimError as error:
        raise ValueError(_("{fault} in {cron}. {form}").format(fault=error, cron=quote(cron), form=form)) from None
    if not comes:
        raise ValueError(_("No date matches {cron}").format(cron=quote(cron)))
    return cron


@cache
def _zones() -> list[str]:
    return sorted(available_timezones() - {"localtime"})  # that one differs from machine to machine


def checked_zone(name: str) -> str:
    """The IANA name, or ValueError."""
    if name in _zones():
        return name
    # Only a near miss is offered: the closest name to a city without a zone may lie hours away.
    spellings = {spelling.lower(): zone for zone in _zones() for spelling in (zone.rpartition("/")[2], zone)}
    near = get_close_matches(name.lower(), spellings, 1, 0.9)
    example = spellings[near[0]] if near else "Asia/Shanghai"
    message = _("There is no time zone {zone}. Give an IANA name, such as {example}")
    raise ValueError(message.format(zone=quote(name), example=quote(example)))


def next_firing(cron: str, timezone: str, after: datetime) -> datetime | None:
    """The first time after `after` that a checked expression falls due."""
    return next((moment for moment in _firings(_fields(cron), ZoneInfo(timezone), after) if moment > after), None)


def _firings(fields: list[str], zone: ZoneInfo, start: datetime) -> Iterator[datetime]:
    local = start.astimezone(zone)
    by_the_clock = CronSim(" ".join(fields), local.replace(tzinfo=None))
    if len(by_the_clock.hours) < 24:
        # Left to itself, cronsim skips and doubles such times as "0 */2 * * *" when the clocks change.
        return (_first_showing(reading, zone) for reading in by_the_clock)
    # What runs every hour keeps its rhythm, also through the hour that the clocks repeat.
    return (moment.astimezone(UTC) for moment in CronSim(" ".join([fields[0], "*", *fields[2:]]), local))


def start_of(day: date, timezone: str) -> datetime:
    """When the day starts in the zone."""
    return _first_showing(datetime.combine(min(max(day, _FIRST_DAY), _LAST_DAY), time()), ZoneInfo(timezone))


def _first_showing(reading: datetime, zone: ZoneInfo) -> datetime:
    """When the zone's clocks first show this, or else jump over it."""
    while True:
        moment = reading.replace(tzinfo=zone, fold=0).astimezone(UTC)
        if moment.astimezone(zone).replace(tzinfo=None) == reading:
            return moment
        reading += timedelta(minutes=1)
