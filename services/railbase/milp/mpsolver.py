"""The one module that talks to MPSolver."""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python import model_builder_helper

from railbase.milp.program import Program, Solution, SolverSettings

_Solver = pywraplp.Solver
_LONGEST_SECONDS = 1e9


def solve_here(program: Program, settings: SolverSettings, seconds: float) -> Solution:
    """Solve in this process. The solvers treat `seconds` as a wish, so `process.solve` stands guard over this."""
    started = time.monotonic()
    solver = _load(program, settings.solver.upper(), integer=True)
    if settings.solver == "scip":
        nodes = -1 if settings.node_limit is None else settings.node_limit
        if not solver.SetSolverSpecificParametersAsString(f"limits/totalnodes = {nodes}\n{settings.scip_parameters}"):
            raise RuntimeError("SCIP refused its parameters")
        if settings.hint is not None:
            solver.SetHint(solver.variables(), settings.hint.tolist())
    left = min(seconds, _LONGEST_SECONDS) - (time.monotonic() - started)
    solver.SetTimeLimit(max(1, int(1000 * left)))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, settings.gap)
    status = solver.Solve(parameters)

    # CBC calls a problem infeasible when its time runs out during the first LP.
    out_of_time = time.monotonic() - started >= seconds
    if status == _Solver.INFEASIBLE and not out_of_time:
        return Solution("infeasible", bound=np.inf)
    if status not in (_Solver.OPTIMAL, _Solver.FEASIBLE):
        if status == _Solver.NOT_SOLVED or out_of_time:
            return Solution("stopped")
        raise RuntimeError(f"{settings.solver} ended with status {status}")
    objective = solver.Objective().Value()
    bound = min(solver.Objective().BestBound(), objective)
    values = np.array(_response(solver).variable_value)
    alternatives: list[NDArray[np.float64]] = []
    while len(alternatives) < settings.alternatives and solver.NextSolution():
        alternatives.append(np.array(_response(solver).variable_value))
    return Solution("finished" if status == _Solver.OPTIMAL else "stopped", bound, objective, values, alternatives)


class Relaxation:
    """A program's linear relaxation, solved again from its last basis as both are changed."""

    def __init__(self, program: Program, *, primal: bool = False) -> None:
        """The `primal` simplex method suits new columns and costs, and the dual one new rows and bounds."""
        self._program = program
        if program.matrix().nnz == 0:  # CLP fails on a program without rows
            program.add(program.rows(lower=program.lower[0]), 0)
        self._solver = _load(program, "CLP", integer=False)
        self._variables = list(self._solver.variables())
        self.prices = np.empty(0)  # [row], the duals of the last solve
        self._parameters = pywraplp.MPSolverParameters()
        self._parameters.SetIntegerParam(self._parameters.PRESOLVE, self._parameters.PRESOLVE_OFF)
        method = self._parameters.PRIMAL if primal else self._parameters.DUAL
        self._parameters.SetIntegerParam(self._parameters.LP_ALGORITHM, method)

    def add_rows(
        self, variables: NDArray[np.int64], coefficients: NDArray[np.float64], lower: NDArray[np.float64]
    ) -> None:
        """Require `coefficients[row, :] @ variables >= lower[row]`."""
        self._program.add(self._program.rows(len(lower), lower=lower)[:, None], variables, coefficients)
        columns = [self._variables[variable] for variable in variables.tolist()]
        for entries, bound in zip(coefficients.tolist(), lower.tolist(), strict=True):
            row = self._solver.Constraint(bound, np.inf)
            for column, coefficient in zip(columns, entries, strict=True):
                if coefficient:
                    row.SetCoefficient(column, coefficient)

    def add_columns(
        self, rows: NDArray[np.int64], coefficients: NDArray[np.float64], cost: NDArray[np.float64]
    ) -> NDArray[np.int64]:
        """Variables from 0 up, with `coefficients[variable, :]` in these `rows`."""
        variables = self._program.variables(len(cost))
        self._program.add(rows, variables[:, None], coefficients)
        constraints = [self._solver.constraint(row) for row in rows.tolist()] if len(cost) else []
        for entries in coefficients.tolist():
            self._variables.append(self._solver.NumVar(0.0, np.inf, ""))
            for row, coefficient in zip(constraints, entries, strict=True):
                if coefficient:
                    row.SetCoefficient(self._variables[-1], coefficient)
        self.set_costs(variables, cost)
        return variables

    def set_costs(self, variables: NDArray[np.int64], cost: NDArray[np.float64]) -> None:
        changed, objective = self._program.cost[variables] != cost, self._solver.Objective()
        self._program.cost[variables] = cost
        for variable, coefficient in zip(variables[changed].tolist(), cost[changed].tolist(), strict=True):
            objective.SetCoefficient(self._variables[variable], coefficient)

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        self._program.lower[variable], self._program.upper[variable] = lower, upper
        self._variables[variable].SetBounds(lower, upper)

    def solve(self, seconds: float) -> NDArray[np.float64] | None:
        """The variables' optimal values, or None if the solver did not get there."""
        self._solver.SetTimeLimit(max(1, int(1000 * min(seconds, _LONGEST_SECONDS))))
        if self._solver.Solve(self._parameters) != _Solver.OPTIMAL:
            return None
        response = _response(self._solver)
        self.prices = np.array(response.dual_value)
        return np.array(response.variable_value)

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


def _load(program: Program, name: str, *, integer: bool) -> pywraplp.Solver:
    # Going through the proto is ten times faster than adding coefficients one by one.
    helper: Any = model_builder_helper.ModelBuilderHelper()  # its stubs misdescribe the arrays
    matrix, constant = program.matrix(), 0.0
    if integer and (fixed := program.lower == program.upper).any():  # without presolve, they would burden every node
        constant = matrix @ np.where(fixed, program.lower, 0.0)
        matrix.data[fixed[matrix.indices]] = 0
        matrix.eliminate_zeros()
    helper.fill_model_from_sparse_data(
        program.lower, program.upper, program.cost, program.row_lower - constant, program.row_upper - constant, matrix
    )
    if integer:
        for variable in np.flatnonzero(program.integer).tolist():
            helper.set_var_integrality(variable, True)
    solver = _Solver.CreateSolver(name)
    if error := solver.LoadModelFromProto(model_builder_helper.to_mpmodel_proto(helper)):
        raise RuntimeError(f"{name} refused the model: {error}")
    return solver


def _response(solver: pywraplp.Solver) -> linear_solver_pb2.MPSolutionResponse:
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    return response
