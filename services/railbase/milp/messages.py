"""What goes to and from a solver, in plain arrays: the MILP process holds half the memory without NumPy and SciPy."""

from array import array
from collections.abc import Sequence
from typing import Literal, NamedTuple

Status = Literal["finished", "infeasible", "stopped"]


class Model(NamedTuple):
    """Minimise `cost @ x` within the bounds on the variables and on the rows."""

    cost: "array[float]"  # [variable]
    lower: "array[float]"
    upper: "array[float]"
    integer: bytes
    row_lower: "array[float]"  # [row]
    row_upper: "array[float]"
    row_start: "array[int]"  # [row + 1], where each row's entries begin
    variable: "array[int]"  # [entry]
    coefficient: "array[float]"


class Request(NamedTuple):
    """With the fields of `SolverSettings`."""

    model: Model
    seconds: float
    solver: str
    gap: float
    hint: Sequence[float] | None
    node_limit: int | None
    scip_parameters: str
    alternatives: int


class Reply(NamedTuple):
    status: Status
    bound: float = -float("inf")
    objective: float = float("inf")
    points: Sequence["array[float]"] = ()  # the best first
