"""The one module that talks to MPSolver."""

import math
import time
from array import array
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ortools.linear_solver import linear_solver_pb2, pywraplp

from railbase.milp.messages import Model, Reply, Request

_Solver = pywraplp.Solver
_LONGEST_SECONDS = 1e9


def solve_here(request: Request) -> Reply:
    """Solve in this process. The solvers treat the seconds as a wish, so `process.solve` stands guard over this."""
    started = time.monotonic()
    solver = _load(request.model, request.solver.upper())
    if request.solver == "scip":
        nodes = -1 if request.node_limit is None else request.node_limit
        if not solver.SetSolverSpecificParametersAsString(f"limits/totalnodes = {nodes}\n{request.scip_parameters}"):
            raise RuntimeError("SCIP refused its parameters")
        if request.hint is not None:
            solver.SetHint(solver.variables(), request.hint)
    _limit_time(solver, request.seconds - (time.monotonic() - started))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, request.gap)
    status = solver.Solve(parameters)

    # CBC calls a problem infeasible when its time runs out during the first LP.
    out_of_time = time.monotonic() - started >= request.seconds
    if status == _Solver.INFEASIBLE and not out_of_time:
        return Reply("infeasible", bound=math.inf)
    if status not in (_Solver.OPTIMAL, _Solver.FEASIBLE):
        if status == _Solver.NOT_SOLVED or out_of_time:
            return Reply("stopped")
        raise RuntimeError(f"{request.solver} ended with status {status}")
    objective = solver.Objective().Value()
    bound = min(solver.Objective().BestBound(), objective)
    points = [array("d", _response(solver).variable_value)]
    while len(points) <= request.alternatives and solver.NextSolution():
        points.append(array("d", _response(solver).variable_value))
    return Reply("finished" if status == _Solver.OPTIMAL else "stopped", bound, objective, points)


class LinearProgram:
    """On CLP, which starts each solve from the last basis. Variables and rows are known by position."""

    def __init__(self, model: Model, *, primal: bool) -> None:
        self._solver = _load(model, "CLP")
        self._variables = list(self._solver.variables())
        self._parameters = parameters = pywraplp.MPSolverParameters()
        parameters.SetIntegerParam(parameters.PRESOLVE, parameters.PRESOLVE_OFF)
        parameters.SetIntegerParam(parameters.LP_ALGORITHM, parameters.PRIMAL if primal else parameters.DUAL)

    def add_rows(self, variables: Iterable[int], coefficients: Iterable[list[float]], lower: Iterable[float]) -> None:
        columns = [self._variables[variable] for variable in variables]
        for entries, bound in zip(coefficients, lower, strict=True):
            row = self._solver.Constraint(bound, math.inf)
            for column, coefficient in zip(columns, entries, strict=True):
                if coefficient:
                    row.SetCoefficient(column, coefficient)

    def add_columns(self, rows: Iterable[int], coefficients: Iterable[list[float]]) -> None:
        constraints = [self._solver.constraint(row) for row in rows]
        for entries in coefficients:
            self._variables.append(self._solver.NumVar(0.0, math.inf, ""))
            for row, coefficient in zip(constraints, entries, strict=True):
                if coefficient:
                    row.SetCoefficient(self._variables[-1], coefficient)

    def set_costs(self, variables: Iterable[int], costs: Iterable[float]) -> None:
        objective = self._solver.Objective()
        for variable, cost in zip(variables, costs, strict=True):
            objective.SetCoefficient(self._variables[variable], cost)

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        self._variables[variable].SetBounds(lower, upper)

    def solve(self, seconds: float) -> tuple[Sequence[float], Sequence[float]] | None:
        """The variables' optimal values and the rows' duals, or None if the solver did not get there."""
        _limit_time(self._solver, seconds)
        if self._solver.Solve(self._parameters) != _Solver.OPTIMAL:
            return None
        response = _response(self._solver)
        return response.variable_value[:], response.dual_value[:]


def _load(model: Model, name: str) -> pywraplp.Solver:
    # Going through the proto is several times faster than adding coefficients one by one.
    proto = linear_solver_pb2.MPModelProto()
    add_variable, add_row = proto.variable.add, proto.constraint.add
    for cost, lower, upper, integer in zip(model.cost, model.lower, model.upper, model.integer, strict=True):
        add_variable(objective_coefficient=cost, lower_bound=lower, upper_bound=upper, is_integer=bool(integer))
    for lower, upper, (first, end) in zip(model.row_lower, model.row_upper, pairwise(model.row_start), strict=True):
        variables, coefficients = model.variable[first:end], model.coefficient[first:end]
        add_row(lower_bound=lower, upper_bound=upper, var_index=variables, coefficient=coefficients)
    solver = _Solver.CreateSolver(name)
    if error := solver.LoadModelFromProto(proto):
        raise RuntimeError(f"{name} refused the model: {error}")
    return solver


def _limit_time(solver: pywraplp.Solver, seconds: float) -> None:
    solver.SetTimeLimit(max(1, int(1000 * min(seconds, _LONGEST_SECONDS))))


def _response(solver: pywraplp.Solver) -> linear_solver_pb2.MPSolutionResponse:
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    return response
