"""What was read of an instance, what was derived from it, and the warnings, in the current language."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from railbase.analysis.results import Evaluation, Study
from railbase.errors import Fault
from railbase.i18n import _
from railbase.i18n.stored import reword
from railbase.instance import Instance, instance_warnings
from railbase.instance.history import with_history
from railbase.instance.overview import RoadHistory
from railbase.instance.schema import Condition
from railbase.instance.summary import summarise
from railbase.reports.certainty import source_name, source_of
from railbase.result import Result

_MOST_OF_A_KIND = 20


@dataclass(frozen=True)
class WhatWasRead:
    """`lines` are labels with their values. `conditions` are those stated, or those that the seasons gave.

    The last two are the roads that state a figure themselves, which takes the place of the history's.
    """

    lines: list[tuple[str, str]]
    conditions: list[Condition]
    history: list[RoadHistory]
    own_probability: set[str]
    own_duration: set[str]


def what_was_read(instance: Instance, result: Result | Evaluation | Study) -> WhatWasRead:
    """The instance in a few lines, with the parts of it that `result` rests on."""
    overview = summarise(instance)
    # The overview says what a new solve would do. An evaluation, or a run of an earlier release, may differ.
    in_this_run = {"disruption": (_("Closures in this run"), source_name(source_of(instance, result)))}
    listed_paths = result.source is None if isinstance(result, Study) else not result.rerouted
    if overview.transport == "rerouted" and listed_paths:
        in_this_run["transport"] = _("Routes in this run"), _("the listed paths only")
    return WhatWasRead(
        [in_this_run.get(line.key, (line.label, line.value)) for line in overview.lines if line.key != "road_history"],
        with_history(instance).conditions,
        overview.history,
        {road.id for road in instance.roads if road.states_probability},
        {road.id for road in instance.roads if road.closure_duration},
    )


def worded_warnings(instance: Instance, warnings: Sequence[Fault]) -> list[str]:
    """A result keeps its warnings in the language of its run. Those on the instance are made again, others reworded."""
    fresh = instance_warnings(instance) if warnings else []
    places = Counter((fault.code, fault.pointer) for fault in fresh)
    messages = {place: fault.message for fault in fresh if places[place := (fault.code, fault.pointer)] == 1}
    return [reword(messages.get((fault.code, fault.pointer), fault.message)) for fault in warnings]


def run_warnings(instance: Instance, result: Result | Evaluation | Study) -> list[Fault]:
    """A result's warnings, then those of the file's reader: what it ignored, joined or dropped."""
    return [*(warning for warning in result.warnings if warning not in instance.notes), *instance.notes]


def main_warnings(instance: Instance, warnings: Sequence[Fault]) -> list[str]:
    """The first of each kind, then some more of each, so that many of one kind cannot crowd out another."""
    kinds: dict[str, list[str]] = {}
    for fault, message in zip(warnings, worded_warnings(instance, warnings), strict=True):
        kinds.setdefault(fault.code, []).append(message)
    shown = [messages[0] for messages in kinds.values()]
    for messages in kinds.values():
        shown += messages[1:_MOST_OF_A_KIND]
        if more := len(messages[_MOST_OF_A_KIND:]):
            shown.append(_("And {count:,} more of that kind.").format(count=more))
    return shown
