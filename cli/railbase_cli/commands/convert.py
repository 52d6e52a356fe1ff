from typing import Literal

import click

from railbase_cli import instance_files


@click.command()
@click.argument("source")
@click.argument("target", required=False)
@click.option("-o", "--output", metavar="TARGET", help="Another way to give TARGET.")
@instance_files.language
@instance_files.force
def command(source: str, target: str | None, output: str | None, lang: Literal["en", "zh"], force: bool) -> None:
    """Write an instance in another format.

    SOURCE is JSON, an xlsx workbook, a zip or folder of CSV files, or an OR-Library capacitated warehouse file. `-`
    reads standard input, and `example` is the bundled example.

    TARGET ends in .json, .xlsx or .zip, or is a folder for CSV files. Without it, JSON is printed.
    """
    import sys
    from pathlib import Path

    from railbase.formats.orlib import is_orlib, read_orlib
    from railbase.instance import read_instance
    from railbase_cli.running import read_file

    if target and output:
        raise click.UsageError("Give TARGET or --output, not both.")
    if source == "-" or Path(source).is_file():
        try:
            body = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
        except OSError as error:
            raise click.FileError(source, error.strerror) from None
        name = None if source == "-" else Path(source).stem
        instance = read_orlib(body, name) if is_orlib(body) else read_instance(body)
    else:
        instance = read_file(source)
    instance_files.save_instance(instance, target or output or "-", lang, force)
