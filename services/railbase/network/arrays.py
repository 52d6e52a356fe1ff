"""An instance as arrays, in the instance's own units and order."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from railbase.instance.schema import Instance

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def positions(ids: Sequence[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(ids)}


@dataclass(frozen=True, eq=False)
class Network:
    """The stages still to plan, and everything that does not depend on a scenario.

    A plan in array form is `opening_stage[base]`: a stage's position, or `stage_count` for a base never built.
    """

    stage_ids: list[str]
    hub_ids: list[str]
    base_ids: list[str]
    site_ids: list[str]
    road_ids: list[str]
    path_ids: list[str]
    duration: Floats  # [stage]
    demand: Floats  # [stage, site]
    deviation: Floats  # [stage, site]
    penalty: Floats  # [site]
    capacity: Floats  # [base], infinite where unlimited
    standing: Flags  # [base], existing or built already
    build_cost: Floats  # [base], zero where standing
    operating_cost: Floats  # [base]
    path_hub: Ints  # [path]
    path_base: Ints  # [path]
    path_site: Ints  # [path]
    path_cost: Floats  # [path]
    path_roads: csr_array  # [path, road], non-zero where the path uses the road
    road_failure: Floats  # [road]
    path_failure: Floats  # [path], its own, apart from its roads'

    @classmethod
    def of(cls, instance: Instance, from_stage: str | None = None, built: Collection[str] = ()) -> "Network":
        """The arrays of a checked instance, from `from_stage` on, with the `built` bases standing."""
        stage_ids = [stage.id for stage in instance.stages]
        first = 0 if from_stage is None else stage_ids.index(from_stage)
        bases, sites, paths = instance.bases, instance.sites, instance.paths
        hub_at, base_at, site_at, road_at = (
            positions([item.id for item in items]) for items in (instance.hubs, bases, sites, instance.roads)
        )

        def by_stage(series: list[float | list[float]]) -> Floats:
            table = np.zeros((len(stage_ids), len(sites)))
            for site, values in enumerate(series):
                table[:, site] = values
            return table[first:]

        standing = np.array([base.existing or base.id in built for base in bases], dtype=bool)
        uses = [(index, road_at[road]) for index, path in enumerate(paths) for road in path.roads]
        user, used = np.array(uses, dtype=np.int64).reshape(-1, 2).T
        return cls(
            stage_ids=stage_ids[first:],
            hub_ids=list(hub_at),
            base_ids=list(base_at),
            site_ids=list(site_at),
            road_ids=list(road_at),
            path_ids=[str(path.id) for path in paths],
            duration=np.array([stage.duration for stage in instance.stages[first:]], dtype=float),
            demand=by_stage([site.demand for site in sites]),
            deviation=by_stage([site.deviation for site in sites]),
            penalty=np.array(
                [instance.shortage_penalty if s.shortage_penalty is None else s.shortage_penalty for s in sites],
                dtype=float,
            ),
            capacity=np.array([np.inf if base.capacity is None else base.capacity for base in bases], dtype=float),
            standing=standing,
            build_cost=np.where(standing, 0.0, [base.build_cost for base in bases]),
            operating_cost=np.array([base.operating_cost for base in bases], dtype=float),
            path_hub=np.array([hub_at[path.hub] for path in paths], dtype=np.int64),
            path_base=np.array([base_at[path.base] for path in paths], dtype=np.int64),
            path_site=np.array([site_at[path.site] for path in paths], dtype=np.int64),
            path_cost=np.array([path.unit_cost for path in paths], dtype=float),
            path_roads=csr_array((np.ones(len(uses), dtype=bool), (user, used)), shape=(len(paths), len(road_at))),
            road_failure=np.array([road.failure_probability for road in instance.roads], dtype=float),
            path_failure=np.array([path.failure_probability for path in paths], dtype=float),
        )

    @property
    def stage_count(self) -> int:
        return len(self.stage_ids)

    def opening_stages(self, plan: Mapping[str, str]) -> Ints:
        """A plan in array form. Standing bases, and those that opened in a past stage, are open from the start."""
        stage_at = positions(self.stage_ids)
        stages = [stage_at.get(plan[base], 0) if base in plan else self.stage_count for base in self.base_ids]
        return np.where(self.standing, 0, np.array(stages, dtype=np.int64))

    def plan(self, opening_stage: Ints) -> dict[str, str]:
        """A plan as users see it: base id to stage id, earliest first."""
        order = np.argsort(opening_stage, kind="stable")
        return {
            self.base_ids[base]: self.stage_ids[opening_stage[base]]
            for base in order
            if opening_stage[base] < self.stage_count
        }

    def is_open(self, opening_stage: Ints) -> Flags:
        """[stage, base]"""
        return np.arange(self.stage_count)[:, None] >= opening_stage

    def fixed_cost(self, opening_stage: Ints) -> float:
        """What the plan's bases cost to build and operate."""
        is_open = self.is_open(opening_stage)
        return float(self.build_cost @ is_open[-1] + self.duration @ is_open @ self.operating_cost)
