"""The two forms of reply that all routes share: a page of a list, and a refusal."""

from typing import Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from railbase.errors import Fault

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item] = Field(description="Newest first.")
    next_cursor: str | None = Field(description="Null on the last page.")


class ProblemDetails(BaseModel):
    """An RFC 9457 problem document."""

    model_config = ConfigDict(title="Problem")

    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="Stable name of the kind of problem.")
    detail: str
    errors: list[Fault] | None = Field(default=None, description="For status 422: every fault, with its place.")
    checks: dict[str, str] | None = Field(default=None, description="For readiness: the state of each dependency.")
