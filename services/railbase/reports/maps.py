"""The map of a plan: which bases are open in each stage, who supplies whom, and along which roads."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from railbase.analysis.options import EvaluateOptions
from railbase.analysis.results import Evaluation, Explanation
from railbase.i18n import _
from railbase.instance.joining import LINK
from railbase.options import SolveOptions
from railbase.reports import road_lines
from railbase.reports.figures import percent
from railbase.reports.layout import WIDTH, MapLayout, geographic, schematic
from railbase.reports.map_labels import Label, labelled
from railbase.reports.traffic import Key, Leg, PlanStage, Traffic, disrupted_traffic, plan_stages
from railbase.reports.wording import Wording, shorten
from railbase.result import Result

_RISKY_ROADS = 10
_MAIN_RISK = 0.2  # of the harm that the riskiest road does
_MAIN_DETOUR = 0.1  # of the expected traffic on the busiest detour

Way = TypeVar("Way", str, Leg)  # a road, or a straight leg


@dataclass(frozen=True)
class StageMap:
    plan: PlanStage
    lines: dict[float, str]  # SVG path data by line width: the supply with every road open
    fallbacks: str

    def bases(self, *states: str) -> list[str]:
        """The bases that are in one of these states."""
        return [base for base, state in self.plan.bases.items() if state in states]


@dataclass(frozen=True)
class SupplyMap:
    layout: MapLayout
    labels: dict[Key, Label]
    stages: list[StageMap]
    follows_roads: bool  # or else supply is drawn in straight lines
    roads: str  # SVG path data
    risky_roads: list[tuple[str, str]]  # each one's caption and SVG path data
    most_flow: float  # what the widest line carries

    @property
    def strips(self) -> range:
        """A long schematic is shown in parts, one under the other. These are their left edges."""
        return range(0, self.layout.width, WIDTH)

    @property
    def first_shown(self) -> int:
        """The position of the stage in which the last base opens."""
        return max((index for index, stage in enumerate(self.stages) if stage.bases("new")), default=0)

    @property
    def most_demand(self) -> float:
        return max(site.demand for stage in self.stages for site in stage.plan.sites)

    @property
    def scale_km(self) -> float | None:
        """The length of the scale bar."""
        return self.layout.km_per_pixel and _round_length(140 * self.layout.km_per_pixel)


def supply_map(
    words: Wording,
    options: SolveOptions | EvaluateOptions,
    result: Result | Evaluation,
    explanation: Explanation | None = None,
) -> SupplyMap:
    """The map of a solve or an evaluation. `explanation` tells which roads to mark as risky."""
    instance = words.instance
    stages, disrupted = plan_stages(instance, options, result), disrupted_traffic(instance, options, result)
    courses = road_lines.courses(instance)
    used = {road for stage in stages for road in stage.traffic.roads}
    travelled = [courses[road] for road in used & courses.keys()]
    layout = geographic(instance, road_lines.points_of(travelled))
    layout = layout or schematic(instance, {leg: None for stage in stages for leg in stage.traffic.legs})
    layout, labels = labelled(words, layout, result.plan, road_lines.pixels(travelled, layout.projection))

    def along(roads: Iterable[str]) -> str:
        lines = [courses[road] for road in roads if road in courses]
        return road_lines.path_data(lines, layout.projection) if layout.projection else ""

    def straight(legs: Iterable[Leg]) -> str:
        ends = [(layout.points[a], layout.points[b]) for a, b in legs if a in layout.points and b in layout.points]
        return "".join("M{:g} {:g}L{:g} {:g}".format(*a, *b) for a, b in ends)

    # A path that the planner listed may name only some of the roads that it runs along.
    whole_routes = result.rerouted or instance.routing is not None
    follows_roads = bool(layout.projection and whole_routes and used and used <= courses.keys())
    if follows_roads and layout.km_per_pixel:
        # A base's link carries everything in and out again, and would set the scale while hidden under its mark.
        stubs = {
            road.id
            for road in instance.roads
            if road.id.startswith(LINK) and (road.length or 0) < 4 * layout.km_per_pixel
        }
        lines, most = _by_width(
            [{road: flow for road, flow in stage.traffic.roads.items() if road not in stubs} for stage in stages], along
        )
        fallbacks = [along(_main_detours(disrupted[stage.id], stage.traffic)) for stage in stages]
    else:
        lines, most = _by_width([stage.traffic.legs for stage in stages], straight)
        fallbacks = [straight(_main_fallbacks(disrupted[stage.id], stage.traffic)) for stage in stages]
    risky = [(caption, data) for caption, roads in _risky(words, stages, explanation) if (data := along(roads))]
    drawn = list(map(StageMap, stages, lines, fallbacks))
    return SupplyMap(layout, labels, drawn, follows_roads, along(courses), risky, most)


def _by_width(
    stages: Sequence[Mapping[Way, float]], draw: Callable[[list[Way]], str]
) -> tuple[list[dict[float, str]], float]:
    """Each stage's SVG path data by line width, and the flow of the widest line."""
    most = max((flow for flows in stages for flow in flows.values()), default=0.0)
    drawn = []
    for flows in stages:
        by_width: dict[float, list[Way]] = {}
        for way, flow in flows.items():
            by_width.setdefault(1.5 + round(10 * flow / most) / 2, []).append(way)
        drawn.append({width: draw(ways) for width, ways in by_width.items()})
    return drawn, most


def _main_fallbacks(disrupted: Traffic, usual: Traffic) -> list[Leg]:
    """For each base and site, the busiest of its sources that it does not use while every road is open."""
    rising = sorted((leg for leg in disrupted.legs if leg not in usual.legs), key=disrupted.legs.__getitem__)
    return [(source, target) for target, source in {target: source for source, target in rising}.items()]


def _main_detours(disrupted: Traffic, usual: Traffic) -> list[str]:
    """The busier of the roads that are used only while others are closed."""
    detours = {road: flow for road, flow in disrupted.roads.items() if road not in usual.roads}
    least = _MAIN_DETOUR * max(detours.values(), default=0.0)
    return [road for road, flow in detours.items() if flow >= least]


def _risky(words: Wording, stages: Sequence[PlanStage], explanation: Explanation | None) -> list[tuple[str, list[str]]]:
    """A caption and the roads of each stretch whose closure costs most or, without an explanation, stops most."""
    if explanation:
        ranked = [(risk.saving, risk.id, risk.failure_probability, risk.roads) for risk in explanation.roads]
    else:
        risks = {road.id: road.failure_probability for road in words.instance.roads}
        carried = sum((Counter(stage.traffic.roads) for stage in stages), Counter[str]())
        ranked = sorted(((risks[id] * flow, id, risks[id], []) for id, flow in carried.items()), reverse=True)
    caption = _("{road}: closed {share} of the time")
    return [
        (caption.format(road=shorten(words.label("roads", id), 80), share=percent(probability)), roads or [id])
        for harm, id, probability, roads in ranked[:_RISKY_ROADS]
        if harm > _MAIN_RISK * ranked[0][0] > 0
    ]


def _round_length(km: float) -> float:
    """The longest of 1, 2 or 5 times a power of ten that fits."""
    power = 10.0 ** math.floor(math.log10(km))
    return next(step * power for step in (5, 2, 1) if step * power <= km)
