"""Gives each request an id and a line in the log, and answers for the errors that nothing else expected."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from railbase_api.problems import problem
from railbase_api.query_names import WARNING_HEADER
from railbase_service.logs import logging_as

log = logging.getLogger(__name__)

_JOB_ID = re.compile(r"job_[0-9a-f]+")


class RequestLog:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        offered = Headers(scope=scope).get("x-request-id", "")
        request_id = offered if re.fullmatch(r"[\w.:-]{1,128}", offered, re.ASCII) else secrets.token_hex(12)
        state = scope.setdefault("state", {})
        began, status, location = time.perf_counter(), None, ""

        async def send_marked(message: Message) -> None:
            nonlocal status, location
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"] = request_id
                headers["X-Content-Type-Options"] = "nosniff"
                headers["X-Frame-Options"] = "SAMEORIGIN"  # a page that framed ours could steer the user's clicks
                if warning := state.get("warning"):
                    headers[WARNING_HEADER] = warning
                status, location = message["status"], headers.get("location", "")
            await send(message)

        with logging_as(request_id=request_id):
            try:
                await self._app(scope, receive, send_marked)
            except Exception:
                log.exception("Request failed")
                if status is None:
                    detail = f"This is a fault in Railbase. Its log has the cause under the request id {request_id}."
                    await problem(500, "internal_error", detail)(scope, receive, send_marked)
            job = _JOB_ID.search(scope["path"] + " " + location)
            facts = {
                "method": scope["method"],
                "path": scope["path"],
                "status": status,
                "seconds": round(time.perf_counter() - began, 4),
                "workspace": state.get("workspace"),
                "job_id": job and job[0],
            }
            if state.get("warning"):
                facts["warning"] = state["warning"]
            routine = scope["path"].endswith(("/health/live", "/health/ready")) and status == 200
            log.log(logging.DEBUG if routine else logging.INFO, "Request", extra=facts)
