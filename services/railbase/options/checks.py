"""Whether solve options fit an instance, and whether the planning rules agree with each other."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

from railbase.errors import Fault, pointer
from railbase.instance.checks import id_in, ids_in, per_stage_faults
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import TABLES, Instance
from railbase.options import SolveOptions
from railbase.parsing import Suggester, inspect, quote, refuse


def parse_options(instance: Instance, data: Any, limits: InstanceLimits | None = None, at: str = "") -> SolveOptions:
    """The options (a mapping, SolveOptions or None) for a checked instance.

    Raises InvalidInput with every fault, its pointers under `at`. Options that pass always allow a plan: the standing
    bases and those in `open`.
    """
    found = inspect(SolveOptions, {} if data is None else data)
    given = found.data if isinstance(found.data, dict) else {}
    too_large = _scenario_count(instance, found.model, limits or InstanceLimits()) if found.model else ()
    refuse(chain(found.faults, _budget_faults(instance, given), _Rules(instance, given).faults(), too_large), at)
    assert found.model is not None
    return found.model


def _budget_faults(instance: Instance, given: dict[str, Any]) -> Iterator[Fault]:
    if given.get("theta") is not None and given.get("gamma") is not None:
        yield _contradiction("/gamma", "`theta` and `gamma` set the same budget: give only one of them.")
    for field in ("theta", "gamma"):
        yield from per_stage_faults(given.get(field), len(instance.stages), pointer(field))


def _scenario_count(instance: Instance, options: SolveOptions, limits: InstanceLimits) -> Iterator[Fault]:
    if options.scenarios.count and not instance.scenarios:
        counts = {table: len(getattr(instance, table)) for table in TABLES} | {"scenarios": options.scenarios.count}
        for fault in limits.faults(counts):
            yield fault.model_copy(update={"pointer": "/scenarios/count"})


def _contradiction(at: str, message: str) -> Fault:
    return Fault(pointer=at, code="contradiction", message=message)


class _Rules:
    """The planning rules as given. Like the instance's checks, these pass over values of the wrong kind."""

    def __init__(self, instance: Instance, given: dict[str, Any]) -> None:
        self.stages = instance.stages
        self.stage_at = {stage.id: index for index, stage in enumerate(instance.stages)}
        self.bases = {base.id: base for base in instance.bases}
        self.open = given["open"] if isinstance(given.get("open"), dict) else {}
        self.exclude = {name: pointer(*steps) for steps, name in ids_in(given.get("exclude"), "exclude")}
        self.built = {name: pointer(*steps) for steps, name in ids_in(given.get("built"), "built")}
        self.from_stage = id_in(given.get("from_stage"))
        # None while `from_stage` is unknown: what hangs on it cannot be judged.
        self.first = 0 if self.from_stage is None else self.stage_at.get(self.from_stage)

    def faults(self) -> Iterator[Fault]:
        yield from self._unknown_ids()
        for name, at in self.exclude.items():
            if name in self.bases and (rule := self._standing(name) or ("in `open`" if name in self.open else None)):
                yield _contradiction(at, f"Base {quote(name)} is in `exclude`, but it is also {rule}.")
        for name, at in self.built.items():
            earliest = self.bases[name].earliest_stage if name in self.bases else None
            if earliest and self.first is not None and self.stage_at[earliest] > self.first:
                yield _contradiction(
                    at,
                    f"Base {quote(name)} is in `built`, so it stands in stage {quote(self.stages[self.first].id)}, "
                    f"but its `earliest_stage` is {quote(earliest)}.",
                )
        openings = {
            name: self.stage_at[stage]
            for name, value in self.open.items()
            if name in self.bases and (stage := id_in(value)) in self.stage_at and stage
        }
        for name, stage_index in openings.items():
            yield from self._opening_faults(name, stage_index)
        yield from self._over_budget(openings)

    def _standing(self, name: str) -> str | None:
        return "`existing`" if self.bases[name].existing else "in `built`" if name in self.built else None

    def _unknown_ids(self) -> Iterator[Fault]:
        suggester = Suggester()
        bases = chain(((name, pointer("open", name)) for name in self.open), self.exclude.items(), self.built.items())
        for name, at in bases:
            if name and name not in self.bases:
                yield suggester.unknown_id(at, "base", name, self.bases)
        stages = [(id_in(stage), pointer("open", name)) for name, stage in self.open.items()]
        for stage, at in [*stages, (self.from_stage, "/from_stage")]:
            if stage and stage not in self.stage_at:
                yield suggester.unknown_id(at, "stage", stage, self.stage_at)

    def _opening_faults(self, name: str, stage: int) -> Iterator[Fault]:
        at, opens = pointer("open", name), f"`open` puts base {quote(name)} in stage {quote(self.stages[stage].id)}"
        earliest, standing = self.bases[name].earliest_stage, self._standing(name)
        if earliest and stage < self.stage_at[earliest]:
            yield _contradiction(at, f"{opens}, before its `earliest_stage` {quote(earliest)}.")
        if self.first is None:
            return
        if standing and stage > self.first:
            yield _contradiction(at, f"{opens}, but it is {standing}, so open already.")
        if not standing and stage < self.first:
            yield _contradiction(
                at, f"{opens}, before `from_stage` {quote(self.from_stage)}, but it is not in `built`."
            )

    def _over_budget(self, openings: dict[str, int]) -> Iterator[Fault]:
        for index, stage in enumerate(self.stages):
            names = [name for name, opening in openings.items() if opening == index and not self._standing(name)]
            cost = math.fsum(self.bases[name].build_cost for name in names)
            # The margin only forgives floating point, as in 0.1 + 0.2 against 0.3.
            if stage.build_budget is not None and cost > stage.build_budget * (1 + 1e-12):
                yield _contradiction(
                    pointer("open", names[-1]),
                    f"`open` builds {', '.join(map(quote, names))} in stage {quote(stage.id)} for {quote(cost)}, "
                    f"above its `build_budget` of {quote(stage.build_budget)}.",
                )
