"""A new instance from a stored one and what changed."""

import copy
from collections.abc import Iterator
from itertools import chain, count, islice
from typing import Any

from railbase.errors import Fault, InvalidInput, pointer
from railbase.instance.checks import entries, id_in, ids_in
from railbase.instance.limits import InstanceLimits
from railbase.instance.revision_schema import PER_STAGE, Revision
from railbase.instance.schema import TABLES as _ALL
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import Suggester, inspect, quote, refuse
from railbase.parsing.faults import MAX_FAULTS

__all__ = ["Revision", "revise"]

TABLES = dict(list(_ALL.items())[:8])
_SETTINGS = ("name", "shortage_penalty", "metadata")
_GROUPS = ("units", "routing")


def revise(instance: Instance, changes: Any, limits: InstanceLimits | None = None, at: str = "") -> Instance:
    """The instance with `changes` (a mapping or a Revision) applied, checked like any other.

    Raises InvalidInput with every fault. Its pointers lead into `changes`, under `at`.
    """
    limits = limits or InstanceLimits()
    found = inspect(Revision, changes, limits.values)
    if not isinstance(found.data, dict):
        refuse(found.faults, at)
    draft = _Draft(instance, found.data)
    faults = [*found.faults, *islice(draft.apply(), MAX_FAULTS + 1)]
    try:
        revised = parse_instance(draft.document, limits)
        revised = _rerouted(instance, revised, limits, afresh=not draft.document["paths"])
    except InvalidInput as error:
        told = {fault.pointer for fault in faults}
        faults += [fault for fault in map(draft.in_request, error.faults) if fault.pointer not in told]
    refuse(faults, at)
    return revised


def _rerouted(parent: Instance, revised: Instance, limits: InstanceLimits, *, afresh: bool) -> Instance:
    """`afresh` says that none of the parent's paths is left, so that any in `revised` have just been derived."""

    def network(instance: Instance) -> tuple[Any, ...]:
        roads = [(road.id, road.ends, road.unit_cost, road.one_way) for road in instance.roads]
        places = [[(one.id, one.junction) for one in some] for some in (instance.hubs, instance.bases, instance.sites)]
        return instance.routing, roads, places

    if afresh:
        paths = [path.model_dump() | {"id": None} for path in revised.paths]
    elif revised.routing is None or network(parent) == network(revised):
        return revised
    else:
        from railbase.instance.derived_paths import rerouted_paths  # Loads SciPy, which most revisions do without.

        paths = rerouted_paths(parent, revised, limits)
    _name_new_paths(paths, parent)
    return parse_instance({**revised.document(), "paths": paths}, limits)


def _name_new_paths(paths: list[dict[str, Any]], parent: Instance) -> None:
    """No new path takes the id of one that the parent had, so that an id means the same in both."""
    taken = {path.id for path in parent.paths} | {id_in(path.get("id")) for path in paths}
    spare = (name for number in count(len(parent.paths) + 1) if (name := f"P{number}") not in taken)
    for path in paths:
        if path.get("id") is None:
            path["id"] = next(spare)


