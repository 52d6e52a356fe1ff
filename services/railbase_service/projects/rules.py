"""The planning rules that still apply once a project has a history. What has happened outranks what was laid down."""

from collections.abc import Collection
from dataclasses import dataclass

from railbase.errors import Fault, InvalidInput, pointer
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import quote


@dataclass(frozen=True)
class Rules:
    """What to solve. `instance` is the project's own, unless a base was built before its `earliest_stage`."""

    instance: Instance
    options: SolveOptions
    warnings: list[Fault]

    def objections(self, openings: dict[str, str]) -> list[str]:
        """Why the rules forbid opening these bases in these stages, as well as those that they fix."""
        only_rules = self.options.model_dump(include={"exclude", "from_stage", "built"})
        try:
            parse_options(self.instance, {**only_rules, "open": self.options.open | openings})
        except InvalidInput as error:
            return [fault.message for fault in error.faults]
        return []


def rules_in_force(instance: Instance, options: SolveOptions, stage: str, built: Collection[str]) -> Rules:
    """The rules from `stage` on. If `options` were sound earlier in the project, so are these."""
    stages = [one.id for one in instance.stages]
    past, later = set(stages[: stages.index(stage)]), set(stages[stages.index(stage) + 1 :])
    existing = {base.id for base in instance.bases if base.existing}
    candidates = {base.id for base in instance.bases} - existing - set(built)

    early = [base.id for base in instance.bases if base.id in built and base.earliest_stage in later]
    warnings = [_overruled(pointer("built", base), base, "its `earliest_stage`") for base in early]
    warnings += [_overruled("/options/exclude", base, "`exclude`") for base in options.exclude if base in built]
    warnings += [
        _overruled(pointer("options", "open", base), base, f"`open`, which puts it in stage {quote(opening)}")
        for base, opening in options.open.items()
        if base in built and opening in later
    ]
    if early:
        bases = [b.model_copy(update={"earliest_stage": None}) if b.id in early else b for b in instance.bases]
        instance = instance.model_copy(update={"bases": bases})

    overdue = {base: opening for base, opening in options.open.items() if base in candidates and opening in past}
    remaining = {
        "open": {base: opening for base, opening in options.open.items() if base not in built and base not in overdue},
        "exclude": [base for base in options.exclude if base not in built],
        "from_stage": stage,
        "built": list(built),
    }
    rules = Rules(instance, options.model_copy(update=remaining), warnings)
    for base in sorted(overdue, key=lambda base: stages.index(overdue[base])):
        rules = _carry_forward(rules, base, overdue[base], stage)
    return rules


def _overruled(at: str, base: str, rule: str) -> Fault:
    return Fault(pointer=at, code="rule_overruled", message=f"Base {quote(base)} stands, in spite of {rule}.")


def _carry_forward(rules: Rules, base: str, due: str, stage: str) -> Rules:
    """A base fixed in advance is late, not called off: it opens now, if the other rules leave room."""
    at, late = (
        pointer("options", "open", base),
        f"Base {quote(base)} was to open in stage {quote(due)} but is not built",
    )
    if objections := rules.objections({base: stage}):
        message = f"{late}, and it cannot open now, so the solve is free to choose. {objections[0]}"
        return Rules(
            rules.instance, rules.options, [*rules.warnings, Fault(pointer=at, code="rule_lapsed", message=message)]
        )
    message = f"{late}, so it opens in stage {quote(stage)}. Take it out of `open` to let the solve choose."
    options = rules.options.model_copy(update={"open": rules.options.open | {base: stage}})
    return Rules(
        rules.instance, options, [*rules.warnings, Fault(pointer=at, code="rule_carried_forward", message=message)]
    )
