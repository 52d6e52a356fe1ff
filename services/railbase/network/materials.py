"""Materials, and the sinks that they make of the sites."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from railbase.instance.schema import Instance, Material
from railbase.network.axes import Flags, Floats

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Materials:
    """An instance without materials has one here, with no id. Money is per unit of space, not of the material."""

    ids: list[str]
    space: Floats  # [material], that one unit takes
    freight: Floats  # [material], times a route's unit cost
    holding_cost: Floats  # [material], per time unit
    price: Floats  # [hub, material], infinite where it is not sold. Without hubs there is one row, of zeros
    handled: Flags  # [base, material]

    def __len__(self) -> int:
        return len(self.space)

    @classmethod
    def of(cls, instance: Instance) -> "Materials":
        materials = _materials(instance)
        space = np.array([material.space for material in materials], dtype=float)
        holding = [_first(material.holding_cost, instance.holding_cost) for material in materials]
        supplies = [hub.supplies for hub in instance.hubs] or [None]
        price = [[0.0 if sold is None else sold.get(item.id, np.inf) for item in materials] for sold in supplies]
        handled = [
            [base.materials is None or item.id in base.materials for item in materials] for base in instance.bases
        ]
        return cls(
            ids=[material.id for material in instance.materials],
            space=space,
            freight=np.array([material.freight for material in materials]) / space,
            holding_cost=np.array(holding) / space,
            price=np.array(price) / space,
            handled=np.array(handled, dtype=bool),
        )

    def name(self, material: int) -> str | None:
        return self.ids[material] if self.ids else None


class Sink(NamedTuple):
    """One site's need of one material, measured in space."""

    site: int
    material: int
    demand: Floats  # [stage]
    deviation: Floats  # [stage]
    penalty: float


def sinks(instance: Instance) -> Iterator[Sink]:
    """By site, then material. Every site has one at least, so that sums by site need no special case."""
    materials, stages = _materials(instance), np.ones(len(instance.stages))
    for position, site in enumerate(instance.sites):
        wanted = []
        for index, material in enumerate(materials):
            demand, deviation = (
                stages * material.space * np.asarray(_first(_of(material, series), 0.0))
                for series in (site.demand, site.deviation)
            )
            penalty = _first(_of(material, site.shortage_penalty), material.shortage_penalty, instance.shortage_penalty)
            wanted.append(Sink(position, index, demand, deviation, penalty / material.space))
        yield from [sink for sink in wanted if sink.demand.any() or sink.deviation.any()] or wanted[:1]


def _materials(instance: Instance) -> list[Material]:
    return instance.materials or [Material(id="material")]


def _of(material: Material, value: Mapping[str, Value] | Value | None) -> Value | None:
    return value.get(material.id) if isinstance(value, Mapping) else value


def _first(*values: Value | None) -> Value:
    return next(value for value in values if value is not None)
