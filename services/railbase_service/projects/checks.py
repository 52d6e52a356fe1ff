"""Whether what a request says has happened fits a project's instance, and whether a new forecast fits what has."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.schema import Instance
from railbase.parsing import Suggester, quote
from railbase_service.projects.rules import ProjectHistory


def contradiction(at: str, message: str) -> Fault:
    """The fault of a value that is sound alone but at odds with another."""
    return Fault(pointer=at, code="contradiction", message=message)


def stage_faults(instance: Instance, stage: str | None, at: str) -> Iterator[Fault]:
    """The fault of a stage that the instance lacks."""
    stages = [one.id for one in instance.stages]
    if stage is not None and stage not in stages:
        yield Suggester().unknown_id(at, "stage", stage, stages)


def base_faults(instance: Instance, names: Sequence[str] | None, field: str) -> Iterator[Fault]:
    """A fault for each base in the request's list `field` that the instance lacks."""
    bases, suggester = dict.fromkeys(base.id for base in instance.bases), Suggester()
    for index, name in enumerate(names or ()):
        if name not in bases:
            yield suggester.unknown_id(pointer(field, index), "base", name, bases)


def history_faults(
    instance: Instance, built: Collection[str], built_sizes: Mapping[str, str] | None, closed: Sequence[str] | None
) -> Iterator[Fault]:
    """Only a base that is `built` or existing can have grown or closed, and only to a size of its own."""
    bases, suggester = {base.id: base for base in instance.bases}, Suggester()
    named = [(pointer("built_sizes", name), name, size) for name, size in (built_sizes or {}).items()]
    for at, name, size in [*named, *((pointer("closed", n), name, None) for n, name in enumerate(closed or ()))]:
        if name not in bases:
            yield suggester.unknown_id(at, "base", name, bases)
        elif not bases[name].existing and name not in built:
            yield contradiction(at, _("Base {base} is neither built nor `existing`.").format(base=quote(name)))
        elif size is not None and size not in (sizes := [one.id for one in bases[name].sizes]):
            yield suggester.unknown_id(at, "size", size, sizes)


def shrinking_faults(instance: Instance, old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[Fault]:
    """A fault for each base whose `new` size is smaller than its `old` one."""
    for base in instance.bases:
        order = [size.id for size in base.sizes]
        if old.get(base.id) in order and new.get(base.id) in order[: order.index(old[base.id])]:
            message = _("Base {base} has size {size} already, and cannot shrink. Correct the record with `confirm`.")
            yield contradiction(
                pointer("built_sizes", base.id), message.format(base=quote(base.id), size=quote(old[base.id]))
            )


def forecast_faults(instance: Instance, history: ProjectHistory, at: str) -> Iterator[Fault]:
    """A forecast may change anything but what has happened. It may leave out a base that has closed."""
    if history.stage not in {stage.id for stage in instance.stages}:
        message = _("The forecast must keep stage {stage}, which the project is in.")
        yield contradiction(at, message.format(stage=quote(history.stage)))
    sizes = {base.id: [size.id for size in base.sizes] for base in instance.bases}
    for base in history.built:
        if base not in sizes and base not in history.closed:
            message = _("The forecast must keep base {base}, which is built. If it is lost, set its capacity to 0.")
            yield contradiction(at, message.format(base=quote(base)))
    for base, size in history.built_sizes.items():
        if base in sizes and base not in history.closed and size not in sizes[base]:
            message = _("The forecast must keep size {size} of base {base}, which has grown to it.")
            yield contradiction(at, message.format(base=quote(base), size=quote(size)))
