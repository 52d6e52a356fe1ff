"""Whether an evaluation's or a study's options fit an instance, and which solves a study needs."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.errors import Fault, InvalidInput, pointer
from railbase.instance.checks import id_in
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import Suggester, inspect, refuse

_STANDING = ("from_stage", "built", "built_sizes", "closed")
_EVALUATE_FIELDS = ("theta", "gamma", *_STANDING)
_STUDY_FIELDS = ("algorithm", "solver", "gap", "time_limit", "scenarios", "open", "exclude", *_STANDING)


def parse_evaluate_options(instance: Instance, data: Any) -> EvaluateOptions:
    """The options (a mapping or EvaluateOptions) for a checked instance. Raises InvalidInput with every fault."""
    found = inspect(EvaluateOptions, {} if data is None else data)
    given = found.data if isinstance(found.data, dict) else {}
    faults = [*found.faults, *_solve_faults(instance, given, _EVALUATE_FIELDS, found.faults, None)]
    if given.get("surge") and (given.get("theta") or given.get("gamma")):
        message = "`surge` raises every demand, and `theta` or `gamma` only the worst few: give one or the other."
        faults.append(Fault(pointer="/surge", code="contradiction", message=message))
    refuse(chain(faults, plan_faults(instance, given.get("plan"))))
    assert found.model is not None
    return found.model


def parse_study_options(instance: Instance, data: Any, limits: InstanceLimits | None = None) -> StudyOptions:
    """The options (a mapping, StudyOptions or None) for a checked instance. Raises InvalidInput with every fault."""
    found = inspect(StudyOptions, {} if data is None else data)
    given = found.data if isinstance(found.data, dict) else {}
    refuse([*found.faults, *_solve_faults(instance, given, _STUDY_FIELDS, found.faults, limits)])
    assert found.model is not None
    return found.model


def study_solves(options: StudyOptions) -> dict[str, SolveOptions]:
    """The study's solves by key, in the order of its table. They do not depend on each other."""
    shared = {field: getattr(options, field) for field in _STUDY_FIELDS}
    solves = {model: SolveOptions(model=model, theta=0.0, **shared) for model in ("deterministic", "stochastic")}
    robust = {f"robust-{theta:.12g}": SolveOptions(theta=theta, **shared) for theta in sorted(options.thetas) if theta}
    return solves | robust


def plan_faults(instance: Instance, plan: Any) -> Iterator[Fault]:
    suggester = Suggester()
    bases, stages = (dict.fromkeys(item.id for item in items) for items in (instance.bases, instance.stages))
    for base, value in plan.items() if isinstance(plan, dict) else ():
        if (name := id_in(base)) and name not in bases:
            yield suggester.unknown_id(pointer("plan", name), "base", name, bases)
        if (stage := id_in(value)) and stage not in stages:
            yield suggester.unknown_id(pointer("plan", base), "stage", stage, stages)


def _solve_faults(
    instance: Instance, given: dict[str, Any], fields: tuple[str, ...], told: list[Fault], limits: InstanceLimits | None
) -> list[Fault]:
    """What a solve would refuse in the fields that mean the same there, apart from what is `told` already."""
    try:
        parse_options(instance, {field: given[field] for field in fields if field in given}, limits)
    except InvalidInput as error:
        places = {fault.pointer for fault in told}
        return [fault for fault in error.faults if fault.pointer not in places]
    return []
