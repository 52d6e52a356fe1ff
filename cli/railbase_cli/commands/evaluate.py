from pathlib import Path
from typing import Any

import click

from railbase_cli import flags


@click.command()
@flags.file
@click.option("--plan", multiple=True, metavar="BASE=STAGE,...", help="Each base to have, and when it opens.")
@click.option(
    "--plan-file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The plan as JSON: alone, or in a saved result or job.",
)
@click.option("--surge", type=float, help="Every demand rises by this share of its deviation.")
@flags.budget
@click.option("--draws", type=int, help="Random disruptions.  [default: exact if possible, or 10000]")
@click.option("--seed", type=int, help="Seed of the draws.  [default: 0]")
@flags.standing
@click.option("--explain", is_flag=True, help="Add what each road, base and unit of capacity is worth.")
@flags.delivery
def command(file: str, plan_file: Path | None, **given: Any) -> None:
    """Price a plan against all the ways in which roads can fail.

    FILE is an instance, as for `solve`. Demand is nominal unless --surge, --theta or --gamma is given. A budget prices
    the plan at the worst demand within it.
    """
    if bool(given["plan"]) == bool(plan_file):
        raise click.UsageError("Give the plan with either --plan BASE=STAGE,... or --plan-file.")
    import railbase
    from railbase.analysis.checks import parse_evaluate_options
    from railbase_cli.analysis_text import show_evaluation
    from railbase_cli.running import run

    def evaluate(*arguments: Any, **signals: Any) -> railbase.Evaluation:
        return railbase.evaluate(*arguments, **signals)

    if plan_file:
        given["plan"] = _saved_plan(plan_file)
    run("evaluate", file, given, parse=parse_evaluate_options, work=evaluate, show=show_evaluation)


def _saved_plan(path: Path) -> dict[str, Any]:
    from railbase.errors import InvalidInput
    from railbase.parsing import read_json

    try:
        document = read_json(path.read_bytes())
    except InvalidInput as error:
        raise click.BadParameter(str(error), param_hint="--plan-file") from None
    for key in ("result", "plan"):
        if isinstance(document, dict) and isinstance(document.get(key), dict):
            document = document[key]
    if not isinstance(document, dict) or any(isinstance(stage, dict | list) for stage in document.values()):
        raise click.BadParameter('It holds no plan such as {"B1": "T1"}.', param_hint="--plan-file")
    return document
