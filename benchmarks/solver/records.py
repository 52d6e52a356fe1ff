"""What is measured, and the file that holds it: one line of JSON for each solve."""

import math
from pathlib import Path

from pydantic import BaseModel

from railbase.result import Bounds, Termination, TracePoint

MAIN = "ccg"
"""The label of the solve that a row is about. The row's other solves are its baselines."""


class Measurement(Bounds, BaseModel):
    """One solve. HiGHS has no iterations, trace or digest."""

    seconds: float
    termination: Termination
    objective: float | None
    time_limit: float
    megabytes: float = 0.0
    iterations: int | None = None
    timings: dict[str, float] = {}
    trace: list[TracePoint] = []
    validation_error: float | None = None
    runners_up: list[Termination] = []
    cancel_delay: float | None = None  # seconds from the cancel to the result
    digest: str | None = None  # of the result's plan and figures, without its times

    @property
    def kept_limit(self) -> bool:
        """Whether it ended within 5% plus 2 s of its time limit."""
        return self.seconds <= 1.05 * self.time_limit + 2

    @property
    def iteration_seconds(self) -> float:
        """The mean time of an iteration, without the choice of scenarios and the validation."""
        around = self.timings.get("scenarios", 0.0) + self.timings.get("validation", 0.0)
        return (self.seconds - around) / max(1, self.iterations or 0)

    def bounds_at(self, seconds: float) -> Bounds:
        """The bounds last reported by then."""
        if self.seconds <= seconds:
            return self
        known: list[Bounds] = [point for point in self.trace if point.seconds <= seconds and point.gap is not None]
        return known[-1] if known else Bounds()

    def seconds_to(self, gap: float = math.inf) -> float | None:
        """When the proven gap first was this small."""
        return next((point.seconds for point in self.trace if point.gap is not None and point.gap <= gap), None)


class Heading(BaseModel, frozen=True):
    """Which row of which table a solve belongs to, and what is known of its instance."""

    suite: str
    part: str = ""  # a suite has a table for each
    name: str
    optimum: float | None = None
    published_seconds: float | None = None
    one_problem: bool = True  # whether all the row's solves must come to the same cost

    @property
    def table(self) -> str:
        return f"{self.suite}, {self.part}" if self.part else self.suite


class Record(BaseModel):
    """A line of the file."""

    heading: Heading
    label: str
    run: Measurement


class TableRow(BaseModel):
    """A row: the solves of one instance, by label."""

    heading: Heading
    runs: dict[str, Measurement] = {}

    @property
    def main(self) -> Measurement:
        return self.runs[MAIN]

    @property
    def baselines(self) -> dict[str, Measurement]:
        """The solves to compare with. Of HiGHS's forms, the fastest stands for it."""
        slowest_first = sorted(self.runs.items(), key=lambda item: -item[1].seconds)
        return {"HiGHS" if label.startswith("highs") else label: run for label, run in slowest_first if label != MAIN}

    @property
    def best_known(self) -> float | None:
        """The optimum, or else the cheapest plan of any solve here."""
        return self.heading.optimum or min(filter(None, (run.objective for run in self.runs.values())), default=None)


def append(file: Path, record: Record) -> None:
    """Add a line in one write, so that several invocations can share the file."""
    with file.open("ab", buffering=0) as stream:
        stream.write(record.model_dump_json().encode() + b"\n")


def read(file: Path) -> list[TableRow]:
    """The file's rows. A later solve replaces an earlier one with the same heading and label."""
    rows: dict[Heading, TableRow] = {}
    for record in map(Record.model_validate_json, file.read_bytes().splitlines()):
        rows.setdefault(record.heading, TableRow(heading=record.heading)).runs[record.label] = record.run
    return list(rows.values())
