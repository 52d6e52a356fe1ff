"""The course of each road, and roads as SVG path data."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from railbase.instance.schema import Instance
from railbase.reports.layout import WIDTH, Floats, Point, Projection, positions

_UNSEEN = 0.3  # pixels by which a line may be straightened
_MOST_POINTS = 120_000  # in one path, at about 10 bytes each


def courses(instance: Instance) -> dict[str, Sequence[Point]]:
    """The longitudes and latitudes along each road that has a geometry, or else coordinates at both ends."""
    ends = {id: point for (_, id), point in positions(instance).items()}
    ends |= {
        item.id: (item.lon, item.lat) for item in instance.junctions if item.lat is not None and item.lon is not None
    }
    found: dict[str, Sequence[Point]] = {}
    for road in instance.roads:
        if road.geometry and len(road.geometry) > 1:
            found[road.id] = road.geometry
        elif road.ends and all(end in ends for end in road.ends):
            found[road.id] = [ends[end] for end in road.ends]
    return found


def points_of(lines: Iterable[Sequence[Point]]) -> Floats:
    """All points of the lines as rows."""
    return np.array([point for line in lines for point in line], dtype=float).reshape(-1, 2)


def pixels(lines: Sequence[Sequence[Point]], projection: Projection | None) -> Floats:
    """Rows of x and y along these courses, at most four pixels apart. A schematic has none."""
    if not lines or projection is None:
        return np.empty((0, 2))
    return np.asarray(shapely.get_coordinates(shapely.segmentize(_projected(lines, projection), 4)))


def _projected(lines: Sequence[Sequence[Point]], projection: Projection) -> NDArray[np.object_]:
    owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    shapes = shapely.linestrings(projection(points_of(lines)), indices=owner)
    return np.asarray(shapes[shapely.length(shapes) > 0])


def path_data(lines: Sequence[Sequence[Point]], projection: Projection) -> str:
    """SVG path data for what is on the map of these courses, with no more detail than can be seen."""
    if not lines:
        return ""
    shapes = _projected(lines, projection)
    frame = shapely.box(-10, -10, WIDTH + 10, projection.height + 10)
    shown = shapes[shapely.intersects(shapely.envelope(shapes), frame)]
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shown)))
    merged = shapely.simplify(merged, _UNSEEN, preserve_topology=False)
    longest_first = merged[np.argsort(-shapely.length(merged), kind="stable")]
    kept = longest_first[np.cumsum(shapely.get_num_points(longest_first)) <= _MOST_POINTS]
    return "".join(map(_polyline, kept))


def _polyline(line: shapely.LineString) -> str:
    tenths = np.rint(10 * shapely.get_coordinates(line))
    steps = " ".join(f"{step:g}" for step in (np.diff(tenths, axis=0).ravel() / 10).tolist())
    return f"M{tenths[0, 0] / 10:g} {tenths[0, 1] / 10:g}l{steps}".replace(" -", "-")
