"""Files for people. Their libraries are imported on first use, as the planning code is."""

from typing import Annotated, Any, get_args

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import HTMLResponse

from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import Evaluation, Study
from railbase.client.documents.jobs import Job, Kind
from railbase.formats.spreadsheets.vocabulary import Language
from railbase.instance import Instance
from railbase.options import SolveOptions
from railbase.result import Result
from railbase_api.calls import Call
from railbase_api.parameters import JobId
from railbase_api.spec import XLSX_TYPE
from railbase_service.jobs.repository import finished_job

router = APIRouter(tags=["Reports"])

_OPTIONS: dict[Kind, Any] = {"solve": SolveOptions, "evaluate": EvaluateOptions, "study": StudyOptions}
_XLSX: dict[int | str, dict[str, Any]] = {
    200: {"content": {XLSX_TYPE: {"schema": {"type": "string", "format": "binary"}}}}
}


async def _language(
    request: Request,
    lang: Annotated[
        Language | None, Query(description="By default `zh` if Accept-Language starts so, or `en`.")
    ] = None,
) -> Language:
    return lang or ("zh" if request.headers.get("accept-language", "").lower().startswith("zh") else "en")


Lang = Annotated[Language, Depends(_language)]


def _about(call: Call, id: str) -> tuple[Instance, Any, Result | Evaluation | Study, Job]:
    with call.read() as session:
        finished = finished_job(session, call.workspace, id, get_args(Kind))
    job = finished.job
    assert job.result is not None
    return finished.instance, _OPTIONS[job.kind].model_validate(job.options), job.result, job


def _headers(disposition: str, name: str) -> dict[str, str]:
    return {"Content-Disposition": f'{disposition}; filename="railbase-{name}"', "Vary": "Accept-Language"}


@router.get("/jobs/{id}/report", response_class=HTMLResponse)
def get_report(call: Call, id: JobId, language: Lang) -> HTMLResponse:
    """The report of a solve, an evaluation or a study: one HTML file that works offline and prints well."""
    from railbase.reports.html import html_report

    instance, options, result, job = _about(call, id)
    page = html_report(instance, options, result, job.trace, language=language)
    return HTMLResponse(page, headers=_headers("inline", f"{job.id}.html"))


@router.get("/jobs/{id}/workbook", response_class=Response, responses=_XLSX)
def get_workbook(call: Call, id: JobId, language: Lang) -> Response:
    """The result and the input as sheets. The file can be edited and posted to /instances."""
    from railbase.reports.workbook import result_workbook

    instance, options, result, job = _about(call, id)
    content = result_workbook(instance, options, result, job.trace, language=language)
    return Response(content, headers=_headers("attachment", f"{job.id}.xlsx"), media_type=XLSX_TYPE)


@router.get("/template", response_class=Response, responses=_XLSX)
def get_template(
    language: Lang, roads: Annotated[bool, Query(description="Give a road network in place of paths.")] = False
) -> Response:
    """A workbook filled in with a small instance, to overwrite with your own."""
    from railbase.reports.workbook import template_workbook

    content = template_workbook(language, roads=roads)
    return Response(content, headers=_headers("attachment", "template.xlsx"), media_type=XLSX_TYPE)
