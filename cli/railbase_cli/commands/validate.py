import json

import click


@click.command()
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print {valid, counts, errors, warnings}.")
def command(file: str, as_json: bool) -> None:
    """Check an instance without solving it.

    FILE is JSON, an xlsx workbook, or a zip or folder of CSV files; `-` reads standard input. Every fault is listed,
    and the exit status is 2 if there is one. Warnings leave it 0.
    """
    from railbase.errors import InvalidInput
    from railbase.instance import instance_warnings
    from railbase.instance.schema import TABLES
    from railbase_cli.running import read_file
    from railbase_cli.terminal import say, warn

    try:
        instance = read_file(file)
    except InvalidInput as error:
        if not as_json:
            raise
        errors = [fault.model_dump() for fault in error.faults]
        click.echo(json.dumps({"valid": False, "counts": None, "errors": errors, "warnings": []}, indent=2))
        raise click.exceptions.Exit(2) from None
    counts = {table: len(getattr(instance, table)) for table in TABLES}
    warnings = instance_warnings(instance)
    if as_json:
        listed = [warning.model_dump() for warning in warnings]
        click.echo(json.dumps({"valid": True, "counts": counts, "errors": [], "warnings": listed}, indent=2))
    else:
        held = (f"{count:,} {TABLES[table] if count == 1 else table}" for table, count in counts.items() if count)
        say(f"Valid: {', '.join(held)}.")
        warn(warnings, most=len(warnings))
