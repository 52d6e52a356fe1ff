"""Writing an instance where a command was told to."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from railbase.formats.spreadsheets.vocabulary import Language
    from railbase.instance import Instance

language = click.option(
    "--lang", type=click.Choice(["en", "zh"]), default="en", show_default=True, help="Of sheet and column names."
)
force = click.option("--force", is_flag=True, help="Replace files that are there already.")


def save_instance(instance: "Instance", target: str, lang: "Language", replace: bool) -> None:
    """As the target's ending says: .json, .xlsx, .zip, or none for a folder of CSV files. `-` prints JSON."""
    from railbase.formats.writing import FORMATS, csv_files, write_instance

    if target == "-":
        click.echo(write_instance(instance, "json"), nl=False)
        return
    path = Path(target)
    if not path.suffix or path.is_dir():
        save_files({path / name: content for name, content in csv_files(instance, lang).items()}, replace)
    elif format := FORMATS.get(path.suffix.lower()):
        save_files({path: write_instance(instance, format, lang)}, replace)
    else:
        raise click.UsageError(f"Cannot write {path.suffix}. Use .json, .xlsx, .zip, or a folder for CSV files.")


def save_files(files: dict[Path, bytes], replace: bool) -> None:
    for path in files:
        if path.exists() and not replace:
            raise click.UsageError(f"{path} is there already. Choose another name, or add --force to replace it.")
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from None
        click.echo(f"Wrote {path}", err=True)
