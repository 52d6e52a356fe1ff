"""Where a map's lines cross, where their ends come near other lines, and where places are nearest to them."""

from dataclasses import dataclass

import numpy as np
import shapely

from railbase.formats.maps.layer import Flags, Floats, Ints, check_count
from railbase.formats.maps.lines import TOUCH, Lines, search
from railbase.formats.maps.plane import metres

_CANDIDATES = 20  # pairs that may be looked at for each that may be kept
_BATCH = 50_000


@dataclass(frozen=True)
class Gaps:
    """Each from the end of a line to the nearest spot on another, narrowest first."""

    end: Floats  # measure
    foot: Floats  # measure
    metres: Floats

    def __getitem__(self, which: Flags | Ints) -> "Gaps":
        return Gaps(self.end[which], self.foot[which], self.metres[which])


def crossings(lines: Lines, at_grade: Flags, limit: int) -> Floats:
    """Rows of two measures that are one spot: where lines `at_grade` cross or touch, or begin or end to overlap."""
    sections = lines.sections
    boxes = shapely.box(*(shapely.bounds(sections.shapes) + TOUCH * np.array([-1, -1, 1, 1])).T)
    one, other = search(sections.tree, boxes, None, _CANDIDATES * limit)
    line, other_line = sections.line[one], sections.line[other]
    neighbours = (line == other_line) & (one + 1 == other) & ~lines.knotted[line]
    wanted = (one < other) & at_grade[line] & at_grade[other_line] & ~neighbours
    one, other = one[wanted], other[wanted]
    found, count, junctions = [np.empty((0, 2))], 0, 0
    for start in range(0, len(one), _BATCH):
        pairs = one[start : start + _BATCH], other[start : start + _BATCH]
        # Rounding leaves a vertex just beside the line that it was drawn on.
        snapped = shapely.snap(sections.shapes[pairs[0]], sections.shapes[pairs[1]], TOUCH)
        shared = shapely.intersection(snapped, shapely.snap(sections.shapes[pairs[1]], snapped, TOUCH))
        points, pair = shapely.get_coordinates(shared, return_index=True)
        check_count(count := count + len(points), _CANDIDATES * limit // 4)
        crossed = points[shapely.get_dimensions(shared)[pair] == 0]
        check_count(junctions := junctions + len(np.unique((crossed @ [1, 1j]).round(1))), limit)
        found.append(np.column_stack([sections.locate(side[pair], shapely.points(points)) for side in pairs]))
    return np.vstack(found)


def gaps(lines: Lines, within: float, limit: int) -> Gaps:
    """From each end to every other line that is `within` so many metres, and to its own line's other end."""
    points = shapely.points(lines.points_at(lines.ends))
    end, section = search(lines.sections.tree, points, within * lines.plane.stretch + TOUCH, _CANDIDATES * limit // 4)
    found = _to_ends(lines, nearest_spots(lines, end, section), within)
    own = Gaps(lines.ends[::2], lines.ends[1::2], metres(*(lines.degrees_at(lines.ends[side::2]) for side in (0, 1))))
    both = Gaps(*(np.append(getattr(found, name), getattr(own, name)) for name in ("end", "foot", "metres")))
    both = both[both.metres <= max(within, TOUCH)]
    check_count(int((both.metres > TOUCH).sum()), 2 * limit)
    return both[np.argsort(both.metres, kind="stable")]


def _to_ends(lines: Lines, near: Gaps, within: float) -> Gaps:
    """The gaps, with each that meets a line less than its own width from an end going to that end: no sliver is cut."""
    both = lines.ends.reshape(-1, 2)[lines.line_at(near.foot)]
    end = np.where(near.foot - both[:, 0] < both[:, 1] - near.foot, both[:, 0], both[:, 1])
    width = metres(lines.degrees_at(near.end), lines.degrees_at(end))
    moved = (np.abs(end - near.foot) < near.metres) & (near.metres > TOUCH) & (width <= within)
    return Gaps(near.end, np.where(moved, end, near.foot), np.where(moved, width, near.metres))


def nearest_spots(lines: Lines, end: Ints, section: Ints) -> Gaps:
    """Of these pairs of an end and a section, the narrowest gap from each end to each line but its own."""
    other = lines.sections.line[section] != end // 2
    end, section = end[other], section[other]
    start = lines.points_at(lines.ends)[end]
    foot = lines.sections.locate(section, shapely.points(start))
    width = metres(lines.plane.degrees(start), lines.degrees_at(foot))
    order = np.argsort(width, kind="stable")
    first = np.unique((end * len(lines) + lines.sections.line[section])[order], return_index=True)[1]
    return Gaps(lines.ends[end], foot, width)[order[np.sort(first)]]


def feet(lines: Lines, places: Floats, among: Flags | None = None) -> tuple[Floats, Floats]:
    """For each row of longitude and latitude, the measure of the nearest spot and the metres to it.

    `among` marks the lines to look at.
    """
    sections, points = lines.sections, shapely.points(lines.plane.from_degrees(places))
    chosen = np.arange(len(sections.line)) if among is None else np.flatnonzero(among[sections.line])
    tree = sections.tree if among is None else shapely.STRtree(sections.shapes[chosen])
    measures = sections.locate(chosen[tree.nearest(points)], points)
    return measures, metres(places, lines.degrees_at(measures))
