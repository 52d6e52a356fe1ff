"""The course of `solve`, `evaluate` and `study`: read, check, run here or on a service, print, and write the files."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from railbase.client.documents.jobs import Job, Kind
from railbase.errors import Cancelled, Fault, InvalidInput, pointer
from railbase.formats.spreadsheets.vocabulary import Language
from railbase.instance import Instance, example, load_instance, read_instance
from railbase.reports.wording import safe
from railbase_cli.flags import NESTED, options_document
from railbase_cli.terminal import say
from railbase_cli.watching import Watch, watching

if TYPE_CHECKING:
    from railbase.client import Client

INTERRUPTED = 130  # what a shell reports for Ctrl-C


@dataclass(frozen=True)
class _Delivery:
    as_json: bool
    report: Path | None
    lang: Language
    workbook: Path | None
    url: str | None
    key: str | None


def read_file(file: str) -> Instance:
    """The instance in a file or folder, on standard input for `-`, or the bundled one for `example`."""
    if file == "-":
        return read_instance(sys.stdin.buffer.read())
    if file == "example" and not Path(file).exists():
        return example()
    return load_instance(file)


def run(
    kind: Kind,
    file: str,
    flags: dict[str, Any],
    *,
    parse: Callable[[Instance, Any], Any],
    work: Callable[..., Any],
    show: Callable[[Instance, Any, Any], None],
) -> None:
    """`flags` are the command's own and those of `flags.delivery`.

    `parse(instance, document)` checks the options, `work(instance, options, on_progress=, stop=)` gives the result in
    this process, and `show(instance, options, result)` prints it for people.
    """
    flags = dict(flags)
    delivery = _Delivery(**{field.name: flags.pop(field.name) for field in fields(_Delivery)})
    _check_outputs(file, delivery)
    instance = read_file(file)
    document = options_document(instance, flags)
    with _faults_at_flags():
        options = parse(instance, document)

    def deliver(result: Any, report: Callable[[], str], workbook: Callable[[], bytes]) -> None:
        try:
            if delivery.as_json:
                click.echo(safe(result.model_dump_json(indent=2)).encode())
            else:
                show(instance, options, result)
        finally:  # a reader that has left, as `head` does, must not cost the files
            _write("report", delivery.report, lambda: report().encode())
            _write("workbook", delivery.workbook, workbook)

    try:
        if delivery.url is None:
            with watching() as watch:
                result = work(instance, options, on_progress=watch.on_progress, stop=watch.stop)
            about = (instance, options, result, watch.trace)
            deliver(
                result,
                lambda: _report(*about, language=delivery.lang),
                lambda: _workbook(*about, language=delivery.lang),
            )
        else:
            from railbase.client import Client

            with Client(delivery.url, delivery.key) as client:
                with _faults_at_flags():
                    job = getattr(client, kind)(instance, document)
                say(f"Job {job.id}", "dim", err=True)  # at once: the job outlives this command
                with watching() as watch:
                    job = follow(client, job, watch)
                deliver(
                    job.result, lambda: client.report(job, delivery.lang), lambda: client.workbook(job, delivery.lang)
                )
    except Cancelled:
        if not watch.interrupted:
            raise
        say("Stopped before there was a result.", err=True)
    if watch.interrupted:
        raise click.exceptions.Exit(INTERRUPTED)


def follow(client: "Client", job: Job, watch: Watch) -> Job:
    """Wait for a job's result. The stop signal cancels the job, and a solve then still has its best plan."""
    job = client.wait(job, on_progress=watch.on_progress, stop=watch.stop)
    if job.result is None:
        raise Cancelled(f"The job {job.id} was cancelled before it had a result.")
    return job


def _report(*about: Any, language: Language) -> str:
    from railbase.reports.html import html_report

    return html_report(*about, language=language)


def _workbook(*about: Any, language: Language) -> bytes:
    from railbase.reports.workbook import result_workbook

    return result_workbook(*about, language=language)


@contextmanager
def _faults_at_flags() -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        if not error.faults:
            raise
        raise InvalidInput(map(_at_flag, error.faults)) from None


def _at_flag(fault: Fault) -> Fault:
    """The fault under the name of the flag that set the field. A service's fault in the instance points into FILE."""
    if fault.pointer.split("/")[1:2] == ["instance"]:
        return fault.model_copy(update={"pointer": fault.pointer.removeprefix("/instance")})
    nested = next((name for name, steps in NESTED.items() if pointer(*steps) == fault.pointer), None)
    name = nested or fault.pointer.removeprefix("/").partition("/")[0]
    return fault.model_copy(update={"pointer": name and "--" + name.replace("_", "-")})


def _check_outputs(file: str, delivery: _Delivery) -> None:
    """Before the work, so that no long solve ends with nowhere to go."""
    taken = {Path(file).resolve(): "FILE"}
    for flag, path in (("--report", delivery.report), ("--workbook", delivery.workbook)):
        if path is None:
            continue
        if not path.exists() and not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise click.BadParameter(f"There is no folder {str(path.parent)!r} to write in.", param_hint=flag)
        if (other := taken.setdefault(path.resolve(), flag)) != flag:
            raise click.BadParameter(f"It would overwrite {other}. Choose another name.", param_hint=flag)


def _write(what: str, path: Path | None, make: Callable[[], bytes]) -> None:
    if path is not None:
        content = make()
        try:
            path.write_bytes(content)
        except OSError as error:
            raise click.FileError(str(path), error.strerror) from None
        say(f"Wrote the {what} to {path}", err=True)
