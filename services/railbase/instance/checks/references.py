"""Ids that repeat, and references to ids that do not exist."""

from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.plain import Plain, entries, id_in, ids_in, ids_of
from railbase.instance.schema import TABLES, Instance
from railbase.parsing import Suggester, quote

FACILITIES = ("hubs", "bases", "sites")

# (list, field, the list that the field refers to, the form in which it does)
_REFERENCES: tuple[tuple[str, str, str, type], ...] = (
    *((table, "junction", "junctions", str) for table in FACILITIES),
    ("hubs", "supplies", "materials", dict),
    ("bases", "earliest_stage", "stages", str),
    ("bases", "materials", "materials", list),
    ("sites", "demand", "materials", dict),
    ("sites", "deviation", "materials", dict),
    ("sites", "shortage_penalty", "materials", dict),
    ("paths", "hub", "hubs", str),
    ("paths", "base", "bases", str),
    ("paths", "site", "sites", str),
    ("paths", "roads", "roads", list),
    ("legs", "roads", "roads", list),
    ("scenarios", "closed_roads", "roads", list),
    ("scenarios", "closed_paths", "paths", list),
    ("scenarios", "durations", "roads", dict),
    ("conditions", "roads", "roads", dict),
    ("closures", "road", "roads", str),
)


def reference_faults(data: Plain, suggester: Suggester) -> Iterator[Fault]:
    """Repeated ids in every table, then each reference that leads nowhere."""
    known = {table: ids_of(data, table) for table in TABLES}
    for table, kind in TABLES.items():
        yield from repeated_ids(data, table, kind)
    if data.get("stages") is None:
        known["stages"] = {stage.id: 0 for stage in Instance.model_fields["stages"].default}
    checked = {table for table in TABLES if _can_check(data, table)}
    if "hubs" in checked and not data.get("hubs") and any(path.get("hub") for _index, path in entries(data, "paths")):
        checked.remove("hubs")
        message = _('The paths name their hubs, so "hubs" must list them.')
        yield Fault(pointer="/hubs", code="missing" if data.get("hubs") is None else "empty", message=message)
    for table, field, target, form in _REFERENCES:
        if target not in checked:
            continue
        for index, entry in entries(data, table):
            value = entry.get(field)
            for steps, name in ids_in(value if isinstance(id_in(value) or value, form) else None, table, index, field):
                if name in known[target]:
                    continue
                fault = suggester.unknown_id(pointer(*steps), TABLES[target], name, known[target])
                if target == "materials" and not known[target]:
                    fault.message += " " + _("List the `materials` first.")
                yield fault


def _can_check(data: Plain, target: str) -> bool:
    listed = data.get(target)
    if target == "paths" and (not listed or data.get("legs")):
        return False  # Checked once the paths are derived or put together.
    return isinstance(listed, list) or (listed is None and not Instance.model_fields[target].is_required())


def repeated_ids(data: Plain, table: str, kind: str, at: str = "") -> Iterator[Fault]:
    """The later entries of `table` that have an earlier one's id. `kind` is what an entry is called."""
    first = ids_of(data, table)
    for index, entry in entries(data, table):
        if (name := id_in(entry.get("id"))) and first[name] != index:
            message = _("An earlier {kind} has the id {id} too.").format(kind=_(kind), id=quote(name))
            yield Fault(pointer=at + pointer(table, index, "id"), code="repeated_id", message=message)
