from functools import partial

from fastapi import APIRouter, Response

from railbase.client.documents.jobs import Job
from railbase.instance.examples import TINY_EXAMPLE
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase_api.calls import Call
from railbase_api.job_requests import SolveRequest, accept, checked_options, read_request, stored_instance
from railbase_api.parameters import InstanceId
from railbase_api.spec import json_body
from railbase_service.instances.repository import EXAMPLE
from railbase_service.jobs.service import submit_solve

router = APIRouter(tags=["Solving"])

_REQUESTS = {
    "An inline instance": {"model": "robust", "theta": 0.3, "instance": TINY_EXAMPLE},
    "The bundled example": {"instance_id": EXAMPLE, "model": "robust", "theta": 0.3},
}
_OPTIONS = {"Robust": {"model": "robust", "theta": 0.3}, "Stochastic": {"model": "stochastic"}}


@router.post("/solve", status_code=202, response_model=Job, openapi_extra=json_body(SolveRequest, _REQUESTS))
def solve(call: Call) -> Response:
    """Start a solve of a stored or an inline instance. `Location` is the job to wait for."""
    row, options = read_request(call, SolveRequest, partial(parse_options, limits=call.settings.limits))
    return accept(call, submit_solve, row, options)


@router.post(
    "/instances/{id}/solve",
    status_code=202,
    response_model=Job,
    openapi_extra=json_body(SolveOptions, _OPTIONS, required=False),
)
def solve_instance(call: Call, id: InstanceId) -> Response:
    """Start a solve of a stored instance. Without a body every option has its default."""
    row, instance = stored_instance(call, id)
    options = checked_options(call.settings, instance, call.json(), partial(parse_options, limits=call.settings.limits))
    return accept(call, submit_solve, row, options)
