from fastapi import APIRouter, Response

from railbase.client.documents.projects import Project
from railbase.parsing import parse
from railbase_api.calls import Call
from railbase_api.project_requests import ExactId, holding, look_at, reply
from railbase_api.spec import json_body
from railbase_service.projects.repository import project_document
from railbase_service.projects.schedules import set_paused, set_schedule
from railbase_service.projects.schemas import ScheduleRequest

router = APIRouter(prefix="/projects/{id}/schedule", tags=["Projects"])

_SCHEDULES = {"Every Monday": {"cron": "30 6 * * MON", "timezone": "Asia/Shanghai"}}


@router.put("", openapi_extra=json_body(ScheduleRequest, _SCHEDULES))
def put_schedule(call: Call, id: ExactId) -> Project:
    """Have the project re-solve on a cron expression, advance on its stages' dates, or both."""
    seen = look_at(call, id)
    schedule = parse(ScheduleRequest, call.json())
    with holding(call, seen) as project:
        set_schedule(project, schedule)
        return project_document(project.session, project.row)


@router.delete("", status_code=204)
def delete_schedule(call: Call, id: ExactId) -> None:
    with holding(call, look_at(call, id)) as project:
        set_schedule(project, None)


@router.post("/pause", response_model=Project)
def pause_schedule(call: Call, id: ExactId) -> Response:
    """Nothing fires until the schedule is resumed."""
    with holding(call, look_at(call, id)) as project:
        set_paused(project, True)
        return reply(call, project, 200)


@router.post("/resume", response_model=Project)
def resume_schedule(call: Call, id: ExactId) -> Response:
    """Re-solves that fell in the pause are left out. A stage that began in it is entered now."""
    with holding(call, look_at(call, id)) as project:
        set_paused(project, False)
        return reply(call, project, 200)
