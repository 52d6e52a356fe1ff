"""Starting solves."""

from functools import partial

from fastapi import APIRouter, Response

from railbase.client.documents.jobs import Job
from railbase.instance.examples import TINY_EXAMPLE
from railbase.options.checks import parse_options
from railbase_api.calls import Call
from railbase_api.job_requests import (
    SolveRequest,
    StoredSolveRequest,
    accept,
    read_request,
)
from railbase_api.parameters import InstanceId
from railbase_api.spec import json_body
from railbase_service.instances.examples import EXAMPLE
from railbase_service.jobs.service import submit_solve

router = APIRouter(tags=["Solving"])

_REQUESTS = {
    "An inline instance": {"model": "robust", "theta": 0.3, "instance": TINY_EXAMPLE},
    "The bundled example": {"instance_id": EXAMPLE, "label": "A first try", "model": "robust", "theta": 0.3},
}
_OPTIONS = {"Robust": {"model": "robust", "theta": 0.3}, "Stochastic": {"model": "stochastic"}}


@router.post("/solve", status_code=202, response_model=Job, openapi_extra=json_body(SolveRequest, _REQUESTS))
def solve(call: Call) -> Response:
    """Start a solve of a stored or an inline instance. `Location` is the job to wait for."""
    parse = partial(parse_options, limits=call.settings.limits)
    return accept(call, submit_solve, read_request(call, SolveRequest, parse))


@router.post(
    "/instances/{id}/solve",
    status_code=202,
    response_model=Job,
    openapi_extra=json_body(StoredSolveRequest, _OPTIONS, required=False),
)
def solve_instance(call: Call, id: InstanceId) -> Response:
    """Start a solve of a stored instance. Without a body every option has its default."""
    parse = partial(parse_options, limits=call.settings.limits)
    return accept(call, submit_solve, read_request(call, StoredSolveRequest, parse, id))
