"""Runs the suites one solve at a time, and prints the tables."""

import math
import re
from pathlib import Path

import click

from benchmarks.solver import records
from benchmarks.solver.checks import contradictions
from benchmarks.solver.experiments import Experiment
from benchmarks.solver.measure import measure
from benchmarks.solver.sources import Sources
from benchmarks.solver.suites import SUITES, own_files
from benchmarks.solver.tables import tables

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_SUITES = {**SUITES, "files": own_files}


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise click.BadParameter(f"{text!r} is no regular expression: {error}.") from None


@click.command()
@click.argument("folders", nargs=-1, type=_FOLDER)
@click.option("--suite", "names", multiple=True, type=click.Choice(list(_SUITES)), help="Default: all.")
@click.option(
    "--seed", "seeds", multiple=True, type=int, help="Generate instances. Default: 1, where no file is found."
)
@click.option("--only", default="", type=_pattern, metavar="REGEX", help="Picks among the lines of --list.")
@click.option("--time-limit", default=math.inf, type=click.FloatRange(0, min_open=True), help="Caps every solve.")
@click.option("--cut-off", default=math.inf, type=click.FloatRange(0), help="Caps other methods; 0 leaves them out.")
@click.option("--list", "listing", is_flag=True, help="Name the solves, as table/instance/label, and run none.")
@click.option("--append", is_flag=True, help="Keep the records in --out. A solve that is run again replaces its own.")
@click.option("--report", is_flag=True, help="Run nothing: make the tables and the plot of the records in --out.")
@click.option("--out", default="benchmarks/results", type=click.Path(path_type=Path), help="Folder for the records.")
def main(
    folders: tuple[Path, ...],
    names: tuple[str, ...],
    seeds: tuple[int, ...],
    only: re.Pattern[str],
    time_limit: float,
    cut_off: float,
    listing: bool,
    append: bool,
    report: bool,
    out: Path,
) -> None:
    """Time the default algorithm beside its baselines. Every suite runs without FOLDERS, on generated instances.

    \b
    At any depth of FOLDERS, the suites find:
      case-1.json, ...              case, paper, stochastic, medium, large, huge, runners-up
      case-1-roads.json, ...        sampled, runners-up
      daskin-49.json                sampled
      cap41.txt, ...                orlib
      optima.csv                    hard: name, file, capacity, optimum, published_seconds
      roads.zip with project.json   rerouted
      any JSON instance             files, which runs when no other suite finds a file
    """
    file = out / "runs.jsonl"
    if not report:
        experiments = [
            experiment.within(time_limit if experiment.method == "ccg" else min(time_limit, cut_off))
            for experiment in _experiments(Sources(folders, seeds), names)
            if only.search(experiment.address) and (cut_off or experiment.method == "ccg")
        ]
        if not experiments:
            raise click.UsageError("No instances were found.")
        if listing:
            click.echo("\n".join(f"{experiment.address}\t{experiment.time_limit:g} s" for experiment in experiments))
            return
        out.mkdir(parents=True, exist_ok=True)
        if not append:
            file.unlink(missing_ok=True)
        for experiment in experiments:
            run = measure(experiment)
            records.append(file, records.Record(heading=experiment.heading, label=experiment.label, run=run))
            click.echo(f"{experiment.address}: {run.seconds:.2f} s, {run.termination}", err=True)
    _report(file)


def _experiments(sources: Sources, names: tuple[str, ...]) -> list[Experiment]:
    experiments = [experiment for name in names or SUITES for experiment in _SUITES[name](sources)]
    if sources.folders and not names and not sources.found_files:
        return list(own_files(sources))
    return experiments


def _report(file: Path) -> None:
    from benchmarks.solver.plot import plot  # A solve's peak memory starts at this process's: keep it small till here.

    if not file.exists():
        raise click.UsageError(f"There are no records in {file.parent}.")
    rows = records.read(file)
    click.echo("\n".join(tables(rows)))
    plot(rows, file.with_name("bounds.png"))
    if wrong := list(contradictions(rows)):
        raise click.ClickException("The solves contradict each other:\n" + "\n".join(wrong))


if __name__ == "__main__":
    main()
