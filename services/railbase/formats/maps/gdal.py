"""Reading features through GDAL, from bytes that the caller has made safe for it."""

import warnings

import pyogrio.errors
import pyogrio.raw
import shapely

from railbase.formats.maps.layer import Shapes, check_count, damaged

_ERRORS = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError, OverflowError, LookupError)


def read_features(
    body: bytes, kind: str, limit: int, layer: str | None = None, encoding: str | None = None
) -> tuple[Shapes, list[dict[str, object]]]:
    """The shapes, without heights and with curves as lines, and the attributes of at most `limit` features."""
    try:
        with warnings.catch_warnings(action="ignore"):
            about, _ids, shapes, columns = pyogrio.raw.read(
                body, layer=layer, encoding=encoding, force_2d=True, max_features=limit + 1, datetime_as_string=True
            )
            shapes = shapely.from_wkb(shapes, on_invalid="ignore")
    except (*_ERRORS, NotImplementedError, shapely.errors.ShapelyError):
        raise damaged(kind) from None
    if shapes is None:
        raise damaged(kind)
    check_count(len(shapes), limit)
    names = about["fields"].tolist()
    values = zip(*(column.tolist() for column in columns), strict=True) if names else [()] * len(shapes)
    return shapes, [dict(zip(names, row, strict=True)) for row in values]
