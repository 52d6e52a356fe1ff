"""A job as clients see it."""

from datetime import datetime
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field, model_validator

from railbase.analysis.results import Evaluation, RunChanges, Study
from railbase.errors import Fault
from railbase.result import Bounds, Decisions, Result, Termination, TracePoint

Kind = Literal["solve", "evaluate", "study"]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

UNFINISHED = ("queued", "running")
RESULT_TYPES: dict[str, type[Result | Evaluation | Study]] = {"solve": Result, "evaluate": Evaluation, "study": Study}


class JobProgress(Bounds):
    """A solve reports iterations, bounds and a plan. An evaluation or a study reports `done` out of `total`."""

    phase: str
    iteration: int = 0
    seconds: float = 0.0
    plan: dict[str, str] | None = Field(default=None, description="The best plan so far.")
    decisions: Decisions | None = Field(
        default=None,
        exclude_if=lambda decisions: decisions is None,
        description="That plan in full, where it has growth, closing or stock.",
    )
    done: int | None = None
    total: int | None = None


class JobError(BaseModel):
    code: str = Field(description="Stable name of the cause.")
    message: str
    errors: list[Fault] = []


class JobFigures(BaseModel):
    """The headline of a job's result. Each is null until there is one."""

    objective: float | None = Field(default=None, description="A solve's cost, or an evaluation's mean cost.")
    fill_rate: float | None = Field(default=None, description="Expected share of the demand that is met.")
    termination: Termination | None = Field(
        default=None, description="How a solve ended. A study is `optimal` only if all its solves are."
    )


class JobSummary(JobFigures):
    id: str
    kind: Kind
    label: str | None = Field(default=None, description="The user's name for the run.")
    instance_id: str
    instance_name: str | None = None
    currency: str | None = Field(default=None, description="The instance's unit of money.")
    based_on: str | None = Field(default=None, description="The job that this one was made from.")
    changes: RunChanges | None = Field(default=None, description="How its inputs and options differ from that job's.")
    parent_id: str | None = Field(description="The study that this solve is part of.")
    status: Status
    options: dict[str, Any] = Field(description="As sent, with the defaults filled in.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    cancel_requested_at: datetime | None
    attempts: int = Field(description="How often a worker has taken it up. More than one means that it resumed.")
    error: JobError | None
    progress: JobProgress

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED


class LiveProgress(JobProgress):
    status: Status


class JobEvent(NamedTuple):
    """A settled point of the `trace`, the job's `progress`, or the job at its `end`. Ids rise."""

    id: int
    name: str
    data: TracePoint | LiveProgress | JobSummary


class Job(JobSummary):
    trace: list[TracePoint]
    result: Result | Evaluation | Study | None = Field(description="By `kind`; null until the job ends.")

    @model_validator(mode="before")
    @classmethod
    def _result_by_kind(cls, data: object) -> object:
        if isinstance(data, dict) and data.get("result") is not None and data.get("kind") in RESULT_TYPES:
            return {**data, "result": RESULT_TYPES[data["kind"]].model_validate(data["result"])}
        return data
