"""A plan as GeoJSON (RFC 7946): places as points and traffic as lines, with flat attributes that a GIS can filter."""

from collections.abc import Iterator, Sequence
from typing import Literal, TypedDict

from railbase.analysis.checks import parse_evaluate_options
from railbase.analysis.options import EvaluateOptions
from railbase.analysis.results import Evaluation
from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.instance import Instance, parse_instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase.parsing import Suggester, refuse
from railbase.reports.layout import Point, positions
from railbase.reports.road_lines import courses
from railbase.reports.traffic import PlanStage, plan_stages
from railbase.result import Result

Properties = dict[str, str | float | None]


class Geometry(TypedDict):
    type: Literal["Point", "LineString"]
    coordinates: list[float] | list[list[float]]


class Feature(TypedDict):
    type: Literal["Feature"]
    geometry: Geometry
    properties: Properties


class FeatureCollection(TypedDict):
    type: Literal["FeatureCollection"]
    features: list[Feature]


def result_geojson(
    instance: object, options: object, result: Result | Evaluation, *, stage: str | None = None
) -> FeatureCollection:
    """The plan of a solve or an evaluation in every stage, or in one. `instance` and `options` gave `result`.

    Each feature has a `stage`, and a `kind`: hub, base, site, road (one that carries supply), or supply (a straight
    line from hub to base or from base to site). Quantities are per time unit with every road open, over all materials.
    Raises InvalidInput if no place has coordinates.
    """
    checked = instance if isinstance(instance, Instance) else parse_instance(instance)
    known = [item.id for item in result.stages]
    if stage is not None and stage not in known:
        refuse([Suggester().unknown_id("/stage", "stage", stage, known)])
    if not positions(checked):
        message = _("No hub, base or site has coordinates, so there is nothing to put on a map. Give `lat` and `lon`.")
        raise InvalidInput([Fault(pointer="", code="no_coordinates", message=message)])
    parsed: SolveOptions | EvaluateOptions = (
        parse_options(checked, options) if isinstance(result, Result) else parse_evaluate_options(checked, options)
    )
    stages = [planned for planned in plan_stages(checked, parsed, result) if stage in (None, planned.id)]
    return {"type": "FeatureCollection", "features": [*_lines(checked, stages), *_places(checked, stages, result)]}


def _lines(instance: Instance, stages: Sequence[PlanStage]) -> Iterator[Feature]:
    points, lines, roads = positions(instance), courses(instance), {road.id: road for road in instance.roads}
    for stage in stages:
        for id, quantity in stage.traffic.roads.items():
            if id in lines:
                facts = roads[id].model_dump(include={"id", "name", "length", "failure_probability"})
                yield _feature(lines[id], {"kind": "road", "stage": stage.id, **facts, "quantity": quantity})
        for (source, target), quantity in stage.traffic.legs.items():
            if source in points and target in points:
                ends: Properties = {"from": source[1], "to": target[1], "quantity": quantity}
                yield _feature([points[source], points[target]], {"kind": "supply", "stage": stage.id, **ends})


def _places(instance: Instance, stages: Sequence[PlanStage], result: Result | Evaluation) -> Iterator[Feature]:
    points = positions(instance)
    for stage in stages:
        facts: dict[tuple[str, str], Properties] = {("hubs", hub.id): {} for hub in instance.hubs}
        for base, state in stage.bases.items():
            facts["bases", base] = {
                "state": state,
                "size": stage.sizes.get(base),
                "opening_stage": result.plan.get(base),
                "closing_stage": result.closing.get(base),
            }
        for site in stage.sites:
            facts["sites", site.id] = site.model_dump(include={"demand", "expected_shortage", "shortage_probability"})
        handled = dict.fromkeys(facts, 0.0)
        for (source, target), quantity in stage.traffic.legs.items():
            handled[source] += quantity
            handled[target] += quantity if target[0] == "sites" else 0.0
        for table in ("sites", "bases", "hubs"):
            for place in getattr(instance, table):
                if (key := (table, place.id)) in points:
                    about: Properties = {"kind": table[:-1], "stage": stage.id, "id": place.id, "name": place.name}
                    yield _feature([points[key]], about | facts[key] | {"quantity": handled[key]})


def _feature(points: Sequence[Point], properties: Properties) -> Feature:
    geometry: Geometry = (
        {"type": "Point", "coordinates": list(points[0])}
        if len(points) == 1
        else {"type": "LineString", "coordinates": [list(point) for point in points]}
    )
    return {"type": "Feature", "geometry": geometry, "properties": properties}
