"""A project as clients see it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field, JsonValue

from railbase.analysis.results import PlanCost
from railbase.errors import Fault
from railbase.result import Bounds, Costs, Termination
from railbase.result.solve import Stock

Reason = Literal["created", "advance", "automatic_advance", "forecast", "options", "correction", "schedule", "request"]
PlanStatus = Literal["pending", "ready", "superseded", "failed", "cancelled"]


class Move(BaseModel):
    """The stage in which a base opens or closes, in the previous plan and in the new one. Null where it does not."""

    base: str
    previous_stage: str | None
    stage: str | None


class SizeMove(Move):
    """The stage in which a base takes a size."""

    size: str


class StockChange(BaseModel):
    """The quantity that a base holds in a stage, in the previous plan and in the new one."""

    base: str
    stage: str
    material: str | None = Field(description="Null in an instance without materials.")
    previous_quantity: float
    quantity: float


class Changes(BaseModel):
    """How a plan differs from the one before, in what is still to be done."""

    previous_number: int
    added: list[Move]
    dropped: list[Move]
    brought_forward: list[Move]
    put_off: list[Move]
    growth: list[SizeMove] = []
    closing: list[Move] = []
    stock: list[StockChange] = []
    keeping_previous: PlanCost | None = Field(
        description="The previous plan's cost under this plan's forecast, model, budget and scenarios. "
        "Null only if the job was cancelled while that was being priced."
    )
    saving: float | None = Field(description="What the new plan saves: the cost of keeping the previous, less its own.")
    broken_rules: list[str] = Field(description="The planning rules that keeping the previous plan would break.")

    @property
    def moves(self) -> list[Move]:
        """Every change of an opening."""
        return [*self.added, *self.dropped, *self.brought_forward, *self.put_off]


class ProjectPlan(Bounds):
    """One re-solve. The fields of its result are null unless it is `ready`; its job has the whole result."""

    project_id: str
    number: int = Field(description="Counts the project's re-solves from 1.")
    reason: Reason
    status: PlanStatus = Field(description="`superseded`: the project changed again before this solve had ended.")
    created_at: datetime
    finished_at: datetime | None
    job_id: str
    instance_id: str = Field(description="The forecast that it was made for.")
    stage: str = Field(description="The first stage planned.")
    built: dict[str, str | None] = Field(description="The bases that stood, as in the project.")
    built_sizes: dict[str, str] = Field(default={}, description="The sizes that they had, as in the project.")
    closed: list[str] = Field(default=[], description="The bases that had closed, as in the project.")
    warnings: list[Fault] = Field(description="The rules that the project's history has overtaken.")
    plan: dict[str, str] | None = Field(default=None, description="Standing bases are listed at `stage`.")
    to_build: dict[str, str] | None = Field(default=None, description="`plan` without the bases that stand.")
    growth: dict[str, dict[str, str]] | None = Field(default=None, description="As in a solve's result.")
    closing: dict[str, str] | None = Field(default=None, description="As in a solve's result.")
    stock: Stock | None = Field(default=None, description="As in a solve's result.")
    termination: Termination | None = None
    objective: float | None = Field(default=None, description="The cost from `stage` on, without what is sunk.")
    costs: Costs | None = None
    fill_rate: float | None = None
    changes: Changes | None = Field(default=None, description="Null for the first plan.")


class Schedule(BaseModel):
    cron: str | None
    timezone: str
    auto_advance: bool
    paused: bool
    next_solve_at: datetime | None
    next_advance_at: datetime | None
    last_fired_at: datetime | None


class Project(BaseModel):
    id: str
    name: str | None
    created_at: datetime
    instance_id: str = Field(description="The current forecast.")
    options: dict[str, JsonValue] = Field(description="Solve options, with the defaults filled in.")
    stage: str = Field(description="The current stage. Plans cover it and the later ones.")
    next_stage: str | None = Field(description="Null in the last stage.")
    built: dict[str, str | None] = Field(
        description="The bases built so far, each with the stage it was built in, or null where that is not known."
    )
    built_sizes: dict[str, str] = Field(default={}, description="The size of each base that has grown past its first.")
    closed: list[str] = Field(default=[], description="The built or existing bases that have closed for good.")
    assumed: list[str] = Field(description="Those of `built` that an automatic advance took from the plan.")
    unconfirmed_stages: list[str] = Field(description="The stages left by automatic advances that nobody confirmed.")
    schedule: Schedule | None
    job_id: str = Field(description="The job of the newest re-solve.")
    plan_status: PlanStatus = Field(
        description="Of the newest re-solve. Unless `ready`, `current_plan` is an older one."
    )
    current_plan: ProjectPlan | None = Field(description="The newest plan that is ready.")
