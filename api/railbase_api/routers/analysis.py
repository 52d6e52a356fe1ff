"""Starting evaluations and studies."""

from functools import partial

from fastapi import APIRouter, Response

from railbase.analysis.checks import parse_evaluate_options, parse_study_options
from railbase.client.documents.jobs import Job
from railbase.instance.examples import TINY_EXAMPLE
from railbase_api.calls import Call
from railbase_api.job_requests import EvaluateRequest, StudyRequest, accept, read_request
from railbase_api.spec import json_body
from railbase_service.jobs.service import submit_evaluation, submit_study

router = APIRouter(tags=["Analysis"])

_PLAN = {TINY_EXAMPLE["bases"][0]["id"]: TINY_EXAMPLE["stages"][0]["id"]}
_EVALUATIONS = {
    "At a surge in demand": {"plan": _PLAN, "surge": 0.5, "instance": TINY_EXAMPLE},
    "With what each road and base is worth": {"plan": _PLAN, "theta": 0.3, "explain": True, "instance": TINY_EXAMPLE},
}
_STUDIES = {"A small study": {"thetas": [0.3, 1], "surges": [0, 0.5, 1], "draws": 500, "instance": TINY_EXAMPLE}}


@router.post("/evaluate", status_code=202, response_model=Job, openapi_extra=json_body(EvaluateRequest, _EVALUATIONS))
def evaluate(call: Call) -> Response:
    """Price any plan against all the ways in which roads can fail."""
    return accept(call, submit_evaluation, read_request(call, EvaluateRequest, parse_evaluate_options))


@router.post("/studies", status_code=202, response_model=Job, openapi_extra=json_body(StudyRequest, _STUDIES))
def study(call: Call) -> Response:
    """Compare the deterministic, stochastic and robust plans on common draws. Its solves are jobs of their own."""
    parse = partial(parse_study_options, limits=call.settings.limits)
    return accept(call, submit_study, read_request(call, StudyRequest, parse))
