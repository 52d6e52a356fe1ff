"""A stored instance as clients see it."""

from datetime import datetime

from pydantic import BaseModel, Field

from railbase.errors import Fault
from railbase.instance.schema import Instance


class InstanceSummary(BaseModel):
    id: str
    name: str | None
    created_at: datetime
    parent_id: str | None = Field(description="The instance that this one is a revision of.")
    counts: dict[str, int] = Field(description="How many stages, bases, sites and so on it has.")
    warnings: list[Fault] = Field(description="What is allowed, but probably not meant.")


class StoredInstance(InstanceSummary):
    instance: Instance
