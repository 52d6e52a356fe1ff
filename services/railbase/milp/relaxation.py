"""Linear relaxations, which are quick enough to solve in this process."""

import numpy as np
from numpy.typing import NDArray

from railbase.milp.mpsolver import LinearProgram
from railbase.milp.program import Program


class Relaxation:
    """A program's linear relaxation, solved again from its last basis as both are changed."""

    def __init__(self, program: Program, *, primal: bool = False) -> None:
        """The `primal` simplex method suits new columns and costs, and the dual one new rows and bounds."""
        self._program = program
        if not (model := program.model(integer=False)).variable:  # CLP fails on a program without rows
            program.add(program.rows(lower=program.lower[0]), 0)
            model = program.model(integer=False)
        self._solver = LinearProgram(model, primal=primal)
        self.prices = np.empty(0)  # [row], the duals of the last solve

    def add_rows(
        self, variables: NDArray[np.int64], coefficients: NDArray[np.float64], lower: NDArray[np.float64]
    ) -> None:
        """Require `coefficients[row, :] @ variables >= lower[row]`."""
        self._program.add(self._program.rows(len(lower), lower=lower)[:, None], variables, coefficients)
        self._solver.add_rows(variables.tolist(), coefficients.tolist(), lower.tolist())

    def add_columns(
        self, rows: NDArray[np.int64], coefficients: NDArray[np.float64], cost: NDArray[np.float64]
    ) -> NDArray[np.int64]:
        """Variables from 0 up, with `coefficients[variable, :]` in these `rows`."""
        variables = self._program.variables(len(cost))
        self._program.add(rows, variables[:, None], coefficients)
        self._solver.add_columns(rows.tolist(), coefficients.tolist())
        self.set_costs(variables, cost)
        return variables

    def set_costs(self, variables: NDArray[np.int64], cost: NDArray[np.float64]) -> None:
        changed = self._program.cost[variables] != cost
        self._program.cost[variables] = cost
        self._solver.set_costs(variables[changed].tolist(), cost[changed].tolist())

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        self._program.lower[variable], self._program.upper[variable] = lower, upper
        self._solver.set_bounds(variable, lower, upper)

    def solve(self, seconds: float) -> NDArray[np.float64] | None:
        """The variables' optimal values, or None if the solver did not get there."""
        if (optimum := self._solver.solve(seconds)) is None:
            return None
        values, self.prices = map(np.array, optimum)
        return values

    def bound(self) -> float:
        """A floor from the last solve's row prices, by weak duality. Every variable must have finite bounds.

        The objective value would not do: CLP now and then calls a point optimal that is not.
        """
        program, reduced = self._program, self.reduced_costs()
        prices, sides = self._priced_sides()
        return float(prices @ sides + reduced @ np.where(reduced > 0, program.lower, program.upper))

    def reduced_costs(self) -> NDArray[np.float64]:
        """[variable]: what `bound` gains for each unit by which a variable is kept from its cheaper bound."""
        return self._program.cost - self._program.matrix().T @ self._priced_sides()[0]

    def _priced_sides(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        program = self._program
        prices = np.pad(self.prices, (0, len(program.row_lower) - len(self.prices)))
        sides = np.where(prices > 0, program.row_lower, program.row_upper)
        return np.where(np.isfinite(sides), prices, 0.0), np.where(np.isfinite(sides), sides, 0.0)
