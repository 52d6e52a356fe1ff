"""An instance as arrays, in the instance's own order."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from railbase.instance.history import with_history
from railbase.instance.routing import is_rerouted
from railbase.instance.schema import Instance
from railbase.network.axes import Flags, Floats, Ints, positions
from railbase.network.materials import Materials, sinks
from railbase.network.risks import Risks
from railbase.network.roads import RoadGraph
from railbase.network.sizes import Sizes


class Outset(Protocol):
    """The options that say where planning starts."""

    @property
    def from_stage(self) -> str | None: ...
    @property
    def built(self) -> Sequence[str]: ...
    @property
    def built_sizes(self) -> Mapping[str, str]: ...
    @property
    def closed(self) -> Sequence[str]: ...


@dataclass(frozen=True, eq=False)
class Network:
    """The stages still to plan, and everything that does not depend on a scenario.

    A *sink* is one site's need of one material; without materials the sinks are the sites. Quantities are measured in
    space, so that they add up against a base's capacity. A rerouted network has a `graph` and no paths.
    """

    stage_ids: list[str]
    hub_ids: list[str]
    base_ids: list[str]
    site_ids: list[str]
    road_ids: list[str]
    path_ids: list[str]
    duration: Floats  # [stage]
    discount_rate: float  # continuous, per time unit
    materials: Materials
    sink_site: Ints  # [sink], never decreasing
    sink_material: Ints  # [sink]
    demand: Floats  # [stage, sink], per time unit
    deviation: Floats  # [stage, sink]
    penalty: Floats  # [sink]
    sizes: Sizes
    risks: Risks
    graph: RoadGraph | None
    trunk: Flags  # [road]
    path_hub: Ints  # [path]
    path_base: Ints  # [path]
    path_site: Ints  # [path]
    path_cost: Floats  # [path]
    path_roads: csr_array  # [path, road], non-zero where the path uses the road

    @classmethod
    def of(
        cls,
        instance: Instance,
        from_stage: str | None = None,
        built: Collection[str] = (),
        *,
        built_sizes: Mapping[str, str] | None = None,
        closed: Collection[str] = (),
        reroute: bool | None = None,
        penalty_factor: float = 1.0,
    ) -> "Network":
        """The arrays of a checked instance, from `from_stage` on, with the `built` bases standing.

        `reroute` overrides the instance's own routing, to work a stored result out the way it was solved.
        """
        reroute = is_rerouted(instance) if reroute is None else reroute
        instance = with_history(instance)
        stage_ids = [stage.id for stage in instance.stages]
        first = 0 if from_stage is None else stage_ids.index(from_stage)
        paths, needs = [] if reroute else instance.paths, list(sinks(instance))
        hub_at, base_at, site_at, road_at = (
            positions(item.id for item in items)
            for items in (instance.hubs, instance.bases, instance.sites, instance.roads)
        )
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
            discount_rate=math.log1p(instance.discount.rate) / instance.discount.per if instance.discount else 0.0,
            materials=Materials.of(instance),
            sink_site=np.array([sink.site for sink in needs], dtype=np.int64),
            sink_material=np.array([sink.material for sink in needs], dtype=np.int64),
            demand=np.column_stack([sink.demand[first:] for sink in needs]),
            deviation=np.column_stack([sink.deviation[first:] for sink in needs]),
            penalty=penalty_factor * np.array([sink.penalty for sink in needs], dtype=float),
            sizes=Sizes.of(instance.bases, built, built_sizes or {}, closed),
            risks=Risks.of(instance, paths),
            graph=RoadGraph.of(instance) if reroute else None,
            trunk=np.array([road.trunk for road in instance.roads], dtype=bool),
            path_hub=np.array([hub_at[path.hub] if path.hub else 0 for path in paths], dtype=np.int64),
            path_base=np.array([base_at[path.base] for path in paths], dtype=np.int64),
            path_site=np.array([site_at[path.site] for path in paths], dtype=np.int64),
            path_cost=np.array([path.unit_cost for path in paths], dtype=float),
            path_roads=csr_array((np.ones(len(uses), dtype=bool), (user, used)), shape=(len(paths), len(road_at))),
        )

    @classmethod
    def under(cls, instance: Instance, options: Outset, reroute: bool | None = None) -> "Network":
        """The network that a solve, an evaluation or a study with these options works on."""
        return cls.of(
            instance,
            options.from_stage,
            options.built,
            built_sizes=options.built_sizes,
            closed=options.closed,
            reroute=reroute,
            penalty_factor=getattr(options, "penalty_factor", 1.0),
        )

    @property
    def stage_count(self) -> int:
        return len(self.stage_ids)

    @property
    def standing(self) -> Flags:
        """[base]: existing or built already."""
        return self.sizes.initial > 0

    @property
    def route_count(self) -> int:
        """How many ways to a sink there are in one scenario: the measure of the work to price it."""
        if self.graph:
            return len(self.base_ids) * len(self.sink_site)
        return len(self.path_ids) * len(self.sink_site) // len(self.site_ids)

    @cached_property
    def start(self) -> Floats:
        """[stage]: time units from the start of the first stage planned."""
        return np.cumsum(self.duration) - self.duration

    @cached_property
    def weight(self) -> Floats:
        """[stage]: what a cost of 1 per time unit comes to over the stage; its duration, unless discounted."""
        return self.present_value(self.start, self.duration)

    @cached_property
    def build_weight(self) -> Floats:
        """[stage]: what a sum of 1 paid as the stage starts is worth."""
        return np.exp(-self.discount_rate * self.start)

    def present_value(self, start: Floats, length: Floats) -> Floats:
        """What a cost of 1 per time unit, from `start` for `length` time units, is worth."""
        rate = self.discount_rate
        return np.exp(-rate * start) * -np.expm1(-rate * length) / rate if rate else length

    @cached_property
    def road_failure(self) -> Floats:
        """[road]: its failure probability over all conditions."""
        return np.minimum(1.0, self.risks.probability @ self.risks.road_failure)

    @cached_property
    def path_failure(self) -> Floats:
        """[path]: its own, apart from its roads'."""
        return np.minimum(1.0, self.risks.probability @ self.risks.path_failure)

    def demand_at(self, rise: Floats) -> Floats:
        """[stage, sink]: demand when each site's rises by `rise[stage, site]` times its deviation."""
        return self.demand + rise[:, self.sink_site] * self.deviation

    def quantities(self, space: Floats) -> Floats:
        """`space[..., sink]` in the materials' own units."""
        return space / self.materials.space[self.sink_material]

    def by_site(self, values: Floats) -> Floats:
        """[..., site]: the sums of `values[..., sink]`."""
        return np.add.reduceat(values, self._first_sinks, axis=-1) if len(self.materials) > 1 else values

    @cached_property
    def _first_sinks(self) -> Ints:
        return np.searchsorted(self.sink_site, np.arange(len(self.site_ids)))

    @cached_property
    def ways_in(self) -> dict[tuple[int, int], list[int]]:
        """For each base and material that it can stock: the roads of its usual way in, where there are any."""
        materials, ways = self.materials, {}
        can_stock = materials.handled & (self.sizes.storage[:, -1:] > 0)
        for material in np.flatnonzero(can_stock.any(axis=0)).tolist():
            for base, roads in self._usual_ways(material).items():
                if roads and can_stock[base, material]:
                    ways[base, material] = roads
        return ways

    @cached_property
    def timed_roads(self) -> Ints:
        """The roads on those ways: the only ones for which the length of a closure matters."""
        return np.array(sorted({road for roads in self.ways_in.values() for road in roads}), dtype=np.int64)

    @cached_property
    def hub_groups(self) -> list[Ints]:
        """Hubs with the same prices, of which a base only ever needs the nearest."""
        group = np.unique(self.materials.price, axis=0, return_inverse=True)[1].ravel()
        return [np.flatnonzero(group == index) for index in dict.fromkeys(group.tolist())]

    def _usual_ways(self, material: int) -> dict[int, list[int]]:
        price, freight = self.materials.price[:, material], self.materials.freight[material]
        if self.graph is None:
            cost = price[self.path_hub] + freight * self.path_cost
            costliest_first = np.argsort(cost, kind="stable")[: np.isfinite(cost).sum()][::-1]
            cheapest = dict(zip(self.path_base[costliest_first].tolist(), costliest_first.tolist(), strict=True))
            roads = {base: self.path_roads[[path]].indices for base, path in cheapest.items()}
            return {base: along[self.trunk[along]].tolist() for base, along in roads.items()}
        best: dict[int, tuple[float, list[int]]] = {}
        for hubs in self.hub_groups if self.hub_ids else ():
            for base, (distance, hub, way) in enumerate(self.graph.calm_ways_in(hubs)):
                if distance < np.inf and price[hub] + freight * distance < best.get(base, (np.inf,))[0]:
                    best[base] = price[hub] + freight * distance, way
        return {base: way for base, (_, way) in best.items()}
