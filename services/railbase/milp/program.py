"""A minimisation problem as arrays, and what comes of solving it."""

from array import array
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix

from railbase.milp.messages import Model, Status


class Program:
    """Variables and rows are known by position alone, so no user's text reaches a solver.

    `variables` and `rows` return arrays of positions, which `add` takes and `Solution.values` is indexed by.
    """

    def __init__(self) -> None:
        self.cost = np.empty(0)
        self.lower = np.empty(0)
        self.upper = np.empty(0)
        self.integer = np.empty(0, dtype=bool)
        self.row_lower = np.empty(0)
        self.row_upper = np.empty(0)
        self._entries = [(np.empty(0, dtype=np.int32), np.empty(0, dtype=np.int32), np.empty(0))]

    def variables(
        self,
        shape: int | tuple[int, ...],
        *,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
    ) -> NDArray[np.int64]:
        first = len(self.cost)
        self.cost = _extended(self.cost, cost, shape)
        self.lower = _extended(self.lower, lower, shape)
        self.upper = _extended(self.upper, upper, shape)
        self.integer = _extended(self.integer, integer, shape)
        return np.arange(first, len(self.cost)).reshape(shape)

    def rows(
        self, shape: int | tuple[int, ...] = (), *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> NDArray[np.int64]:
        first = len(self.row_lower)
        self.row_lower = _extended(self.row_lower, lower, shape)
        self.row_upper = _extended(self.row_upper, upper, shape)
        return np.arange(first, len(self.row_lower)).reshape(shape)

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        """Add coefficient times variable to each row. The three broadcast against each other."""
        shape = np.broadcast(rows, variables, coefficients).shape
        row, variable, coefficient = np.empty(shape, np.int32), np.empty(shape, np.int32), np.empty(shape)
        row[...], variable[...], coefficient[...] = rows, variables, coefficients
        used = coefficient != 0
        self._entries.append((row[used], variable[used], coefficient[used]))

    def at_most(self, smaller: NDArray[np.int64], larger: NDArray[np.int64]) -> None:
        """Keep each of the `smaller` variables from exceeding its counterpart."""
        rows = self.rows(smaller.shape, lower=0)
        self.add(rows, larger)
        self.add(rows, smaller, -1)

    def matrix(self) -> csr_matrix:
        """[row, variable]"""
        row, variable, coefficient = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        self._entries = [(row, variable, coefficient)]
        return csr_matrix((coefficient, (row, variable)), shape=(len(self.row_lower), len(self.cost)))

    def model(self, *, integer: bool) -> Model:
        """As a solver takes it: with its `integer` variables, or relaxed."""
        matrix, constant = self.matrix(), 0.0
        if integer and (fixed := self.lower == self.upper).any():  # without presolve, they would burden every node
            constant = matrix @ np.where(fixed, self.lower, 0.0)
            matrix.data[fixed[matrix.indices]] = 0
            matrix.eliminate_zeros()
        return Model(
            cost=_plain(self.cost),
            lower=_plain(self.lower),
            upper=_plain(self.upper),
            integer=(self.integer & integer).tobytes(),
            row_lower=_plain(self.row_lower - constant),
            row_upper=_plain(self.row_upper - constant),
            row_start=_plain(matrix.indptr),
            variable=_plain(matrix.indices),
            coefficient=_plain(matrix.data),
        )


def _plain(values: NDArray) -> array:
    return array(values.dtype.char, values.tobytes())


def _extended(known: NDArray, values: ArrayLike, shape: int | tuple[int, ...]) -> NDArray:
    return np.concatenate([known, np.full(shape, values, dtype=known.dtype).ravel()])


@dataclass(frozen=True)
class SolverSettings:
    """How to solve. CBC heeds only `gap`."""

    solver: str = "scip"
    gap: float = 1e-4
    hint: NDArray[np.float64] | None = None  # [variable], a feasible point
    node_limit: int | None = None  # a limit that, unlike seconds, gives the same answer on every run
    scip_parameters: str = ""
    alternatives: int = 0  # how many other feasible points to bring back


@dataclass(frozen=True)
class Solution:
    """`finished` means solved to the gap, `stopped` that a limit or the stop signal came first."""

    status: Status
    bound: float = -np.inf  # proven: no feasible point costs less
    objective: float = np.inf
    values: NDArray[np.float64] | None = None  # [variable], the best point found
    alternatives: list[NDArray[np.float64]] = field(default_factory=list)
