"""The parent's document while a revision's changes go in."""

import copy
from collections.abc import Hashable, Iterator
from itertools import count

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.legs import uses_great_circles
from railbase.instance.plain import Draft, Plain, entries, id_in, ids_in, ids_of, moment_in, object_in
from railbase.instance.revision.rates import align_stages, change_rates, name_only_material, scale_rates
from railbase.instance.revision.removals import remove_dependants
from railbase.instance.revision_schema import KEYS, PER_STAGE
from railbase.instance.schema import TABLES, Instance
from railbase.parsing import Suggester, quote

_SETTINGS = ("name", "shortage_penalty", "metadata", "freight_rate", "circuity", "holding_cost")
_GROUPS = ("units", "routing", "discount", "history", "road_map")


def spare_path_ids(parent: Instance, paths: list[Draft]) -> Iterator[str]:
    """No new path takes the id of one that the parent had, so that an id means the same in both."""
    taken = {path.id for path in parent.paths} | {id_in(path.get("id")) for path in paths}
    return (name for number in count(len(parent.paths) + 1) if (name := f"P{number}") not in taken)


def _key(table: str, entry: Plain) -> Hashable | None:
    """What finds an entry in its table, if the entry says."""
    if table not in KEYS:
        return id_in(entry.get("id"))
    key = tuple((moment_in if field == "start" else id_in)(entry.get(field)) for field in KEYS[table])
    return key if all(key) else None


def _named(table: str, entry: Plain) -> str:
    return " → ".join(quote(entry.get(field)) for field in KEYS.get(table, ["id"]))


