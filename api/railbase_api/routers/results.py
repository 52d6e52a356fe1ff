"""What is worked out from a finished solve on request."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from railbase.analysis.results import Explanation
from railbase.i18n import _
from railbase.result import DemandLevel, Flows
from railbase_api.calls import Call
from railbase_api.downloads import CSV, GEOJSON, JSON, download, file_reply
from railbase_api.heavy import tasks
from railbase_api.heavy.replies import finished, worked_out
from railbase_api.parameters import JobId
from railbase_api.problems import invalid

router = APIRouter(prefix="/jobs", tags=["Results"])

StageId = Annotated[str | None, Query(description="One stage's id; by default all.")]


async def _flow_query(
    call: Call,
    stage: StageId = None,
    scenario: Annotated[str | None, Query(description="One scenario's id; by default all.")] = None,
    demand: DemandLevel = "worst_case",
    closed: Annotated[
        list[str] | None,
        Query(
            description="In place of `scenario`: a road to close; repeat it for more. The reply is one scenario in "
            "which only these are closed. Leave the value empty to close none."
        ),
    ] = None,
) -> tasks.FlowQuery:
    if closed is not None and scenario is not None:
        raise invalid("/closed", "contradiction", _("Give `scenario` or `closed`, not both."))
    roads = None if closed is None else tuple(sorted(set(closed) - {""}))
    return tasks.FlowQuery(stage, scenario, demand, roads, call.settings.max_flow_rows)


WantedFlows = Annotated[tasks.FlowQuery, Depends(_flow_query)]


@router.get("/{id}/flows", response_model=Flows, responses=file_reply(CSV))
async def get_flows(
    call: Call,
    request: Request,
    id: JobId,
    query: WantedFlows,
    format: Annotated[
        Literal["json", "csv"] | None,
        Query(description="By default what `Accept` asks for. A generated client gets CSV from `flows.csv`."),
    ] = None,
) -> Response:
    """A solve's shipments and shortages by stage and scenario."""
    if format == "csv" or (format is None and request.headers.get("accept", "").startswith(CSV)):
        return await get_flows_csv(call, id, query)
    return Response(await worked_out(call, tasks.flows, [await finished(call, id)], query, "json"), media_type=JSON)


@router.get("/{id}/flows.csv", response_class=Response, responses=file_reply(CSV))
async def get_flows_csv(call: Call, id: JobId, query: WantedFlows) -> Response:
    """The same flows as a table."""
    return download(await worked_out(call, tasks.flows, [await finished(call, id)], query, "csv"), CSV, "flows.csv")


@router.get("/{id}/explanation", response_model=Explanation)
async def get_explanation(call: Call, id: JobId) -> Response:
    """Why this plan: what each road, base and unit of capacity is worth, and the sites most at risk.

    POST /evaluate with `explain` gives the same for any plan, as a job.
    """
    return Response(await worked_out(call, tasks.explanation, [await finished(call, id)]), media_type=JSON)


@router.get("/{id}/geojson", response_class=Response, responses=file_reply(GEOJSON))
async def get_geojson(call: Call, id: JobId, stage: StageId = None) -> Response:
    """The places, roads and flows of a solve or an evaluation, for a GIS. The instance must have coordinates."""
    job = await finished(call, id, ("solve", "evaluate"))
    return download(await worked_out(call, tasks.geojson, [job], stage), GEOJSON, f"railbase-{job.id}.geojson")
