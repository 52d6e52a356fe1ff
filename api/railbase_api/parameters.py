"""Parameters and replies that several routers share."""

from typing import Annotated

from fastapi import Depends, Path, Query

from railbase.i18n import Language, current_language
from railbase_service.instances.examples import EXAMPLE, EXAMPLES
from railbase_service.jobs.repository import LATEST
from railbase_service.store.queries import ID_PATTERN

InstanceId = Annotated[
    str,
    Path(
        description=f"An instance's id, or that of a bundled example: {', '.join(f'`{id}`' for id in EXAMPLES)}.",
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


async def _language(
    lang: Annotated[Language | None, Query(description="By default what Accept-Language prefers, or `en`.")] = None,
) -> Language:
    return lang or current_language()


Lang = Annotated[Language, Depends(_language)]
SummaryOnly = Annotated[bool, Query(alias="summary", description="Only the first page, for a manager.")]
