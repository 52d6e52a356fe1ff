"""What was read: an instance in a few figures, for the planner to check against what they meant."""

import math
from collections.abc import Iterable
from statistics import fmean

from railbase.instance.demand import largest_capacity, penalty, rate, total_rate
from railbase.instance.history import road_records, with_history
from railbase.instance.legs import uses_great_circles
from railbase.instance.overview import Disruption, InstanceOverview, RoadHistory, StageTotals, Transport, ValueRange
from railbase.instance.risk import has_failure_probabilities
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Base, Instance, Material, Path, Road, Size
from railbase.instance.summary_lines import overview_lines

__all__ = ["InstanceOverview", "summarise"]


def summarise(instance: Instance) -> InstanceOverview:
    """The overview of a checked instance, with its lines in the current language."""
    filled = with_history(instance)
    overview = InstanceOverview(
        counts=instance.counts(),
        transport=_transport(instance),
        disruption=_disruption(instance),
        stages=[_stage_totals(instance, index) for index in range(len(instance.stages))],
        ranges=_ranges(filled),
        conditions={condition.id: condition.probability for condition in filled.conditions},
        history=_history(instance),
        notes=list(instance.notes),
    )
    overview.lines = overview_lines(instance, overview)
    return overview


def _transport(instance: Instance) -> Transport:
    if is_rerouted(instance):
        return "rerouted"
    return "legs" if instance.legs else "great_circles" if uses_great_circles(instance) else "paths"


def _disruption(instance: Instance) -> Disruption:
    if instance.scenarios:
        return "listed_scenarios"
    return "failure_probabilities" if has_failure_probabilities(instance) else "none"


def _stage_totals(instance: Instance, index: int) -> StageTotals:
    begun = {None, *(stage.id for stage in instance.stages[: index + 1])}
    capacity = math.fsum(largest_capacity(base) for base in instance.bases if base.earliest_stage in begun)
    return StageTotals(
        id=instance.stages[index].id,
        duration=instance.stages[index].duration,
        demand=total_rate(instance, [site.demand for site in instance.sites], index),
        deviation=total_rate(instance, [site.deviation for site in instance.sites], index),
        capacity=None if capacity == math.inf else capacity,
        materials={
            material.id: math.fsum(rate(site.demand, index, material.id) for site in instance.sites)
            for material in instance.materials
        },
    )


def _ranges(instance: Instance) -> dict[str, ValueRange]:
    sizes: list[Base | Size] = [*instance.bases, *(size for base in instance.bases for size in base.sizes)]
    failing: list[Road | Path] = [*instance.roads, *instance.paths]
    materials: list[Material | None] = [*instance.materials] or [None]
    rerouted = is_rerouted(instance)
    durations = [road.closure_duration for road in instance.roads if road.closure_duration]
    values: dict[str, Iterable[float | None]] = {
        "capacity": (size.capacity for size in sizes),
        "build_cost": (size.build_cost for size in sizes),
        "operating_cost": (size.operating_cost for size in sizes),
        "storage": (size.storage or None for size in sizes),
        "price": (price for hub in instance.hubs for price in (hub.supplies or {}).values()),
        "path_cost": (path.unit_cost for path in instance.paths if not rerouted),
        "road_cost": (instance.road_cost(road) for road in instance.roads if rerouted and road.ends),
        "shortage_penalty": (penalty(instance, site, material) for site in instance.sites for material in materials),
        "failure_probability": (one.failure_probability or None for one in failing),
        "closure_duration": (one for some in durations for one in (some if isinstance(some, list) else [some])),
    }
    known = {kind: [value for value in some if value is not None] for kind, some in values.items()}
    return {kind: ValueRange(least=min(some), most=max(some), count=len(some)) for kind, some in known.items() if some}


def _history(instance: Instance) -> list[RoadHistory]:
    seasons = with_history(instance).conditions if instance.history and instance.history.seasons else []
    roads = [
        RoadHistory(
            road=road,
            reports=record.reports,
            closures=len(record.closures),
            probability=record.probability,
            mean_days=fmean(record.days),
            longest_days=max(record.days),
            seasons={season.id: season.roads[road] for season in seasons if road in season.roads},
        )
        for road, record in road_records(instance).items()
    ]
    return sorted(roads, key=lambda road: -road.probability)
