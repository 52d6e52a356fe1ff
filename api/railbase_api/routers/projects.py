import time
from typing import Annotated

from fastapi import APIRouter, Path, Response
from fastapi.concurrency import run_in_threadpool

from railbase.client.documents.projects import Project, ProjectPlan
from railbase.client.documents.replies import Page
from railbase.errors import InvalidInput
from railbase.instance.examples import TINY_EXAMPLE
from railbase.parsing import parse, refuse
from railbase_api.calls import Call
from railbase_api.latest import find_or_latest
from railbase_api.parameters import PAGE_SIZE, Cursor, Limit
from railbase_api.problems import invalid
from railbase_api.project_requests import (
    ExactId,
    changed_options,
    holding,
    look_at,
    read_forecast,
    read_project,
    reply,
    split_body,
)
from railbase_api.routers.jobs import LONGEST_WAIT, Wait
from railbase_api.spec import json_body
from railbase_service.instances.examples import EXAMPLE
from railbase_service.instances.repository import save_instance
from railbase_service.jobs.repository import LATEST
from railbase_service.projects import service, stages
from railbase_service.projects.checks import forecast_faults
from railbase_service.projects.repository import find_plan, history_of, plan_document, project_document
from railbase_service.projects.schemas import (
    AdvanceRequest,
    ConfirmRequest,
    ForecastRequest,
    ProjectRequest,
    ProjectUpdate,
)
from railbase_service.projects.solves import re_solve
from railbase_service.projects.tables import PlanRow, ProjectRow
from railbase_service.store.queries import find, page

router = APIRouter(prefix="/projects", tags=["Projects"])

ProjectId = Annotated[
    str,
    Path(description=f"A project's id, or `{LATEST}` for the newest.", openapi_examples={LATEST: {"value": LATEST}}),
]
PlanNumber = Annotated[int, Path(openapi_examples={"The first": {"value": 1}})]

_PROJECTS = {
    "An inline instance": {"name": "Tunnel and bridge", "options": {"theta": 0.3}, "instance": TINY_EXAMPLE},
    "The bundled example, on a schedule": {
        "instance_id": EXAMPLE,
        "schedule": {"cron": "0 6 1 * *", "timezone": "Asia/Shanghai", "auto_advance": True},
    },
}
_UPDATES = {"More caution": {"options": {"theta": 0.5}}, "A new name": {"name": "Western section"}}
_ADVANCES = {"As planned": {}, "Built otherwise": {"to_stage": "T2", "built": ["B2"]}}
_FORECASTS = {"A costlier base": {"revision": {"bases": [{"id": "B2", "build_cost": 12_000}]}}}
_CONFIRMATIONS = {"As assumed": {}, "Built otherwise": {"built": ["B2"]}}


@router.post("", status_code=201, response_model=Project, openapi_extra=json_body(ProjectRequest, _PROJECTS))
def create_project(call: Call) -> Response:
    """Start to follow a project, and solve its first plan."""
    stored, instance, request, options = read_project(call)
    with call.write() as session:
        row = service.start(session, call.settings, save_instance(session, stored), instance, request, options)
        return call.reply(project_document(session, row), 201, f"/projects/{row.id}")


@router.get("")
def list_projects(call: Call, cursor: Cursor = None, limit: Limit = PAGE_SIZE) -> Page[Project]:
    with call.read() as session:
        rows, next_cursor = page(session, ProjectRow, call.workspace, cursor, limit)
        return Page[Project](items=[project_document(session, row) for row in rows], next_cursor=next_cursor)


@router.get("/{id}")
async def get_project(call: Call, id: ProjectId, wait: Wait = 0) -> Project:
    """The project with its current plan. `wait` holds the reply while a re-solve is pending."""

    def read(id: str) -> Project:
        with call.read() as session:
            return project_document(session, find_or_latest(session, ProjectRow, call.workspace, id))

    deadline = time.monotonic() + min(wait, LONGEST_WAIT)
    project = await run_in_threadpool(read, id)
    while project.plan_status == "pending" and time.monotonic() < deadline and not call.watcher.closing:
        await call.watcher.ended(project.job_id, deadline - time.monotonic())
        project = await run_in_threadpool(read, project.id)
    return project


