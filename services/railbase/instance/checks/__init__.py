"""Faults between the parts of an instance.

These run on the plain document, whatever its shape, so that they are listed together with the faults of shape.
A value of the wrong kind is passed over here: the schema has reported it.
"""

from collections.abc import Iterator

from railbase.errors import Fault
from railbase.instance.checks.bases import base_faults
from railbase.instance.checks.demand import demand_faults, per_stage_faults
from railbase.instance.checks.references import reference_faults
from railbase.instance.checks.risks import risk_faults
from railbase.instance.checks.transport import transport_faults
from railbase.instance.plain import Plain
from railbase.parsing import Suggester

__all__ = ["cross_faults", "per_stage_faults"]


def cross_faults(data: Plain) -> Iterator[Fault]:
    """Every fault that the schema cannot see. They are found one by one, so a caller may stop early."""
    suggester = Suggester()
    yield from reference_faults(data, suggester)
    yield from demand_faults(data)
    yield from risk_faults(data)
    yield from base_faults(data)
    yield from transport_faults(data, suggester)
