"""The map of a plan: which bases are open in each stage, and who supplies whom."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from railbase.analysis.results import SiteFill
from railbase.instance.schema import Scenario
from railbase.network import Flags, Floats, Network
from railbase.network.scenario_set import ScenarioSet
from railbase.reports.layout import WIDTH, Key, Layout, Point, geographic, place_labels, schematic, text_width
from railbase.reports.wording import Wording, shorten
from railbase.result import SiteSupply
from railbase.supply.recourse import Recourse

_LABEL_LETTERS = 18
_SITE_TEXT = 10.5
_FALLBACK_SCENARIOS = 200  # the likeliest ones: enough to tell a site's main fallback

Sites = Sequence[SiteSupply] | Sequence[SiteFill]


@dataclass(frozen=True)
class Label:
    text: str
    at: Point
    upright: bool = False


@dataclass(frozen=True)
class StageMap:
    sites: Sites
    lines: dict[float, str]  # SVG path data by line width: the supply with every road open
    fallbacks: str


@dataclass(frozen=True)
class SupplyMap:
    layout: Layout
    labels: dict[Key, Label]
    stages: list[StageMap]
    roads: str  # SVG path data
    most_demand: float
    scale_km: float | None

    @property
    def strips(self) -> range:
        """A long schematic is shown in parts, one under the other. These are their left edges."""
        return range(0, self.layout.width, WIDTH)


def supply_map(
    words: Wording, network: Network, plan: Mapping[str, str], sites: Sequence[Sites], scenarios: Sequence[Scenario]
) -> SupplyMap:
    """`sites` has each stage's demands. The fallbacks are those of `scenarios`."""
    layout = geographic(words.instance) or schematic(network)
    layout, labels = _labelled(words, layout, plan)
    calm = Recourse(network, ScenarioSet.calm(network))
    likeliest = sorted(scenarios, key=lambda scenario: -scenario.probability)[:_FALLBACK_SCENARIOS]
    disrupted = Recourse(network, ScenarioSet.of(network, likeliest)) if likeliest else calm
    demands = np.array([[site.demand for site in stage] for stage in sites])
    usual, fallbacks = [], []
    for is_open, demand in zip(network.is_open(network.opening_stages(plan)), demands, strict=True):
        usual.append(_legs(network, _path_flows(calm, is_open, demand)))
        fallbacks.append(_main_fallbacks(_legs(network, _path_flows(disrupted, is_open, demand)), usual[-1]))
    most = max((flow for legs in usual for flow in legs.values()), default=0.0)
    stages = []
    for stage, legs, others in zip(sites, usual, fallbacks, strict=True):
        by_width: dict[float, list[tuple[Key, Key]]] = {}
        for leg, flow in legs.items():
            by_width.setdefault(1 + round(9 * flow / most) / 2, []).append(leg)
        lines = {width: _path_data(layout, some) for width, some in by_width.items()}
        stages.append(StageMap(stage, lines, _path_data(layout, others)))
    scale_km = layout.km_per_pixel and _round_length(140 * layout.km_per_pixel)
    return SupplyMap(layout, labels, stages, _path_data(layout, list(_roads(words, layout))), demands.max(), scale_km)


def _path_flows(recourse: Recourse, is_open: Flags, demand: Floats) -> Floats:
    """[path]: the expected quantity."""
    flow, used = recourse.probability[:, None] * recourse.supply(is_open, demand).flow, recourse.link_path >= 0
    return np.bincount(recourse.link_path[used], flow[used], len(recourse.network.path_ids)).astype(float)


def _legs(network: Network, flows: Floats) -> dict[tuple[Key, Key], float]:
    """The quantity from each hub to each base, and from each base to each site."""
    legs: dict[tuple[Key, Key], float] = {}
    for path in np.flatnonzero(flows > 1e-9 * flows.max(initial=0)):
        hub, base = (
            ("hubs", network.hub_ids[network.path_hub[path]]),
            ("bases", network.base_ids[network.path_base[path]]),
        )
        for leg in ((hub, base), (base, ("sites", network.site_ids[network.path_site[path]]))):
            legs[leg] = legs.get(leg, 0.0) + float(flows[path])
    return legs


def _main_fallbacks(
    expected: Mapping[tuple[Key, Key], float], usual: Mapping[tuple[Key, Key], float]
) -> list[tuple[Key, Key]]:
    """For each base and site, the busiest of its sources that it does not use while every road is open."""
    rising = sorted((leg for leg in expected if leg not in usual), key=expected.__getitem__)
    return [(source, target) for target, source in {target: source for source, target in rising}.items()]


def _roads(words: Wording, layout: Layout) -> Iterator[tuple[Key, Key]]:
    keys = {key[1]: key for key in layout.points} if layout.km_per_pixel else {}
    for road in words.instance.roads:
        if road.ends and keys.keys() >= set(road.ends):
            yield keys[road.ends[0]], keys[road.ends[1]]


def _path_data(layout: Layout, legs: Sequence[tuple[Key, Key]]) -> str:
    ends = [(layout.points[a], layout.points[b]) for a, b in legs if a in layout.points and b in layout.points]
    return "".join("M{:g} {:g}L{:g} {:g}".format(*a, *b) for a, b in ends)


def _labelled(words: Wording, layout: Layout, plan: Mapping[str, str]) -> tuple[Layout, dict[Key, Label]]:
    """The plan's bases choose their places first. A crowded row of sites is labelled upright, which takes height."""

    def rank(key: Key) -> int:
        return 0 if key[0] == "bases" and key[1] in plan else ("hubs", "bases", "sites").index(key[0]) + 1

    keys = sorted((key for key in layout.points if key[0] != "junctions"), key=rank)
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
    return layout, labels | {key: Label(texts[key], at) for key, at in place_labels(layout, sized)}


def _round_length(km: float) -> float:
    """The longest of 1, 2 or 5 times a power of ten that fits."""
    power = 10.0 ** math.floor(math.log10(km))
    return next(step * power for step in (5, 2, 1) if step * power <= km)
