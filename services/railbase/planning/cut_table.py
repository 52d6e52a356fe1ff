"""A growing list of cuts."""

import numpy as np

from railbase.network import Flags, Floats


class CutTable:
    """Each cut reads `cost >= constant - savings @ point`, and remembers the `rise[site]` of its demand."""

    def __init__(self, width: int) -> None:
        self.rises: list[Floats] = []
        self._constants, self._savings = np.empty(64), np.empty((64, width))

    def __len__(self) -> int:
        return len(self.rises)

    @property
    def constants(self) -> Floats:
        """[cut]"""
        return self._constants[: len(self)]

    @property
    def savings(self) -> Floats:
        """[cut, entry of the point]"""
        return self._savings[: len(self)]

    def at(self, point: Floats | Flags) -> Floats:
        """[cut]"""
        return self.constants - np.einsum("ce,e->c", self.savings, point)

    def add(self, constant: float, savings: Floats, rise: Floats) -> None:
        count = len(self)
        if count == len(self._constants):
            self._constants, self._savings = (np.concatenate([a, a]) for a in (self._constants, self._savings))
        self._constants[count], self._savings[count] = constant, savings
        self.rises.append(rise)
