"""A map's lines, laid end to end so that one number, its measure, names any spot on any of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from railbase.formats.maps.layer import Flags, Floats, Ints, Shapes, check_count
from railbase.formats.maps.plane import Plane, metres

TOUCH = 0.1
"""Metres within which two spots are one."""

_ROUNDING = 1e-4  # metres
_SECTION = 32  # segments; a search or an intersection then costs the same on a line of any length
_PAIRS_AT_ONCE = 20_000_000  # the most that one search could find


def line_parts(shapes: Shapes) -> tuple[Floats, Ints, Ints]:
    """The vertices of all lines among the shapes, the line of each vertex, and the shape of each line.

    Repeated vertices are left out, and so are lines of no length or with a coordinate that is not a number.
    """
    parts, shape = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, outer = shapely.get_parts(parts, return_index=True)
        shape = shape[outer]
    is_line = shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING
    points, line = shapely.get_coordinates(parts[is_line], return_index=True)
    kept = ~np.isin(line, line[~(np.abs(points) < 1e12).all(axis=1)])
    kept[1:] &= (line[1:] != line[:-1]) | (points[1:] != points[:-1]).any(axis=1)
    kept &= np.bincount(line[kept], minlength=int(is_line.sum()))[line] > 1
    old, line = np.unique(line[kept], return_inverse=True)
    return points[kept], line, shape[is_line][old]


def spans(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """All whole numbers from each `first` to its `last`, and the position of the span that each belongs to."""
    sizes = last - first + 1
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owner)) + (first - np.cumsum(sizes) + sizes)[owner], owner


@dataclass(frozen=True)
class Sections:
    """The lines in short runs of vertices, for searching."""

    shapes: Shapes
    line: Ints
    start: Floats  # measure

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    def locate(self, sections: Ints, points: Shapes) -> Floats:
        """The measure of the spot on each section that is nearest to its point."""
        return np.asarray(self.start[sections] + shapely.line_locate_point(self.shapes[sections], points))


def search(tree: shapely.STRtree, shapes: Shapes, within: float | None, limit: int) -> tuple[Ints, Ints]:
    """The pairs of one of `shapes` and one of the tree's that are `within` reach, or else whose boxes meet.

    Refuses more than `limit` pairs before it holds many more.
    """

    def batches() -> Iterator[Ints]:
        found, step = 0, max(1, _PAIRS_AT_ONCE // max(1, len(tree)))
        for start in range(0, len(shapes), step):
            pairs = tree.query(shapes[start : start + step], None if within is None else "dwithin", within)
            check_count(found := found + pairs.shape[1], limit)
            yield pairs + np.array([[start], [0]])

    own, other = np.hstack([np.empty((2, 0), dtype=np.intp), *batches()])
    return own, other


class Lines:
    """Lines in a plane. A measure grows by one for each unit of length, and by one more from a line to the next."""

    def __init__(self, points: Floats, line: Ints, plane: Plane) -> None:
        self.plane, self.points = plane, points
        self.first: Ints = np.flatnonzero(np.diff(line, prepend=-1))  # [line]: its first vertex
        self.last: Ints = np.append(self.first[1:], len(line)) - 1
        degrees = plane.degrees(points)
        steps, true_steps = np.hypot(*np.diff(points, axis=0).T), metres(degrees[:-1], degrees[1:])
        steps[self.last[:-1]], true_steps[self.last[:-1]] = 1.0, 0.0
        self.measure: Floats = np.append(0.0, np.cumsum(steps))  # [vertex]
        self._km = np.append(0.0, np.cumsum(true_steps)) / 1000

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def ends(self) -> Floats:
        """The measures of each line's start and end, in turn."""
        return self.measure[np.column_stack([self.first, self.last]).ravel()]

    def line_at(self, measures: Floats) -> Ints:
        return np.searchsorted(self.ends[::2], measures + TOUCH, side="right") - 1

    def points_at(self, measures: Floats) -> Floats:
        return np.column_stack([np.interp(measures, self.measure, axis) for axis in self._axes])

    def degrees_at(self, measures: Floats) -> Floats:
        return self.plane.degrees(self.points_at(measures))

    def km_between(self, start: Floats, end: Floats) -> Floats:
        """The true length between each two measures on one line."""
        return np.interp(end, self.measure, self._km) - np.interp(start, self.measure, self._km)

    def courses(self, start: Floats, end: Floats) -> Shapes:
        """The part of a line between each two measures."""
        first = np.searchsorted(self.measure, start, side="right") - 1
        last = np.searchsorted(self.measure, end).clip(first + 1, len(self.measure) - 1)
        vertex, owner = spans(first, last)
        return np.asarray(
            shapely.linestrings(self.points_at(self.measure[vertex].clip(start[owner], end[owner])), indices=owner)
        )

    @cached_property
    def _axes(self) -> Floats:
        return np.ascontiguousarray(self.points.T)

    @cached_property
    def knotted(self) -> Flags:
        """The lines that meet themselves within two sections. Testing a whole line can take quadratic time."""
        first, line = self._runs(np.full(len(self), _SECTION))
        shapes = self._shapes(first, np.minimum(first + 2 * _SECTION, self.last[line]))
        knots = ~shapely.is_simple(shapes) | (shapely.minimum_clearance(shapes) < _ROUNDING)
        return np.isin(np.arange(len(self)), line[knots])

    @cached_property
    def sections(self) -> Sections:
        """A knotted line has a section for each segment, so that no section meets itself."""
        size = np.where(self.knotted, 1, _SECTION)
        first, line = self._runs(size)
        return Sections(self._shapes(first, np.minimum(first + size[line], self.last[line])), line, self.measure[first])

    def _runs(self, size: Ints) -> tuple[Ints, Ints]:
        """The first vertex and the line of each run, where a line's runs have `size` segments."""
        number, line = spans(np.zeros_like(size), (self.last - self.first - 1) // size)
        return self.first[line] + number * size[line], line

    def _shapes(self, first: Ints, last: Ints) -> Shapes:
        vertex, owner = spans(first, last)
        return np.asarray(shapely.linestrings(self.points[vertex], indices=owner))
