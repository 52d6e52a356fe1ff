"""The OpenAPI document.

Routes read their own bodies, so that every fault is found at once whatever the content type. `json_body` tells the
spec what they expect. The errors and headers that all routes share are added here too.
"""

import json
from collections.abc import Mapping

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute
from pydantic import BaseModel

from railbase.client.documents.replies import ProblemDetails
from railbase_api.downloads import BINARY_SCHEMA, BYTES, EVENTS, XLSX
from railbase_api.patch_schemas import remove_patch_defaults
from railbase_api.problems import PROBLEM_TYPE
from railbase_service.store import JsonObject

_BODY = "x-body"
_UPLOAD = {
    "type": "object",
    "properties": {
        "file": BINARY_SCHEMA | {"description": "The instance. Repeat the part for each of several CSV files."},
        "road_map": BINARY_SCHEMA | {"description": "A zipped Shapefile, GeoJSON, GeoPackage or KML file."},
    },
    "required": ["file"],
    "additionalProperties": False,
}

_PROBLEMS = {
    "401": "The API key is missing, unknown or revoked.",
    "403": "The key may only read, or a keyless request came from another machine or web page.",
    "404": "Nothing in this workspace has the id.",
    "409": "What the request acts on is in the wrong state for it.",
    "413": "The body is too large.",
    "415": "The body's Content-Encoding is not supported.",
    "422": "The request is invalid. `errors` lists every fault.",
    "429": "The workspace is past its request rate or its queue limit. See Retry-After.",
    "503": "A server that the service needs is unavailable, or too many reports are waiting. See Retry-After.",
}
_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Repeat a request under the same key to get its first reply again, without doing it twice.",
    "schema": {"type": "string", "pattern": "^[!-~]([ -~]{0,253}[!-~])?$"},
}

_bodies: list[tuple[type[BaseModel], JsonObject]] = []


def json_body(
    model: type[BaseModel], examples: Mapping[str, object], *, required: bool = True, files: bool = False
) -> JsonObject:
    """A route's `openapi_extra`. Swagger UI prefills the first of the named `examples`; each must succeed as it is."""
    content: JsonObject = {"application/json": {"examples": {name: {"value": v} for name, v in examples.items()}}}
    if files:
        content |= {"multipart/form-data": {"schema": _UPLOAD}}
        content |= {kind: {"schema": BINARY_SCHEMA} for kind in (XLSX, "application/zip", BYTES)}
    _bodies.append((model, {"required": required, "content": content}))
    return {_BODY: len(_bodies) - 1}


def build_spec(app: FastAPI) -> JsonObject:
    """The document, with the bodies, errors and headers that FastAPI cannot see."""
    # FastAPI names and lists the models that it finds on routes, so each model gets a route for a moment.
    models = [model for model, _ in _bodies] + [ProblemDetails]
    carriers = [APIRoute(f"/{_BODY}/{n}", lambda: None, response_model=model) for n, model in enumerate(models)]
    spec = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=[*app.routes, *carriers],
        separate_input_output_schemas=False,
    )
    replies = [spec["paths"].pop(carrier.path)["get"]["responses"]["200"] for carrier in carriers]
    *schemas, _ = [reply["content"]["application/json"]["schema"] for reply in replies]
    named = spec["components"]["schemas"]
    named["Problem"], problem = named.pop("ProblemDetails"), {"$ref": "#/components/schemas/Problem"}
    remove_patch_defaults(named)
    spec["components"]["schemas"] = dict(sorted(named.items()))
    for path, operations in spec["paths"].items():
        for method, operation in operations.items():
            if _BODY in operation:
                number = operation.pop(_BODY)
                operation["requestBody"] = _bodies[number][1]
                operation["requestBody"]["content"]["application/json"]["schema"] = schemas[number]
            # FastAPI describes a stream with a keyword of OpenAPI 3.2, which makes a 3.1 document invalid.
            operation["responses"].get("200", {}).get("content", {}).get(EVENTS, {}).pop("itemSchema", None)
            if method == "post":
                operation.setdefault("parameters", []).append(_IDEMPOTENCY_KEY)
            for status in _statuses(path, method, operation):
                reply = {"description": _PROBLEMS[status], "content": {PROBLEM_TYPE: {"schema": problem}}}
                operation["responses"][status] = reply
            operation["responses"] = dict(sorted(operation["responses"].items()))
    for unused in ("HTTPValidationError", "ValidationError"):
        spec["components"]["schemas"].pop(unused, None)
    return spec


def _statuses(path: str, method: str, operation: JsonObject) -> set[str]:
    statuses = _PROBLEMS.keys() & operation["responses"].keys()
    if "security" in operation:
        statuses |= {"401", "403", "429", "503"}
    if "{" in path:
        statuses |= {"404", "409"}
    if method != "get":
        statuses |= {"404", "413", "415", "422"}
    return statuses


def spec_text(app: FastAPI) -> str:
    """The document as it is exported."""
    return json.dumps(app.openapi(), indent=2, ensure_ascii=False) + "\n"
