"""What clients send to make and change a project, and what a project keeps of a solve."""

from typing import Annotated

from pydantic import AfterValidator, Field

from railbase.instance.revision_schema import Revision
from railbase.instance.schema import Instance
from railbase.options import SolveOptions
from railbase.parsing.fields import Document, Id, Ids, Text
from railbase.result import Bounds, Costs, Decisions, Termination
from railbase_service.projects.cron import checked_cron, checked_zone

_CHANGED_OPTIONS = "The options to change; the others stay. Null puts one back to its default."
_LABEL = "A name for the re-solve's job. By default the project's."


class ScheduleRequest(Document):
    cron: Annotated[str, Field(max_length=500), AfterValidator(checked_cron)] | None = Field(
        default=None, description="When to re-solve: minute, hour, day of month, month and day of week."
    )
    timezone: Annotated[str, Field(max_length=100), AfterValidator(checked_zone)] = Field(
        default="UTC", description="The IANA time zone of `cron` and of the stages' dates, such as Asia/Shanghai."
    )
    auto_advance: bool = Field(default=False, strict=True, description="Advance on the stages' `starts_on` dates.")
    paused: bool = Field(default=False, strict=True)


class ProjectRequest(Document):
    name: Text | None = Field(default=None, description="By default the instance's.")
    instance_id: Id | None = Field(default=None, description="A stored instance, or `example`.")
    instance: Instance | None = Field(default=None, description="Or the instance itself, which is then stored.")
    options: SolveOptions | None = Field(
        default=None, description="Without `from_stage`, `built`, `built_sizes` and `closed`."
    )
    stage: Id | None = Field(default=None, description="The current stage. By default the first.")
    built: Ids = Field(default=[], description="The bases that were built before it.")
    built_sizes: dict[Id, Id] = Field(default={}, description="The size that each standing base has grown to.")
    closed: Ids = Field(default=[], description="The built or existing bases that have closed for good.")
    schedule: ScheduleRequest | None = None


class ProjectUpdate(Document):
    name: Text | None = None
    options: SolveOptions | None = Field(default=None, description=_CHANGED_OPTIONS)


class AdvanceRequest(Document):
    to_stage: Id | None = Field(
        default=None, description="The next stage. Name it, and a repeated or late request cannot move a second one."
    )
    built: Ids | None = Field(
        default=None,
        description="The bases really built in the stage that ends. By default those the current plan opens in it.",
    )
    built_sizes: dict[Id, Id] | None = Field(
        default=None, description="The size of each base that really grew in that stage. By default as planned."
    )
    closed: Ids | None = Field(
        default=None, description="The bases that really shut by the start of the next stage. By default as planned."
    )
    label: Text | None = Field(default=None, description=_LABEL)


class ForecastRequest(Document):
    """Give one of `revision`, `instance_id` and `instance`."""

    revision: Revision | None = Field(default=None, description="What changed in the project's current instance.")
    instance_id: Id | None = None
    instance: Instance | None = None
    options: SolveOptions | None = Field(default=None, description=_CHANGED_OPTIONS)
    label: Text | None = Field(default=None, description=_LABEL)


class ConfirmRequest(Document):
    built: Ids | None = Field(
        default=None, description="The bases really built, in place of the assumed ones. By default those are right."
    )
    not_built: Ids = Field(default=[], description="Bases recorded as built that were not, assumed or confirmed.")
    built_sizes: dict[Id, Id] | None = Field(default=None, description="Replaces the project's whole `built_sizes`.")
    closed: Ids | None = Field(default=None, description="Replaces the project's whole `closed`.")


class PlanFigures(Bounds, Decisions):
    """The part of a solve's result that a project's plan and a webhook's event carry."""

    termination: Termination
    objective: float
    costs: Costs
    fill_rate: float | None = None
