"""What is valid in an instance, but probably not what the planner meant."""

from itertools import chain, islice

from railbase.errors import Fault
from railbase.instance.schema import Instance
from railbase.instance.warnings import closure_log, risks, supply, transport
from railbase.parsing.faults import MAX_FAULTS

_CHECKS = (
    risks.rounded_probabilities,
    risks.probabilities_beside_scenarios,
    risks.conditions_without_risk,
    supply.dates_out_of_order,
    supply.demand_above_capacity,
    supply.idle_bases,
    supply.unserved_sites,
    supply.unneeded_materials,
    supply.unusable_stock,
    transport.unused_settings,
    transport.paths_apart_from_roads,
    transport.missed_routes,
    transport.roads_listed_twice,
    closure_log.reports_left_out,
    closure_log.thin_records,
    closure_log.overruled_records,
)


def instance_warnings(instance: Instance) -> list[Fault]:
    """The notes of its file's reader, then the warnings of a checked instance, in the current language."""
    found = chain.from_iterable(islice(check(instance), MAX_FAULTS) for check in _CHECKS)
    return [*instance.notes, *map(instance.cited, found)]
