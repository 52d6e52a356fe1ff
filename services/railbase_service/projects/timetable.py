"""When a cron expression or a stage's date falls due in a time zone. Every moment returned is in UTC."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from difflib import get_close_matches
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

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
_FORM = 'Give minute, hour, day of month, month and day of week, as in "30 6 * * MON"'
# Dates beyond these overflow when they are moved between zones.
_FIRST_DAY, _LAST_DAY = date(2, 1, 1), date(9998, 12, 31)


def _fields(cron: str) -> list[str]:
    return _SHORTHANDS.get(cron.strip().lower(), cron).split()


def checked_cron(cron: str) -> str:
    fields = _fields(cron)
    if len(fields) != 5:
        raise ValueError(f"A cron expression has 5 fields, and {quote(cron)} has {len(fields)}. {_FORM}")
    try:
        comes = next(CronSim(" ".join(fields), datetime.now(UTC)), None) is not None
    except CronSimError as error:
        raise ValueError(f"{error} in {quote(cron)}. {_FORM}") from None
    if not comes:
        raise ValueError(f"No date matches {quote(cron)}")
    return cron


@cache
def _zones() -> list[str]:
    return sorted(available_timezones() - {"localtime"})  # that one differs from machine to machine


def checked_zone(name: str) -> str:
    if name in _zones():
        return name
    # Only a near miss is offered: the closest name to a city without a zone may lie hours away.
    spellings = {spelling.lower(): zone for zone in _zones() for spelling in (zone.rpartition("/")[2], zone)}
    near = get_close_matches(name.lower(), spellings, 1, 0.9)
    example = spellings[near[0]] if near else "Asia/Shanghai"
    raise ValueError(f"There is no time zone {quote(name)}. Give an IANA name, such as {quote(example)}")


def next_firing(cron: str, timezone: str, after: datetime) -> datetime | None:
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
    return _first_showing(datetime.combine(min(max(day, _FIRST_DAY), _LAST_DAY), time()), ZoneInfo(timezone))


def _first_showing(reading: datetime, zone: ZoneInfo) -> datetime:
    """When the zone's clocks first show this, or else jump over it."""
    while True:
        moment = reading.replace(tzinfo=zone, fold=0).astimezone(UTC)
        if moment.astimezone(zone).replace(tzinfo=None) == reading:
            return moment
        reading += timedelta(minutes=1)
