"""How often roads and paths close, and for how long."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railbase.instance.schema import Condition, Instance, Path
from railbase.network.axes import Floats, positions


@dataclass(frozen=True, eq=False)
class Risks:
    """Within a condition everything fails independently. An instance without conditions has one here."""

    probability: Floats  # [condition], adding up to 1
    road_failure: Floats  # [condition, road]
    path_failure: Floats  # [condition, path], its own, apart from its roads'
    lengths: list[tuple[float, ...]]  # [road]: the equally likely lengths of a closure, in time units; may be none

    @classmethod
    def of(cls, instance: Instance, paths: Sequence[Path]) -> "Risks":
        conditions = instance.conditions or [Condition(id="always", probability=1.0)]
        weight = np.array([condition.probability for condition in conditions], dtype=float)
        factor = np.array([condition.risk_factor for condition in conditions], dtype=float)[:, None]
        roads = np.minimum(1.0, factor * [road.failure_probability for road in instance.roads])
        road_at = positions(road.id for road in instance.roads)
        for row, condition in zip(roads, conditions, strict=True):
            row[[road_at[road] for road in condition.roads]] = list(condition.roads.values())
        own = np.minimum(1.0, factor * [path.failure_probability for path in paths])
        durations = (road.closure_duration for road in instance.roads)
        lengths = [tuple(each) if isinstance(each, list) else (each,) if each else () for each in durations]
        return cls(weight / weight.sum(), roads, own, lengths)