@router.patch("/{id}", openapi_extra=json_body(ProjectUpdate, _UPDATES))
def update_project(call: Call, id: ExactId) -> Project:
    """Change the name or some solve options. Changed options start a re-solve."""
    seen = look_at(call, id)
    request, body, faults = split_body(call, ProjectUpdate, "options")
    with holding(call, seen) as project:
        options = changed_options(call, project, project.instance, body.get("options"), faults)
        if request is not None and "name" in body:
            project.row.name = request.name
        service.take_options(project, options)
        return project_document(project.session, project.row)


@router.delete("/{id}", status_code=204)
def delete_project(call: Call, id: ExactId) -> None:
    """Delete a project with its history, and cancel its re-solve. Its jobs and instances stay."""
    with call.write() as session:
        service.delete(session, find(session, ProjectRow, call.workspace, id))


@router.post(
    "/{id}/advance",
    status_code=202,
    response_model=Project,
    openapi_extra=json_body(AdvanceRequest, _ADVANCES, required=False),
)
def advance_project(call: Call, id: ExactId) -> Response:
    """End the current stage, record what was built in it, and re-solve. Two advances at once move one stage."""
    seen = look_at(call, id)
    request = parse(AdvanceRequest, call.json())
    with holding(call, seen) as project:
        stages.advance(project, request, seen.row.stage)
        return reply(call, project, 202)


@router.post(
    "/{id}/forecast", status_code=202, response_model=Project, openapi_extra=json_body(ForecastRequest, _FORECASTS)
)
def revise_forecast(call: Call, id: ExactId) -> Response:
    """Replace or revise the project's instance, and re-solve."""
    seen = look_at(call, id)
    try:
        forecast = read_forecast(call, seen.row, seen.instance)
    except InvalidInput:
        with call.write():  # it may clash only with its own twin, whose reply an Idempotency-Key then repeats
            raise
    with holding(call, seen) as project:
        if forecast.source == "revision" and project.instance is not seen.instance:
            forecast = read_forecast(call, project.row, project.instance)  # so that neither revision is lost
        refuse(forecast_faults(forecast.instance, history_of(project.row), f"/{forecast.source}"))
        options = changed_options(call, project, forecast.instance, forecast.option_changes, [])
        stored = save_instance(project.session, forecast.stored)
        service.take_forecast(project, stored, forecast.instance, options, forecast.label)
        return reply(call, project, 202)


@router.post(
    "/{id}/confirm", response_model=Project, openapi_extra=json_body(ConfirmRequest, _CONFIRMATIONS, required=False)
)
def confirm_built(call: Call, id: ExactId) -> Response:
    """Confirm or correct the bases recorded as built. A correction starts a re-solve."""
    seen = look_at(call, id)
    request = parse(ConfirmRequest, call.json())
    with holding(call, seen) as project:
        stages.confirm(project, request)
        return reply(call, project, 200)


@router.post("/{id}/solve", status_code=202, response_model=Project)
def solve_project(call: Call, id: ExactId) -> Response:
    """Re-solve as things stand, for instance after a re-solve has failed or was cancelled."""
    seen = look_at(call, id)
    if call.json():
        raise invalid("", "invalid_body", "This takes no body. Change the options with PATCH /projects/{id}.")
    with holding(call, seen) as project:
        re_solve(project, "request")
        return reply(call, project, 202)


@router.get("/{id}/plans")
def list_plans(call: Call, id: ProjectId, cursor: Cursor = None, limit: Limit = PAGE_SIZE) -> Page[ProjectPlan]:
    """Every re-solve, each with what it changed."""
    with call.read() as session:
        own = PlanRow.project_id == find_or_latest(session, ProjectRow, call.workspace, id).id
        rows, next_cursor = page(session, PlanRow, call.workspace, cursor, limit, own)
    return Page[ProjectPlan](items=[plan_document(row) for row in rows], next_cursor=next_cursor)


@router.get("/{id}/plans/{number}")
def get_plan(call: Call, id: ProjectId, number: PlanNumber) -> ProjectPlan:
    with call.read() as session:
        return plan_document(find_plan(session, find_or_latest(session, ProjectRow, call.workspace, id), number))
