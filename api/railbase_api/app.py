"""The FastAPI application."""

from functools import cache
from importlib.metadata import version

from fastapi import Depends, FastAPI, Request, Response
from fastapi_offline import FastAPIOffline

from railbase_api.calls import Repeat, open_call
from railbase_api.problems import handle_errors
from railbase_api.request_log import RequestLog
from railbase_api.routers import (
    analysis,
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
    start_page,
    webhooks,
)
from railbase_api.spec import build_spec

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
    analysis.router,
    events.router,
    metrics.router,
    projects.router,
    reports.router,
    schedules.router,
    webhooks.router,
)
_PUBLIC_ROUTERS = (health.public_router, start_page.public_router)


def create_app() -> FastAPI:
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
    app.add_exception_handler(Repeat, _repeat)
    app.add_middleware(RequestLog)
    app.openapi = cache(lambda: build_spec(app))  # type: ignore[method-assign]
    return app


async def _repeat(request: Request, repeat: Exception) -> Response:
    assert isinstance(repeat, Repeat)
    return repeat.reply
