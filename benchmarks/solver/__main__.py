"""Runs the suites one solve at a time, and prints the tables."""

import itertools
import json
from pathlib import Path

import click

from benchmarks.solver import suites, tables
from benchmarks.solver.measure import measure

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("folders", nargs=-1, type=_FOLDER)
@click.option("--suite", "names", multiple=True, type=click.Choice([*suites.SUITES, "files"]), help="Default: all.")
@click.option("--seed", "seeds", multiple=True, type=int, help="Also generate instances. Default: 1 without FOLDERS.")
@click.option("--every-theta/--one-theta", default=True, help="All three thetas per instance, or each in turn.")
@click.option("--cut-off", default=240.0, help="Seconds allowed to each baseline; 0 leaves them out.")
@click.option("--out", default="benchmarks/results", type=click.Path(path_type=Path), help="Folder for the records.")
def main(
    folders: tuple[Path, ...],
    names: tuple[str, ...],
    seeds: tuple[int, ...],
    every_theta: bool,
    cut_off: float,
    out: Path,
) -> None:
    """Time the default algorithm beside its baselines.

    In FOLDERS, `case-1.json` belongs to the suite `case` and `cap41.txt` to `orlib`. The suite `files` takes every
    JSON instance whatever its name, and runs when no other suite finds anything.
    """
    chosen_seeds = list(seeds) or ([] if folders else [1])
    works = list(
        itertools.chain.from_iterable(
            suites.other_works(list(folders))
            if name == "files"
            else suites.works(name, list(folders), chosen_seeds, every_theta=every_theta)
            for name in names or suites.SUITES
        )
    ) or list(suites.other_works(list(folders)))
    if not works:
        raise click.UsageError("No instances were found.")
    order = list(dict.fromkeys(work.suite for work in works))
    out.mkdir(parents=True, exist_ok=True)
    rows: list[tables.Row] = []
    for work in sorted(works, key=lambda work: order.index(work.suite)):
        runs = {"ccg": measure(work.instance, work.options, "ccg")}
        for method in work.baselines if cut_off else ():
            runs[method] = measure(work.instance, {**work.options, "time_limit": cut_off}, method)
        rows.append({"suite": work.suite, "name": work.name, "runs": runs})
        (out / "runs.json").write_text(json.dumps(rows))
        times = ", ".join(f"{method} {run['seconds']:.2f} s" for method, run in runs.items())
        click.echo(f"{work.suite}, {work.name}: {times}", err=True)
    click.echo("\n".join(tables.tables(rows)))
    tables.plot(rows, out / "bounds.png")
    if wrong := list(tables.disagreements(rows)):
        raise click.ClickException("The methods disagree on " + "; ".join(wrong))


if __name__ == "__main__":
    main()
