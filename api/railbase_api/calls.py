"""One authorised request: its workspace, its body, its transaction and its reply.

def create_thing(call: Call) -> Response:
    wanted = parse(ThingRequest, call.json())
    with call.write() as session:
        thing = ...
        return call.reply(document, 201, f"/things/{thing.id}")
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel
from sqlalchemy.orm import Session

from railbase.parsing import read_json
from railbase_api.access import READING, authorise
from railbase_api.bodies import read_body
from railbase_api.problems import Rejected, invalid
from railbase_api.query_names import query_warning
from railbase_api.service import Parts, Service
from railbase_api.uploads import Upload
from railbase_service.store.database import now
from railbase_service.store.tables import ReplyRow

_BEARER = HTTPBearer(
    auto_error=False,
    scheme_name="ApiKey",
    description="A key from `railbase keys create`. On loopback none is needed until the first is made.",
)


class EarlyReply(Exception):
    """Ends a request with `reply` before its route has run to the end, as when it was answered before."""

    def __init__(self, reply: Response) -> None:
        self.reply = reply


class Caller:
    def __init__(self, request: Request, service: Parts, workspace: str, upload: Upload) -> None:
        self.workspace, self.upload, self.body = workspace, upload, upload.only_file or b""
        self.pool, self.cache = service.pool, service.cache
        self.settings, self.watcher = service.settings, service.watcher
        self._database, self._request = service.database, request
        self._key = request.headers.get("idempotency-key") if request.method == "POST" else None
        self._session: Session | None = None

    def json(self) -> Any:
        """The body as JSON, still to be checked by `parse`. No body reads as an empty object."""
        if not self.body.strip():
            return {}
        return read_json(self.body, self.settings.max_depth, self.settings.limits.values_in(self.body))

    async def departure(self) -> None:
        """Returns when the caller closes the connection."""
        while (await self._request.receive())["type"] != "http.disconnect":
            pass

    def read(self) -> AbstractContextManager[Session]:
        return self._database.read()

    @contextmanager
    def write(self) -> Iterator[Session]:
        """The request's one transaction. It holds up the workspace's other writers, so do slow work before it."""
        with self._database.write(self.workspace) as self._session:
            self._refuse_repeat(self._session)  # the twin of a request that raced it is visible by now
            yield self._session

    def reply(self, document: BaseModel, status: int = 200, location: str | None = None) -> Response:
        """The reply to a POST. Call it inside `write`: an Idempotency-Key is then stored with the work, or neither."""
        assert self._session is not None and self._session.in_transaction()
        body = document.model_dump_json().encode()
        if self._key is not None:
            row = ReplyRow(workspace=self.workspace, idempotency_key=self._key, created_at=now(self._session))
            row.fingerprint, row.status, row.location, row.body = self._fingerprint(), status, location, body
            self._session.add(row)
        return _response(body, status, location)

    def check_idempotency_key(self) -> None:
        """Answer a repeat before its body is judged: what made the first one valid may have changed since."""
        if not re.fullmatch(r"[ -~]{1,255}", self._key or ""):
            raise invalid("/Idempotency-Key", "invalid_parameter", "Must be 1 to 255 ASCII characters.")
        with self.read() as session:
            self._refuse_repeat(session)

    def _fingerprint(self) -> str:
        scope = self._request.scope
        digest = hashlib.sha256(b"\n".join([scope["raw_path"], scope["query_string"], self.body]))
        if self.upload.only_file is None:  # by its parts, since the boundary between them differs from try to try
            for name, content in [*sorted(self.upload.files.items()), ("", self.upload.road_map or b"")]:
                digest.update(f"{name!a} {len(content)} ".encode())
                digest.update(content)
        return digest.hexdigest()

    def _refuse_repeat(self, session: Session) -> None:
        first = None if self._key is None else session.get(ReplyRow, (self.workspace, self._key))
        if first is None:
            return
        if first.fingerprint != self._fingerprint():
            raise Rejected(422, "idempotency_key_reused", "This Idempotency-Key was used for a different request.")
        reply = _response(first.body, first.status, first.location)
        reply.headers["Idempotent-Replayed"] = "true"
        raise EarlyReply(reply)


def _response(body: bytes, status: int, location: str | None) -> Response:
    return Response(body, status, None if location is None else {"Location": location}, "application/json")


async def open_call(
    request: Request, service: Service, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
) -> Caller:
    """A stranger is turned away before any of its body is read."""
    workspace = await run_in_threadpool(authorise, request, service, bearer.credentials if bearer else None)
    request.state.workspace = workspace
    service.rate.spend(workspace)
    if request.scope["query_string"]:
        request.state.warning = query_warning(request)
    upload = Upload({"": b""}) if request.method in READING else await read_body(request, service.settings)
    call = Caller(request, service, workspace, upload)
    if request.method == "POST" and "idempotency-key" in request.headers:
        await run_in_threadpool(call.check_idempotency_key)
    return call


Call = Annotated[Caller, Depends(open_call)]
