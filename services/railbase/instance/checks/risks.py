"""Whether scenarios, conditions and the history of closures make sense."""

import math
from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.plain import Plain, entries, ids_in, ids_of, moment_in, number_in, object_in
from railbase.parsing import quote

# Three times 0.33 is rounding; further from 1 than that, an entry is missing or mistyped.
ROUNDING = 0.01 + 1e-9


def risk_faults(data: Plain) -> Iterator[Fault]:
    """The faults of scenarios, conditions and the log of closures."""
    yield from _probabilities(data, "scenarios", _("The scenarios' probabilities add up to {total}, not 1."))
    yield from _probabilities(data, "conditions", _("The conditions' probabilities add up to {total}, not 1."))
    yield from _durations_of_open_roads(data)
    yield from _history(data)


def _probabilities(data: Plain, table: str, message: str) -> Iterator[Fault]:
    shares = [number_in(entry.get("probability")) for _index, entry in entries(data, table)]
    if shares and all(share is not None and 0 <= share <= 1 for share in shares):
        total = math.fsum(filter(None, shares))
        if abs(total - 1) > ROUNDING:
            yield Fault(pointer=pointer(table), code="probability_sum", message=message.format(total=f"{total:.6g}"))


def _durations_of_open_roads(data: Plain) -> Iterator[Fault]:
    timed = [(index, scenario) for index, scenario in entries(data, "scenarios") if scenario.get("durations")]
    roads = ids_of(data, "roads") if timed else {}
    for index, scenario in timed:
        closed = {name for _steps, name in ids_in(scenario.get("closed_roads"))}
        for road in object_in(scenario["durations"]):
            if road in roads and road not in closed:
                message = _("Road {road} has a duration here, but is not among this scenario's `closed_roads`.")
                at = pointer("scenarios", index, "durations", road)
                yield Fault(pointer=at, code="contradiction", message=message.format(road=quote(road)))


def _history(data: Plain) -> Iterator[Fault]:
    history = object_in(data.get("history"))
    if data.get("closures") and data.get("history") is None:
        message = _('"history" is required with "closures": give the days "from" and "to" that the log covers.')
        yield Fault(pointer="/history", code="missing", message=message)
    first, last = moment_in(history.get("from")), moment_in(history.get("to"))
    if first and last and last <= first:
        message = _("The history runs up to the start of the day `to`, which must come after `from`.")
        yield Fault(pointer="/history/to", code="contradiction", message=message)
    for index, closure in entries(data, "closures"):
        start, end = moment_in(closure.get("start")), moment_in(closure.get("end"))
        if start and end and end < start:
            message = _("This closure ends ({end}) before it starts ({start}).").format(start=start, end=end)
            yield Fault(pointer=pointer("closures", index, "end"), code="contradiction", message=message)
    if history.get("seasons") and data.get("conditions"):
        message = _("`seasons` make the conditions from the closures, but `conditions` are listed too. Keep one.")
        yield Fault(pointer="/history/seasons", code="contradiction", message=message)
    season_of: dict[str, str] = {}
    for season, months in object_in(history.get("seasons")).items():
        for steps, month in ids_in(months, "history", "seasons", season):
            if season_of.setdefault(month, season) != season:
                message = _("Month {month} is in season {season} already.")
                message = message.format(month=month, season=quote(season_of[month]))
                yield Fault(pointer=pointer(*steps), code="contradiction", message=message)
