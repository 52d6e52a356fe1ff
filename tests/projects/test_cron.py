from collections import Counter
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railbase_service.projects.cron import checked_cron, checked_zone, next_firing, start_of

# A day on which each zone's clocks go forward, and one on which they go back: by an hour, by half, and at midnight.
CHANGES = [
    ("Europe/Berlin", "2025-03-30"),
    ("Europe/Berlin", "2025-10-26"),
    ("Australia/Lord_Howe", "2025-10-05"),
    ("Australia/Lord_Howe", "2025-04-06"),
    ("America/Santiago", "2024-09-08"),
    ("America/Santiago", "2024-04-06"),
]


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def firings(cron, zone, start, end):
    found = []
    while (start := next_firing(cron, zone, start)) < end:
        found.append(start)
    return found


@pytest.mark.parametrize(
    ("cron", "zone", "after", "expected"),
    [
        ("30 6 * * MON", "Asia/Shanghai", "2030-01-01 00:00", "2030-01-06 22:30"),
        ("@monthly", "Asia/Kathmandu", "2030-01-01 00:00", "2030-01-31 18:15"),
        ("0 0 29 2 *", "UTC", "2029-01-01 00:00", "2032-02-29 00:00"),
        ("0 6 * * *", "UTC", "2030-01-01 06:00", "2030-01-02 06:00"),
        ("30 2 * * *", "Europe/Berlin", "2025-03-29 12:00", "2025-03-30 01:00"),  # 02:30 is jumped over
        ("30 2 * * *", "Europe/Berlin", "2025-10-25 12:00", "2025-10-26 00:30"),  # 02:30 comes twice
        ("30 2 * * *", "Europe/Berlin", "2025-10-26 00:30", "2025-10-27 01:30"),
        ("30 2 * * *", "Europe/Berlin", "2025-10-26 01:10", "2025-10-27 01:30"),  # fired late, at the second 02:10
    ],
)
def test_the_next_firing(cron, zone, after, expected):
    assert next_firing(cron, zone, utc(after)) == utc(expected)


@pytest.mark.parametrize(
    ("ranged", "listed"),
    [
        ("* MON-SUN", "* *"),
        ("* sat-sun", "* 6,0"),
        ("* 5-0,TUE", "* 5,6,0,2"),
        ("* MON-SUN/2", "* 1,3,5,0"),
        ("* FRI-MON", "* 5,6,0,1"),
        ("* 7-2", "* 0,1,2"),
        ("* SUN-SUN", "* 0"),
        ("NOV-FEB 1", "11,12,1,2 1"),
    ],
)
def test_a_range_may_run_over_the_end_of_the_week_or_year(ranged, listed):
    year = "UTC", utc("2030-01-01"), utc("2031-01-01")
    assert firings(checked_cron(f"0 6 * {ranged}"), *year) == firings(f"0 6 * {listed}", *year)


@pytest.mark.parametrize(("zone", "day"), CHANGES)
@pytest.mark.parametrize(
    ("cron", "daily"), [("15 2 * * *", 1), ("0 0 * * *", 1), ("45 1,23 * * *", 2), ("0 */2 * * *", 12)]
)
def test_a_change_of_the_clocks_neither_skips_nor_doubles_a_firing(zone, day, cron, daily):
    days = [date.fromisoformat(day) + timedelta(days=offset) for offset in (-1, 0, 1, 2)]
    found = firings(cron, zone, start_of(days[0], zone) - timedelta(seconds=1), start_of(days[-1], zone))
    assert Counter(moment.astimezone(ZoneInfo(zone)).date() for moment in found) == dict.fromkeys(days[:-1], daily)


@pytest.mark.parametrize(("zone", "day"), CHANGES)
@pytest.mark.parametrize("cron", ["*/30 * * * *", "0,30 0-23 * * *"])
def test_what_runs_every_hour_keeps_its_rhythm(zone, day, cron):
    start = utc(day) - timedelta(days=1)
    assert firings(cron, zone, start, start + timedelta(days=3)) == [
        start + timedelta(minutes=30 * count) for count in range(1, 144)
    ]


@pytest.mark.parametrize(
    ("day", "zone", "expected"),
    [
        ("2030-01-01", "Asia/Shanghai", "2029-12-31 16:00"),
        ("2024-09-08", "America/Santiago", "2024-09-08 04:00"),  # the day has no midnight
        ("2011-12-30", "Pacific/Apia", "2011-12-30 10:00"),  # there was no such day
    ],
)
def test_a_stage_starts_with_its_day_in_the_zone(day, zone, expected):
    assert start_of(date.fromisoformat(day), zone) == utc(expected)


def test_the_ends_of_the_calendar_do_not_overflow():
    assert start_of(date.min, "Asia/Tokyo") < datetime.now(UTC) < start_of(date.max, "America/Lima")


@pytest.mark.parametrize(
    ("cron", "says"),
    [
        ("", "has 0"),
        ("0 0 6 * * *", "has 6"),
        ("61 * * * *", "Bad minute"),
        ("0 0 30 2 *", "Bad day-of-month"),
        ("0 0 */31 * MON#2", "No date matches"),
    ],
)
def test_a_bad_cron_expression_is_named(cron, says):
    with pytest.raises(ValueError, match=says):
        checked_cron(cron)


@pytest.mark.parametrize(
    ("zone", "says"),
    [
        ("europe/berln", "Europe/Berlin"),
        ("Urumqi", "Asia/Urumqi"),
        ("Asia/Beijing", "Asia/Shanghai"),
        ("+08:00", "IANA"),
        ("localtime", "no time zone"),
        ("Asia", "no time zone"),
    ],
)
def test_a_bad_zone_is_named(zone, says):
    with pytest.raises(ValueError, match=says):
        checked_zone(zone)


_FIELD = st.lists(st.sampled_from([*"*/,-#L0125", "LW", "31", "MON", "FEB", "²"]), min_size=1, max_size=4).map("".join)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(_FIELD, st.integers(0, 4), st.sampled_from(CHANGES))
def test_any_expression_is_refused_or_fires_later(field, place, change):
    cron, accepted = " ".join([*["*"] * place, field, *["*"] * (4 - place)]), False
    with suppress(ValueError):
        accepted = checked_cron(cron) == cron
    assert not accepted or next_firing(cron, change[0], utc(change[1])) > utc(change[1])
