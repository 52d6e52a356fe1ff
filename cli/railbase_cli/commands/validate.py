import json

import click

from railbase.i18n import _
from railbase_cli import flags


@click.command()
@flags.file
@click.option("--json", "as_json", is_flag=True, help="Print {valid, counts, errors, warnings, overview}.")
@flags.language
def command(file: str, road_map: str | None, as_json: bool) -> None:
    """Check an instance and show what was read, without solving it.

    FILE is an instance, as for `solve`. Every fault is listed, and the exit status is 2 if there is one. Warnings leave
    it 0.
    """
    from railbase.errors import InvalidInput
    from railbase.instance import instance_warnings
    from railbase.instance.counting import contents
    from railbase.instance.summary import summarise
    from railbase_cli.input_text import show_overview
    from railbase_cli.instance_files import read_source
    from railbase_cli.terminal import say, warn

    try:
        instance = read_source(file, road_map).instance
    except InvalidInput as error:
        if not as_json:
            raise
        errors = [fault.model_dump() for fault in error.faults]
        verdict = {"valid": False, "counts": None, "errors": errors, "warnings": [], "overview": None}
        click.echo(json.dumps(verdict, indent=2))
        raise click.exceptions.Exit(2) from None
    warnings = instance_warnings(instance)
    if as_json:
        found = {"warnings": [one.model_dump() for one in warnings], "overview": summarise(instance).model_dump()}
        click.echo(json.dumps({"valid": True, "counts": instance.counts(), "errors": [], **found}, indent=2))
    else:
        say(_("Valid: {contents}.").format(contents=contents(instance.counts())))
        say()
        show_overview(instance, counts=False)
        warn(warnings, most=len(warnings))
