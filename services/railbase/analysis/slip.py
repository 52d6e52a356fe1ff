"""Work that runs late, while the bases open, grow and close by the calendar."""

from typing import NamedTuple

import numpy as np

from railbase.analysis.results import EvaluationCosts
from railbase.network import Network, Plan
from railbase.network.sizes import at_size


class Period(NamedTuple):
    """A time in which the bases of one stage meet the demand of one stage of the work."""

    stage: int
    work_stage: int
    duration: float  # time units
    weight: float  # what a cost of 1 per time unit comes to over it


def periods(network: Network, delay: float) -> list[Period]:
    """The overlaps of calendar and work, with all work `delay` time units late. The last bases stay until it ends."""
    found, later_starts = [], network.start[1:]
    for work, (start, duration) in enumerate(zip(network.start, network.duration, strict=True)):
        # Measured from the work stage's own start, so that no delay, however long, rounds a stage away.
        edges = np.concatenate([[0.0], (later_starts - start - delay).clip(0, duration), [duration]])
        lengths = np.diff(edges) if delay else np.where(np.arange(network.stage_count) == work, duration, 0.0)
        weights = network.present_value(start + delay + edges[:-1], lengths)
        overlapping = np.flatnonzero(lengths > 1e-9 * duration).tolist()
        found += [Period(stage, work, lengths[stage], weights[stage]) for stage in overlapping]
    return found


def fixed_costs(plan: Plan, delay: float) -> EvaluationCosts:
    """What the plan costs whatever the roads do, with all work `delay` time units late.

    Material is bought to the old schedule, so all the forecast demand is held for that long: the overstock.
    """
    network, stages, holding = plan.network, plan.stage_costs(), plan.network.materials.holding_cost
    overtime = float(network.present_value(network.duration.sum(keepdims=True), np.array([delay]))[0])
    return EvaluationCosts(
        build=sum(stage.build for stage in stages),
        operating=sum(stage.operating for stage in stages)
        + overtime * at_size(network.sizes.operating_cost, plan.size[-1]).sum(),
        holding=sum(stage.holding for stage in stages) + overtime * (plan.stock[-1] @ holding).sum(),
        overstock=delay * network.weight @ network.demand @ holding[network.sink_material],
        transport=0.0,
        shortage=0.0,
    )
