"""Storing, revising, reading and deleting instances."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Path, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from railbase.client.documents.instances import InstanceSummary, StoredInstance
from railbase.client.documents.replies import Page
from railbase.i18n import _
from railbase.instance import Instance
from railbase.instance.examples import TINY_EXAMPLE
from railbase.instance.revision import revise
from railbase.instance.revision_schema import Revision
from railbase_api.bodies import takes_files
from railbase_api.calls import Call, Caller
from railbase_api.job_requests import instance_row, named_instance
from railbase_api.parameters import PAGE_SIZE, Cursor, InstanceId, Limit
from railbase_api.spec import json_body
from railbase_service.instances.examples import EXAMPLES
from railbase_service.instances.repository import (
    find_instance,
    instance_summary,
    new_instance,
    overview_of,
    save_instance,
    uploaded_instance,
)
from railbase_service.instances.tables import InstanceRow
from railbase_service.store.errors import Conflict
from railbase_service.store.queries import page, remove

router = APIRouter(prefix="/instances", tags=["Instances"])

_REVISIONS = {"Costlier shortages": {"name": "Costlier shortages", "shortage_penalty": 300}}


def _store(call: Caller, row: InstanceRow) -> Response:
    with call.write() as session:
        save_instance(session, row)
        return call.reply(instance_summary(row), 201, f"/instances/{row.id}")


@router.post(
    "",
    status_code=201,
    response_model=InstanceSummary,
    openapi_extra=json_body(Instance, {"A small instance": TINY_EXAMPLE}, files=True),
)
@takes_files
async def create_instance(call: Call) -> Response:
    """Store an instance: JSON, a workbook or a zip of CSV files, as the body or as an upload. It never changes.

    An upload may also hold several CSV files, and a `road_map` whose lines become the instance's roads.
    """
    given = call.workspace, call.upload.files, call.upload.road_map, call.settings.limits, call.settings.max_depth
    if call.upload.road_map is None:
        row = await run_in_threadpool(uploaded_instance, *given)
    else:
        row = await asyncio.wrap_future(call.pool.submit(uploaded_instance, lambda: given))
    return await run_in_threadpool(_store, call, row)


@router.get("")
def list_instances(call: Call, cursor: Cursor = None, limit: Limit = PAGE_SIZE) -> Page[InstanceSummary]:
    """Instances without their documents."""
    with call.read() as session:
        rows, next_cursor = page(session, InstanceRow, call.workspace, cursor, limit)
    return Page[InstanceSummary](items=[instance_summary(row) for row in rows], next_cursor=next_cursor)


@router.get("/{id}", response_model=StoredInstance)
def get_instance(call: Call, id: InstanceId) -> Response:
    """The instance as it was stored, without the fields that hold their defaults."""
    row = instance_row(call, id)
    about = instance_summary(row)
    about.summary = about.summary or overview_of(row)
    return JSONResponse({**about.model_dump(mode="json"), "instance": row.document})


@router.post(
    "/{id}/revisions", status_code=201, response_model=InstanceSummary, openapi_extra=json_body(Revision, _REVISIONS)
)
def revise_instance(call: Call, id: InstanceId) -> Response:
    """Store a new instance that differs from this one by what is sent, addressed by id."""
    parent, instance = named_instance(call, id)
    revised = revise(instance, call.json(), call.settings.limits)
    return _store(call, new_instance(call.workspace, revised, parent_id=parent.id))


@router.delete("/{id}", status_code=204)
def delete_instance(call: Call, id: Annotated[str, Path(description="An instance's id.")]) -> None:
    """Refused while a job or a project uses it."""
    if id in EXAMPLES:
        raise Conflict(_("The bundled example cannot be deleted."), "instance_in_use")
    with call.write() as session:
        remove(session, find_instance(session, call.workspace, id))
