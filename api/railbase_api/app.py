"""The FastAPI application."""

from functools import cache
from importlib.metadata import version

from fastapi import Depends, FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from railbase_api.calls import EarlyReply, open_call
from railbase_api.heavy.cache import CallerLeft
from railbase_api.middleware import HeadAsGet, PathPrefix, RequestLanguage
from railbase_api.problems import handle_errors
from railbase_api.query_names import WARNING_HEADER
from railbase_api.request_log import RequestLog
from railbase_api.routers import (
    analysis,
    comparisons,
    events,
    health,
    instances,
    jobs,
    metrics,
    projects,
    reports,
    results,
    schedules,
    solving,
    templates,
    webhooks,
    workbench,
)
from railbase_api.spec import build_spec
from railbase_service.settings import Settings

_DESCRIPTION = """
Which material reserve bases to build, in which stage, and how to supply each site.

Post an instance, start a solve, and wait for its job. To try it, run **POST /solve** and then **GET /jobs/{id}** as
they are filled in: the instance id `example` is the bundled example, and the job id `latest` is your newest job.
"""
# Swagger UI lists the routes in this order, which is the one to try them in.
_ROUTERS = (
    instances.router,
    solving.router,
    jobs.router,
    results.router,
    comparisons.router,
    analysis.router,
    events.router,
    metrics.router,
    projects.router,
    reports.router,
    templates.router,
    schedules.router,
    webhooks.router,
)
_PUBLIC_ROUTERS = (health.public_router, workbench.public_router)
_EXPOSED_HEADERS = (
    "Content-Disposition",
    "Idempotent-Replayed",
    "Location",
    "Retry-After",
    "WWW-Authenticate",
    "X-Request-ID",
    WARNING_HEADER,
)
_CLIENT_CLOSED_REQUEST = 499  # only the log sees it


def create_app(settings: Settings | None = None) -> FastAPI:
    """The routes. Before it serves, `app.state.parts` must hold the `Parts` that they work with."""
    app = FastAPIOffline(
        title="Railbase",
        version=version("railbase"),
        description=_DESCRIPTION,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    for router in _ROUTERS:
        app.include_router(router, dependencies=[Depends(open_call)])
    for router in _PUBLIC_ROUTERS:
        app.include_router(router)
    handle_errors(app)
    app.add_exception_handler(EarlyReply, _early_reply)
    app.add_exception_handler(CallerLeft, _no_reply)
    _add_middleware(app, settings)
    app.openapi = cache(lambda: build_spec(app))  # type: ignore[method-assign]
    return app


def _add_middleware(app: FastAPI, settings: Settings | None) -> None:
    """Innermost first."""
    app.add_middleware(HeadAsGet)
    app.add_middleware(RequestLanguage)
    if settings and settings.root_path:
        app.add_middleware(PathPrefix, settings.root_path)
    app.add_middleware(RequestLog)
    if settings and settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=_EXPOSED_HEADERS,
        )


async def _early_reply(request: Request, early: Exception) -> Response:
    assert isinstance(early, EarlyReply)
    return early.reply


async def _no_reply(request: Request, left: Exception) -> Response:
    return Response(status_code=_CLIENT_CLOSED_REQUEST)
