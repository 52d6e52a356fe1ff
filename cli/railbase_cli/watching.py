"""A running job on the terminal: its progress on one live line, and Ctrl-C as its stop signal."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

import click
from rich.progress import Progress as Display
from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

from railbase.analysis.results import Step
from railbase.client.documents.jobs import JobProgress
from railbase.errors import Cancelled
from railbase.i18n import _
from railbase.reports.figures import amount, percent_up
from railbase.reports.wording import safe
from railbase.result import Progress, TracePoint
from railbase_cli.terminal import console, say

_INTERRUPTED = 130  # what a shell reports for Ctrl-C


class Watch:
    """Shows a job's progress, keeps its trace, and says whether Ctrl-C was pressed."""

    def __init__(self, display: Display) -> None:
        self.interrupted = False
        self.trace: list[TracePoint] = []
        self._display = display
        self._task = display.add_task(_("starting"), hint=_("Ctrl-C stops"))

    def stop(self) -> bool:
        return self.interrupted

    def exit_if_interrupted(self) -> None:
        if self.interrupted:
            raise click.exceptions.Exit(_INTERRUPTED)

    def on_progress(self, progress: Progress | Step | JobProgress) -> None:
        if isinstance(progress, Progress) and (not self.trace or progress.iteration > self.trace[-1].iteration):
            self.trace.append(TracePoint.model_validate(progress.model_dump()))
        hint = _("stopping") if self.interrupted else _("Ctrl-C stops")
        self._display.update(self._task, description=_line(progress), hint=hint)


def _line(progress: Progress | Step | JobProgress) -> str:
    parts = [safe(progress.phase.replace("_", " "))]
    if not isinstance(progress, Progress) and progress.total:
        parts.append(f"{progress.done:,}/{progress.total:,}")
    if not isinstance(progress, Step) and progress.iteration:
        lower, upper, gap = amount(progress.lower_bound), amount(progress.upper_bound), percent_up(progress.gap)
        parts.append(f"#{progress.iteration}")
        parts.append(_("lower {lower}  upper {upper}  gap {gap}").format(lower=lower, upper=upper, gap=gap))
    return "  ".join(parts)


@contextmanager
def live_line() -> Iterator[Watch]:
    """Nothing is drawn unless standard error is a terminal."""
    screen = console(err=True)
    columns = (
        SpinnerColumn("line"),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        TextColumn("{task.fields[hint]}", "dim"),
    )
    quiet = not screen.is_interactive
    with Display(*columns, console=screen, transient=True, redirect_stdout=False, disable=quiet) as display:
        yield Watch(display)


@contextmanager
def handling(handler: Callable[[int, FrameType | None], object], *numbers: signal.Signals) -> Iterator[None]:
    """Let `handler` take these signals inside the block."""
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


@contextmanager
def watching() -> Iterator[Watch]:
    """The first Ctrl-C sets the stop signal, and a second gives up at once.

    If the work then has no result, the command ends.
    """

    def interrupt(number: int, frame: FrameType | None) -> None:
        watch.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    try:
        with live_line() as watch, handling(interrupt, signal.SIGINT):
            yield watch
    except Cancelled:
        if watch.interrupted:
            say(_("Stopped before there was a result."), err=True)
        watch.exit_if_interrupted()
        raise
