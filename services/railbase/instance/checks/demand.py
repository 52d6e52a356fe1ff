"""Whether demand fits the stages and materials, and whether each material can be had."""

from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.plain import Plain, entries, ids_in, ids_of, number_in
from railbase.parsing import quote


def demand_faults(data: Plain) -> Iterator[Fault]:
    """The faults of each site's demand and deviation, and of what hubs sell and bases handle."""
    stages = [None] if data.get("stages") is None else data["stages"]
    materials = ids_of(data, "materials")
    for index, site in entries(data, "sites"):
        for field in ("demand", "deviation"):
            value, at = site.get(field), pointer("sites", index, field)
            if len(materials) > 1 and any(map(number_in, value if isinstance(value, list) else [value])):
                message = _("There are several `materials`, so say which this is for, as in {example}.")
                example = f"{{{quote(next(iter(materials)))}: 10}}"
                yield Fault(pointer=at, code="ambiguous", message=message.format(example=example))
            elif isinstance(stages, list) and stages:
                rates = (
                    {at + pointer(key): one for key, one in value.items()} if isinstance(value, dict) else {at: value}
                )
                for place, one in rates.items():
                    yield from per_stage_faults(one, len(stages), place)
    yield from _materials_out_of_reach(data, materials)


def per_stage_faults(value: object, stages: int, at: str) -> Iterator[Fault]:
    """The fault, if any, of a value that is one number or one per stage."""
    if isinstance(value, list) and len(value) != stages:
        message = _("Needs one number per stage ({stages}), but has {count}. A number alone holds for every stage.")
        yield Fault(pointer=at, code="wrong_length", message=message.format(stages=stages, count=len(value)))


def _materials_out_of_reach(data: Plain, materials: dict[str, int]) -> Iterator[Fault]:
    for table, field, message in (
        ("hubs", "supplies", _("No hub sells material {material}. Add it, with its price, to a hub's `supplies`.")),
        ("bases", "materials", _("No base handles material {material}. Add it to a base's `materials`.")),
    ):
        lists = [entry.get(field) for _index, entry in entries(data, table)]
        for index, entry in () if materials else entries(data, table):
            if entry.get(field) in ({}, []):
                empty = _("Must not be empty. Without `materials`, leave it out.")
                yield Fault(pointer=pointer(table, index, field), code="empty", message=empty)
        if lists and all(isinstance(one, list | dict) for one in lists):
            offered = {name for one in lists for _steps, name in ids_in(one)}
            for name, index in materials.items():
                if name not in offered:
                    at = pointer("materials", index)
                    yield Fault(pointer=at, code="contradiction", message=message.format(material=quote(name)))
