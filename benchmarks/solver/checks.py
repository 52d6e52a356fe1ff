"""Wrong answers among the records, which fail the benchmark."""

from collections.abc import Iterator

from benchmarks.solver.records import TableRow

_TOLERANCE = 2e-4  # twice the gap, since either of two optimal solves may use it up


def contradictions(rows: list[TableRow]) -> Iterator[str]:
    """Each row whose solves contradict each other or the known optimum."""
    for row in rows:
        if row.heading.one_problem:
            yield from (f"{row.heading.table}, {row.heading.name}: {fault}" for fault in _faults(row))


def _faults(row: TableRow) -> Iterator[str]:
    optimal = [run for run in row.runs.values() if run.termination == "optimal"]
    known = [] if row.heading.optimum is None else [row.heading.optimum]
    optima = known + [run.objective for run in optimal if run.objective is not None]
    floors = optima + [run.lower_bound for run in row.runs.values() if run.lower_bound is not None]
    ceilings = optima + [run.upper_bound for run in row.runs.values() if run.upper_bound is not None]
    if floors and ceilings and max(floors) > min(ceilings) * (1 + _TOLERANCE):
        yield f"the optimum is said to be at least {max(floors)} and at most {min(ceilings)}"
    if row.heading.suite == "threads" and len({run.digest for run in optimal}) > 1:
        yield "the result depends on the number of threads"
