from typing import Any

import click

from railbase_cli import flags


@click.command()
@flags.file
@click.option("--model", type=click.Choice(["deterministic", "stochastic", "robust"]), help="[default: robust]")
@flags.budget
@flags.rules
@flags.standing
@flags.search
@click.option("--validation-draws", type=int, help="Fresh draws on which the plan is checked.")
@click.option("--replications", type=int, help="Extra solves that bound the plan's distance from the best.")
@flags.delivery
def command(file: str, **given: Any) -> None:
    """Find the best plan for an instance.

    FILE is JSON, an xlsx workbook, or a zip or folder of CSV files. `-` reads standard input, and `example` is the
    bundled example. Theta is 0.3 unless --theta or --gamma is given. Ctrl-C stops the search and keeps the best plan.
    """
    import railbase
    from railbase.options.checks import parse_options
    from railbase_cli.plan_text import show_plan
    from railbase_cli.running import run

    def solve(*arguments: Any, **signals: Any) -> railbase.Result:
        return railbase.solve(*arguments, **signals)  # loads the solver, which --url and bad input need not wait for

    run("solve", file, given, parse=parse_options, work=solve, show=show_plan)