class RevisionDraft:
    """Values of the wrong kind are left for the schemas to report."""

    def __init__(self, parent: Instance, changes: Plain) -> None:
        self._parent = parent
        self._changes = changes
        self._add, self._remove = object_in(changes.get("add")), object_in(changes.get("remove"))
        self._suggester = Suggester()
        # By the identity of an entry of the document: the pointer to the part of the request that touched it.
        self._origins: dict[int, tuple[str, Plain]] = {}
        self.document: Draft = {table: [] for table in TABLES} | parent.document()
        self.edits_paths = any(part.get("paths") for part in (changes, self._add, self._remove))

    def apply(self) -> Iterator[Fault]:
        self.document |= {key: self._changes[key] for key in _SETTINGS if key in self._changes}
        for key in _GROUPS:
            if key in self._changes:
                group = self._changes[key]
                self.document[key] = {**self.document.get(key, {}), **group} if isinstance(group, dict) else group
        self._list_edited_paths()
        name_only_material(self._parent, self.document, adding=bool(self._add.get("materials")))
        scale_rates(self.document, object_in(self._changes.get("scale")))
        yield from self._take_out()
        inherited = list(self.document["sites"])
        for table in TABLES:
            for index, entry in entries(self._add, table):
                self.document[table].append(added := copy.deepcopy(entry))
                self._origins[id(added)] = pointer("add", table, index), entry
        align_stages(self._parent, inherited, self._stage_ids())
        spare = spare_path_ids(self._parent, self.document["paths"])
        for path in self.document["paths"]:
            if path.get("id") is None:
                path["id"] = next(spare)
        for table in TABLES:
            yield from self._change(table)

    def _stage_ids(self) -> list[str]:
        return [id_in(stage.get("id")) or "" for stage in self.document["stages"]]

    def _list_edited_paths(self) -> None:
        """A path that legs give is listed once it is changed. Great circles give all of the paths or none."""
        if not self.edits_paths:
            return
        listed = ids_of(self.document, "paths")
        wanted = ids_of(self._changes, "paths")
        everything = uses_great_circles(self._parent)
        self.document["paths"] += [
            path.model_dump(mode="json", exclude_defaults=True)
            for path in self._parent.paths
            if path.id not in listed and (everything or path.id in wanted)
        ]

    def _take_out(self) -> Iterator[Fault]:
        gone: dict[str, set[str]] = {}
        for table in TABLES:
            known = self._by_key(table)
            if table in KEYS:
                removed = [(pointer("remove", table, index), entry) for index, entry in entries(self._remove, table)]
            else:
                names = ids_in(listed if isinstance(listed := self._remove.get(table), list) else None, "remove", table)
                removed = [(pointer(*steps), {"id": name}) for steps, name in names]
            keys = {_key(table, entry) for _at, entry in removed} - {None}
            for at, entry in removed:
                if _key(table, entry) in keys and _key(table, entry) not in known:
                    yield self._unknown(table, entry, at)
            self.document[table] = [entry for entry in self.document[table] if _key(table, entry) not in keys]
            # An id that is removed and added again is replaced, and what refers to it stays.
            gone[table] = {key for key in keys if isinstance(key, str) and key in known} - set(ids_of(self._add, table))
        remove_dependants(self._parent, self.document, gone)

    def _by_key(self, table: str) -> dict[Hashable, list[Draft]]:
        found: dict[Hashable, list[Draft]] = {}
        if self._changes.get(table) or self._remove.get(table):
            for entry in self.document[table]:
                found.setdefault(_key(table, entry), []).append(entry)
        return found

    def _unknown(self, table: str, entry: Plain, at: str) -> Fault:
        if table in KEYS:
            message = _("There is no {kind} {id}.").format(kind=_(TABLES[table]), id=_named(table, entry))
            return Fault(pointer=at, code="unknown_id", message=message)
        name = id_in(entry.get("id")) or ""
        if table == "paths" and self._parent.legs and any(path.id == name for path in self._parent.paths):
            message = _("Path {path} is put together from legs. Remove one of those instead.").format(path=quote(name))
            return Fault(pointer=at, code="contradiction", message=message)
        return self._suggester.unknown_id(at, TABLES[table], name, ids_of(self.document, table))

    def _change(self, table: str) -> Iterator[Fault]:
        known = self._by_key(table)
        for index, change in entries(self._changes, table):
            key, at = _key(table, change), pointer(table, index)
            key_at = f"{at}/{KEYS.get(table, ['id'])[0]}"
            names = {"kind": _(TABLES[table]), "id": _named(table, change)}
            if key is None:
                continue
            if key not in known:
                fault = self._unknown(table, change, key_at)
                yield fault.model_copy(update={"message": fault.message + " " + _("A new one goes under `add`.")})
            elif id(entry := known[key][-1]) in self._origins:
                message = _("The revision names {kind} {id} twice.").format(**names)
                yield Fault(pointer=key_at, code="repeated_id", message=message)
            elif len(known[key]) > 1:
                message = _("There is more than one {kind} {id}. Remove them, and add those that should stay.")
                yield Fault(pointer=key_at, code="ambiguous", message=message.format(**names))
            else:
                self._origins[id(entry)] = at, change
                for field, value in change.items():
                    if table == "sites" and field in PER_STAGE and isinstance(value, dict):
                        materials, place = ids_of(self.document, "materials"), at + pointer(field)
                        entry[field], faults = change_rates(
                            entry.get(field, 0.0), value, materials, self._stage_ids(), place
                        )
                        yield from faults
                    else:
                        entry[field] = value

    def in_request(self, fault: Fault) -> Fault:
        """A fault of the revised document, pointing at the part of the request that caused it."""
        table, index, field, *rest = [*fault.pointer.split("/")[1:], "", "", ""]
        if table not in TABLES or not index or int(index) >= len(self.document[table]):
            at = fault.pointer if table in (*_SETTINGS, *_GROUPS) and table in self._changes else self._cause(table)
            return fault.model_copy(update={"pointer": at})
        entry = self.document[table][int(index)]
        origin, sent = self._origins.get(id(entry), ("", {}))
        inside, message = fault.pointer.removeprefix(pointer(table, index)), fault.message
        if table == "sites" and field in PER_STAGE and not origin.startswith("/add"):
            inside, message = self._by_stage(entry[field], sent.get(field), inside, message, [*filter(None, rest)])
        if origin.startswith("/add") or field in sent:
            return fault.model_copy(update={"pointer": origin + inside, "message": message})
        message = _("{kind} {id}, {field}: {message}").format(
            kind=_(TABLES[table]).capitalize(), id=_named(table, entry), field=field or "id", message=message
        )
        return fault.model_copy(update={"pointer": origin or self._cause(table), "message": message})

    def _by_stage(self, rates: object, sent: object, inside: str, message: str, steps: list[str]) -> tuple[str, str]:
        """The pointer and message of a fault in a site's rates, by the stage's id unless a list was sent."""
        if isinstance(rates, dict) and steps:
            material = steps.pop(0).replace("~1", "/").replace("~0", "~")
            rates, sent = rates.get(material), object_in(sent).get(material)
        if not (isinstance(rates, list) and steps and not isinstance(sent, list)):
            return inside, message
        stage = self._stage_ids()[int(steps[0])]
        if rates[int(steps[0])] is None:
            message = _("Needs a number for stage {stage}.").format(stage=quote(stage))
        return inside.rpartition("/")[0] + pointer(stage), message

    def _cause(self, table: str) -> str:
        """Where to point when the fault lies in something that the request left alone."""
        for at, part in (("", self._changes), ("/add", self._add), ("/remove", self._remove)):
            if table and part.get(table):
                return at + pointer(table)
        return ""
