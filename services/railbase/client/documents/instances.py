"""A stored instance as clients see it."""

from datetime import datetime

from pydantic import BaseModel, Field, field_validator

from railbase.errors import Fault
from railbase.instance.overview import InstanceOverview
from railbase.instance.schema import Instance
from railbase.instance.validation import stored_instance


class InstanceSummary(BaseModel):
    id: str
    name: str | None
    created_at: datetime
    parent_id: str | None = Field(description="The instance that this one is a revision of.")
    counts: dict[str, int] = Field(description="How many stages, bases, sites and so on it has.")
    warnings: list[Fault] = Field(description="What is allowed, but probably not meant.")
    summary: InstanceOverview | None = Field(
        default=None, description="What was read. A list has it only where it is stored in the request's language."
    )


class StoredInstance(InstanceSummary):
    instance: Instance

    @field_validator("instance", mode="before")
    @classmethod
    def _as_stored(cls, instance: object) -> object:
        return stored_instance(instance) if isinstance(instance, dict) else instance
