"""Whether an evaluation's or a study's options fit an instance, and which solves a study needs."""

from collections.abc import Mapping
from itertools import chain

from railbase.analysis.decisions import carried_over, decision_faults
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import inspect, refuse

__all__ = [
    "carried_over",
    "frontier_keys",
    "parse_evaluate_options",
    "parse_study_options",
    "study_solves",
    "table_solves",
]

_STANDING = ("from_stage", "built", "built_sizes", "closed")
_EVALUATE_FIELDS = ("theta", "gamma", *_STANDING)
_STUDY_FIELDS = ("algorithm", "solver", "gap", "time_limit", "scenarios", "open", "exclude", *_STANDING)


def parse_evaluate_options(instance: Instance, data: object) -> EvaluateOptions:
    """The options (a mapping or EvaluateOptions) for a checked instance. Raises InvalidInput with every fault."""
    found = inspect(EvaluateOptions, {} if data is None else data)
    given = found.data if isinstance(found.data, dict) else {}
    faults = [*found.faults, *_solve_faults(instance, given, _EVALUATE_FIELDS, found.faults, None)]
    if given.get("surge") and (given.get("theta") or given.get("gamma")):
        message = _("`surge` raises every demand, and `theta` or `gamma` only the worst few: give one or the other.")
        faults.append(Fault(pointer="/surge", code="contradiction", message=message))
    refuse(chain(faults, decision_faults(instance, given)))
    assert found.model is not None
    return found.model


def parse_study_options(instance: Instance, data: object, limits: InstanceLimits | None = None) -> StudyOptions:
    """The options (a mapping, StudyOptions or None) for a checked instance. Raises InvalidInput with every fault."""
    found = inspect(StudyOptions, {} if data is None else data)
    given = found.data if isinstance(found.data, dict) else {}
    refuse([*found.faults, *_solve_faults(instance, given, _STUDY_FIELDS, found.faults, limits)])
    assert found.model is not None
    return found.model


def study_solves(options: StudyOptions) -> dict[str, SolveOptions]:
    """The study's solves by key: those of its table, then those of its frontier. They do not depend on each other."""
    solves = table_solves(options)
    for factor, key in frontier_keys(options).items():
        solves[key] = solves["stochastic"].model_copy(update={"penalty_factor": factor})
    return solves


def frontier_keys(options: StudyOptions) -> dict[float, str]:
    """The key of each penalty factor's solve, by rising factor."""
    return {
        factor: "stochastic" if factor == 1 else f"penalty-{factor:.12g}" for factor in sorted(options.penalty_factors)
    }


def table_solves(options: StudyOptions) -> dict[str, SolveOptions]:
    """The solves whose plans the study compares, by key, in the order of its table."""
    shared = {field: getattr(options, field) for field in _STUDY_FIELDS}
    solves = {model: SolveOptions(model=model, theta=0.0, **shared) for model in ("deterministic", "stochastic")}
    robust = {f"robust-{theta:.12g}": SolveOptions(theta=theta, **shared) for theta in sorted(options.thetas) if theta}
    return solves | robust


def _solve_faults(
    instance: Instance,
    given: Mapping[str, object],
    fields: tuple[str, ...],
    told: list[Fault],
    limits: InstanceLimits | None,
) -> list[Fault]:
    """What a solve would refuse in the fields that mean the same there, apart from what is `told` already."""
    try:
        parse_options(instance, {field: given[field] for field in fields if field in given}, limits)
    except InvalidInput as error:
        places = {fault.pointer for fault in told}
        return [fault for fault in error.faults if fault.pointer not in places]
    return []
