"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException

from railbase.client.documents.replies import ProblemDetails
from railbase.errors import Fault, InvalidInput, RailbaseError, pointer
from railbase.i18n import _
from railbase.parsing import quote
from railbase_service.store.database import UNAVAILABLE, cause
from railbase_service.store.errors import Conflict, NotFound, Refusal, TooBusy

log = logging.getLogger(__name__)

PROBLEM_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "2"}

_STATUSES = {NotFound: 404, Conflict: 409, InvalidInput: 422, TooBusy: 429}


class Rejected(Refusal):
    """A refusal that only HTTP knows."""

    def __init__(self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message, code)
        self.status, self.headers = status, headers


def problem(
    status: int,
    code: str,
    detail: str,
    headers: Mapping[str, str] | None = None,
    *,
    errors: list[Fault] | None = None,
    checks: dict[str, str] | None = None,
) -> Response:
    """The reply that refuses a request."""
    document = ProblemDetails(
        title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, errors=errors, checks=checks
    )
    return Response(document.model_dump_json(exclude_none=True), status, headers, PROBLEM_TYPE)


def invalid(at: str, code: str, message: str) -> InvalidInput:
    """The error for one fault, at the JSON pointer `at`."""
    return InvalidInput([Fault(pointer=at, code=code, message=message)])


async def _deliberate(request: Request, error: Exception) -> Response:
    assert isinstance(error, RailbaseError)
    if isinstance(error, InvalidInput):
        others = len(error.faults) - 1
        more = " " + _("And {count} more: see `errors`.").format(count=others) if others else ""
        return problem(422, error.code, f"{error.faults[0]}{more}", errors=error.faults)
    if isinstance(error, Rejected):
        errors = [Fault(pointer="", code=error.code, message=str(error))] if error.status == 422 else None
        return problem(error.status, error.code, str(error), error.headers, errors=errors)
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            return problem(status, error.code, str(error), RETRY_SOON if status == 429 else None)
    raise error


async def _bad_parameters(request: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    faults = [
        Fault(pointer=pointer(*fault["loc"][1:]), code="invalid_parameter", message=f"{fault['msg']}{_given(fault)}.")
        for fault in error.errors()
    ]
    return await _deliberate(request, InvalidInput(faults))


def _given(fault: Mapping[str, object]) -> str:
    return "" if fault["type"] == "missing" else f", not {quote(fault.get('input'))}"


async def _routing(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    status = HTTPStatus(error.status_code)
    headers = dict(error.headers or {})
    if status == HTTPStatus.METHOD_NOT_ALLOWED:
        headers["Allow"] = _allowed_methods(request)
        if request.method == "OPTIONS":
            return Response(status_code=204, headers=headers)
    detail = f"{error.detail}: {request.method} {quote(request.scope['path'])}. The routes are listed at /docs."
    return problem(status, status.name.lower(), detail, headers)


def _allowed_methods(request: Request) -> str:
    """Those of every route with this path. The router names only the first route's."""
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    routes = (
        route for route in iter_route_contexts(request.app.routes) if route.methods and route.path_regex.match(path)
    )
    methods = {method for route in routes for method in route.methods or ()} or {"GET"}  # or else a static file
    return ", ".join(sorted(methods | ({"HEAD", "OPTIONS"} if "GET" in methods else {"OPTIONS"})))


async def _database_away(request: Request, error: Exception) -> Response:
    log.warning("The database is unavailable: %s", cause(error))
    detail = "The database is unavailable. Try again shortly; /health/ready says more."
    return problem(503, "database_unavailable", detail, RETRY_SOON)


def handle_errors(app: FastAPI) -> None:
    """Have the application answer each expected error with a problem document."""
    app.add_exception_handler(RailbaseError, _deliberate)
    app.add_exception_handler(RequestValidationError, _bad_parameters)
    app.add_exception_handler(HTTPException, _routing)
    for kind in UNAVAILABLE:
        app.add_exception_handler(kind, _database_away)
