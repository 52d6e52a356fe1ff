"""A project's solve options, and which of their rules still apply. What has happened outranks what was laid down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pydantic import JsonValue

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import inspect, quote, refuse
from railbase_service.jobs.schemas import options_document

_FROM_THE_PROJECT = {"from_stage": "stage", "built": "built", "built_sizes": "built_sizes", "closed": "closed"}
_BUDGETS = {"theta", "gamma"}


@dataclass(frozen=True)
class ProjectHistory:
    """What has happened: the stage reached, and the bases that were built, have grown or have closed."""

    stage: str
    built: Mapping[str, str | None] = field(default_factory=dict)  # with the stage of building, where it is known
    built_sizes: Mapping[str, str] = field(default_factory=dict)
    closed: Sequence[str] = ()


@dataclass(frozen=True)
class RulesInForce:
    """What to solve. `instance` is the project's own, unless a base was built before its `earliest_stage`."""

    instance: Instance
    options: SolveOptions
    warnings: list[Fault]

    def objections(self, openings: Mapping[str, str]) -> list[str]:
        """Why the rules forbid opening these bases in these stages, as well as those that they fix."""
        only_rules = self.options.model_dump(include={"exclude", *_FROM_THE_PROJECT})
        try:
            parse_options(self.instance, {**only_rules, "open": {**self.options.open, **openings}})
        except InvalidInput as error:
            return [fault.message for fault in error.faults]
        return []


def stored_options(options: SolveOptions) -> dict[str, JsonValue]:
    """A project keeps its options as the planner gave them. `rules_in_force` adapts them for each re-solve."""
    return {name: value for name, value in options_document(options).items() if name not in _FROM_THE_PROJECT}


def merged_options(stored: Mapping[str, JsonValue], changes: JsonValue) -> JsonValue:
    """The options with those in `changes` replaced. A new `theta` also replaces a `gamma`, and the other way round."""
    if not isinstance(changes, dict):
        return dict(stored) if changes is None else changes
    replaced = _BUDGETS if any(changes.get(name) is not None for name in _BUDGETS) else set()
    return {name: value for name, value in stored.items() if name not in replaced} | changes


def parse_project_options(
    instance: Instance, data: object, history: ProjectHistory, limits: InstanceLimits
) -> SolveOptions:
    """Raises InvalidInput for what a solve would refuse, apart from the rules that history has overtaken."""
    options = inspect(SolveOptions, data).model or parse_options(instance, data, limits)
    refuse(
        Fault(
            pointer=pointer(name),
            code="contradiction",
            message=_("A project sets this from its own `{field}`.").format(field=own),
        )
        for name, own in _FROM_THE_PROJECT.items()
        if getattr(options, name)
    )
    rules = rules_in_force(instance, options, history)
    # With `exclude` left whole, the pointers into it stay right.
    built = [base for base in rules.options.built if base not in options.exclude]
    closed = [base for base in rules.options.closed if base not in options.exclude]
    whole = {"exclude": options.exclude, "built": built, "built_sizes": {}, "closed": closed}
    parse_options(rules.instance, rules.options.model_copy(update=whole), limits)
    return options


def rules_in_force(instance: Instance, options: SolveOptions, history: ProjectHistory) -> RulesInForce:
    """The rules from the history's stage on. If `options` were sound earlier in the project, so are these."""
    stages, stage = [one.id for one in instance.stages], history.stage
    past, later = set(stages[: stages.index(stage)]), set(stages[stages.index(stage) + 1 :])
    bases = {base.id: base for base in instance.bases}
    closed = [base for base in history.closed if base in bases]
    built = [base for base in history.built if base not in history.closed]
    standing = {name for name, base in bases.items() if (base.existing or name in built) and name not in closed}
    settled = {*built, *closed}

    early = [name for name, base in bases.items() if name in built and base.earliest_stage in later]
    warnings = [_overruled(pointer("built", base), base, _("its `earliest_stage`")) for base in early]
    warnings += [_overruled("/options/exclude", base, "`exclude`") for base in options.exclude if base in built]
    warnings += [
        _overruled(
            pointer("options", "open", base),
            base,
            _("`open`, which puts it in stage {stage}").format(stage=quote(opening)),
        )
        for base, opening in options.open.items()
        if base in built and opening in later
    ]
    if early:
        freed = [b.model_copy(update={"earliest_stage": None}) if b.id in early else b for b in instance.bases]
        instance = instance.model_copy(update={"bases": freed})

    fixed = {base: opening for base, opening in options.open.items() if base not in settled}
    overdue = {base: due for base, due in fixed.items() if base in bases and base not in standing and due in past}
    remaining = {
        "open": {base: opening for base, opening in fixed.items() if base not in overdue},
        "exclude": [base for base in options.exclude if base not in settled],
        "from_stage": stage,
        "built": built,
        "built_sizes": {base: size for base, size in history.built_sizes.items() if base in standing},
        "closed": closed,
    }
    rules = RulesInForce(instance, options.model_copy(update=remaining), warnings)
    for base in sorted(overdue, key=lambda base: stages.index(overdue[base])):
        rules = _carry_forward(rules, base, overdue[base], stage)
    return rules


def _overruled(at: str, base: str, rule: str) -> Fault:
    message = _("Base {base} stands, in spite of {rule}.").format(base=quote(base), rule=rule)
    return Fault(pointer=at, code="rule_overruled", message=message)


def _carry_forward(rules: RulesInForce, base: str, due: str, stage: str) -> RulesInForce:
    """A base fixed in advance is late, not called off: it opens now, if the other rules leave room."""
    options = rules.options
    if objections := rules.objections({base: stage}):
        code = "rule_lapsed"
        message = _(
            "Base {base} was to open in stage {due} but is not built, and it cannot open now, "
            "so the solve is free to choose. {reason}"
        ).format(base=quote(base), due=quote(due), reason=objections[0])
    else:
        code, options = "rule_carried_forward", options.model_copy(update={"open": options.open | {base: stage}})
        message = _(
            "Base {base} was to open in stage {due} but is not built, so it opens in stage {stage}. "
            "Take it out of `open` to let the solve choose."
        ).format(base=quote(base), due=quote(due), stage=quote(stage))
    warning = Fault(pointer=pointer("options", "open", base), code=code, message=message)
    return replace(rules, options=options, warnings=[*rules.warnings, warning])
