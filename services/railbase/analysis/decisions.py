"""Whether a plan's four decisions fit an instance and each other, and which planning rules they break."""

from collections.abc import Iterator, Mapping, Sequence

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.plain import id_in, ids_in
from railbase.instance.schema import Base, Instance
from railbase.parsing import Suggester, quote
from railbase.result import Decisions


def decision_faults(instance: Instance, given: Mapping[str, object]) -> Iterator[Fault]:
    """The faults of `plan`, `growth`, `closing` and `stock` among `given` options. Values of the wrong kind pass."""
    return _Check(instance, given).faults()


def solved_plan_faults(
    instance: Instance, decisions: Mapping[str, object], built: Sequence[str] = ()
) -> Iterator[Fault]:
    """The same for a solve's plan, in which a base that closes in its opening stage is one that stood before it."""
    opening = dict(_entries(decisions.get("plan")))
    stood = [base for base, stage in _entries(decisions.get("closing")) if opening.get(base) == stage]
    return decision_faults(instance, {**decisions, "built": [*built, *stood]})


def carried_over(instance: Instance, decisions: Decisions) -> tuple[Decisions, list[Fault]]:
    """What still makes sense of a plan for another version of `instance`, and a warning for each part that does not."""
    kept, warnings = decisions.decisions().model_dump(), []
    while faults := list(solved_plan_faults(instance, kept)):
        for fault in faults:
            *steps, last = (step.replace("~1", "/").replace("~0", "~") for step in fault.pointer.split("/")[1:])
            holder = kept
            for step in steps:
                holder = holder.get(step, {})
            holder.pop(last, None)
            message = _("{fault} That part of the old plan is left out.").format(fault=fault.message)
            warnings.append(Fault(pointer=fault.pointer, code="left_out", message=message))
    return Decisions.model_validate(kept), warnings


def _entries(value: object) -> list[tuple[str, object]]:
    return [(name, item) for key, item in value.items() if (name := id_in(key))] if isinstance(value, dict) else []


class _Check:
    def __init__(self, instance: Instance, given: Mapping[str, object]) -> None:
        self.given, self.suggester = given, Suggester()
        self.bases = {base.id: base for base in instance.bases}
        self.stage_at = {stage.id: index for index, stage in enumerate(instance.stages)}
        self.materials = [material.id for material in instance.materials]
        self.opens = {name: self._stage(stage) or 0 for name, stage in _entries(given.get("plan"))}
        self.opens |= {base.id: -1 for base in instance.bases if base.existing}
        self.opens |= {name: -1 for _steps, name in ids_in(given.get("built"))}
        self.closes = {name: self._stage(stage) for name, stage in _entries(given.get("closing"))}

    def faults(self) -> Iterator[Fault]:
        checks = {"plan": self._opening, "growth": self._growth, "closing": self._closing, "stock": self._stock}
        for field, check in checks.items():
            for name, value in _entries(self.given.get(field)):
                if name not in self.bases:
                    yield self.suggester.unknown_id(pointer(field, name), "base", name, self.bases)
                elif name not in self.opens:
                    message = _("Base {base} is in `{field}`, but not in `plan`.").format(base=quote(name), field=field)
                    yield Fault(pointer=pointer(field, name), code="contradiction", message=message)
                else:
                    yield from check(self.bases[name], value)

    def _stage(self, value: object) -> int | None:
        return self.stage_at.get(id_in(value) or "")

    def _unknown_stage(self, at: str, value: object) -> Iterator[Fault]:
        if (stage := id_in(value)) and stage not in self.stage_at:
            yield self.suggester.unknown_id(at, "stage", stage, self.stage_at)

    def _not_open(self, at: str, base: Base, value: object) -> Iterator[Fault]:
        yield from self._unknown_stage(at, value)
        stage, closes = self._stage(value), self.closes.get(base.id)
        if stage is not None and (stage < self.opens[base.id] or (closes is not None and stage >= closes)):
            message = _("Base {base} is not open in stage {stage}.").format(base=quote(base.id), stage=quote(value))
            yield Fault(pointer=at, code="contradiction", message=message)

    def _opening(self, base: Base, stage: object) -> Iterator[Fault]:
        return self._unknown_stage(pointer("plan", base.id), stage)

    def _growth(self, base: Base, growth: object) -> Iterator[Fault]:
        stages, sizes = dict(_entries(growth)), [size.id for size in base.sizes]
        for size, stage in stages.items():
            at = pointer("growth", base.id, size)
            if size not in sizes:
                yield self.suggester.unknown_id(at, "size", size, sizes)
                continue
            yield from self._not_open(at, base, stage)
            larger = (self._stage(stages.get(other)) for other in sizes[sizes.index(size) + 1 :])
            if any(sooner is not None and sooner < (self._stage(stage) or 0) for sooner in larger):
                message = _("Base {base} would shrink to size {size}.").format(base=quote(base.id), size=quote(size))
                yield Fault(pointer=at, code="contradiction", message=message)

    def _closing(self, base: Base, stage: object) -> Iterator[Fault]:
        at, closes = pointer("closing", base.id), self._stage(stage)
        yield from self._unknown_stage(at, stage)
        if closes is not None and closes <= self.opens[base.id]:
            message = _("Base {base} must close in a later stage than it opens.").format(base=quote(base.id))
            yield Fault(pointer=at, code="contradiction", message=message)

    def _stock(self, base: Base, stock: object) -> Iterator[Fault]:
        for stage, held in _entries(stock):
            at = pointer("stock", base.id, stage)
            yield from self._not_open(at, base, stage) if held else self._unknown_stage(at, stage)
            if self.materials and isinstance(held, int | float):
                message = _("The instance has materials: give the stock of each, by the material's id.")
                yield Fault(pointer=at, code="contradiction", message=message)
            elif not self.materials and isinstance(held, dict):
                message = _("The instance has no materials: give the stock as one number.")
                yield Fault(pointer=at, code="contradiction", message=message)
            else:
                for material in (name for name, _quantity in _entries(held) if name not in self.materials):
                    yield self.suggester.unknown_id(at + pointer(material), "material", material, self.materials)
