"""The work that the child processes do. Each function imports its libraries itself: the API loads this module too."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
from railbase.client.documents.jobs import RESULT_TYPES
from railbase.errors import Fault, InvalidInput
from railbase.i18n import Language, _, speaking
from railbase.instance import Instance, stored_instance
from railbase.options import SolveOptions
from railbase.reports.run_details import RunDetails
from railbase.result import DemandLevel, Result
from railbase_service.jobs.schemas import OPTION_TYPES, Options, StoredRun

FileKind = Literal["report", "summary", "workbook"]


class _Opened(NamedTuple):
    instance: Instance
    options: Options
    result: Result | Evaluation | Study


@lru_cache(maxsize=2)  # a page asks about one run, or a pair, many times over
def _opened(run: StoredRun) -> _Opened:
    instance = stored_instance(json.loads(run.instance)).with_notes(run.notes)
    options = OPTION_TYPES[run.kind].model_validate(run.options)
    return _Opened(instance, options, RESULT_TYPES[run.kind].model_validate_json(run.result))


def _solve(run: StoredRun) -> tuple[Instance, SolveOptions, Result]:
    instance, options, result = _opened(run)
    assert isinstance(options, SolveOptions) and isinstance(result, Result)
    return instance, options, result


@dataclass(frozen=True)
class FlowQuery:
    stage: str | None
    scenario: str | None
    demand: DemandLevel
    closed: tuple[str, ...] | None
    most_rows: int


def flows(run: StoredRun, query: FlowQuery, format: Literal["json", "csv"]) -> bytes:
    """A solve's flows, unless they would be more than `query.most_rows` rows."""
    from railbase.planning.flows import flows
    from railbase.reports.flows_csv import flows_csv

    instance, options, result = _solve(run)
    stages = len(result.stages) if query.stage is None else 1
    scenarios = len(result.scenarios) if query.scenario is None and query.closed is None else 1
    if stages * scenarios * len(instance.sites) * max(1, len(instance.materials)) > query.most_rows:
        message = _("More than {count} rows (RAILBASE_MAX_FLOW_ROWS): choose a stage or scenario.")
        raise InvalidInput(
            [Fault(pointer="/stage", code="limit_exceeded", message=message.format(count=query.most_rows))]
        )
    found = flows(
        instance,
        options,
        result,
        stage=query.stage,
        scenario=query.scenario,
        demand=query.demand,
        closed_roads=query.closed,
    )
    return flows_csv(found) if format == "csv" else found.model_dump_json().encode()


def geojson(run: StoredRun, stage: str | None) -> bytes:
    """A solve or an evaluation as a FeatureCollection, for one stage or all."""
    from railbase.reports.geojson import result_geojson

    instance, options, result = _opened(run)
    assert not isinstance(result, Study)
    features = result_geojson(instance, options, result, stage=stage)
    return json.dumps(features, ensure_ascii=False, separators=(",", ":")).encode()


def explanation(run: StoredRun) -> bytes:
    """A solve's `Explanation`, as JSON."""
    from railbase.analysis.explanation import explain

    return explain(*_solve(run)).model_dump_json().encode()


def run_file(run: StoredRun, kind: FileKind, details: RunDetails, language: Language, explained: bytes | None) -> bytes:
    """A job's report or workbook. `explained` is a solve's `explanation`."""
    why = None if explained is None else Explanation.model_validate_json(explained)
    if kind == "workbook":
        from railbase.reports.workbook import result_workbook

        return result_workbook(*_opened(run), run.trace, language=language, run=details, explanation=why)
    from railbase.reports.html import html_report

    short = kind == "summary"
    page = html_report(*_opened(run), run.trace, language=language, run=details, explanation=why, summary_only=short)
    return page.encode()


def comparison(before: StoredRun, after: StoredRun, language: Language) -> bytes:
    """Two solves' `Comparison`, as JSON."""
    from railbase.analysis.comparison import Run, compare

    with speaking(language):
        return compare(Run(*_solve(before)), Run(*_solve(after))).model_dump_json().encode()


def comparison_file(
    before: StoredRun,
    after: StoredRun,
    kind: FileKind,
    details: tuple[RunDetails, RunDetails],
    language: Language,
    compared: bytes,
) -> bytes:
    """The report or workbook of a `comparison`."""
    about = Comparison.model_validate_json(compared), _opened(before).instance, _opened(after).instance
    if kind == "workbook":
        from railbase.reports.workbook import comparison_workbook

        return comparison_workbook(*about, language=language, runs=details)
    from railbase.reports.html import comparison_report

    return comparison_report(*about, language=language, runs=details, summary_only=kind == "summary").encode()


def warm_up() -> None:
    """Load what a comparison needs, while its solve is still running."""
    from railbase.analysis.evaluation import evaluate
    from railbase.instance.examples import TINY_EXAMPLE

    evaluate(TINY_EXAMPLE, {"plan": {"B1": "T1"}, "theta": 0.5})
