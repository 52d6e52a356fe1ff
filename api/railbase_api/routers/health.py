"""Whether the process is alive, and whether the servers that it needs answer."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from railbase_api.problems import RETRY_SOON, problem
from railbase_api.service import Parts, Service
from railbase_migrations import WrongSchema, require_head
from railbase_service.jobs.statistics import current_load
from railbase_service.store.database import cause

log = logging.getLogger(__name__)

public_router = APIRouter(prefix="/health", tags=["Operations"])

_PATIENCE_SECONDS = 2.5
# Threads of their own: a server that hangs must use up neither the requests' threads nor the other check's.
_threads = {name: ThreadPoolExecutor(2) for name in ("database", "broker")}


class Liveness(BaseModel):
    status: Literal["ok"] = "ok"


class Readiness(BaseModel):
    status: Literal["ok"] = "ok"
    checks: dict[str, str] = Field(description="The state of the database, its schema and the broker.")
    workers: int = Field(description="Live worker processes. With none, jobs are accepted and wait.")


@public_router.get("/live")
async def live() -> Liveness:
    """The process answers."""
    return Liveness()


@public_router.get("/ready", response_model=Readiness, responses={503: {}})
async def ready(service: Service) -> Readiness | Response:
    """The database answers and has this release's schema, and the broker answers."""
    checks = {"database": "unreachable", "schema": "unknown", "broker": "unreachable"}
    workers, _ = await asyncio.gather(
        _try("database", _check_database, service, checks), _try("broker", _check_broker, service, checks)
    )
    if workers is not None and set(checks.values()) == {"ok"}:
        return Readiness(checks=checks, workers=workers)
    failing = " ".join(f"{name.capitalize()}: {state.rstrip('.')}." for name, state in checks.items() if state != "ok")
    return problem(503, "not_ready", failing or "The database is slow to answer.", RETRY_SOON, checks=checks)


async def _try(
    name: str, check: Callable[[Parts, dict[str, str]], int | None], service: Parts, checks: dict[str, str]
) -> int | None:
    try:
        running = asyncio.wrap_future(_threads[name].submit(check, service, checks))
        return await asyncio.wait_for(running, _PATIENCE_SECONDS)
    except WrongSchema as error:
        checks["schema"] = str(error)
    except Exception as error:  # the cause may name hosts and users, and this route is open: it goes to the log
        log.warning("The %s is not ready: %s", name, cause(error) or "no answer")
    return None


def _check_database(service: Parts, checks: dict[str, str]) -> int:
    with service.database.read() as session:
        checks["database"] = "ok"
        require_head(session.connection())
        checks["schema"] = "ok"
        return current_load(session).workers


def _check_broker(service: Parts, checks: dict[str, str]) -> None:
    service.broker.check()
    checks["broker"] = "ok"
