"""Reading the instance that a command was given, and writing one where it was told to."""

import sys
from dataclasses import dataclass
from pathlib import Path

import click

from railbase.formats.maps.example import example_map, mapped_example
from railbase.formats.reading import load_instance, load_road_map, read_instance
from railbase.i18n import _, current_language
from railbase.instance import Instance, example, full_example

_EXAMPLES = {"example": example, "full-example": full_example}


@dataclass(frozen=True)
class Source:
    """An instance and what it was read from: a file's content or a folder, and a map's content."""

    instance: Instance
    file: bytes | Path | None = None
    road_map: bytes | None = None


def is_instance_name(file: str) -> bool:
    """Whether `read_source` would find something by this name, which could otherwise be a job's id."""
    return file == "-" or file in _EXAMPLES or Path(file).exists()


def read_source(file: str, road_map: str | None = None) -> Source:
    """The instance in a file or folder, on standard input for `-`, or a bundled one by its name."""
    if _is_bundled(file):
        if road_map is None:
            return Source(_EXAMPLES[file](current_language()))
        if file == road_map == "example" and _is_bundled(road_map):
            return Source(mapped_example(current_language()))
        message = _("The bundled examples have their own roads. `example --road-map example` is a project on a map.")
        raise click.BadParameter(message, param_hint="--road-map")
    map_body = read_road_map(road_map)
    if file == "-":
        body = sys.stdin.buffer.read()
        return Source(read_instance(body, road_map=map_body), body, map_body)
    return Source(load_instance(file, road_map=map_body), Path(file), map_body)


def read_road_map(road_map: str | None) -> bytes | None:
    """The content of the map that --road-map names, if any."""
    if road_map is None:
        return None
    return example_map() if road_map == "example" and _is_bundled(road_map) else load_road_map(road_map)


def _is_bundled(name: str) -> bool:
    return name in _EXAMPLES and not Path(name).exists()


def instance_files(instance: Instance, target: Path) -> dict[Path, bytes]:
    """As the target's ending says: .json, .xlsx, .zip, or none for a folder of CSV files."""
    from railbase.formats.writing import (
        FORMATS,
        csv_files,
        write_instance,
    )  # Loads openpyxl, which a solve does without.

    if not target.suffix or target.is_dir():
        return {target / name: content for name, content in csv_files(instance, current_language()).items()}
    if format := FORMATS.get(target.suffix.lower()):
        return {target: write_instance(instance, format, current_language())}
    message = _("Cannot write {ending}. Use .json, .xlsx, .zip, or a folder for CSV files.")
    raise click.UsageError(message.format(ending=target.suffix))


def save_instance(instance: Instance, target: str, replace: bool) -> None:
    """`-` prints JSON."""
    from railbase.formats.writing import write_instance

    if target == "-":
        click.echo(write_instance(instance, "json"), nl=False)
    else:
        save_files(instance_files(instance, Path(target)), replace)


def save_files(files: dict[Path, bytes], replace: bool) -> None:
    """Write all of the files, or none if one is there already and may not be replaced."""
    for path in files:
        if path.exists() and not replace:
            message = _("{path} is there already. Choose another name, or add --force to replace it.")
            raise click.UsageError(message.format(path=path))
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            message = _("Cannot write {path}: {reason}.").format(path=path, reason=error.strerror)
            raise click.ClickException(message) from None
        click.echo(_("Wrote {path}").format(path=path), err=True)
