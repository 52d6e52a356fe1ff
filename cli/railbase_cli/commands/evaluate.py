from pathlib import Path

import click

from railbase.i18n import _
from railbase_cli import flags

_DECISIONS = ("plan", "growth", "closing", "stock")
_STANDING = ("from_stage", "built", "built_sizes", "closed")


@click.command()
@flags.file
@click.option("--plan", multiple=True, metavar="BASE=STAGE,...", help="Each base to have, and when it opens.")
@click.option(
    "--plan-file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The plan as JSON: alone, or in a saved result or job, with its growth, closing and stock.",
)
@click.option("--growth", multiple=True, metavar="BASE:SIZE=STAGE,...", help="Each larger size that a base takes.")
@click.option("--closing", multiple=True, metavar="BASE=STAGE,...", help="Each base that closes, as that stage starts.")
@click.option("--stock", multiple=True, metavar="BASE:STAGE[:MATERIAL]=QUANTITY,...", help="The stock to hold.")
@click.option("--delay", type=float, help="Time units by which all work runs late. The bases keep their dates.")
@click.option("--surge", type=float, help="Every demand rises by this share of its deviation.")
@flags.budget
@click.option("--draws", type=int, help="Random disruptions.  [default: exact if possible, or 10000]")
@click.option("--seed", type=int, help="Seed of the draws.  [default: 0]")
@flags.standing
@click.option("--explain", is_flag=True, help="Add what each road, base and unit of capacity is worth.")
@flags.one_run
@flags.geojson
@flags.delivery
def command(file: str, road_map: str | None, plan_file: Path | None, **given: object) -> None:
    """Price a plan against all the ways in which roads can fail.

    FILE is an instance, as for `solve`. Demand is nominal unless --surge, --theta or --gamma is given. A budget prices
    the plan at the worst demand within it.
    """
    if bool(given["plan"]) == bool(plan_file):
        raise click.UsageError(_("Give the plan with either --plan BASE=STAGE,... or --plan-file."))
    import railbase
    from railbase.analysis.checks import parse_evaluate_options
    from railbase_cli.analysis_text import show_evaluation
    from railbase_cli.running import Task, run

    if plan_file:
        given |= {name: value for name, value in _saved_plan(plan_file).items() if not given[name]}
    run(Task("evaluate", parse_evaluate_options, lambda: railbase.evaluate, show_evaluation), file, road_map, given)


def _saved_plan(path: Path) -> dict[str, object]:
    """The options that a file gives: its decisions and, from a job, what stood already when it was solved."""
    from railbase.errors import InvalidInput
    from railbase.instance.plain import object_in
    from railbase.parsing import read_json

    try:
        document = read_json(path.read_bytes())
    except InvalidInput as error:
        raise click.BadParameter(str(error), param_hint="--plan-file") from None
    saved = object_in(document)
    result = object_in(saved.get("result")) or saved
    if isinstance(result.get("plan"), dict):
        standing = {name: value for name, value in object_in(saved.get("options")).items() if name in _STANDING}
        return standing | {name: result[name] for name in _DECISIONS if name in result}
    if not isinstance(document, dict) or any(isinstance(stage, dict | list) for stage in result.values()):
        raise click.BadParameter(_('It holds no plan such as {"B1": "T1"}.'), param_hint="--plan-file")
    return {"plan": result}
