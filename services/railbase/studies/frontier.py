"""Cost against fill rate: the plans that scaled shortage penalties make best."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from railbase.analysis.draws import Draws
from railbase.analysis.options import StudyOptions
from railbase.analysis.pricing import Workload, price
from railbase.analysis.results import FrontierPoint
from railbase.clock import Clock
from railbase.instance import Instance
from railbase.network import Network, Plan, positions
from railbase.network.sizes import at_size
from railbase.result import Result

_TIE = 1e-9


def frontier(draws: Draws, results: Mapping[float, Result], clock: Clock) -> list[FrontierPoint]:
    """A point for the solve of each penalty factor in `results`."""
    points = [_point(draws, factor, result, clock) for factor, result in results.items()]
    for point in points:
        point.dominated = any(
            _at_least_as_good(other, point) and not _at_least_as_good(point, other) for other in points
        )
    return points


def highest_fill_rate(instance: Instance, options: StudyOptions, draws: Draws, clock: Clock) -> float:
    """With every allowed base at its largest as early as it may be, and supplying at any cost. Budgets do not count.

    Each material gets a base's whole storage, so where several share it, no plan may quite reach this.
    """
    network = draws.network
    stage_at = positions(network.stage_ids)
    first = [stage_at.get(options.open.get(base.id) or base.earliest_stage or "", 0) for base in instance.bases]
    allowed = ~np.isin(network.base_ids, [*options.exclude, *options.closed])
    size = (
        (np.arange(network.stage_count)[:, None] >= np.where(network.standing, 0, first))
        * allowed
        * network.sizes.count
    )
    stock = at_size(network.sizes.storage, size)[:, :, None] * network.materials.handled
    eager = replace(network, penalty=network.quantities(np.full(len(network.penalty), _prohibitive(network))))
    return price(draws, Plan(eager, size, stock), [Workload(network.demand)], clock)[0].fill_rate


def _point(draws: Draws, factor: float, result: Result, clock: Clock) -> FrontierPoint:
    """The penalty also decides which detours are worth taking, so the flows are those at the scaled one."""
    network = replace(draws.network, penalty=factor * draws.network.penalty)
    (priced,) = price(draws, Plan.of(network, result), [Workload(network.demand)], clock)
    costs = priced.costs.model_copy(update={"shortage": 0.0})
    return FrontierPoint(
        factor=factor,
        **dict(result.decisions()),
        stock_cover=priced.stock_cover,
        termination=result.termination,
        lower_bound=result.lower_bound,
        upper_bound=result.upper_bound,
        gap=result.gap,
        cost=costs.total,
        confidence_interval=priced.sample.interval(priced.cost - priced.penalty),
        costs=costs,
        fill_rate=priced.fill_rate,
        shortage_probability=float(priced.chances.ever),
        dominated=False,
    )


def _at_least_as_good(point: FrontierPoint, other: FrontierPoint) -> bool:
    return point.cost <= other.cost * (1 + _TIE) and point.fill_rate >= other.fill_rate - _TIE


def _prohibitive(network: Network) -> float:
    """A penalty per unit far above the cost of any chain of shipments that could avoid a shortage."""
    materials = network.materials
    route = 2 * network.graph.arcs.cost.sum() if network.graph else network.path_cost.max(initial=0.0)
    costliest = route * materials.freight.max() + materials.price[np.isfinite(materials.price)].max(initial=0.0)
    return float(100 * (len(network.base_ids) + 1) * materials.space.max() * costliest or 1.0)
