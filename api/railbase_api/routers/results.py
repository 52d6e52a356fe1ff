"""What is worked out from a finished solve on request.

The planning code is imported on first use: it takes seconds to load, and most API processes never need it.
"""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from railbase.analysis.results import Explanation
from railbase.reports.flows_csv import flows_csv
from railbase.result import DemandLevel, Flows
from railbase_api.calls import Call
from railbase_api.parameters import JobId
from railbase_api.problems import invalid
from railbase_service.jobs.repository import finished_job

router = APIRouter(prefix="/jobs", tags=["Results"])

_CSV = "text/csv"


@router.get("/{id}/flows", response_model=Flows, responses={200: {"content": {_CSV: {"schema": {"type": "string"}}}}})
def get_flows(
    call: Call,
    request: Request,
    id: JobId,
    stage: Annotated[str | None, Query(description="One stage's id; by default all.")] = None,
    scenario: Annotated[str | None, Query(description="One scenario's id; by default all.")] = None,
    demand: DemandLevel = "worst_case",
    format: Annotated[Literal["json", "csv"] | None, Query(description="By default what `Accept` asks for.")] = None,
) -> Flows | Response:
    """A solve's shipments and shortages by stage and scenario."""
    from railbase.planning.flows import flows

    with call.read() as session:
        instance, options, result = finished_job(session, call.workspace, id).solve()
    stages, scenarios = len(result.stages) if stage is None else 1, len(result.scenarios) if scenario is None else 1
    if stages * scenarios * len(instance.sites) > call.settings.max_flow_rows:
        message = f"More than {call.settings.max_flow_rows} rows (RAILBASE_MAX_FLOW_ROWS): choose a stage or scenario."
        raise invalid("/stage", "limit_exceeded", message)
    found = flows(instance, options, result, stage=stage, scenario=scenario, demand=demand)
    if format == "csv" or (format is None and request.headers.get("accept", "").startswith(_CSV)):
        return Response(flows_csv(found), 200, {"Content-Disposition": 'attachment; filename="flows.csv"'}, _CSV)
    return found


@router.get("/{id}/explanation")
def get_explanation(call: Call, id: JobId) -> Explanation:
    """Why this plan: what each road, base and unit of capacity is worth, and the sites most at risk.

    POST /evaluate with `explain` gives the same for any plan, as a job.
    """
    from railbase.analysis.explanation import explain

    with call.read() as session:
        instance, options, result = finished_job(session, call.workspace, id).solve()
    return explain(instance, options, result)
