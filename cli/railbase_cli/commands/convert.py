import click

from railbase.i18n import _
from railbase_cli import flags


@click.command()
@click.argument("source")
@click.argument("target", required=False)
@click.option("-o", "--output", metavar="TARGET", help="Another way to give TARGET.")
@flags.road_map
@click.option("--capacity", type=float, help="Of every base of a benchmark file. capa, capb and capc need it.")
@flags.language
@flags.force
def command(
    source: str, target: str | None, output: str | None, road_map: str | None, capacity: float | None, force: bool
) -> None:
    """Write an instance in another format.

    SOURCE is an instance, as for `solve`, or a facility location benchmark file: OR-Library's, UflLib's, Klose's .cfl,
    or JSON with `params`, gzipped or not. With --road-map, the map's roads are written into the instance.

    TARGET ends in .json, .xlsx or .zip, or is a folder for CSV files. Without it, JSON is printed.
    """
    import sys
    from pathlib import Path

    from railbase.formats.benchmark_sets import is_benchmark, read_benchmark
    from railbase.formats.reading import read_instance
    from railbase_cli.instance_files import read_road_map, read_source, save_instance
    from railbase_cli.terminal import warn

    if target and output:
        raise click.UsageError(_("Give TARGET or --output, not both."))
    try:
        body = (
            sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes() if Path(source).is_file() else None
        )
    except OSError as error:
        raise click.FileError(source, error.strerror) from None
    if body and is_benchmark(body):
        if road_map:
            raise click.BadParameter(_("A benchmark file has no places to put on a map."), param_hint="--road-map")
        name = None if source == "-" else Path(source.removesuffix(".gz")).stem
        instance = read_benchmark(body, name, capacity)
    elif capacity is not None:
        raise click.BadParameter(_("It is only for benchmark files, such as OR-Library's."), param_hint="--capacity")
    elif body is None:
        instance = read_source(source, road_map).instance
    else:
        instance = read_instance(body, road_map=read_road_map(road_map))
    save_instance(instance, target or output or "-", force)
    warn(instance.notes, most=len(instance.notes), err=True)  # The new file no longer shows what was left out.
