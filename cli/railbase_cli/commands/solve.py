import click

from railbase_cli import flags


@click.command()
@flags.file
@flags.solving
@flags.one_run
@flags.geojson
@flags.delivery
def command(file: str, road_map: str | None, **given: object) -> None:
    """Find the best plan for an instance.

    FILE is JSON, an xlsx workbook, or a zip or folder of CSV files. `-` reads standard input. `example` and
    `full-example` are bundled, and `example --road-map example` is a project on a road map.

    Theta is 0.3 unless --theta or --gamma is given. Ctrl-C stops the search and keeps the best plan.
    """
    import railbase
    from railbase.options.checks import parse_options
    from railbase_cli.plan_text import show_plan
    from railbase_cli.running import Task, run

    run(Task("solve", parse_options, lambda: railbase.solve, show_plan), file, road_map, given)
