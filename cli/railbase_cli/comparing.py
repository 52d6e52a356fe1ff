"""The course of `compare`: two solves, here or on a service, and how they differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import click

from railbase.analysis.results import Comparison
from railbase.client.documents.jobs import Job
from railbase.i18n import _, current_language
from railbase.instance import Instance
from railbase.options import SolveOptions
from railbase.options.checks import parse_options
from railbase_cli.comparison_text import show_comparison
from railbase_cli.delivery import DeliveryFlags
from railbase_cli.flag_options import faults_at_flags, options_document
from railbase_cli.instance_files import Source, is_instance_name, read_source
from railbase_cli.running import connected, follow, submit
from railbase_cli.terminal import warn
from railbase_cli.watching import watching


@dataclass(frozen=True)
class _Solve:
    source: Source
    document: Mapping[str, object]
    options: SolveOptions


def compare(
    names: Sequence[str], road_map: str | None, flags: Sequence[Mapping[str, object]], delivery: DeliveryFlags
) -> None:
    """`names` are the two instances or jobs, the earlier first, and `flags` those of each solve's options."""
    delivery.check([("BEFORE", names[0]), ("AFTER", names[1]), ("--road-map", road_map)])
    files = [name for name in names if delivery.url is None or is_instance_name(name)]
    sources = {name: read_source(name, road_map) for name in dict.fromkeys(files)}
    sides: list[_Solve | str] = []
    for name, own in zip(names, flags, strict=True):
        if name in sources:
            document = options_document(sources[name].instance, own)
            with faults_at_flags():
                sides.append(_Solve(sources[name], document, parse_options(sources[name].instance, document)))
        elif not files and any(value not in (None, ()) for value in own.values()):
            raise click.UsageError(_("These jobs have run already, so the flags of a solve cannot change them."))
        else:
            sides.append(name)
    if delivery.url is None:
        _compare_here([side for side in sides if isinstance(side, _Solve)], delivery)
    else:
        _compare_on_service(sides, delivery)


def _compare_here(solves: Sequence[_Solve], delivery: DeliveryFlags) -> None:
    import railbase
    from railbase.analysis import comparison
    from railbase.reports.html import comparison_report
    from railbase.reports.workbook import comparison_workbook

    delivery.limit_threads()
    before, after = (solve.source.instance for solve in solves)
    runs = []
    with watching() as watch:
        for solve in solves:
            instance, options = solve.source.instance, solve.options
            result = railbase.solve(instance, options, on_progress=watch.on_progress, stop=watch.stop)
            watch.exit_if_interrupted()
            runs.append(comparison.Run(instance, options, result))
        compared = comparison.compare(*runs, stop=watch.stop)
    files = {
        "report": lambda: comparison_report(compared, before, after, language=current_language()).encode(),
        "workbook": lambda: comparison_workbook(compared, before, after, language=current_language()),
    }
    delivery.deliver(compared, lambda: _show(before, after, compared), files)


def _compare_on_service(sides: Sequence[_Solve | str], delivery: DeliveryFlags) -> None:
    with connected(delivery) as client:
        jobs: list[Job] = []
        for side in sides:
            if isinstance(side, str):
                jobs.append(client.get_job(side))
                continue
            job = submit(client, "solve", side.source, side.document)
            with watching() as watch:
                jobs.append(follow(client, job, watch))
            watch.exit_if_interrupted()
        old, new = jobs
        compared = client.comparison(new, old)
        before, after = (client.get_instance(job.instance_id).instance for job in jobs)
        files = {
            "report": lambda: client.comparison_report(new, old).encode(),
            "workbook": lambda: client.comparison_workbook(new, old),
        }
        delivery.deliver(compared, lambda: _show(before, after, compared), files)


def _show(before: Instance, after: Instance, compared: Comparison) -> None:
    show_comparison(before, after, compared)
    notes = after.notes if before is after else (*before.notes, *after.notes)
    warn([*notes, *(compared.repriced.warnings if compared.repriced else ())])
