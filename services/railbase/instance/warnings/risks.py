"""Warnings about scenarios, conditions and failure probabilities."""

import math
from collections.abc import Iterator

from railbase.errors import Fault
from railbase.i18n import _
from railbase.instance.risk import has_failure_probabilities
from railbase.instance.schema import Instance


def rounded_probabilities(instance: Instance) -> Iterator[Fault]:
    """Probabilities that add up to nearly 1."""
    for table, message in (
        ("scenarios", _("The scenarios' probabilities add up to {total}. They are rescaled to add up to 1.")),
        ("conditions", _("The conditions' probabilities add up to {total}. They are rescaled to add up to 1.")),
    ):
        shares = [entry.probability for entry in getattr(instance, table)]
        if shares and abs((total := math.fsum(shares)) - 1) > 1e-9:
            message = message.format(total=f"{total:.10g}")
            yield Fault(pointer=f"/{table}", code="probabilities_rescaled", message=message)


def probabilities_beside_scenarios(instance: Instance) -> Iterator[Fault]:
    """Two sources of disruption, of which each kind of run uses one."""
    if instance.scenarios and has_failure_probabilities(instance):
        message = _(
            "The instance has both listed scenarios and failure probabilities. A solve plans on the listed scenarios "
            "alone, while an evaluation draws from the failure probabilities. Remove the scenarios to plan on those."
        )
        yield Fault(pointer="/scenarios", code="scenarios_override_probabilities", message=message)


def conditions_without_risk(instance: Instance) -> Iterator[Fault]:
    """Conditions with no failure probability to act on."""
    if instance.conditions and not has_failure_probabilities(instance):
        message = _("The conditions change nothing, since no road or path has a failure probability to scale.")
        yield Fault(pointer="/conditions", code="unused_setting", message=message)
