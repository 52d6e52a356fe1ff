"""A new instance from a stored one and what changed."""

from collections.abc import Iterator
from itertools import islice

from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.plain import Plain
from railbase.instance.revision.draft import RevisionDraft
from railbase.instance.revision.following import following_the_roads
from railbase.instance.revision.linking import link_new_places
from railbase.instance.revision_schema import Revision
from railbase.instance.schema import Instance
from railbase.parsing import inspect, refuse
from railbase.parsing.faults import MAX_FAULTS

__all__ = ["Revision", "revise"]


def revise(instance: Instance, changes: object, limits: InstanceLimits | None = None, at: str = "") -> Instance:
    """The instance with `changes` (a mapping or a Revision) applied, checked like any other.

    Raises InvalidInput with every fault. Its pointers lead into `changes`, under `at`.
    """
    limits = limits or InstanceLimits()
    found = inspect(Revision, changes, limits.values)
    if not isinstance(found.data, dict):
        refuse(found.faults, at)
    draft = RevisionDraft(instance, found.data)
    faults = [*found.faults, *islice(draft.apply(), MAX_FAULTS + 1)]
    notes = [*_map_settings(instance, found.data)]
    if found.model:
        notes += link_new_places(instance, found.model.add, draft.document)
    try:
        revised = following_the_roads(instance, draft, limits)
    except InvalidInput as error:
        told = {fault.pointer for fault in faults}
        faults += [fault for fault in map(draft.in_request, error.faults) if fault.pointer not in told]
    refuse(faults, at)
    return revised.with_notes([*notes, *revised.notes])


def _map_settings(parent: Instance, changes: Plain) -> Iterator[Fault]:
    """A map's roads got their costs and probabilities when it was read."""
    if parent.road_map and parent.roads:
        for key in ("freight_rate", "road_map"):
            if key in changes:
                message = _(
                    "`{setting}` was applied when the map was read, and changing it does not change those roads. "
                    "Upload the map again with the new setting, or change the roads themselves."
                )
                yield Fault(pointer=f"/{key}", code="unused_setting", message=message.format(setting=key))
