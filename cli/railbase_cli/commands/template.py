from pathlib import Path
from typing import Literal

import click

from railbase_cli import instance_files


@click.command()
@click.argument("target", default="railbase-template.xlsx")
@click.option("--roads", is_flag=True, help="Describe a road network, from which the paths are derived.")
@instance_files.language
@instance_files.force
def command(target: str, roads: bool, lang: Literal["en", "zh"], force: bool) -> None:
    """Write a small filled-in instance to overwrite with your own figures.

    TARGET ends in .xlsx, .json or .zip, or is a folder for CSV files. It is railbase-template.xlsx by default.
    """
    from railbase.instance.examples import template
    from railbase.reports.workbook import template_workbook

    if target.lower().endswith(".xlsx"):
        instance_files.save_files({Path(target): template_workbook(lang, roads=roads)}, force)
    else:
        instance_files.save_instance(template(lang, roads=roads), target, lang, force)
