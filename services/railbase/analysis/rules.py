"""A planner's own plan is priced as it is, even where a solve could not have chosen it. These say where."""

from collections.abc import Iterator

import numpy as np

from railbase.analysis.options import EvaluateOptions
from railbase.errors import Fault, pointer
from railbase.i18n import _
from railbase.instance.schema import Instance
from railbase.network import Network, Plan
from railbase.network.sizes import at_size
from railbase.options import SolveOptions
from railbase.parsing import quote
from railbase.result import Decisions

_MARGIN = 1 + 1e-6  # forgives a solver's tolerance, and a quantity copied from a report


def plan_under(network: Network, decisions: Decisions, options: SolveOptions | EvaluateOptions) -> Plan:
    """The plan that checked `decisions` describe, in which the bases that have closed for good stay closed."""
    remaining = {
        field: {base: choice for base, choice in by_base.items() if base not in options.closed}
        for field, by_base in decisions.decisions()
    }
    return Plan.of(network, Decisions(**remaining))


def broken_rules(instance: Instance, decisions: Decisions, options: SolveOptions | EvaluateOptions) -> list[Fault]:
    """A warning for each planning rule of the instance, or of a solve's options, that checked `decisions` break."""
    network = Network.under(instance, options, reroute=False)
    plan, as_given = plan_under(network, decisions, options), Plan.of(network, decisions)
    reopened = [
        _broken(_("Base {base} has closed for good, and is priced as closed."), "plan", base)
        for base, is_open in zip(network.base_ids, as_given.bases, strict=True)
        if is_open and base in options.closed
    ]
    chosen = _option_rules(plan, options) if isinstance(options, SolveOptions) else ()
    return [*reopened, *_base_rules(instance, plan), *_budgets(instance, plan), *chosen]


def _broken(message: str, field: str, base: str, **values: object) -> Fault:
    worded = message.format(base=quote(base), **{name: quote(value) for name, value in values.items()})
    return Fault(pointer=pointer(field, base), code="breaks_rule", message=worded)


def _base_rules(instance: Instance, plan: Plan) -> Iterator[Fault]:
    network, opening_stage = plan.network, plan.opening_stage
    overfull = plan.stock.sum(axis=2) > at_size(network.sizes.storage, plan.size) * _MARGIN
    for at, base in enumerate(instance.bases):
        if not network.standing[at] and base.earliest_stage in network.stage_ids[opening_stage[at] + 1 :]:
            message = _("Base {base} opens before its `earliest_stage` {stage}.")
            yield _broken(message, "plan", base.id, stage=base.earliest_stage)
        if plan.built[-1, at] and not plan.size[-1, at] and not base.can_close:
            yield _broken(_("Base {base} closes, though it does not have `can_close`."), "closing", base.id)
        for stage in np.flatnonzero(overfull[:, at]):
            message = _("Base {base} holds more stock in stage {stage} than its `storage` has room for.")
            yield _broken(message, "stock", base.id, stage=network.stage_ids[stage])
        for material in np.flatnonzero(plan.stock[:, at].any(axis=0) & ~network.materials.handled[at]):
            message = _("Base {base} holds {material}, which it does not handle and cannot ship.")
            yield _broken(message, "stock", base.id, material=network.materials.name(int(material)))


def _budgets(instance: Instance, plan: Plan) -> Iterator[Fault]:
    spending = plan.spending().sum(axis=1).tolist()
    for stage, spent in zip(instance.stages[-len(spending) :], spending, strict=True):
        if stage.build_budget is not None and spent > stage.build_budget * (1 + 1e-9):
            message = _("The plan builds for {spent} in stage {stage}, above its `build_budget` of {budget}.").format(
                spent=quote(spent), stage=quote(stage.id), budget=quote(stage.build_budget)
            )
            yield Fault(pointer="/plan", code="breaks_rule", message=message)


def _option_rules(plan: Plan, options: SolveOptions) -> Iterator[Fault]:
    network, opens = plan.network, plan.decisions().plan
    for base in options.exclude:
        if base in opens:
            yield _broken(_("The plan builds base {base}, which is in `exclude`."), "plan", base)
    for base, stage in options.open.items():
        if stage in network.stage_ids and opens.get(base) != stage:
            message = _("The plan does not open base {base} in stage {stage}, as `open` asks.")
            yield _broken(message, "plan", base, stage=stage)
