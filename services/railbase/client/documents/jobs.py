"""A job as clients see it."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field, model_validator

from railbase.analysis.results import Evaluation, Study
from railbase.errors import Fault
from railbase.result import Bounds, Result, TracePoint

Kind = Literal["solve", "evaluate", "study"]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

UNFINISHED = ("queued", "running")
RESULT_TYPES: dict[str, type[BaseModel]] = {"solve": Result, "evaluate": Evaluation, "study": Study}


class JobProgress(Bounds):
    """A solve reports iterations, bounds and a plan. An evaluation or a study reports `done` out of `total`."""

    phase: str
    iteration: int = 0
    seconds: float = 0.0
    plan: dict[str, str] | None = Field(default=None, description="The best plan so far.")
    done: int | None = None
    total: int | None = None


class JobError(BaseModel):
    code: str = Field(description="Stable name of the cause.")
    message: str
    errors: list[Fault] = []


class JobSummary(BaseModel):
    id: str
    kind: Kind
    instance_id: str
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


class Job(JobSummary):
    trace: list[TracePoint]
    result: Result | Evaluation | Study | None = Field(description="By `kind`; null until the job ends.")

    @model_validator(mode="before")
    @classmethod
    def _result_by_kind(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("result") is not None and data.get("kind") in RESULT_TYPES:
            return {**data, "result": RESULT_TYPES[data["kind"]].model_validate(data["result"])}
        return data
