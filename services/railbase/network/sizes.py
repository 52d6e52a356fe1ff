"""The sizes that each base can have."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from railbase.instance.schema import Base, Size
from railbase.network.axes import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sizes:
    """Size 0 is no base, size 1 the base's own figures, and the rest its `sizes`.

    A base with fewer sizes than another repeats its largest. A *level* l stands for "larger than size l", so that
    figures add up over the levels that a base has reached.
    """

    ids: list[list[str]]  # [base][size - 2]
    count: Ints  # [base], its largest size
    initial: Ints  # [base], the size that stands before the first stage planned
    can_close: Flags  # [base]
    capacity: Floats  # [base, size], space per time unit; infinite where unlimited
    storage: Floats  # [base, size], space
    build_cost: Floats  # [base, size], what is still to pay to reach it
    operating_cost: Floats  # [base, size], per time unit

    @classmethod
    def of(
        cls, bases: Sequence[Base], built: Collection[str], built_sizes: Mapping[str, str], closed: Collection[str]
    ) -> "Sizes":
        ids = [[size.id for size in base.sizes] for base in bases]
        count = np.array([1 + len(names) for names in ids], dtype=np.int64)
        initial = np.zeros(len(bases), dtype=np.int64)
        table = np.zeros((4, len(bases), 1 + count.max()))
        for index, base in enumerate(bases):
            storage = base.storage
            choices: list[Base | Size] = [base, *base.sizes]
            for number, size in enumerate(choices, 1):
                storage = storage if size.storage is None else size.storage
                capacity = np.inf if size.capacity is None else size.capacity
                figures = [capacity, storage, size.build_cost, size.operating_cost]
                table[:, index, number:] = np.array(figures)[:, None]
            if base.id not in closed and (base.existing or base.id in built):
                initial[index] = 2 + ids[index].index(built_sizes[base.id]) if base.id in built_sizes else 1
        sunk = table[2, np.arange(len(bases)), initial]
        can_close = np.array([base.can_close for base in bases], dtype=bool)
        return cls(ids, count, initial, can_close, table[0], table[1], (table[2] - sunk[:, None]).clip(0), table[3])

    @property
    def levels(self) -> int:
        return self.capacity.shape[1] - 1

    def reached(self, size: Ints) -> Flags:
        """[..., base, level] for `size[..., base]`."""
        return size[..., None] > np.arange(self.levels)

    def only(self, bases: Flags) -> "Sizes":
        ids = [names for names, kept in zip(self.ids, bases, strict=True) if kept]
        return Sizes(ids, *(getattr(self, field.name)[bases] for field in fields(self)[1:]))

    def name(self, base: int, size: int) -> str | None:
        """The id of one of a base's larger sizes."""
        return self.ids[base][size - 2] if size > 1 else None


def at_size(figure: Floats, size: Ints) -> Floats:
    """[..., base]: each base's `figure[base, size]` at its `size[..., base]`."""
    return figure[np.arange(len(figure)), size]
