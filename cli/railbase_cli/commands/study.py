import os
from functools import partial
from typing import cast

import click

from railbase_cli import flags


@click.command()
@flags.file
@click.option(
    "--thetas", type=flags.Numbers(always_list=True), help="A robust plan for each.  [default: 0.1,0.2,0.3,0.5,0.7,1]"
)
@click.option(
    "--surges",
    type=flags.Numbers(always_list=True),
    help="Shares of the deviation by which every demand rises.  [default: 0,0.1,...,1]",
)
@click.option(
    "--penalty-factors",
    type=flags.Numbers(always_list=True),
    help="Trace cost against fill rate, with a plan for each of these multiples of the shortage penalty.",
)
@click.option("--draws", type=int, help="Random disruptions on which the plans are compared.  [default: 2000]")
@click.option("--seed", type=int, help="Seed of those draws.  [default: 0]")
@flags.rules
@flags.standing
@flags.search
@click.option("--workers", type=click.IntRange(min=1), help="Solves at a time.  [default: one per core, up to 4]")
@flags.one_run
@flags.delivery
def command(file: str, road_map: str | None, workers: int | None, **given: object) -> None:
    """Compare the deterministic, stochastic and robust plans, and recommend a theta.

    FILE is an instance, as for `solve`. Every plan is priced on the same disruptions, at each surge in demand.
    """
    import railbase
    from railbase.analysis.checks import parse_study_options
    from railbase_cli.analysis_text import show_study
    from railbase_cli.running import Task, run

    at_once = workers or min(4, cast(int | None, given["threads"]) or os.cpu_count() or 1)
    task = Task("study", parse_study_options, lambda: partial(railbase.study, workers=at_once), show_study)
    run(task, file, road_map, given)
