from pathlib import Path

import click

from railbase.i18n import _, current_language
from railbase_cli import flags


@click.command()
@click.argument("target", default="railbase-template.xlsx")
@click.option("--roads", is_flag=True, help="With a road network in place of listed paths.")
@click.option("--map", "mapped", is_flag=True, help="With places for a road map, and a small map beside it.")
@click.option("--full", is_flag=True, help="With materials, sizes, closing, stock, seasons and a log of closures.")
@flags.language
@flags.force
def command(target: str, roads: bool, mapped: bool, full: bool, force: bool) -> None:
    """Write a small filled-in instance to overwrite with your own figures.

    TARGET ends in .xlsx, .json or .zip, or is a folder for CSV files. It is railbase-template.xlsx by default.
    """
    from railbase.formats.spreadsheets.template import template_workbook
    from railbase.instance.examples import template
    from railbase_cli.instance_files import save_files, save_instance

    if mapped and (roads or full):
        raise click.UsageError(_("--map takes its roads from the map, so it cannot go with --roads or --full."))
    if mapped:
        _save_with_map(target, force)
    elif target.lower().endswith(".xlsx"):
        save_files({Path(target): template_workbook(current_language(), roads=roads, full=full)}, force)
    else:
        save_instance(template(current_language(), roads=roads, full=full), target, force)


def _save_with_map(target: str, force: bool) -> None:
    import shlex

    from railbase.formats.maps.example import EXAMPLE_MAP_NAME, example_map, example_project, example_workbook
    from railbase.instance import Instance
    from railbase_cli.instance_files import instance_files, save_files

    if target == "-":
        raise click.UsageError(_("--map writes two files, so it needs the name of one as TARGET."))
    project, road_map = (
        Instance.model_validate(example_project(current_language())),
        Path(target).parent / EXAMPLE_MAP_NAME,
    )
    guided = target.lower().endswith(".xlsx")
    files = {Path(target): example_workbook(current_language())} if guided else instance_files(project, Path(target))
    save_files(files | {road_map: example_map()}, force)
    solve = shlex.join(["railbase", "solve", target, "--road-map", str(road_map)])
    click.echo(_("Solve it with: {command}").format(command=solve), err=True)
