"""An instance's overview in words, the same for the terminal, the workbench and the report."""

from collections.abc import Iterator
from decimal import Decimal

from railbase.i18n import N_, _
from railbase.instance.counting import contents, counted
from railbase.instance.overview import InstanceOverview, OverviewLine, RoadHistory, StageTotals
from railbase.instance.schema import Instance, Units
from railbase.instance.stock import can_hold_stock

_SHOWN_ROADS = 10
_TRANSPORT = {
    "rerouted": N_("by the cheapest open roads in each scenario"),
    "paths": N_("by the listed paths only"),
    "legs": N_("by paths put together from the legs"),
    "great_circles": N_("by great-circle distance, with no roads"),
}
_DISRUPTION = {
    "listed_scenarios": N_("the listed scenarios"),
    "failure_probabilities": N_("scenarios made from the failure probabilities"),
    "none": N_("no disruption: nothing can close"),
}
_RANGES = {
    "capacity": N_("Capacity of a base"),
    "build_cost": N_("Build cost"),
    "operating_cost": N_("Operating cost per time unit"),
    "storage": N_("Storage of a base"),
    "price": N_("Price at a hub"),
    "path_cost": N_("Unit cost of a path"),
    "road_cost": N_("Unit cost of a road"),
    "shortage_penalty": N_("Shortage penalty"),
    "failure_probability": N_("Failure probability"),
    "closure_duration": N_("Closure duration"),
}


def overview_lines(instance: Instance, overview: InstanceOverview) -> list[OverviewLine]:
    """Each line's label and value, in the current language."""
    return [OverviewLine(key=key, label=label, value=value) for key, label, value in _lines(instance, overview)]


def _lines(instance: Instance, overview: InstanceOverview) -> Iterator[tuple[str, str, str]]:
    yield "counts", _("Contents"), contents(overview.counts)
    units = instance.units or Units()
    if labels := [label for label in (units.currency, units.quantity, units.time) if label]:
        yield "units", _("Units"), _(", ").join(labels)
    yield "transport", _("Material travels"), _(_TRANSPORT[overview.transport])
    yield "disruption", _("A solve plans on"), _(_DISRUPTION[overview.disruption])
    for stage in overview.stages:
        yield "stage", _("Stage {stage}").format(stage=stage.id), _stage(stage)
    for kind, span in overview.ranges.items():
        least, most = map(_share if kind == "failure_probability" else _figure, (span.least, span.most))
        yield kind, _(_RANGES[kind]), least if least == most else _("{low} to {high}").format(low=least, high=most)
    for key, label, count in (
        ("existing", _("Bases that exist"), sum(base.existing for base in instance.bases)),
        ("sizes", _("Bases that can grow"), sum(bool(base.sizes) for base in instance.bases)),
        ("closing", _("Bases that can close"), sum(base.can_close for base in instance.bases)),
        ("stock", _("Bases that can hold stock"), sum(map(can_hold_stock, instance.bases))),
    ):
        if count:
            yield key, label, f"{count:,}"
    if instance.discount:
        rate, per = _share(instance.discount.rate), _figure(instance.discount.per)
        yield "discount", _("Discount rate"), _("{rate} per {time} time units").format(rate=rate, time=per)
    if overview.conditions:
        yield "conditions", _("Share of time in each condition"), _shares(overview.conditions)
    if instance.history and overview.history:
        yield (
            "history",
            _("Closure history"),
            _("{first} to {last}: {reports} reports used, which make {closures} on {roads}").format(
                first=instance.history.from_,
                last=instance.history.to,
                reports=f"{sum(road.reports for road in overview.history):,}",
                closures=counted("closures", sum(road.closures for road in overview.history)),
                roads=counted("roads", len(overview.history)),
            ),
        )
    for road in overview.history[:_SHOWN_ROADS]:
        yield "road_history", _("Road {road}").format(road=road.road), _record(road)


def _stage(stage: StageTotals) -> str:
    demand = _figure(stage.demand)
    if stage.materials:
        each = _(", ").join(f"{material} {_figure(rate)}" for material, rate in stage.materials.items())
        demand = _("{demand} in space ({materials})").format(demand=demand, materials=each)
    return _("duration {duration}, demand {demand}, deviation {deviation}, against a capacity of {capacity}").format(
        duration=_figure(stage.duration),
        demand=demand,
        deviation=_figure(stage.deviation),
        capacity=_("unlimited") if stage.capacity is None else _figure(stage.capacity),
    )


def _record(road: RoadHistory) -> str:
    share = _share(road.probability) + (f" ({_shares(road.seasons)})" if road.seasons else "")
    return _("closed {share} of the time; {closures}, of {mean} days on average and {longest} at most").format(
        share=share,
        closures=counted("closures", road.closures),
        mean=_figure(road.mean_days, 3),
        longest=_figure(road.longest_days, 3),
    )


def _figure(value: float, digits: int = 4) -> str:
    """To the unit, or to `digits` significant digits where that shows more."""
    return f"{value:,.0f}" if value >= 10 ** (digits - 1) else format(Decimal(f"{value:.{digits}g}"), "f")


def _share(share: float) -> str:
    return f"{_figure(100 * share, 3)}%"


def _shares(shares: dict[str, float]) -> str:
    return _(", ").join(f"{name} {_share(share)}" for name, share in shares.items())
