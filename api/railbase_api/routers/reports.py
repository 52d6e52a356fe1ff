"""Files for people: a job's report and workbook."""

from typing import get_args

from fastapi import APIRouter, Response

from railbase.client.documents.jobs import Kind
from railbase.i18n import Language
from railbase_api.calls import Call, Caller
from railbase_api.downloads import HTML, WORKBOOK_REPLY, WorkbookType, download, file_reply
from railbase_api.heavy import tasks
from railbase_api.heavy.replies import finished, run_details, worked_out
from railbase_api.parameters import JobId, Lang, SummaryOnly

router = APIRouter(prefix="/jobs", tags=["Reports"])


async def _file(call: Caller, id: str, kind: tasks.FileKind, language: Language) -> tuple[bytes, str]:
    """The file, and the job's id."""
    job = await finished(call, id, get_args(Kind))
    explained = await worked_out(call, tasks.explanation, [job]) if job.kind == "solve" else None
    return await worked_out(call, tasks.run_file, [job], kind, run_details(job), language, explained), job.id


@router.get("/{id}/report", response_class=Response, responses=file_reply(HTML))
async def get_report(call: Call, id: JobId, language: Lang, short: SummaryOnly = False) -> Response:
    """The report of a solve, an evaluation or a study: one HTML file that works offline and prints well."""
    content, job_id = await _file(call, id, "summary" if short else "report", language)
    return download(content, HTML, f"railbase-{job_id}.html")


@router.get("/{id}/workbook", response_class=Response, responses=WORKBOOK_REPLY)
async def get_workbook(call: Call, id: JobId, language: Lang, media_type: WorkbookType) -> Response:
    """The result and the input as sheets. The file can be edited and posted to /instances."""
    content, job_id = await _file(call, id, "workbook", language)
    return download(content, media_type, f"railbase-{job_id}.xlsx")
