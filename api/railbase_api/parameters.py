"""Parameters and replies that several routers share."""

from typing import Annotated, Generic, TypeVar

from fastapi import Path, Query
from pydantic import BaseModel, Field

from railbase_service.jobs.reading import LATEST
from railbase_service.store.instances import EXAMPLE
from railbase_service.store.queries import ID_PATTERN

Item = TypeVar("Item")

InstanceId = Annotated[
    str,
    Path(
        description=f"An instance's id, or `{EXAMPLE}` for the bundled example.",
        openapi_examples={EXAMPLE: {"value": EXAMPLE}},
    ),
]
JobId = Annotated[
    str,
    Path(
        description=f"A job's id, or `{LATEST}` for the newest job that this route can serve.",
        openapi_examples={LATEST: {"value": LATEST}},
    ),
]
Cursor = Annotated[str | None, Query(pattern=ID_PATTERN, description="The `next_cursor` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000, description="Most items on the page.")]

PAGE_SIZE = 50


class Page(BaseModel, Generic[Item]):
    items: list[Item] = Field(description="Newest first.")
    next_cursor: str | None = Field(description="Null on the last page.")
