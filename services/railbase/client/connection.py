"""HTTP with retries that cannot do anything twice."""

import random
import re
import time
import uuid
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote

import httpx
from pydantic import BaseModel, ValidationError
from pydantic_core import to_json

from railbase.client.documents.instances import InstanceSummary
from railbase.client.documents.replies import Page, ProblemDetails
from railbase.client.errors import ApiError, InvalidRequest, Unreachable, WaitTimeout
from railbase.errors import Fault, InvalidInput
from railbase.i18n import Language
from railbase.instance.schema import Instance

Model = TypeVar("Model", bound=BaseModel)
Fields = BaseModel | Mapping[str, Any]
InstanceSource = str | InstanceSummary | Instance | Mapping[str, Any]
"""A stored instance or its id, or the document itself."""

_PASSING = (429, 502, 503, 504)
_IDEMPOTENCY_KEY = re.compile(r"[!-~]([ -~]{0,253}[!-~])?")
FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 30.0
_LONGEST_HOLD = 30.0
OUTAGE_SECONDS = 120.0  # a restarted service is back well within this


class FileParts(NamedTuple):
    """A body to send as an upload: each part's content by its name."""

    contents: dict[str, bytes]


def route(*steps: object) -> str:
    """The path through these steps, each a word, an id, or something that has an id."""
    return "".join("/" + quote(str(getattr(step, "id", step)), safe="").replace(".", "%2E") for step in steps)


def fields(document: Fields | None) -> dict[str, object]:
    """A model gives only the fields that were set, so that the service's defaults and limits apply to the rest."""
    if isinstance(document, Instance):
        return document.document()
    if isinstance(document, BaseModel):
        return document.model_dump(mode="json", exclude_unset=True)
    return dict(document or {})


def subject(instance: InstanceSource) -> dict[str, object]:
    """The field of a request that names or holds this instance."""
    if isinstance(instance, InstanceSummary):
        instance = instance.id
    return {"instance_id": instance} if isinstance(instance, str) else {"instance": fields(instance)}


def given(**values: Any) -> dict[str, Any]:
    """The values that are not None."""
    return {name: value for name, value in values.items() if value is not None}


def encoded(document: object) -> bytes:
    """The document as JSON. It may hold any mapping, and NumPy's numbers."""
    return to_json(document, fallback=_plain)


def may_pass(error: Unreachable | ApiError) -> bool:
    """Whether the same request may succeed later."""
    return isinstance(error, Unreachable) or error.status in _PASSING


