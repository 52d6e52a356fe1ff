"""Whether each base's rules and sizes agree with each other."""

import math
from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import N_, _
from railbase.instance.checks.references import repeated_ids
from railbase.instance.plain import Plain, entries, id_in, ids_of, number_in
from railbase.parsing import quote


def base_faults(data: Plain) -> Iterator[Fault]:
    """The faults of each base's earliest stage and sizes."""
    stages = ids_of(data, "stages")
    for index, base in entries(data, "bases"):
        at, earliest = pointer("bases", index), id_in(base.get("earliest_stage"))
        if base.get("existing") is True and earliest and stages.get(earliest, 0) > 0:
            message = _("Base {base} is `existing`, so open from the start, but its `earliest_stage` is {stage}.")
            message = message.format(base=quote(base.get("id")), stage=quote(earliest))
            yield Fault(pointer=f"{at}/earliest_stage", code="contradiction", message=message)
        yield from repeated_ids(base, "sizes", N_("size"), at)
        for field in ("capacity", "storage", "build_cost"):
            yield from _shrinking(base, field, at)


def _shrinking(base: Plain, field: str, at: str) -> Iterator[Fault]:
    """A larger size may cost less to run, but it cannot hold less, and growing to it cannot pay money back."""

    def figure(size: Plain) -> float | None:
        unlimited = field == "capacity" and field in size and size[field] is None
        return math.inf if unlimited else number_in(size.get(field))

    before = figure(base)
    for index, size in entries(base, "sizes"):
        if (own := figure(size)) is None:
            continue
        if before is not None and own < before:
            message = _(
                "Size {size} of base {base} has a `{field}` of {value}, less than the size before it ({before}). "
                "List sizes from small to large, as totals: the base's own figures are its smallest size."
            ).format(
                size=quote(size.get("id")),
                base=quote(base.get("id")),
                field=field,
                value=quote(own),
                before=_("unlimited") if before == math.inf else quote(before),
            )
            yield Fault(pointer=at + pointer("sizes", index, field), code="contradiction", message=message)
        before = own
