"""Warnings about the log of closures: what was left out of it, and what rests on too little."""

from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.history import period, road_records, within
from railbase.instance.schema import Closure, History, Instance
from railbase.parsing import quote, quote_some
from railbase.parsing.fields import without_zone

# Closures arrive at random, so a share measured on n of them is uncertain by at least 1 / sqrt(n): 45% at five.
FEW_CLOSURES = 5


def reports_left_out(instance: Instance) -> Iterator[Fault]:
    """Each report that does not count, or counts only in part."""
    if instance.history is None:
        return
    if not instance.closures:
        message = _("`history` changes nothing, since no `closures` are listed.")
        yield Fault(pointer="/history", code="unused_setting", message=message)
    for index, closure in enumerate(instance.closures):
        if found := _trouble(closure, instance.history):
            code, message = found
            message = message.format(road=quote(closure.road), start=f"{closure.start:%Y-%m-%d %H:%M}")
            yield Fault(pointer=pointer("closures", index), code=code, message=message)


def _trouble(closure: Closure, history: History) -> tuple[str, str] | None:
    if closure.end is None:
        return "closure_without_end", _("The closure of road {road} from {start} has no end, so it is left out.")
    start, end, (first, last) = without_zone(closure.start), without_zone(closure.end), period(history)
    if start == end:
        return "closure_without_length", _(
            "The closure of road {road} from {start} ends as it starts, so it is left out. "
            "A date alone means the start of that day."
        )
    if within(closure, history) is None:
        return "closure_outside_history", _(
            "The closure of road {road} from {start} lies outside the history, so it is left out."
        )
    if start < first or end > last:
        return "closure_outside_history", _(
            "The closure of road {road} from {start} lies partly outside the history. Only the part within counts."
        )
    return None


def thin_records(instance: Instance) -> Iterator[Fault]:
    """The roads whose figures rest on few closures."""
    records = road_records(instance)
    used = [road.id for road in instance.roads if not (road.states_probability and road.closure_duration)]
    thin = [road for road in used if road in records and len(records[road].closures) < FEW_CLOSURES]
    if thin:
        message = _(
            "The probabilities and durations of these roads rest on fewer than {few} closures each, "
            "and may be far off: {roads}."
        ).format(few=FEW_CLOSURES, roads=quote_some(thin))
        yield Fault(pointer="/closures", code="few_closures", message=message)


def overruled_records(instance: Instance) -> Iterator[Fault]:
    """The roads whose own figures are used in place of the log's."""
    records = road_records(instance)
    logged = [road for road in instance.roads if road.id in records]
    stated = {
        "failure_probability": [road.id for road in logged if road.states_probability],
        "closure_duration": [road.id for road in logged if road.closure_duration],
    }
    for field, own in stated.items():
        if own:
            message = _("These roads state their own `{field}`, which is used in place of their closures': {roads}.")
            message = message.format(field=field, roads=quote_some(own))
            yield Fault(pointer="/closures", code="closures_overruled", message=message)
