"""Where the name of each place stands on the map, clear of marks and other names."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from railbase.reports.layout import Floats, MapLayout, Point, rounded
from railbase.reports.traffic import Key
from railbase.reports.wording import Wording, shorten

_LABEL_LETTERS = 18
_SITE_TEXT = 10.5
_CLEARLY_NEARER = 5
_FURTHER = 16  # pixels by which a label with a leader line stands further off


@dataclass(frozen=True)
class Label:
    text: str
    at: Point  # its middle
    upright: bool = False
    leader: Point | None = None  # where a line from its mark ends, if it stands far off


def labelled(
    words: Wording, layout: MapLayout, plan: Mapping[str, str], lines: Floats
) -> tuple[MapLayout, dict[Key, Label]]:
    """The plan's bases choose their places first. A crowded row of sites is labelled upright, which takes height."""

    def rank(key: Key) -> int:
        return 0 if key[0] == "bases" and key[1] in plan else ("hubs", "bases", "sites").index(key[0]) + 1

    keys = sorted(layout.points, key=rank)
    texts = {key: shorten(words.name(*key), _LABEL_LETTERS) for key in keys}
    labels = {}
    if layout.km_per_pixel is None:
        sites = {key: texts.pop(key) for key in keys if key[0] == "sites"}
        longest, room = max(text_width(text, _SITE_TEXT) for text in sites.values()), 0.9 * layout.width / len(sites)
        upright = longest > room
        for key in list(sites)[:: math.ceil(_SITE_TEXT / room)]:
            x, y = layout.points[key]
            labels[key] = Label(sites[key], (x, y + (12 if upright else 19)), upright)
        layout = replace(layout, height=layout.height + upright * round(longest))
    sized = {key: (text, _SITE_TEXT if rank(key) > 1 else 12.5) for key, text in texts.items()}
    return layout, labels | dict(place_labels(layout, sized, lines))


def text_width(text: str, size: float) -> float:
    """About how many pixels the text takes at this font size."""
    return size * sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.58 for letter in text)


def place_labels(
    layout: MapLayout, labels: Mapping[Key, tuple[str, float]], lines: Floats | None = None
) -> Iterator[tuple[Key, Label]]:
    """Each label (text and size), first come first served, if possible off the points of `lines`.

    One that has no room is left out.
    """
    marks = {key: index for index, key in enumerate(layout.points)}
    taken = np.zeros((len(marks) + len(labels), 4))  # middle and half size
    taken[: len(marks)] = [(*layout.points[key], 7.5, 7.5) for key in marks]
    count, busy = len(marks), np.unique((np.empty((0, 2)) if lines is None else lines) // 4 * 4 + 2, axis=0)
    for key, (text, size) in labels.items():
        half, mark = np.array([text_width(text, size) / 2 + 1, size / 2 + 1]), np.array(layout.points[key])
        spots = np.vstack([_around(half), _around(half + _FURTHER)[: 8 if layout.projection else 0]])
        middles = (mark + spots).clip(half + 4, (layout.width, layout.height) - half - 4)
        apart = np.abs(taken[:count, :2] - middles[:, None]) - half  # [spot, mark or label, axis]
        free = (apart >= taken[:count, 2:]).any(axis=2).all(axis=1)
        if not free.any():
            continue
        # A label that stands as near to another mark as to its own could be read as that one's.
        distance = np.linalg.norm(apart[:, : len(marks)].clip(0), axis=2)
        plain = (distance < distance[:, marks[key], None] + _CLEARLY_NEARER).sum(axis=1) == 1
        near = busy[(np.abs(busy - mark) < 2 * (half + _FURTHER)).all(axis=1)]
        clear = ~(np.abs(near - middles[:, None]) < half + 2).all(axis=2).any(axis=1)
        beside = np.arange(len(spots)) < 8
        best = np.argmax(free * (1 + 4 * beside + 2 * plain + clear))
        taken[count], count = (*middles[best], *half), count + 1
        at, edge = rounded(np.array([middles[best], mark.clip(middles[best] - half, middles[best] + half)]))
        yield key, Label(text, at, leader=None if beside[best] else edge)


def _around(half: Floats) -> Floats:
    """The eight spots around a mark for a label of this half size: above, below, beside, then the corners."""
    across, up = half + 10
    corners = [(side * (across - 4), level * (up - 3)) for level in (-1, 1) for side in (1, -1)]
    return np.array([(0, -up), (0, up), (across, 0), (-across, 0), *corners])
