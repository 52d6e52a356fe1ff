"""A map's coordinate system, and the plane in which its lines are joined."""

import re
from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError, ProjError

from railbase.errors import Fault
from railbase.formats.maps.layer import Floats, note, refusal
from railbase.i18n import _
from railbase.parsing import quote

_EARTH = Geod(ellps="WGS84")
_CODE = re.compile(
    r"(?:urn:ogc:def:crs:)?([A-Za-z]+):(?:[\d.]*:)?(\w+)|https?://www.opengis.net/def/crs/(\w+)/[\d.]+/(\w+)"
)
_NAMES_A_FILE = re.compile(
    r"PARAMETERFILE|PROJ4_GRIDS|PROJ-based|(init|file|model|grids)\s*=(?!@null[ \"])", re.IGNORECASE
)
_SAMPLES = 500


def metres(start: Floats, end: Floats) -> Floats:
    """The distance on the WGS 84 ellipsoid between each two rows of longitude and latitude."""
    return np.asarray(_EARTH.inv(*start.T, *end.T)[2], dtype=float).reshape(-1)


@dataclass(frozen=True)
class Plane:
    """The file's own coordinates, scaled to about metres, so that lines stay straight and touch as in the file."""

    transformer: Transformer  # from the file's system to longitude and latitude
    origin: Floats
    scale: Floats  # metres in a unit of each axis, at the origin
    in_degrees: bool
    stretch: float  # the most that a metre measures in the plane, anywhere on the map

    @classmethod
    def of(cls, points: Floats, declared: str | None, asked: str | None) -> tuple["Plane", list[Fault]]:
        """The plane of a map with these points, in the system that the user `asked` for or else the `declared` one."""
        crs, notes = _system(points, declared, asked)
        try:
            transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except ProjError:
            raise _unknown_system(crs.name) from None
        if crs.is_geographic:
            _check_degrees(points)
        sample = points[:: max(1, len(points) // _SAMPLES)]
        unit = 1e-5 if crs.is_geographic else 1.0
        here, *beside = (np.column_stack(transformer.transform(*(sample - step).T)) for step in (0, *unit * np.eye(2)))
        scales = np.column_stack([metres(here, there) / unit for there in beside])
        middle = np.argsort(sample[:, 1])[len(sample) // 2]
        if not (np.isfinite(scales).all() and scales[middle].all()):
            raise _misfit(crs.name)
        stretch = float(min(10, np.max(scales[middle] / np.maximum(scales, 1e-9))))
        return cls(transformer, sample[middle], scales[middle], crs.is_geographic, 1.01 * stretch), notes

    def from_file(self, points: Floats) -> Floats:
        """Rows in the file's coordinates as rows in the plane."""
        apart = points - self.origin
        if self.in_degrees:  # A map may cross the date line.
            apart[:, 0] -= 360 * np.round(apart[:, 0] / 360)
        return apart * self.scale

    def from_degrees(self, degrees: Floats) -> Floats:
        """Rows of longitude and latitude as rows in the plane. What it cannot hold ends up far from every line."""
        points = np.column_stack(self.transformer.transform(degrees[:, 0], degrees[:, 1], direction="INVERSE"))
        return self.from_file(np.nan_to_num(points, nan=1e9, posinf=1e9, neginf=-1e9))

    def degrees(self, points: Floats) -> Floats:
        """Rows in the plane as rows of longitude and latitude."""
        lon, lat = self.transformer.transform(*(points / self.scale + self.origin).T)
        if not (np.isfinite(lon).all() and (np.abs(lat) <= 90 + 1e-9).all()):
            raise _misfit(self.transformer.source_crs.name if self.transformer.source_crs else "")
        return np.column_stack([lon - 360 * np.round(lon / 360), np.clip(lat, -90, 90)])


def _system(points: Floats, declared: str | None, asked: str | None) -> tuple[CRS, list[Fault]]:
    if text := asked or declared:
        return _parsed(text), []
    if np.abs(points).max() > 360:
        message = _(
            "The map names no coordinate system, and its coordinates, such as {x:.0f}, {y:.0f}, are not degrees. "
            "Put its .prj file in the zip, or set `crs` in `road_map`, such as EPSG:32643."
        )
        raise refusal(message.format(x=points[0, 0], y=points[0, 1]), "crs")
    message = _("The map names no coordinate system. Its coordinates were read as longitude and latitude in WGS 84.")
    return CRS.from_epsg(4326), [note(message, "map_crs_assumed", "crs")]


def _parsed(text: str) -> CRS:
    """Only a code or plain WKT: PROJ's other notations can name files for it to open."""
    text = text.strip()
    try:
        if code := _CODE.fullmatch(f"EPSG:{text}" if text.isdigit() else text):
            crs = CRS.from_authority(*(part.upper() for part in code.groups() if part))
        elif re.match(r"\w+\s*\[", text) and not _NAMES_A_FILE.search(text):
            crs = CRS.from_wkt(text)
        else:
            raise _unknown_system(text)
        crs = crs.to_2d()
    except (CRSError, UnicodeError):
        raise _unknown_system(text) from None
    if not (crs.is_geographic or crs.is_projected):
        raise _unknown_system(crs.name)
    return crs


def _check_degrees(points: Floats) -> None:
    x, y = points[np.argmax(np.abs(points[:, 1]))]
    if np.abs(points).max() > 360:
        message = _(
            "The map should be in degrees, but has coordinates such as {x:.0f}, {y:.0f}. "
            "Set its coordinate system as `crs` in `road_map`, such as EPSG:32643."
        )
        raise refusal(message.format(x=x, y=y), "crs")
    if abs(y) > 90:
        message = _(
            "The map has a latitude of {y:g}, so its latitude and longitude seem swapped. Longitude comes first."
        )
        raise refusal(message.format(y=y), code="swapped_coordinates")


def _unknown_system(name: str) -> Exception:
    message = _("The coordinate system {name} cannot be used. Set `crs` in `road_map` to a code such as EPSG:32643.")
    return refusal(message.format(name=quote(name)), "crs")


def _misfit(name: str) -> Exception:
    message = _("The map's coordinates do not fit its coordinate system, {name}. Set the right `crs` in `road_map`.")
    return refusal(message.format(name=quote(name)), "crs")
