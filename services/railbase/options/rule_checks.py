"""Whether the planning rules of a solve agree with the instance and with each other."""

import math
from collections.abc import Iterator
from itertools import chain

from railbase.errors import Fault, pointer
from railbase.i18n import N_, _
from railbase.instance.plain import Plain, id_in, ids_in, object_in
from railbase.instance.schema import TABLES, Instance
from railbase.parsing import Suggester, quote, quote_some


def contradiction(at: str, message: str, **ids: object) -> Fault:
    """The fault at `at`, with each of `ids` quoted in its field of the message."""
    words = message.format(**{field: quote(value) for field, value in ids.items()}) if ids else message
    return Fault(pointer=at, code="contradiction", message=words)


class PlanningRules:
    """The rules as given. Like the instance's checks, these pass over values of the wrong kind."""

    def __init__(self, instance: Instance, given: Plain) -> None:
        def listed(field: str) -> dict[str, str]:
            return {name: pointer(*steps) for steps, name in ids_in(given.get(field), field)}

        self.stages = instance.stages
        self.stage_at = {stage.id: index for index, stage in enumerate(instance.stages)}
        self.bases = {base.id: base for base in instance.bases}
        self.open, self.built_sizes = object_in(given.get("open")), object_in(given.get("built_sizes"))
        self.exclude, self.built, self.closed = listed("exclude"), listed("built"), listed("closed")
        self.from_stage = id_in(given.get("from_stage"))
        # None while `from_stage` is unknown: what hangs on it cannot be judged.
        self.first = 0 if self.from_stage is None else self.stage_at.get(self.from_stage)

    def faults(self) -> Iterator[Fault]:
        yield from self._unknown_ids()
        yield from self._excluded()
        yield from self._built_too_early()
        yield from self._sizes()
        openings = {
            name: self.stage_at[stage]
            for name, value in self.open.items()
            if name in self.bases and (stage := id_in(value)) in self.stage_at and stage
        }
        for name, stage_index in openings.items():
            yield from self._opening_faults(name, stage_index)
        yield from self._over_budget(openings)

    def _stands(self, name: str) -> bool:
        return self.bases[name].existing or name in self.built

    def _unknown_ids(self) -> Iterator[Fault]:
        suggester = Suggester()
        keyed = ((name, pointer(field, name)) for field in ("open", "built_sizes") for name in getattr(self, field))
        for name, at in chain(keyed, self.exclude.items(), self.built.items(), self.closed.items()):
            if name and name not in self.bases:
                yield suggester.unknown_id(at, TABLES["bases"], name, self.bases)
        stages = [(id_in(stage), pointer("open", name)) for name, stage in self.open.items()]
        for stage, at in [*stages, (self.from_stage, "/from_stage")]:
            if stage and stage not in self.stage_at:
                yield suggester.unknown_id(at, TABLES["stages"], stage, self.stage_at)

    def _excluded(self) -> Iterator[Fault]:
        for name, at in self.exclude.items():
            if name not in self.bases or name in self.closed:
                continue
            if self.bases[name].existing:
                yield contradiction(at, _("Base {base} is in `exclude`, but it is also `existing`."), base=name)
            elif name in self.built:
                yield contradiction(at, _("Base {base} is in `exclude`, but it is also in `built`."), base=name)
            elif name in self.open:
                yield contradiction(at, _("Base {base} is in `exclude`, but it is also in `open`."), base=name)

    def _built_too_early(self) -> Iterator[Fault]:
        message = _("Base {base} is in `built`, so it stands in stage {stage}, but its `earliest_stage` is {earliest}.")
        for name, at in self.built.items():
            earliest = self.bases[name].earliest_stage if name in self.bases else None
            if earliest and self.first is not None and self.stage_at[earliest] > self.first:
                yield contradiction(at, message, base=name, stage=self.stages[self.first].id, earliest=earliest)

    def _sizes(self) -> Iterator[Fault]:
        for name, value in self.built_sizes.items():
            at, size = pointer("built_sizes", name), id_in(value)
            if name not in self.bases or size is None:
                continue
            if size not in (sizes := [one.id for one in self.bases[name].sizes]):
                yield Suggester().unknown_id(at, N_("size"), size, sizes)
            elif not self._stands(name) and name not in self.closed:
                message = _("Base {base} is in `built_sizes`, but it is neither `existing` nor in `built`.")
                yield contradiction(at, message, base=name)

    def _opening_faults(self, name: str, stage: int) -> Iterator[Fault]:
        at, base = pointer("open", name), self.bases[name]
        ids = {"base": name, "stage": self.stages[stage].id, "earliest": base.earliest_stage, "first": self.from_stage}
        if base.earliest_stage and stage < self.stage_at[base.earliest_stage]:
            message = _("`open` puts base {base} in stage {stage}, before its `earliest_stage` {earliest}.")
            yield contradiction(at, message, **ids)
        if self.first is None:
            return
        if name in self.closed:
            if stage >= self.first:
                message = _("`open` puts base {base} in stage {stage}, but it is in `closed`, so shut for good.")
                yield contradiction(at, message, **ids)
        elif stage > self.first and base.existing:
            message = _("`open` puts base {base} in stage {stage}, but it is `existing`, so open already.")
            yield contradiction(at, message, **ids)
        elif stage > self.first and name in self.built:
            message = _("`open` puts base {base} in stage {stage}, but it is in `built`, so open already.")
            yield contradiction(at, message, **ids)
        elif stage < self.first and not self._stands(name):
            message = _(
                "`open` puts base {base} in stage {stage}, before `from_stage` {first}, but it is not in `built`."
            )
            yield contradiction(at, message, **ids)

    def _over_budget(self, openings: dict[str, int]) -> Iterator[Fault]:
        for index, stage in enumerate(self.stages):
            opening = (name for name, at in openings.items() if at == index)
            names = [name for name in opening if not self._stands(name) and name not in self.closed]
            cost = math.fsum(self.bases[name].build_cost for name in names)
            # The margin only forgives floating point, as in 0.1 + 0.2 against 0.3.
            if stage.build_budget is not None and cost > stage.build_budget * (1 + 1e-12):
                message = _("`open` builds {bases} in stage {stage} for {cost}, above its `build_budget` of {budget}.")
                figures = {"stage": quote(stage.id), "cost": quote(cost), "budget": quote(stage.build_budget)}
                yield contradiction(pointer("open", names[-1]), message.format(bases=quote_some(names), **figures))
