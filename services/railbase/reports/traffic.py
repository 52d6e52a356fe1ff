"""What a map shows of a plan in each stage: the state of each base, and what travels where."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from railbase.analysis.options import EvaluateOptions
from railbase.analysis.results import Evaluation, SiteFill
from railbase.instance.schema import Instance, Scenario
from railbase.options import SolveOptions
from railbase.planning.flows import flows
from railbase.result import Result, Shipment, SiteSupply

Key = tuple[str, str]  # a table of the instance, and an id
Leg = tuple[Key, Key]
BaseState = Literal["new", "open", "closed", "unbuilt"]

_ALL_OPEN = Scenario(id="all-open", probability=1.0)
_MOST_FALLBACK_SCENARIOS = 200
_MOST_FALLBACK_SHIPMENTS = 30_000


@dataclass(frozen=True)
class Traffic:
    """Quantities per time unit, over all materials: from hub to base and from base to site, and along each road."""

    legs: dict[Leg, float] = field(default_factory=lambda: defaultdict(float))
    roads: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, shipment: Shipment, probability: float) -> None:
        """Count a shipment that is made with this probability."""
        base, quantity = ("bases", shipment.base), probability * shipment.quantity
        if shipment.hub is not None and not shipment.from_stock:
            self.legs[("hubs", shipment.hub), base] += quantity
        self.legs[base, ("sites", shipment.site)] += quantity
        for road in shipment.roads:
            self.roads[road] += quantity


@dataclass(frozen=True)
class PlanStage:
    """One stage of a plan, at the demand that its result was priced at."""

    id: str
    bases: dict[str, BaseState]
    sizes: dict[str, str]  # of the bases that are larger than their smallest
    sites: Sequence[SiteSupply] | Sequence[SiteFill]
    traffic: Traffic  # with every road open


def plan_stages(
    instance: Instance, options: SolveOptions | EvaluateOptions, result: Result | Evaluation
) -> list[PlanStage]:
    """Each stage planned. `instance` and `options` are those that gave `result`."""
    position = {stage.id: index for index, stage in enumerate(instance.stages)}
    standing = {base.id for base in instance.bases if base.existing} | set(options.built)

    def state(base: str, stage: str) -> BaseState:
        if base in options.closed or (base in result.closing and position[result.closing[base]] <= position[stage]):
            return "closed"
        if base not in result.plan or position[result.plan[base]] > position[stage]:
            return "unbuilt"
        return "new" if result.plan[base] == stage and base not in standing else "open"

    def sizes(stage: str) -> dict[str, str]:
        taken = ((base.id, size.id) for base in instance.bases for size in base.sizes)
        return options.built_sizes | {
            base: size
            for base, size in taken
            if (since := result.growth.get(base, {}).get(size)) and position[since] <= position[stage]
        }

    traffic = _traffic(instance, options, result, [_ALL_OPEN])
    return [
        PlanStage(
            stage.id,
            {base.id: state(base.id, stage.id) for base in instance.bases},
            sizes(stage.id),
            stage.sites,
            traffic[stage.id],
        )
        for stage in result.stages
    ]


def disrupted_traffic(
    instance: Instance, options: SolveOptions | EvaluateOptions, result: Result | Evaluation
) -> dict[str, Traffic]:
    """By stage, the expected traffic in a solve's likeliest scenarios: enough of them to tell the main fallbacks."""
    shipments = len(result.stages) * len(instance.sites) * max(1, len(instance.materials))
    count = min(_MOST_FALLBACK_SCENARIOS, max(3, _MOST_FALLBACK_SHIPMENTS // shipments))
    scenarios = result.scenarios if isinstance(result, Result) else []
    closures = [item for item in scenarios if item.probability and (item.closed_roads or item.closed_paths)]
    return _traffic(instance, options, result, sorted(closures, key=lambda item: -item.probability)[:count])


def _traffic(
    instance: Instance, options: SolveOptions | EvaluateOptions, result: Result | Evaluation, scenarios: list[Scenario]
) -> dict[str, Traffic]:
    traffic = {stage.id: Traffic() for stage in result.stages}
    probability = {scenario.id: scenario.probability for scenario in scenarios}
    for shipment in _shipments(instance, options, result, scenarios) if scenarios else ():
        if shipment.quantity > 1e-9:
            traffic[shipment.stage].add(shipment, probability[shipment.scenario])
    return traffic


def _shipments(
    instance: Instance, options: SolveOptions | EvaluateOptions, result: Result | Evaluation, scenarios: list[Scenario]
) -> Iterable[Shipment]:
    """Flows follow from a result's decisions, demands and scenarios, and an evaluation has the first two as well."""
    fields = dict(result)
    fields["scenarios"] = scenarios
    return flows(instance, options, Result.model_construct(**fields)).shipments
