"""Failure probabilities, closure durations and seasons from a log of closures."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from railbase.instance.schema import Closure, Condition, History, Instance, Road
from railbase.parsing.fields import without_zone

OTHER_MONTHS = "other months"
"""The id of the condition for the months that no season names."""

Interval = tuple[datetime, datetime]
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class RoadRecord:
    """What the log says of one road."""

    reports: int
    closures: list[Interval]
    """Within the history, overlapping reports merged, in order."""
    probability: float
    """The share of the history in which it was closed."""

    @property
    def days(self) -> list[float]:
        return [(end - start) / _DAY for start, end in self.closures]


def with_history(instance: Instance) -> Instance:
    """The instance with its `closures` turned into probabilities, durations and conditions. Itself, if it has none."""
    return instance.remembered(_filled_in) if instance.history and instance.closures else instance


def road_records(instance: Instance) -> dict[str, RoadRecord]:
    """The record of each road that was closed at some time within the history."""
    if instance.history is None:
        return {}
    first, last = period(instance.history)
    reports: dict[str, list[Interval]] = {}
    for closure in instance.closures:
        if interval := within(closure, instance.history):
            reports.setdefault(closure.road, []).append(interval)
    records = {}
    for road, intervals in reports.items():
        closures = _merged(intervals)
        closed = sum((end - start for start, end in closures), timedelta())
        records[road] = RoadRecord(len(intervals), closures, closed / (last - first))
    return records


def period(history: History) -> Interval:
    """The first moment of the history, and the first after it."""
    return datetime.combine(history.from_, time()), datetime.combine(history.to, time())


def within(closure: Closure, history: History) -> Interval | None:
    """The part of a report that lies within the history, if any."""
    if closure.end is None:
        return None
    first, last = period(history)
    start, end = max(without_zone(closure.start), first), min(without_zone(closure.end), last)
    return (start, end) if start < end else None


def _merged(intervals: list[Interval]) -> list[Interval]:
    merged: list[Interval] = []
    for start, end in sorted(intervals):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _filled_in(instance: Instance) -> Instance:
    history, records = instance.history, road_records(instance)
    assert history is not None

    def filled(road: Road) -> Road:
        record, unit = records[road.id], history.days_per_time_unit
        derived = [days / unit for days in record.days] if unit else None
        return road.model_copy(
            update={
                "failure_probability": road.failure_probability if road.states_probability else record.probability,
                "closure_duration": road.closure_duration or derived,
            }
        )

    roads = [filled(road) if road.id in records else road for road in instance.roads]
    unstated = {
        road.id: records[road.id] for road in instance.roads if road.id in records and not road.states_probability
    }
    conditions = _seasons(history, unstated) if history.seasons else instance.conditions
    return instance.varied(roads=roads, conditions=conditions, closures=[], history=None)


def _seasons(history: History, records: dict[str, RoadRecord]) -> list[Condition]:
    """A condition for each season that the history covers."""
    named = {month for months in history.seasons.values() for month in months}
    seasons = {season: set(months) for season, months in history.seasons.items()}
    seasons[OTHER_MONTHS] = seasons.get(OTHER_MONTHS, set()) | set(range(1, 13)) - named
    observed = days_by_month([period(history)])
    closed = {road: days_by_month(record.closures) for road, record in records.items()}
    conditions = []
    for season, months in seasons.items():
        if days := sum(observed[month] for month in months):
            roads = {
                road: min(1.0, sum(by_month[month] for month in months) / days) for road, by_month in closed.items()
            }
            conditions.append(Condition(id=season, probability=days / sum(observed.values()), roads=roads))
    return conditions


def days_by_month(intervals: Iterable[Interval]) -> dict[int, float]:
    """The days of `intervals` that fall in each month of the year, 1 to 12."""
    days = dict.fromkeys(range(1, 13), 0.0)
    for start, end in intervals:
        while start < end:
            last_month = (start.year, start.month) == (end.year, end.month)
            stop = end if last_month else datetime(start.year + start.month // 12, start.month % 12 + 1, 1)
            days[start.month] += (stop - start) / _DAY
            start = stop
    return days
