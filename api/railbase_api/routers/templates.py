"""Files to start from. Their libraries are imported on first use."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from railbase.i18n import Language
from railbase_api.downloads import GEOJSON, WORKBOOK_REPLY, WorkbookType, download, file_reply
from railbase_api.parameters import Lang

router = APIRouter(prefix="/template", tags=["Reports"])

TemplateKind = Literal["plain", "roads", "map", "full"]

_KINDS = (
    "`plain` lists paths, `roads` a road network, `map` only places, for upload with a map such as /template/map, and "
    "`full` uses every part of the model."
)


def _workbook(kind: TemplateKind, language: Language) -> bytes:
    if kind == "map":
        from railbase.formats.maps.example import example_workbook

        return example_workbook(language)
    from railbase.formats.spreadsheets.template import template_workbook

    return template_workbook(language, roads=kind == "roads", full=kind == "full")


@router.get("", response_class=Response, responses=WORKBOOK_REPLY)
def get_template(
    language: Lang,
    media_type: WorkbookType,
    kind: Annotated[TemplateKind | None, Query(description=_KINDS)] = None,
    roads: Annotated[bool, Query(description="Without `kind`, the same as `kind=roads`.")] = False,
) -> Response:
    """A workbook filled in with a small instance, to overwrite with your own."""
    kind = kind or ("roads" if roads else "plain")
    name = "-".join(word for word in ("railbase-template", kind, language) if word not in ("plain", "en"))
    return download(_workbook(kind, language), media_type, f"{name}.xlsx")


@router.get("/map", response_class=Response, responses=file_reply(GEOJSON))
def get_template_map() -> Response:
    """A small generated road map, to upload as `road_map` beside the template of the kind `map`."""
    from railbase.formats.maps.example import EXAMPLE_MAP_NAME, example_map

    return download(example_map(), GEOJSON, EXAMPLE_MAP_NAME)
