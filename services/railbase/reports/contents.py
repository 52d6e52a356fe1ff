"""What each kind of report shows, beyond its result as it is."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from railbase.analysis.explanation import explain
from railbase.analysis.options import EvaluateOptions, StudyOptions
from railbase.analysis.results import BaseWorth, Evaluation, Explanation, SiteFill, Study
from railbase.instance.schema import Base
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.reports import plan_charts, study_charts
from railbase.reports.decision import evaluation_decision, recommended, solve_decision, standing_bases, study_decision
from railbase.reports.maps import supply_map
from railbase.reports.wording import Wording
from railbase.result import Result, TracePoint


@dataclass(frozen=True)
class PlannedBase:
    base: Base
    opens: int  # the position of its first stage among those planned
    standing: bool
    worth: BaseWorth | None


def solve_contents(
    words: Wording, options: SolveOptions, result: Result, trace: Sequence[TracePoint]
) -> dict[str, Any]:
    network = Network.of(words.instance, options.from_stage, options.built)
    explanation = explain(words.instance, options, result)
    wanted = network.duration @ [sum(site.demand for site in stage.sites) for stage in result.stages]
    unmet = network.duration @ [stage.expected_shortage for stage in result.stages]
    return {
        **_plan(words, network, result.plan, options.built, explanation),
        "options": options,
        "decision": solve_decision(words, options, result),
        "fill_rate": 1 - unmet / wanted if wanted else 1.0,
        "map": supply_map(words, options, result, explanation),
        "use": {(use.id, stage.id): use for stage in result.stages for use in stage.bases},
        "cost_chart": plan_charts.costs_by_stage(words, result.stages),
        "bounds_chart": plan_charts.bounds(words, trace),
    }


def evaluation_contents(words: Wording, options: EvaluateOptions, result: Evaluation) -> dict[str, Any]:
    network = Network.of(words.instance, options.from_stage, options.built)
    by_stage = [stage.sites for stage in result.stages]
    by_site: list[tuple[SiteFill, ...]] = list(zip(*by_stage, strict=True))
    return {
        **_plan(words, network, result.plan, options.built, result.explanation),
        "decision": evaluation_decision(words, options, result),
        "map": supply_map(words, options, result, result.explanation),
        "fills": sorted(by_site, key=lambda stages: min(site.fill_rate for site in stages)),
        "cost_chart": plan_charts.costs_by_kind(words, result.costs),
    }


def study_contents(words: Wording, options: StudyOptions, result: Study) -> dict[str, Any]:
    network, chosen = Network.of(words.instance, options.from_stage, options.built), recommended(result)
    return {
        **_plan(words, network, chosen.plan, options.built, None),
        "decision": study_decision(words, options, result),
        "chosen": chosen,
        "plan_names": {plan.key: study_charts.plan_name(words, plan) for plan in result.plans},
        "figures": study_charts.paper_figures(words, result),
    }


def _plan(
    words: Wording, network: Network, plan: Mapping[str, str], built: Collection[str], explanation: Explanation | None
) -> dict[str, Any]:
    worths = {worth.id: worth for worth in explanation.bases} if explanation else {}
    standing = standing_bases(words, built)
    bases = [
        PlannedBase(base, opens, base.id in standing, worths.get(base.id))
        for base, opens in zip(words.instance.bases, network.opening_stages(plan).tolist(), strict=True)
        if opens < network.stage_count
    ]
    return {
        "stages": words.instance.stages[-network.stage_count :],
        "bases": sorted(bases, key=lambda planned: (not planned.standing, planned.opens)),
        "standing": standing,
        "unbuilt": [words.name("bases", base.id) for base in words.instance.bases if base.id not in plan],
        "explanation": explanation,
    }
