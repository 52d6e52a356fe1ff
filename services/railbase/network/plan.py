"""A plan: each base's size and stock in each stage."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railbase.network.arrays import Network
from railbase.network.axes import Flags, Floats, Ints, positions
from railbase.network.sizes import at_size
from railbase.result import Costs, Decisions, Stock


@dataclass(frozen=True, eq=False)
class Setup:
    """The bases in one stage. A share between 0 and 1 is a point of the linear relaxation."""

    share: Floats  # [base, level], 1 where the base has reached the level
    stock: Floats  # [base, material], space

    @classmethod
    def of(cls, network: Network, size: Ints | Flags, stock: Floats | None = None) -> "Setup":
        """Bases of `size[base]`, where a flag stands for the smallest size. By default they hold no stock."""
        share = network.sizes.reached(np.asarray(size, dtype=np.int64)).astype(float)
        return cls(share, np.zeros(network.materials.handled.shape) if stock is None else stock)


@dataclass(frozen=True, eq=False)
class Plan:
    network: Network
    size: Ints  # [stage, base], 0 where the base is not open
    stock: Floats  # [stage, base, material], space

    @classmethod
    def without_stock(cls, network: Network, size: Ints) -> "Plan":
        return cls(network, size, np.zeros((*size.shape, len(network.materials))))

    @classmethod
    def of(cls, network: Network, decisions: Decisions | Mapping[str, str]) -> "Plan":
        """The plan that a user's decisions describe, or just their `{base: opening stage}`. Their ids must be known.

        Standing bases are open from the start, and what was decided for a past stage has happened by then.
        """
        given = decisions if isinstance(decisions, Decisions) else Decisions(plan=dict(decisions))
        stage_at, base_at, sizes = positions(network.stage_ids), positions(network.base_ids), network.sizes
        plan = cls.without_stock(network, np.tile(sizes.initial, (network.stage_count, 1)))
        steps = [(base, 1, stage) for base, stage in given.plan.items()]
        for base, growth in given.growth.items():
            steps += [(base, 2 + sizes.ids[base_at[base]].index(size), stage) for size, stage in growth.items()]
        for base, number, stage in steps:
            later = plan.size[stage_at.get(stage, 0) :, base_at[base]]
            np.maximum(later, number, out=later)
        for base, stage in given.closing.items():
            plan.size[stage_at.get(stage, 0) :, base_at[base]] = 0
        material_at = positions(network.materials.ids)
        for base, by_stage in given.stock.items():
            for stage, held in by_stage.items():
                amounts = {material_at[name]: held[name] for name in held} if isinstance(held, dict) else {0: held}
                for material, amount in amounts.items() if stage in stage_at else ():
                    plan.stock[stage_at[stage], base_at[base], material] = amount * network.materials.space[material]
        plan.stock[plan.size == 0] = 0
        return plan

    @property
    def is_open(self) -> Flags:
        """[stage, base]"""
        return self.size > 0

    @property
    def bases(self) -> Flags:
        """[base]: open in some stage."""
        return self.size.max(axis=0) > 0

    @property
    def opening_stage(self) -> Ints:
        """[base]: a stage's position, or the number of stages for a base never built."""
        return (self.built[1:] == 0).sum(axis=0)

    @cached_property
    def built(self) -> Ints:
        """[1 + stage, base]: the size built up to then, open or not, starting with what stands before the plan."""
        return np.maximum.accumulate(np.vstack([self.network.sizes.initial, self.size]), axis=0)

    def setup(self, stage: int) -> Setup:
        return Setup.of(self.network, self.size[stage], self.stock[stage])

    def spending(self) -> Floats:
        """[stage, base]: what is paid for building as each stage starts, not discounted."""
        paid = at_size(self.network.sizes.build_cost, self.built)
        return paid[1:] - paid[:-1]

    def stage_costs(self) -> list[Costs]:
        """What the bases cost in each stage whatever the roads and the demand, discounted."""
        network = self.network
        build = network.build_weight * self.spending().sum(axis=1)
        operating = network.weight * at_size(network.sizes.operating_cost, self.size).sum(axis=1)
        holding = network.weight * (self.stock @ network.materials.holding_cost).sum(axis=1)
        return [
            Costs(build=costs[0], operating=costs[1], holding=costs[2], transport=0, shortage=0)
            for costs in zip(build, operating, holding, strict=True)
        ]

    @property
    def fixed_cost(self) -> float:
        """Building, operating and holding stock, discounted."""
        network = self.network
        operating = at_size(network.sizes.operating_cost, self.size) + self.stock @ network.materials.holding_cost
        return float(network.build_weight @ self.spending().sum(axis=1) + network.weight @ operating.sum(axis=1))

    def decisions(self) -> Decisions:
        """The plan as users see it, earliest opening first."""
        network, built, opening = self.network, self.built, self.opening_stage
        stages, found = network.stage_ids, Decisions(plan={})
        for base in np.argsort(opening, kind="stable")[: np.count_nonzero(built[-1])].tolist():
            name = network.base_ids[base]
            found.plan[name] = stages[opening[base]]
            for number in np.unique(built[1:, base][built[1:, base] > 1]).tolist():
                reached = stages[np.argmax(built[1:, base] == number)]
                found.growth.setdefault(name, {})[str(network.sizes.name(base, number))] = reached
            if self.size[-1, base] == 0:
                found.closing[name] = stages[opening[base] + np.count_nonzero(self.size[:, base])]
            found.stock.update(self._stock_of(base))
        return found

    def _stock_of(self, base: int) -> Stock:
        network, held = self.network, {}
        for stage, amounts in zip(network.stage_ids, self.stock[:, base] / network.materials.space, strict=True):
            if amounts.any():
                by_name = {name: float(amounts[at]) for at, name in enumerate(network.materials.ids) if amounts[at]}
                held[stage] = by_name or float(amounts[0])
        return {network.base_ids[base]: held} if held else {}
