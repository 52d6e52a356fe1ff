"""How two solves differ."""

from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Query, Response

from railbase.analysis.results import Comparison
from railbase.i18n import Language, _
from railbase_api.calls import Call, Caller
from railbase_api.downloads import HTML, JSON, WORKBOOK_REPLY, WorkbookType, download, file_reply
from railbase_api.heavy import tasks
from railbase_api.heavy.replies import finished, run_details, worked_out
from railbase_api.parameters import JobId, Lang, SummaryOnly
from railbase_api.problems import invalid
from railbase_service.jobs.repository import LATEST
from railbase_service.jobs.tables import JobRow

router = APIRouter(prefix="/jobs/{id}/comparison", tags=["Results"])

Earlier = Annotated[
    str | None,
    Query(
        alias="with",
        description="The id of the solve to take as `before`. By default it is the one that this solve is `based_on`.",
        openapi_examples={LATEST: {"value": LATEST}},
    ),
]


class _Pair(NamedTuple):
    before: JobRow
    after: JobRow


async def _pair(call: Call, id: JobId, earlier: Earlier = None) -> _Pair:
    after = await finished(call, id)
    if (other := earlier or after.based_on) is None:
        raise invalid(
            "/with", "missing", _("This job is based on no other. Name the one to compare it with in `with`.")
        )
    return _Pair(await finished(call, other), after)


Solves = Annotated[_Pair, Depends(_pair)]


async def _file(call: Caller, solves: _Pair, kind: tasks.FileKind, language: Language) -> bytes:
    compared = await worked_out(call, tasks.comparison, solves, language)
    details = run_details(solves.before), run_details(solves.after)
    return await worked_out(call, tasks.comparison_file, solves, kind, details, language, compared)


@router.get("", response_model=Comparison)
async def get_comparison(call: Call, solves: Solves, language: Lang) -> Response:
    """What differs in inputs, options, decisions, costs and fill rates, and the old plan's cost on the new inputs."""
    return Response(await worked_out(call, tasks.comparison, solves, language), media_type=JSON)


@router.get("/report", response_class=Response, responses=file_reply(HTML))
async def get_comparison_report(call: Call, solves: Solves, language: Lang, short: SummaryOnly = False) -> Response:
    """The comparison as one HTML file."""
    content = await _file(call, solves, "summary" if short else "report", language)
    return download(content, HTML, f"railbase-comparison-{solves.after.id}.html")


@router.get("/workbook", response_class=Response, responses=WORKBOOK_REPLY)
async def get_comparison_workbook(call: Call, solves: Solves, language: Lang, media_type: WorkbookType) -> Response:
    """The comparison as sheets."""
    content = await _file(call, solves, "workbook", language)
    return download(content, media_type, f"railbase-comparison-{solves.after.id}.xlsx")