class Connection:
    def __init__(
        self,
        url: str,
        key: str | None,
        timeout: float,
        retries: int,
        transport: httpx.BaseTransport | None,
        language: Language,
    ) -> None:
        address = _address(url)
        if key and not (key.isascii() and key.strip().isprintable()):
            raise _invalid("The API key has characters that no key has.")
        self._timeout, self._retries = timeout, retries
        self._name = str(address.copy_with(userinfo=b"")).rstrip("/")
        self.http = httpx.Client(
            base_url=address,
            headers={"Accept-Language": language} | ({"Authorization": f"Bearer {key.strip()}"} if key else {}),
            transport=transport,
            # A proxy named in the environment cannot reach this machine's loopback.
            trust_env=address.host not in ("localhost", "127.0.0.1", "::1"),
        )

    def send(
        self, method: str, path: str, body: object = None, idempotency_key: str | None = None, **query: Any
    ) -> httpx.Response:
        """A successful reply. Every try of a POST has the same Idempotency-Key; the other methods need none."""
        headers = {}
        if method == "POST":
            headers["Idempotency-Key"] = idempotency_key = idempotency_key or str(uuid.uuid4())
            if not _IDEMPOTENCY_KEY.fullmatch(idempotency_key):
                raise _invalid("An idempotency key is up to 255 ASCII characters, with no space at either end.")
        content, files = body if isinstance(body, bytes) else None, None
        if isinstance(body, FileParts):
            files = {name: (name, part) for name, part in body.contents.items()}
        elif body is not None and content is None:
            content, headers["Content-Type"] = encoded(body), "application/json"
        timeout = self._timeout + query.get("wait", 0)
        request = self.http.build_request(
            method, path, content=content, files=files, params=given(**query), headers=headers, timeout=timeout
        )
        return self._deliver(request)

    def open_stream(self, path: str, headers: Mapping[str, str]) -> httpx.Response:
        """A successful reply whose body is still to be read. Close it."""
        timeout = self._timeout + _LONGEST_HOLD
        return self._deliver(self.http.build_request("GET", path, headers=headers, timeout=timeout), stream=True)

    def _deliver(self, request: httpx.Request, stream: bool = False) -> httpx.Response:
        tries = 0
        while True:
            tries += 1
            pause = FIRST_PAUSE * 2 ** min(tries - 1, 10) * random.uniform(0.75, 1.25)
            try:
                reply = self.http.send(request, stream=stream)
                if not reply.is_success:
                    reply.read()
            except httpx.RequestError as error:
                if tries > self._retries:
                    cause = str(error).rstrip(".") or type(error).__name__
                    raise Unreachable(
                        f"Cannot reach {self._name}: {cause}.", request.headers.get("idempotency-key")
                    ) from error
            else:
                # An earlier try whose reply was lost may be what deleted it.
                if reply.is_success or (request.method == "DELETE" and tries > 1 and reply.status_code == 404):
                    return reply
                if reply.status_code not in _PASSING or tries > self._retries:
                    raise self._refusal(reply)
                if (asked := reply.headers.get("retry-after", "")).isdecimal():
                    pause = max(pause, int(asked))
            time.sleep(min(pause, _LONGEST_PAUSE))

    def get(self, model: type[Model], path: str, **query: Any) -> Model:
        return self.read(model, self.send("GET", path, **query))

    def post(self, model: type[Model], path: str, body: object = None, idempotency_key: str | None = None) -> Model:
        return self.read(model, self.send("POST", path, body, idempotency_key))

    def read(self, model: type[Model], reply: httpx.Response) -> Model:
        try:
            return model.model_validate(reply.json())
        except ValueError as error:
            raise self._unexpected(reply) from error

    def each(self, model: type[Model], path: str, **query: Any) -> Iterator[Model]:
        """Every item of a list. A page is fetched when it is reached."""
        while True:
            page = self.get(Page[object], path, **query)
            yield from map(model.model_validate, page.items)
            if page.next_cursor is None:
                return
            query["cursor"] = page.next_cursor

    def poll(self, model: type[Model], path: str, timeout: float | None, every: float | None = None) -> Iterator[Model]:
        """The thing's state, each time that the service has held the reply until it ended or for `every` seconds."""
        answered = time.monotonic()
        deadline = float("inf") if timeout is None else answered + timeout
        while True:
            try:
                state = self.get(
                    model, path, wait=round(max(0.0, min(every or _LONGEST_HOLD, deadline - time.monotonic())), 3)
                )
            except (Unreachable, ApiError) as error:
                lasting = time.monotonic() > min(deadline, answered + OUTAGE_SECONDS)
                if lasting or not may_pass(error):
                    raise
                time.sleep(FIRST_PAUSE)
                continue
            yield state
            if (answered := time.monotonic()) >= deadline:
                raise WaitTimeout(f"{path} is not finished after {timeout:g} seconds. It goes on.")

    def _refusal(self, reply: httpx.Response) -> ApiError:
        try:
            problem = ProblemDetails.model_validate_json(reply.content)
        except ValidationError:
            return self._unexpected(reply)
        kind = InvalidRequest if reply.status_code == 422 else ApiError
        return kind(reply.status_code, problem.code, problem.detail, problem.errors or ())

    def _unexpected(self, reply: httpx.Response) -> ApiError:
        detail = f"{self._name} did not answer as Railbase does. Is that the service's address?"
        return ApiError(reply.status_code, "unexpected_reply", detail)


def _plain(value: object) -> object:
    """Any mapping as a dict, and NumPy's numbers and arrays as Python's."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON")


def _address(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url)
        if address.scheme in ("http", "https") and address.host and (address.port or 0) < 2**16:
            return address
    except httpx.InvalidURL:
        pass
    raise _invalid("The service's address must be a URL such as http://127.0.0.1:8000.")


def _invalid(message: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", code="invalid_setting", message=message)])
