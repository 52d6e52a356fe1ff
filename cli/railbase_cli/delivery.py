"""Where a command's work runs, and how its result is printed and saved."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path

import click
from pydantic import BaseModel

from railbase.i18n import _
from railbase.instance.plain import Draft
from railbase.reports.wording import safe
from railbase_cli.instance_files import save_files


@dataclass(frozen=True)
class DeliveryFlags:
    """The flags that are no options of the work itself."""

    as_json: bool = False
    report: Path | None = None
    workbook: Path | None = None
    geojson: Path | None = None
    threads: int | None = None
    url: str | None = None
    key: str | None = None
    label: str | None = None
    show_input: bool = False

    @classmethod
    def taken_from(cls, flags: Draft) -> "DeliveryFlags":
        """Takes its own flags out of `flags`, which leaves those of the options."""
        return cls(**{field.name: flags.pop(field.name) for field in fields(cls) if field.name in flags})

    @property
    def _outputs(self) -> dict[str, Path]:
        paths = {"report": self.report, "workbook": self.workbook, "geojson": self.geojson}
        return {kind: path for kind, path in paths.items() if path}

    def check(self, inputs: Iterable[tuple[str, str | None]]) -> None:
        """Before the work, so that no long solve ends with nowhere to go. `inputs` are files, each after its role."""
        if self.url and self.threads:
            message = _("A service sets its own threads, so this cannot go with --url.")
            raise click.BadParameter(message, param_hint="--threads")
        taken = {Path(file).resolve(): role for role, file in inputs if file}
        for kind, path in self._outputs.items():
            flag = f"--{kind}"
            if not path.exists() and not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
                message = _("There is no folder {folder} to write in.").format(folder=repr(str(path.parent)))
                raise click.BadParameter(message, param_hint=flag)
            if (other := taken.setdefault(path.resolve(), flag)) != flag:
                message = _("It would overwrite {other}. Choose another name.").format(other=other)
                raise click.BadParameter(message, param_hint=flag)

    def limit_threads(self) -> None:
        from railbase.supply.threads import limit_threads, thread_count  # Loads NumPy, which --url does without.

        limit_threads(self.threads)
        try:
            thread_count()
        except ValueError as error:
            raise click.UsageError(str(error)) from None

    def deliver(self, result: BaseModel, show: Callable[[], None], files: Mapping[str, Callable[[], bytes]]) -> None:
        """Print the result, and write those `files` that were asked for: "report", "workbook" and "geojson"."""
        try:
            if self.as_json:
                click.echo(safe(result.model_dump_json(indent=2)).encode())
            else:
                show()
        finally:  # a reader that has left, as `head` does, must not cost the files
            for kind, path in self._outputs.items():
                save_files({path: files[kind]()}, replace=True)