class _Draft:
    """The parent's document while the changes go in. Values of the wrong kind are left for the schemas to report."""

    def __init__(self, parent: Instance, changes: dict[str, Any]) -> None:
        self._parent = parent
        self._changes = changes
        self._add = changes["add"] if isinstance(changes.get("add"), dict) else {}
        self._remove = changes["remove"] if isinstance(changes.get("remove"), dict) else {}
        self._suggester = Suggester()
        # By the identity of an entry of the document: the pointer to the part of the request that touched it.
        self._origins: dict[int, tuple[str, dict[str, Any]]] = {}
        self.document: dict[str, Any] = {table: [] for table in TABLES} | parent.document()

    def apply(self) -> Iterator[Fault]:
        self.document |= {key: self._changes[key] for key in _SETTINGS if key in self._changes}
        for key in _GROUPS:
            if key in self._changes:
                group = self._changes[key]
                self.document[key] = {**self.document.get(key, {}), **group} if isinstance(group, dict) else group
        yield from self._take_out()
        for table in TABLES:
            for index, entry in entries(self._add, table):
                self.document[table].append(added := copy.deepcopy(entry))
                self._origins[id(added)] = pointer("add", table, index), entry
        _name_new_paths(self.document["paths"], self._parent)
        for table in TABLES:
            yield from self._change(table)

    def _take_out(self) -> Iterator[Fault]:
        gone: dict[str, set[str]] = {}
        for table, kind in TABLES.items():
            known = dict.fromkeys(entry["id"] for entry in self.document[table])
            removed = list(ids_in(self._remove.get(table), "remove", table))
            for steps, name in removed:
                if name not in known:
                    yield self._suggester.unknown_id(pointer(*steps), kind, name, known)
            names = {name for _, name in removed}
            self.document[table] = [entry for entry in self.document[table] if entry["id"] not in names]
            # An id that is removed and added again is replaced, and what refers to it stays.
            gone[table] = names - {id_in(entry.get("id")) for _, entry in entries(self._add, table)}
        for path in self.document["paths"]:
            ends_gone = any(path[end] in gone[end + "s"] for end in ("hub", "base", "site"))
            if ends_gone or gone["roads"].intersection(path.get("roads", ())):
                gone["paths"].add(path["id"])
        self.document["paths"] = [path for path in self.document["paths"] if path["id"] not in gone["paths"]]
        for scenario in self.document["scenarios"]:
            for field, table in (("closed_roads", "roads"), ("closed_paths", "paths")):
                scenario[field] = [name for name in scenario.get(field, ()) if name not in gone[table]]
        self._align_stages()

    def _align_stages(self) -> None:
        """Keep each number of a site's list with its stage."""
        stages = [id_in(stage.get("id")) for stage in chain(self.document["stages"], self._added("stages"))]
        for site in self.document["sites"]:
            for field in PER_STAGE:
                if isinstance(site.get(field), list):
                    by_stage = dict(zip((stage.id for stage in self._parent.stages), site[field], strict=True))
                    site[field] = [by_stage.get(stage or "") for stage in stages]

    def _added(self, table: str) -> list[dict[str, Any]]:
        return [entry for _, entry in entries(self._add, table)]

    def _change(self, table: str) -> Iterator[Fault]:
        known = {name: entry for entry in self.document[table] if (name := id_in(entry.get("id")))}
        for index, change in entries(self._changes, table):
            name, at = id_in(change.get("id")), pointer(table, index)
            if name is None:
                continue
            if name not in known:
                fault = self._suggester.unknown_id(f"{at}/id", TABLES[table], name, known)
                yield fault.model_copy(update={"message": f"{fault.message} A new one goes under `add`."})
            elif id(known[name]) in self._origins:
                message = f"The revision names {TABLES[table]} {quote(name)} twice."
                yield Fault(pointer=f"{at}/id", code="repeated_id", message=message)
            else:
                self._origins[id(known[name])] = at, change
                for field, value in change.items():
                    if table == "sites" and field in PER_STAGE and isinstance(value, dict):
                        yield from self._change_stages(known[name], field, value, at)
                    else:
                        known[name][field] = value

    def _change_stages(self, site: dict[str, Any], field: str, values: dict[str, Any], at: str) -> Iterator[Fault]:
        stage_at = {name: index for index, one in enumerate(self.document["stages"]) if (name := id_in(one.get("id")))}
        if not isinstance(site.get(field), list):
            site[field] = [site.get(field, 0.0)] * len(self.document["stages"])
        for stage, value in values.items():
            if stage in stage_at:
                site[field][stage_at[stage]] = value
            else:
                yield self._suggester.unknown_id(at + pointer(field, stage), "stage", stage, stage_at)

    def in_request(self, fault: Fault) -> Fault:
        """A fault of the revised document, pointing at the part of the request that caused it."""
        table, index, field, item = [*fault.pointer.split("/")[1:], "", "", "", ""][:4]
        if table not in TABLES or not index or int(index) >= len(self.document[table]):
            at = fault.pointer if table in (*_SETTINGS, *_GROUPS) and table in self._changes else self._cause(table)
            return fault.model_copy(update={"pointer": at})
        entry = self.document[table][int(index)]
        origin, sent = self._origins.get(id(entry), ("", {}))
        inside = fault.pointer.removeprefix(pointer(table, index))
        message = fault.message
        if field in PER_STAGE and item and not isinstance(sent.get(field), list):
            stage = self.document["stages"][int(item)].get("id")
            inside = pointer(field, stage)
            if entry[field][int(item)] is None:
                message = f"Needs a number for stage {quote(stage)}."
        if origin.startswith("/add") or field in sent:
            return fault.model_copy(update={"pointer": origin + inside, "message": message})
        message = f"{TABLES[table].capitalize()} {quote(entry.get('id'))}, {field}: {message}"
        return fault.model_copy(update={"pointer": origin or self._cause(table), "message": message})

    def _cause(self, table: str) -> str:
        """Where to point when the fault lies in something that the request left alone."""
        for at, part in (("", self._changes), ("/add", self._add), ("/remove", self._remove)):
            if part.get(table):
                return at + pointer(table)
        return ""
