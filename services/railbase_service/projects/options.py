"""A project's solve options. It keeps them as the planner gave them; `rules` adapts them for each re-solve."""

from collections.abc import Collection
from typing import Any

from railbase.errors import Fault, pointer
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import inspect, refuse
from railbase_service.projects.rules import rules_in_force

_FROM_THE_PROJECT = {"from_stage": "stage", "built": "built"}
_BUDGETS = {"theta", "gamma"}


def stored_options(options: SolveOptions) -> dict[str, Any]:
    return options.model_dump(mode="json", exclude=set(_FROM_THE_PROJECT))


def merged_options(stored: dict[str, Any], changes: Any) -> Any:
    """The options with those in `changes` replaced. A new `theta` also replaces a `gamma`, and the other way round."""
    if not isinstance(changes, dict):
        return stored if changes is None else changes
    replaced = _BUDGETS if any(changes.get(name) is not None for name in _BUDGETS) else set()
    return {name: value for name, value in stored.items() if name not in replaced} | changes


def parse_project_options(
    instance: Instance, data: Any, stage: str, built: Collection[str], limits: InstanceLimits
) -> SolveOptions:
    """Raises InvalidInput for what a solve would refuse, apart from the rules that history has overtaken."""
    options = inspect(SolveOptions, data).model or parse_options(instance, data, limits)
    refuse(
        Fault(pointer=pointer(name), code="contradiction", message=f"A project sets this from its own `{own}`.")
        for name, own in _FROM_THE_PROJECT.items()
        if getattr(options, name)
    )
    rules = rules_in_force(instance, options, stage, built)
    # With `exclude` left whole, the pointers into it stay right.
    whole = {"exclude": options.exclude, "built": [base for base in built if base not in options.exclude]}
    parse_options(rules.instance, rules.options.model_copy(update=whole), limits)
    return options
