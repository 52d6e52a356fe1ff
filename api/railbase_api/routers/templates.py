"""Files to start from. Their libraries are imported on first use."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from railbase_api.downloads import WORKBOOK_REPLY, WorkbookType, download
from railbase_api.parameters import Lang

router = APIRouter(prefix="/template", tags=["Reports"])


@router.get("", response_class=Response, responses=WORKBOOK_REPLY)
def get_template(
    language: Lang,
    media_type: WorkbookType,
    roads: Annotated[bool, Query(description="Give a road network in place of paths.")] = False,
) -> Response:
    """A workbook filled in with a small instance, to overwrite with your own."""
    from railbase.reports.workbook import template_workbook

    return download(template_workbook(language, roads=roads), media_type, "railbase-template.xlsx")
