"""Whether solve options fit an instance."""

from collections.abc import Iterator
from itertools import chain

from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.checks import per_stage_faults
from railbase.instance.limits import NO_LIMITS, InstanceLimits
from railbase.instance.plain import Plain, number_in, object_in
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Instance
from railbase.instance.stock import can_hold_stock
from railbase.options import SolveOptions
from railbase.options.rule_checks import PlanningRules, contradiction
from railbase.parsing import inspect, refuse


def parse_options(instance: Instance, data: object, limits: InstanceLimits | None = None, at: str = "") -> SolveOptions:
    """The options (a mapping, SolveOptions or None) for a checked instance.

    Raises InvalidInput with every fault, its pointers under `at`. Options that pass always allow a plan: the standing
    bases and those in `open`.
    """
    found = inspect(SolveOptions, {} if data is None else data)
    given = object_in(found.data)
    # Options that are a model already come from a job, which passed the limits in force when it was submitted.
    usual = NO_LIMITS if isinstance(data, SolveOptions) else InstanceLimits()
    too_large = _scenario_count(instance, found.model, limits or usual) if found.model else ()
    rules = PlanningRules(instance, given).faults()
    refuse(
        chain(found.faults, _budget_faults(instance, given), rules, _algorithm_faults(instance, given), too_large), at
    )
    assert found.model is not None
    return found.model


def _budget_faults(instance: Instance, given: Plain) -> Iterator[Fault]:
    if given.get("theta") is not None and given.get("gamma") is not None:
        yield contradiction("/gamma", _("`theta` and `gamma` set the same budget: give only one of them."))
    for field in ("theta", "gamma"):
        yield from per_stage_faults(given.get(field), len(instance.stages), pointer(field))


def _algorithm_faults(instance: Instance, given: Plain) -> Iterator[Fault]:
    """The paper's two algorithms are kept as it has them, for its model."""
    algorithm = given.get("algorithm")
    if algorithm not in ("textbook_ccg", "benders"):
        return
    parts = {
        _("materials (`materials`)"): bool(instance.materials),
        _("sizes (`sizes`)"): any(base.sizes for base in instance.bases),
        _("closing (`can_close`)"): any(base.can_close for base in instance.bases),
        _("stock (`storage`)"): any(map(can_hold_stock, instance.bases)),
    }
    if used := [part for part, present in parts.items() if present]:
        message = _('The algorithm "{algorithm}" cannot plan {parts}. The default, "ccg", can.')
        message = message.format(algorithm=algorithm, parts=_(", ").join(used))
        yield Fault(pointer="/algorithm", code="unsupported", message=message, suggestion="ccg")
    if number_in(given.get("runners_up")):
        message = _('The algorithm "{algorithm}" cannot find `runners_up`. The default, "ccg", can.')
        yield Fault(pointer="/runners_up", code="unsupported", message=message.format(algorithm=algorithm))


def _scenario_count(instance: Instance, options: SolveOptions, limits: InstanceLimits) -> Iterator[Fault]:
    if options.scenarios.count and not instance.scenarios:
        counts, rerouted = instance.counts(), is_rerouted(instance)
        # The instance itself was accepted, perhaps under other limits: only what the count adds is held against it.
        for fault in limits.faults(
            counts | {"scenarios": options.scenarios.count}, rerouted=rerouted, axis="scenarios"
        ):
            yield fault.model_copy(update={"pointer": "/scenarios/count"})
